#include "problems/urdf/visuals.h"

#include "problems/mesh/read.h"
#include "problems/urdf/elements.h"
#include "problems/urdf/meshes.h"
#include "problems/urdf/packages.h"
#include "problems/urdf/read.h"

#include <stdlib.h>
#include <string.h>

typedef struct reader {
    const kb_urdf_source *source;
    kb_visual_visitor *visit;
    void *context;

    kb_xml *root;
    kb_urdf parsed;            /* unless the source has it loaded */
    const kb_urdf *collisions; /* one of those two */
    kb_urdf visuals;           /* only its shapes are used; each mesh is at a scale of 1 */
    kb_mesh_shape meshes[KB_URDF_MAX_SHAPES];
    size_t triangle_count;
    kb_files files;
    const kb_file *file; /* of the mesh in hand */
} reader;

static kb_status read_buffer(void *context, const char *name, const kb_file **file, kb_error *error)
{
    reader *r = context;
    return kb_read_beside(&r->files, r->file->path, name, file, error);
}

/* A shape before `end` that has the mesh of that name; or NULL. */
static const kb_urdf_shape *find_mesh(const kb_urdf *urdf, const kb_urdf_shape *end,
                                      const char *name)
{
    for (const kb_urdf_shape *s = urdf->shapes; s < end; s++) {
        if (s->mesh && s->size.x * s->size.y * s->size.z != 0 &&
            strcmp(kb_urdf_filename(urdf, s), name) == 0)
            return s;
    }
    return NULL;
}

static const kb_urdf_shape *find_collision_mesh(const reader *r, const kb_urdf_shape *shape)
{
    return find_mesh(r->collisions, r->collisions->shapes + r->collisions->shape_count,
                     kb_urdf_filename(&r->visuals, shape));
}

static kb_status load_mesh(reader *r, kb_urdf_shape *shape, kb_error *error)
{
    const char *name = kb_urdf_filename(&r->visuals, shape);
    if (shape->faulty)
        return kb_fail(error, KB_BAD_INPUT, "%s", name);
    const kb_urdf_shape *earlier = find_mesh(&r->visuals, shape, name);
    shape->mesh = earlier ? earlier->mesh : NULL;
    if (earlier || find_collision_mesh(r, shape))
        return KB_OK;
    if (r->triangle_count > KB_URDF_MAX_TRIANGLES)
        return kb_fail(error, KB_BAD_INPUT, "the meshes are past the limit of %d triangles in all",
                       KB_URDF_MAX_TRIANGLES);
    kb_mesh_shape *mesh = &r->meshes[shape - r->visuals.shapes];
    KB_TRY(kb_package_read(&r->files, r->source->path, name, &r->file, error));
    KB_TRY(kb_mesh_parse(r->file, &(kb_mesh_buffers){read_buffer, r}, &mesh->mesh, error));
    r->triangle_count += mesh->mesh.triangle_count;
    shape->mesh = mesh;
    return KB_OK;
}

static const kb_xml *colour_named(const kb_xml *parent, const char *name)
{
    for (const kb_xml *m = kb_xml_find(parent->first, "material"); m;
         m = kb_xml_find(m->next, "material")) {
        const char *own = kb_xml_attribute(m, "name");
        if (own && strcmp(own, name) == 0 && kb_xml_find(m->first, "color"))
            return kb_xml_find(m->first, "color");
    }
    return NULL;
}

/* A material is defined in place, at the top of the file, or in any other visual. */
static const kb_xml *colour_of(const reader *r, const kb_xml *visual)
{
    const kb_xml *material = visual ? kb_xml_find(visual->first, "material") : NULL;
    const kb_xml *colour = material ? kb_xml_find(material->first, "color") : NULL;
    const char *name = material ? kb_xml_attribute(material, "name") : NULL;
    if (!colour && name)
        colour = colour_named(r->root, name);
    for (const kb_xml *link = r->root->first; link && name && !colour; link = link->next) {
        for (const kb_xml *other = link->first; other && !colour; other = other->next)
            colour = colour_named(other, name);
    }
    return colour;
}

static void show(const reader *r, size_t link, kb_visual visual, const kb_xml *element)
{
    const struct kb_link_mount *mount = &r->source->links[link];
    const kb_xml *colour = colour_of(r, element);
    double rgba[4] = {0};
    visual.coloured = colour && kb_urdf_read_colour(colour, rgba, &(kb_error){0}) == KB_OK;
    memcpy(visual.colour, rgba, sizeof visual.colour);
    visual.body = mount->body;
    visual.origin = kb_chain(mount->frame, visual.origin);
    if (!visual.coloured || rgba[3] > 0)
        r->visit(r->context, &visual);
}

static kb_visual visual_of(const reader *r, const kb_urdf_shape *shape)
{
    kb_visual visual = kb_visual_of_shape(shape);
    if (shape->kind != KB_URDF_MESH)
        return visual;
    const kb_urdf_shape *read = shape->mesh ? NULL : find_collision_mesh(r, shape);
    const kb_vector scale = shape->size, had = read ? read->size : (kb_vector){1, 1, 1};
    visual.half = (kb_vector){scale.x / had.x, scale.y / had.y, scale.z / had.z};
    visual.mesh = read ? &read->mesh->mesh : visual.mesh;
    return visual;
}

/* Shows all of the link's visuals, or none. */
static kb_status show_visuals(reader *r, size_t link, const kb_xml *first, kb_error *error)
{
    kb_urdf_shape *shape = r->visuals.shapes + r->visuals.shape_count;
    for (const kb_xml *v = first; v; v = kb_xml_find(v->next, "visual")) {
        KB_TRY(kb_urdf_read_shape(v, &r->visuals, r->visuals.links, error));
        kb_urdf_shape *last = &r->visuals.shapes[r->visuals.shape_count - 1];
        const kb_status status = last->kind == KB_URDF_MESH ? load_mesh(r, last, error) : KB_OK;
        if (status != KB_OK) {
            kb_error_prefix(error, "%s:%zu: ", v->path, v->line);
            return status;
        }
    }
    for (const kb_xml *v = first; v; v = kb_xml_find(v->next, "visual"))
        show(r, link, visual_of(r, shape++), v);
    return KB_OK;
}

static kb_status show_links(reader *r, const kb_log *log, kb_error *error)
{
    const kb_urdf_source *source = r->source;
    KB_TRY(kb_xml_parse(source->path, source->text, source->size, &r->root, error));
    if (!source->loaded)
        KB_TRY(kb_urdf_parse(source->path, source->text, source->size, &r->parsed, error));
    r->collisions = source->loaded ? source->loaded : &r->parsed;

    bool warned = false;
    for (const kb_xml *e = kb_xml_find(r->root->first, "link"); e;
         e = kb_xml_find(e->next, "link")) {
        const int index = kb_urdf_find_link(r->collisions, kb_xml_attribute(e, "name"));
        if (index < 0)
            continue;
        const kb_urdf_link *link = &r->collisions->links[index];
        const kb_xml *first = kb_xml_find(e->first, "visual");
        const kb_status status = show_visuals(r, (size_t)index, first, error);
        if (status == KB_NO_MEMORY)
            return status;
        if (status != KB_OK && !warned)
            kb_log_warning(log, "%s; such links are drawn as their collision shapes",
                           error->message);
        warned |= status != KB_OK;
        for (size_t i = 0; (!first || status != KB_OK) && i < link->shape_count; i++)
            show(r, (size_t)index,
                 kb_visual_of_shape(&r->collisions->shapes[link->first_shape + i]), first);
    }
    return KB_OK;
}

kb_status kb_urdf_list_visuals(const kb_urdf_source *source, kb_visual_visitor *visit,
                               void *context, const kb_log *log, kb_error *error)
{
    reader *r = calloc(1, sizeof *r);
    if (!r)
        return kb_fail_memory(error);
    r->source = source;
    r->visit = visit;
    r->context = context;
    const kb_status status = show_links(r, log, error);
    for (size_t i = 0; i < r->visuals.shape_count; i++)
        kb_mesh_shape_free(&r->meshes[i]);
    kb_files_free(&r->files);
    kb_xml_free(r->root);
    free(r);
    return status;
}
