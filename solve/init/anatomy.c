#include "solve/init/anatomy.h"

#include "core/base/trig.h"
#include "models/articulated/shape_inertia.h"

static const double density = 1000;

bool kb_joint_moves(const kb_urdf_joint *joint)
{
    return joint->type != KB_URDF_FIXED && joint->type < KB_URDF_FLOATING &&
           joint->lower < joint->upper;
}

bool kb_joint_spins(const kb_urdf_joint *joint)
{
    return kb_joint_moves(joint) && joint->type != KB_URDF_PRISMATIC &&
           joint->upper - joint->lower >= 2 * KB_PI;
}

static bool is_there(const kb_urdf_shape *shape)
{
    return shape->kind != KB_URDF_MESH || shape->mesh;
}

static void weigh(kb_anatomy *a)
{
    double given[KB_URDF_MAX_LINKS] = {0};
    for (size_t i = 0; i < a->count; i++)
        given[a->bodies[i]] += a->masses[i] = a->urdf->links[i].mass;
    for (size_t i = 0; i < a->count; i++) {
        const kb_urdf_link *link = &a->urdf->links[i];
        double volume = 0;
        kb_vector moment = {0};
        for (size_t k = 0; link->mass == 0 && k < link->shape_count; k++) {
            const kb_urdf_shape *shape = &a->urdf->shapes[link->first_shape + k];
            const kb_inertia part = is_there(shape) ? kb_shape_inertia(shape) : (kb_inertia){0};
            volume += part.mass;
            moment = kb_plus(
                moment,
                kb_times(part.mass,
                         kb_chain(shape->origin, (kb_transform){part.center, {.w = 1}}).position));
        }
        a->centers[i] = volume > 0 ? kb_times(1 / volume, moment) : link->center.position;
        a->masses[i] += given[a->bodies[i]] == 0 ? density * volume : 0;
    }
}

void kb_anatomy_init(kb_anatomy *a, const kb_urdf *urdf)
{
    *a = (kb_anatomy){urdf, .count = urdf->link_count, .attitude.w = 1};
    for (size_t i = 0; i < a->count; i++) {
        const kb_urdf_joint *joint = kb_anatomy_joint(a, i);
        a->bodies[i] = kb_joint_moves(joint) ? i : kb_anatomy_parent(a, i);
        a->positions[i] = fmin(fmax(0, joint->lower), joint->upper);
        for (size_t up = i; up > 0; up = urdf->links[up].parent)
            a->ends[up] = i + 1;
    }
    a->ends[0] = a->count;
    weigh(a);
    kb_anatomy_pose(a);
}

void kb_anatomy_pose(kb_anatomy *a)
{
    for (size_t i = 1; i < a->count; i++) {
        const kb_urdf_joint *joint = kb_anatomy_joint(a, i);
        if (joint->mimics)
            a->positions[i] = joint->multiplier * a->positions[joint->leader] + joint->offset;
    }
    kb_urdf_poses(a->urdf, a->positions, a->poses);
    for (size_t i = 0; a->attitude.w != 1 && i < a->count; i++)
        a->poses[i] = kb_chain((kb_transform){.attitude = a->attitude}, a->poses[i]);
}

kb_vector kb_anatomy_axis(const kb_anatomy *a, size_t link)
{
    return kb_rotate(a->poses[link].attitude, kb_anatomy_joint(a, link)->axis);
}

size_t kb_anatomy_joint_count(const kb_anatomy *a, size_t link)
{
    size_t count = 0;
    for (size_t i = link; i < a->ends[link]; i++)
        count += i > 0 && a->bodies[i] == i;
    return count;
}

static double shape_extent(const kb_urdf_shape *shape, kb_vector d)
{
    const double along = fabs(d.z) * shape->length / 2;
    double most = -INFINITY;
    switch (shape->kind) {
    case KB_URDF_SPHERE:
        return shape->radius;
    case KB_URDF_CAPSULE:
        return shape->radius + along;
    case KB_URDF_CYLINDER:
        return shape->radius * sqrt(d.x * d.x + d.y * d.y) + along;
    case KB_URDF_BOX:
        return kb_dot(shape->size, (kb_vector){fabs(d.x), fabs(d.y), fabs(d.z)}) / 2;
    case KB_URDF_MESH:
        for (size_t i = 0; shape->mesh && i < shape->mesh->mesh.vertex_count; i++)
            most = fmax(most, kb_dot(d, kb_vector_of(shape->mesh->mesh.vertices[i])));
    }
    return most;
}

double kb_link_extent(const kb_anatomy *a, size_t link, kb_vector direction)
{
    double most = -INFINITY;
    for (size_t k = 0; k < a->urdf->links[link].shape_count; k++) {
        const kb_urdf_shape *shape = &a->urdf->shapes[a->urdf->links[link].first_shape + k];
        const kb_transform frame = kb_chain(a->poses[link], shape->origin);
        most =
            fmax(most, kb_dot(frame.position, direction) +
                           shape_extent(shape, kb_rotate(kb_inverse(frame.attitude), direction)));
    }
    return most;
}

double kb_body_extent(const kb_anatomy *a, size_t body, kb_vector direction)
{
    double most = -INFINITY;
    for (size_t i = body; i < a->ends[body]; i++)
        most = a->bodies[i] == body ? fmax(most, kb_link_extent(a, i, direction)) : most;
    return most;
}

double kb_subtree_extent(const kb_anatomy *a, size_t link, kb_vector direction)
{
    double most = -INFINITY;
    for (size_t i = link; i < a->ends[link]; i++)
        most = fmax(most, kb_link_extent(a, i, direction));
    return most;
}

kb_vector kb_link_center(const kb_anatomy *a, size_t link)
{
    return kb_plus(a->poses[link].position, kb_rotate(a->poses[link].attitude, a->centers[link]));
}

double kb_subtree_mass(const kb_anatomy *a, size_t link, kb_vector *center)
{
    double mass = 0;
    kb_vector moment = {0};
    for (size_t i = link; i < a->ends[link]; i++) {
        mass += a->masses[i];
        moment = kb_plus(moment, kb_times(a->masses[i], kb_link_center(a, i)));
    }
    *center = mass > 0 ? kb_times(1 / mass, moment) : a->poses[link].position;
    return mass;
}

double kb_subtree_inertia(const kb_anatomy *a, size_t link, kb_vector point, kb_vector axis)
{
    double sum = 0;
    for (size_t i = link; i < a->ends[link]; i++) {
        const kb_urdf_link *part = &a->urdf->links[i];
        const kb_vector arm = kb_cross(kb_minus(kb_link_center(a, i), point), axis);
        const kb_vector own =
            kb_rotate(kb_inverse(kb_chain(a->poses[i], part->center).attitude), axis);
        double moment = own.x * kb_dot(kb_vector_of(part->inertia[0]), own) +
                        own.y * kb_dot(kb_vector_of(part->inertia[1]), own) +
                        own.z * kb_dot(kb_vector_of(part->inertia[2]), own);
        if (moment <= 0 && part->shape_count > 0) {
            const kb_vector across = kb_unit(kb_cross(axis, (kb_vector){0.6, 0.48, 0.64}));
            const double width =
                kb_link_extent(a, i, across) + kb_link_extent(a, i, kb_times(-1, across));
            moment = isfinite(width) ? a->masses[i] * width * width / 12 : 0;
        }
        sum += a->masses[i] * kb_dot(arm, arm) + moment;
    }
    return sum;
}

double kb_subtree_size(const kb_anatomy *a, size_t link)
{
    static const kb_vector axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double size = 0;
    for (size_t k = 0; k < 3; k++) {
        double side = 0;
        for (int sign = -1; sign <= 1; sign += 2) {
            const kb_vector d = kb_times(sign, axes[k]);
            double most = kb_subtree_extent(a, link, d);
            for (size_t i = link; i < a->ends[link]; i++)
                most = fmax(most,
                            fmax(kb_dot(a->poses[i].position, d), kb_dot(kb_link_center(a, i), d)));
            side += most;
        }
        size = fmax(size, side);
    }
    return size > 0 ? size : 1;
}
