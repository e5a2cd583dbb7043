#include "physics/mujoco/module/visuals.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define EACH_ELEMENT(element, spec, type)                                                          \
    for (mjsElement * (element) = mujoco.mjs_firstElement(spec, type); (element);                  \
         (element) = mujoco.mjs_nextElement(spec, element))

/* As the compiler would, for an asset that has no name. */
static void name_after_file(mjsElement *asset, const mjString *file)
{
    if (mujoco.mjs_getString(mujoco.mjs_getName(asset))[0])
        return;
    const char *path = mujoco.mjs_getString(file), *base = path;
    for (const char *at = path; *at; at++)
        base = *at == '/' || *at == '\\' ? at + 1 : base;
    const char *dot = strrchr(base, '.');
    char name[256];
    snprintf(name, sizeof name, "%.*s", (int)(dot ? (size_t)(dot - base) : strlen(base)), base);
    if (name[0])
        mujoco.mjs_setName(asset, name);
}

void kb_mujoco_blank_textures(mjSpec *spec)
{
    EACH_ELEMENT (element, spec, mjOBJ_TEXTURE) {
        mjsTexture *texture = mujoco.mjs_asTexture(element);
        name_after_file(element, texture->file);
        mujoco.mjs_setString(texture->file, "");
        for (int side = 0; side < 6; side++)
            mujoco.mjs_setInStringVec(texture->cubefiles, side, "");
        texture->builtin = mjBUILTIN_FLAT;
        texture->mark = mjMARK_NONE;
        texture->width = texture->height = 2;
        texture->nchannel = 3;
    }
}

static bool is_named(mjsElement *element, const mjString *name)
{
    const char *text = mujoco.mjs_getString(name);
    return text[0] && strcmp(text, mujoco.mjs_getString(mujoco.mjs_getName(element))) == 0;
}

/* The nearest body that has a joint, from the geom's own upwards; or NULL. */
static const mjsBody *mover_of(mjSpec *spec, const mjsElement *geom)
{
    const mjsElement *world = mujoco.mjs_firstElement(spec, mjOBJ_BODY);
    const mjsBody *body = mujoco.mjs_getParent(geom);
    while (body->element != world && !mujoco.mjs_firstChild(body, mjOBJ_JOINT, false))
        body = mujoco.mjs_getParent(body->element);
    return body->element == world ? NULL : body;
}

static bool collides(const mjsGeom *geom)
{
    return geom->contype || geom->conaffinity;
}

static bool is_paired(mjSpec *spec, mjsElement *geom)
{
    EACH_ELEMENT (element, spec, mjOBJ_PAIR) {
        const mjsPair *pair = mujoco.mjs_asPair(element);
        if (is_named(geom, pair->geomname1) || is_named(geom, pair->geomname2))
            return true;
    }
    return false;
}

static bool gives_inertia(const mjsGeom *geom)
{
    const mjsCompiler *compiler = mujoco.mjs_getCompiler(geom->element);
    const bool inferred = compiler->inertiafromgeom == mjINERTIAFROMGEOM_AUTO
                              ? !mujoco.mjs_getParent(geom->element)->explicitinertial
                              : compiler->inertiafromgeom == mjINERTIAFROMGEOM_TRUE;
    return inferred && geom->group >= compiler->inertiagrouprange[0] &&
           geom->group <= compiler->inertiagrouprange[1] &&
           (isnan(geom->mass) ? geom->density : geom->mass) != 0;
}

/* Obstacles meet all of a moving body's geoms if none of them collides (models/mjcf/shape.c). */
static bool has_collider(mjSpec *spec, const mjsBody *mover)
{
    EACH_ELEMENT (element, spec, mjOBJ_GEOM) {
        if (collides(mujoco.mjs_asGeom(element)) && mover_of(spec, element) == mover)
            return true;
    }
    return false;
}

static bool is_only_seen(mjSpec *spec, const mjsGeom *geom)
{
    if (collides(geom) || is_paired(spec, geom->element))
        return false;
    const mjsBody *mover = mover_of(spec, geom->element);
    return !mover ||
           (!gives_inertia(geom) && geom->fluid_ellipsoid == 0 && has_collider(spec, mover));
}

static bool is_used(mjSpec *spec, mjsElement *mesh)
{
    EACH_ELEMENT (element, spec, mjOBJ_GEOM) {
        if (is_named(mesh, mujoco.mjs_asGeom(element)->meshname))
            return true;
    }
    return false;
}

void kb_mujoco_drop_visual_meshes(mjSpec *spec)
{
    EACH_ELEMENT (element, spec, mjOBJ_GEOM) {
        mjsGeom *geom = mujoco.mjs_asGeom(element);
        if (!mujoco.mjs_getString(geom->meshname)[0] || !is_only_seen(spec, geom))
            continue;
        mujoco.mjs_setString(geom->meshname, "");
        mujoco.mjs_setString(geom->material, "");
        geom->type = mjGEOM_SPHERE;
        geom->size[0] = 1e-3;
        geom->fromto[0] = NAN;
        geom->rgba[3] = 0;
    }
    EACH_ELEMENT (element, spec, mjOBJ_MESH)
        name_after_file(element, mujoco.mjs_asMesh(element)->file);
    for (int skins = 0; skins < 2; skins++) {
        mjsElement *next = mujoco.mjs_firstElement(spec, skins ? mjOBJ_SKIN : mjOBJ_MESH);
        for (mjsElement *asset; (asset = next);) {
            next = mujoco.mjs_nextElement(spec, asset);
            if (skins || !is_used(spec, asset))
                mujoco.mjs_delete(spec, asset);
        }
    }
}
