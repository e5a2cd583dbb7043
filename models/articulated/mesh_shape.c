#include "models/articulated/mesh_shape.h"

#include "core/base/trig.h"

/* A round mesh reaches this share of its radius in every direction, as a polygon of 10 sides does.
 */
static const double min_roundness = 0.95;

static kb_vector vertex_of(const kb_urdf_shape *shape, size_t index)
{
    return kb_plus(
        shape->origin.position,
        kb_rotate(shape->origin.attitude, kb_vector_of(shape->mesh->mesh.vertices[index])));
}

/* How far the mesh reaches from a point along a unit vector. */
static double reach_along(const kb_urdf_shape *shape, kb_vector from, kb_vector direction)
{
    const kb_mesh *mesh = &shape->mesh->mesh;
    const kb_vector own = kb_rotate(kb_inverse(shape->origin.attitude), direction);
    double reach = -INFINITY;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        reach = kb_max(reach, kb_dot(own, kb_vector_of(mesh->vertices[i])));
    return reach + kb_dot(direction, kb_minus(shape->origin.position, from));
}

static kb_urdf_shape box_along(const kb_urdf_shape *shape, kb_rotation axes)
{
    static const kb_vector units[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double middle[3], size[3];
    for (size_t k = 0; k < 3; k++) {
        const kb_vector axis = kb_rotate(axes, units[k]);
        const double high = reach_along(shape, (kb_vector){0}, axis);
        size[k] = high + reach_along(shape, (kb_vector){0}, kb_times(-1, axis));
        middle[k] = high - size[k] / 2;
    }
    return (kb_urdf_shape){shape->line,
                           KB_URDF_BOX,
                           {kb_rotate(axes, kb_vector_of(middle)), axes},
                           .size = kb_vector_of(size)};
}

kb_urdf_shape kb_mesh_as_box(const kb_urdf_shape *mesh)
{
    const kb_urdf_shape upright = box_along(mesh, (kb_rotation){.w = 1});
    const kb_urdf_shape own = box_along(mesh, mesh->origin.attitude);
    return own.size.x * own.size.y * own.size.z <
                   0.8 * upright.size.x * upright.size.y * upright.size.z
               ? own
               : upright;
}

/* Whether the mesh reaches nearly `radius` from the centre, all round the z axis of `axes`. */
static bool is_round(const kb_urdf_shape *shape, kb_vector center, kb_rotation axes, double radius)
{
    enum { DIRECTIONS = 37 };
    for (size_t i = 0; i < DIRECTIONS; i++) {
        const double angle = 2 * KB_PI * (double)i / DIRECTIONS;
        const kb_vector out = kb_rotate(axes, (kb_vector){kb_cos(angle), kb_sin(angle), 0});
        if (!(reach_along(shape, center, out) > min_roundness * radius))
            return false;
    }
    return true;
}

bool kb_mesh_as_wheel(const kb_urdf_shape *mesh, kb_vector anchor, kb_vector axis,
                      kb_urdf_shape *cylinder)
{
    axis = axis.z < 0 ? kb_times(-1, axis) : axis;
    const double length = sqrt(2 * (1 + axis.z));
    const kb_rotation axes = {(1 + axis.z) / length, -axis.y / length, axis.x / length, 0};
    double radius = 0;
    for (size_t i = 0; i < mesh->mesh->mesh.vertex_count; i++)
        radius = kb_max(radius, kb_norm(kb_cross(kb_minus(vertex_of(mesh, i), anchor), axis)));
    if (!is_round(mesh, anchor, axes, radius))
        return false;
    const double high = reach_along(mesh, anchor, axis);
    const double width = high + reach_along(mesh, anchor, kb_times(-1, axis));
    *cylinder = (kb_urdf_shape){mesh->line,
                                KB_URDF_CYLINDER,
                                {kb_plus(anchor, kb_times(high - width / 2, axis)), axes},
                                radius,
                                .length = width};
    return true;
}

bool kb_mesh_as_sphere(const kb_urdf_shape *mesh, kb_urdf_shape *sphere)
{
    enum { MERIDIANS = 5 };
    const kb_vector center = box_along(mesh, mesh->origin.attitude).origin.position;
    double radius = 0;
    for (size_t i = 0; i < mesh->mesh->mesh.vertex_count; i++)
        radius = kb_max(radius, kb_norm(kb_minus(vertex_of(mesh, i), center)));
    for (size_t i = 0; i < MERIDIANS; i++) {
        if (!is_round(mesh, center, kb_turn((kb_vector){1, 0, 0}, KB_PI * (double)i / MERIDIANS),
                      radius))
            return false;
    }
    *sphere = (kb_urdf_shape){mesh->line, KB_URDF_SPHERE, {center, {.w = 1}}, .radius = radius};
    return true;
}
