#include "models/articulated/shape_inertia.h"

#include "core/base/trig.h"
#include "models/bodies/mechanism.h"

#include <string.h>

static kb_inertia of_box(kb_vector center, kb_vector size)
{
    const double volume = size.x * size.y * size.z;
    const kb_vector m = kb_box_inertia(volume, size);
    return (kb_inertia){volume, center, {{m.x, 0, 0}, {0, m.y, 0}, {0, 0, m.z}}};
}

static kb_inertia of_mesh(const kb_mesh *mesh)
{
    kb_mesh_mass mass;
    if (kb_mesh_weigh(mesh, &mass)) {
        kb_inertia solid = {mass.volume, .center = kb_vector_of(mass.center)};
        memcpy(solid.tensor, mass.inertia, sizeof solid.tensor);
        return solid;
    }
    double min[3], max[3];
    kb_mesh_bounds(mesh, min, max);
    return of_box(kb_times(0.5, kb_plus(kb_vector_of(min), kb_vector_of(max))),
                  kb_minus(kb_vector_of(max), kb_vector_of(min)));
}

/* A round shape is a cylinder and two half balls, either of which may be nothing. */
kb_inertia kb_shape_inertia(const kb_urdf_shape *shape)
{
    if (shape->kind == KB_URDF_MESH)
        return of_mesh(&shape->mesh->mesh);
    if (shape->kind == KB_URDF_BOX)
        return of_box((kb_vector){0}, shape->size);
    const double r = shape->radius, length = shape->length;
    const double tube = KB_PI * r * r * length;
    const double ball = shape->kind == KB_URDF_CYLINDER ? 0 : 4 * KB_PI * r * r * r / 3;
    const double along = (tube / 2 + 0.4 * ball) * r * r;
    const double across = tube * (r * r / 4 + length * length / 12) +
                          ball * (0.4 * r * r + length * length / 4 + 0.375 * length * r);
    return (kb_inertia){tube + ball, .tensor = {{across, 0, 0}, {0, across, 0}, {0, 0, along}}};
}
