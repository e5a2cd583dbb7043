#include "core/geometry/obstacle.h"

#include "core/base/elementary.h"
#include "core/base/trig.h"
#include "core/geometry/facets/facets.h"

#include <stdbool.h>
#include <string.h>

const char *kb_obstacle_kind_at(const void *unused, size_t index)
{
    (void)unused;
    switch ((kb_obstacle_kind)index) {
    case KB_BOX:
        return "box";
    case KB_SPHERE:
        return "sphere";
    case KB_CYLINDER:
        return "cylinder";
    case KB_CAPSULE:
        return "capsule";
    case KB_POLYGON:
        return "polygon";
    case KB_MESH:
        return "mesh";
    }
    return NULL;
}

static kb_status take_metres(const char *key, const double *given, size_t count, double *kept,
                             kb_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(given[i]) <= KB_MAX_EXTENT))
            return kb_fail(error, KB_BAD_INPUT, "%s: must be a number within %g of 0, not %g", key,
                           KB_MAX_EXTENT, given[i]);
        kept[i] = given[i];
    }
    return KB_OK;
}

static kb_status take_lengths(const char *key, const double *given, size_t count, double *kept,
                              kb_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (given[i] <= 0)
            return kb_fail(error, KB_BAD_INPUT, "%s: must be above 0, not %g", key, given[i]);
    }
    return take_metres(key, given, count, kept, error);
}

static bool is_column(const kb_obstacle *obstacle)
{
    switch (obstacle->kind) {
    case KB_BOX:
    case KB_CYLINDER:
    case KB_POLYGON:
        return obstacle->size[2] == 0;
    case KB_MESH:
        return obstacle->facets && obstacle->facets->dimensions == 2;
    case KB_SPHERE:
    case KB_CAPSULE:
        return false;
    }
    __builtin_unreachable();
}

/* Roll about x, then pitch about y, then yaw about z, all of them the world's axes. */
static void quaternion_of(const double rpy[3], double q[4])
{
    const double cr = kb_cos(rpy[0] / 2), sr = kb_sin(rpy[0] / 2), cp = kb_cos(rpy[1] / 2);
    const double sp = kb_sin(rpy[1] / 2), cy = kb_cos(rpy[2] / 2), sy = kb_sin(rpy[2] / 2);
    q[0] = cr * cp * cy + sr * sp * sy;
    q[1] = sr * cp * cy - cr * sp * sy;
    q[2] = cr * sp * cy + sr * cp * sy;
    q[3] = cr * cp * sy - sr * sp * cy;
}

/* What it gives, it leaves as it is, so that a problem's JSON reads back to the bit. */
static void normalize(double q[4])
{
    const double length = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    const double divisor = (q[0] < 0 ? -1 : 1) * (fabs(length - 1) < 1e-14 ? 1 : length);
    for (size_t i = 0; i < 4; i++)
        q[i] = q[i] / divisor + 0.0;
}

kb_status kb_obstacle_turn(kb_obstacle *obstacle, const kb_obstacle_keys *keys, size_t dimensions,
                           kb_error *error)
{
    double yaw, rpy[3], q[4];
    KB_TRY(take_metres("yaw", &keys->yaw, 1, &yaw, error));
    KB_TRY(take_metres("rpy", keys->rpy, 3, rpy, error));
    KB_TRY(take_metres("quaternion", keys->quaternion, 4, q, error));
    const bool has_rpy = rpy[0] != 0 || rpy[1] != 0 || rpy[2] != 0;
    const double largest = fmax(fmax(fabs(q[0]), fabs(q[1])), fmax(fabs(q[2]), fabs(q[3])));
    if ((yaw != 0) + has_rpy + (largest > 0) > 1)
        return kb_fail(error, KB_BAD_INPUT, "give only one of yaw, rpy and quaternion");
    if (largest > 0 && largest < 1e-6)
        return kb_fail(error, KB_BAD_INPUT, "quaternion: must not be 0; [1, 0, 0, 0] is no turn");

    if (rpy[0] != 0 || rpy[1] != 0)
        quaternion_of(rpy, q);
    else if (has_rpy)
        yaw = rpy[2];
    if (q[1] == 0 && q[2] == 0) {
        const bool is_round =
            obstacle->kind == KB_CYLINDER || (obstacle->kind == KB_CAPSULE && dimensions == 3);
        yaw = q[3] != 0 ? 2 * kb_atan2(q[3], q[0]) : yaw;
        obstacle->yaw = is_round ? 0 : kb_wrap(kb_wrap(yaw));
        return KB_OK;
    }
    if (obstacle->kind == KB_POLYGON)
        return kb_fail(error, KB_BAD_INPUT, "a polygon cannot tilt; it turns about z alone");
    if (dimensions == 2)
        return kb_fail(error, KB_BAD_INPUT, "a %s in a plane cannot tilt; it turns about z alone",
                       kb_obstacle_name(obstacle));
    if (is_column(obstacle))
        return kb_fail(error, KB_BAD_INPUT, "a %s that tilts needs %s", kb_obstacle_name(obstacle),
                       obstacle->kind == KB_BOX ? "three sides" : "a height");
    normalize(q);
    memcpy(obstacle->attitude, q, sizeof q);
    return KB_OK;
}

kb_status kb_obstacle_make(const kb_obstacle_keys *keys, size_t dimensions, kb_obstacle *obstacle,
                           kb_error *error)
{
    *obstacle = (kb_obstacle){.kind = keys->kind};
    KB_TRY(take_metres("center", keys->center, dimensions, obstacle->center, error));
    switch (keys->kind) {
    case KB_BOX:
        KB_TRY(take_lengths("size", keys->size, keys->size[2] == 0 ? 2 : dimensions, obstacle->size,
                            error));
        break;
    case KB_SPHERE:
        return take_lengths("radius", &keys->radius, 1, &obstacle->radius, error);
    case KB_CYLINDER:
        if (dimensions == 3 && keys->height != 0)
            KB_TRY(take_lengths("height", &keys->height, 1, &obstacle->size[2], error));
        KB_TRY(take_lengths("radius", &keys->radius, 1, &obstacle->radius, error));
        break;
    case KB_CAPSULE:
        KB_TRY(take_lengths("height", &keys->height, 1, &obstacle->size[dimensions == 3 ? 2 : 0],
                            error));
        KB_TRY(take_lengths("radius", &keys->radius, 1, &obstacle->radius, error));
        break;
    case KB_POLYGON:
        if (dimensions == 3 && keys->height != 0)
            KB_TRY(take_lengths("height", &keys->height, 1, &obstacle->size[2], error));
        break;
    case KB_MESH: /* it is placed in space, even to be cut by a plane */
        KB_TRY(take_metres("center", keys->center, 3, obstacle->center, error));
        return kb_obstacle_turn(obstacle, keys, 3, error);
    }
    return kb_obstacle_turn(obstacle, keys, dimensions, error);
}

void kb_obstacle_axes(const kb_obstacle *obstacle, double axes[3][3])
{
    const double *q = obstacle->attitude, w = q[0], x = q[1], y = q[2], z = q[3];
    const double yaw = obstacle->yaw;
    const double cos = yaw == 0 ? 1 : kb_cos(yaw), sin = yaw == 0 ? 0 : kb_sin(yaw);
    const double upright[3][3] = {{cos, sin, 0}, {-sin, cos, 0}, {0, 0, 1}};
    const double tilted[3][3] = {
        {1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)},
        {2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)},
        {2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)}};
    memcpy(axes, kb_obstacle_is_tilted(obstacle) ? tilted : upright, sizeof tilted);
}

void kb_obstacle_raise(kb_obstacle *obstacle, double bottom, double top)
{
    if (!is_column(obstacle) || obstacle->kind == KB_MESH)
        return;
    obstacle->center[2] = (bottom + top) / 2;
    obstacle->size[2] = fmin(top - bottom, KB_MAX_EXTENT);
}

void kb_obstacle_flatten(kb_obstacle *obstacle)
{
    if (obstacle->facets)
        obstacle->facets = &obstacle->form->outline;
    if (obstacle->kind == KB_MESH) {
        obstacle->yaw = 0;
        memset(obstacle->attitude, 0, sizeof obstacle->attitude);
    }
    if (kb_obstacle_is_tilted(obstacle)) {
        /* The box is turned to the longest of the shadows of its own sides. */
        double axes[3][3], size[3], longest = 0;
        kb_obstacle_axes(obstacle, axes);
        kb_obstacle_size(obstacle, 3, size);
        kb_obstacle box = {KB_BOX, .center = {obstacle->center[0], obstacle->center[1]}};
        for (size_t i = 0; i < 3; i++) {
            const double length = size[i] * sqrt(axes[i][0] * axes[i][0] + axes[i][1] * axes[i][1]);
            box.yaw = length > longest ? kb_atan2(axes[i][1], axes[i][0]) : box.yaw;
            longest = fmax(longest, length);
        }
        const double cos = kb_cos(box.yaw), sin = kb_sin(box.yaw);
        for (size_t i = 0; i < 3; i++) {
            box.size[0] += size[i] * fabs(cos * axes[i][0] + sin * axes[i][1]);
            box.size[1] += size[i] * fabs(cos * axes[i][1] - sin * axes[i][0]);
        }
        *obstacle = box;
    }
    obstacle->center[2] = obstacle->size[2] = 0;
}

void kb_obstacle_size(const kb_obstacle *obstacle, size_t dimensions, double size[3])
{
    const kb_facets *facets = obstacle->facets;
    for (size_t axis = 0; axis < 3; axis++) {
        const bool is_flat = axis == 2 && (dimensions == 2 || obstacle->kind == KB_CYLINDER);
        size[axis] = facets && axis < facets->dimensions
                         ? facets->max[axis] - facets->min[axis]
                         : obstacle->size[axis] + (is_flat ? 0 : 2 * obstacle->radius);
    }
}

void kb_obstacle_bounds(const kb_obstacle *obstacle, double middle[3], double half[3])
{
    const kb_facets *facets = obstacle->facets;
    double axes[3][3], size[3];
    kb_obstacle_axes(obstacle, axes);
    memcpy(size, obstacle->size, sizeof size);
    if (facets)
        kb_obstacle_size(obstacle, 3, size);
    for (size_t k = 0; k < 3; k++) {
        const double upright = fabs(axes[2][k]);
        const double round =
            obstacle->kind == KB_CYLINDER ? sqrt(fmax(1 - upright * upright, 0)) : 1;
        middle[k] = obstacle->center[k];
        for (size_t i = 0; facets && i < 3; i++)
            middle[k] += axes[i][k] * (facets->min[i] + facets->max[i]) / 2;
        half[k] =
            (fabs(axes[0][k]) * size[0] + fabs(axes[1][k]) * size[1] + upright * size[2]) / 2 +
            round * obstacle->radius;
    }
    if (is_column(obstacle))
        half[2] = INFINITY;
}
