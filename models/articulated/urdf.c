#include "models/articulated/urdf.h"

#include "core/base/hash.h"

#include <string.h>

const char *const kb_urdf_joint_types[] = {"fixed",    "revolute", "continuous", "prismatic",
                                           "floating", "planar",   NULL};

int kb_urdf_find_link(const kb_urdf *urdf, const char *name)
{
    for (size_t i = 0; i < urdf->link_count; i++) {
        if (strcmp(urdf->links[i].name, name) == 0)
            return (int)i;
    }
    return -1;
}

int kb_urdf_find_joint(const kb_urdf *urdf, const char *name)
{
    for (size_t i = 1; i < urdf->link_count; i++) {
        if (strcmp(urdf->links[i].joint.name, name) == 0)
            return (int)i;
    }
    return -1;
}

#define FOLD(hash, field) kb_hash_bytes((hash), &(field), sizeof(field))

static uint64_t hash_joint(uint64_t hash, const kb_urdf_joint *j)
{
    const double numbers[] = {(double)j->rank, j->type,           j->lower,      j->upper,
                              j->effort,       j->velocity,       j->damping,    j->friction,
                              j->mimics,       (double)j->leader, j->multiplier, j->offset};
    return FOLD(FOLD(FOLD(kb_hash_text(hash, j->name), j->origin), j->axis), numbers);
}

uint64_t kb_urdf_hash(const kb_urdf *urdf)
{
    uint64_t hash = 0;
    for (const kb_urdf_link *link = urdf->links; link < urdf->links + urdf->link_count; link++) {
        const double numbers[] = {(double)link->parent, link->mass, (double)link->shape_count};
        hash = hash_joint(kb_hash_text(hash, link->name), &link->joint);
        hash = FOLD(FOLD(FOLD(hash, numbers), link->center), link->inertia);
    }
    for (const kb_urdf_shape *s = urdf->shapes; s < urdf->shapes + urdf->shape_count; s++) {
        const double numbers[] = {s->kind, s->radius, s->length};
        hash = FOLD(FOLD(FOLD(hash, numbers), s->origin), s->size);
        hash = s->mesh ? FOLD(hash, s->mesh->hash) : hash;
    }
    return hash;
}

kb_transform kb_chain(kb_transform outer, kb_transform inner)
{
    return (kb_transform){kb_plus(outer.position, kb_rotate(outer.attitude, inner.position)),
                          kb_compose(outer.attitude, inner.attitude)};
}

static kb_transform motion_of(const kb_urdf_joint *joint, double position)
{
    kb_transform motion = {.attitude.w = 1};
    if (joint->type == KB_URDF_PRISMATIC)
        motion.position = kb_times(position, joint->axis);
    else if (joint->type == KB_URDF_REVOLUTE || joint->type == KB_URDF_CONTINUOUS)
        motion.attitude = kb_turn(joint->axis, position);
    return motion;
}

void kb_urdf_poses(const kb_urdf *urdf, const double *positions, kb_transform *poses)
{
    poses[0] = (kb_transform){.attitude.w = 1};
    for (size_t i = 1; i < urdf->link_count; i++) {
        const kb_urdf_link *link = &urdf->links[i];
        poses[i] = kb_chain(poses[link->parent], link->joint.origin);
        if (positions)
            poses[i] = kb_chain(poses[i], motion_of(&link->joint, positions[i]));
    }
}

kb_visual kb_visual_of_shape(const kb_urdf_shape *shape)
{
    const double radius = shape->radius;
    kb_visual visual = {.half = {radius, radius, shape->length / 2}, .origin = shape->origin};
    switch (shape->kind) {
    case KB_URDF_SPHERE:
        visual.kind = KB_VISUAL_ELLIPSOID;
        visual.half.z = radius;
        break;
    case KB_URDF_CYLINDER:
        visual.kind = KB_VISUAL_CYLINDER;
        break;
    case KB_URDF_CAPSULE:
        visual.kind = KB_VISUAL_CAPSULE;
        break;
    case KB_URDF_BOX:
        visual.half = kb_times(0.5, shape->size);
        break;
    case KB_URDF_MESH:
        visual.kind = KB_VISUAL_MESH;
        visual.half = (kb_vector){1, 1, 1};
        visual.mesh = shape->mesh ? &shape->mesh->mesh : NULL;
        break;
    }
    return visual;
}
