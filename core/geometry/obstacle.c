#include "core/geometry/obstacle.h"

#include "core/base/trig.h"

#include <stdbool.h>
#include <string.h>

enum { ROUND_SIDES = 48 }; /* of the polygon that is drawn for a circle */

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

kb_status kb_obstacle_make(const kb_obstacle_keys *keys, size_t dimensions, kb_obstacle *obstacle,
                           kb_error *error)
{
    *obstacle = (kb_obstacle){.kind = keys->kind};
    KB_TRY(take_metres("center", keys->center, dimensions, obstacle->center, error));
    switch (keys->kind) {
    case KB_BOX:
        KB_TRY(take_metres("yaw", &keys->yaw, 1, &obstacle->yaw, error));
        obstacle->yaw = kb_wrap(kb_wrap(obstacle->yaw));
        return take_lengths("size", keys->size, keys->size[2] == 0 ? 2 : dimensions, obstacle->size,
                            error);
    case KB_SPHERE:
        return take_lengths("radius", &keys->radius, 1, &obstacle->radius, error);
    case KB_CYLINDER:
        if (dimensions == 3 && keys->height != 0)
            KB_TRY(take_lengths("height", &keys->height, 1, &obstacle->size[2], error));
        return take_lengths("radius", &keys->radius, 1, &obstacle->radius, error);
    }
    __builtin_unreachable();
}

static bool is_column(const kb_obstacle *obstacle)
{
    switch (obstacle->kind) {
    case KB_BOX:
    case KB_CYLINDER:
        return obstacle->size[2] == 0;
    case KB_SPHERE:
        return false;
    }
    __builtin_unreachable();
}

void kb_obstacle_raise(kb_obstacle *obstacle, double bottom, double top)
{
    if (!is_column(obstacle))
        return;
    obstacle->center[2] = (bottom + top) / 2;
    obstacle->size[2] = fmin(top - bottom, KB_MAX_EXTENT);
}

void kb_obstacle_flatten(kb_obstacle *obstacle)
{
    switch (obstacle->kind) {
    case KB_BOX:
    case KB_SPHERE:
    case KB_CYLINDER:
        obstacle->center[2] = obstacle->size[2] = 0;
        break;
    }
}

void kb_obstacle_size(const kb_obstacle *obstacle, size_t dimensions, double size[3])
{
    switch (obstacle->kind) {
    case KB_BOX:
        memcpy(size, obstacle->size, sizeof obstacle->size);
        break;
    case KB_SPHERE:
        size[0] = size[1] = 2 * obstacle->radius;
        size[2] = dimensions == 3 ? 2 * obstacle->radius : 0;
        break;
    case KB_CYLINDER:
        size[0] = size[1] = 2 * obstacle->radius;
        size[2] = obstacle->size[2];
        break;
    }
}

void kb_obstacle_half_extents(const kb_obstacle *obstacle, double half[3])
{
    const double *size = obstacle->size, yaw = obstacle->yaw;
    const double cos = yaw == 0 ? 1 : fabs(kb_cos(yaw)), sin = yaw == 0 ? 0 : fabs(kb_sin(yaw));
    half[2] = is_column(obstacle) ? INFINITY : size[2] / 2;
    switch (obstacle->kind) {
    case KB_BOX:
        half[0] = (cos * size[0] + sin * size[1]) / 2;
        half[1] = (sin * size[0] + cos * size[1]) / 2;
        break;
    case KB_SPHERE:
        half[0] = half[1] = half[2] = obstacle->radius;
        break;
    case KB_CYLINDER:
        half[0] = half[1] = obstacle->radius;
        break;
    }
}

static void visit_circle(const double centre[2], double radius, kb_corner_visitor *visit,
                         void *context)
{
    for (int i = 0; i <= ROUND_SIDES; i++) {
        const double angle = 2 * KB_PI * i / ROUND_SIDES;
        visit(context, centre[0] + radius * kb_cos(angle), centre[1] + radius * kb_sin(angle));
    }
}

static void visit_rectangle(const double centre[2], double half_across, double half_up, double turn,
                            kb_corner_visitor *visit, void *context)
{
    static const double signs[5][2] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}, {1, 1}};
    const double cos = kb_cos(turn), sin = kb_sin(turn);
    for (size_t i = 0; i < 5; i++) {
        const double x = signs[i][0] * half_across, y = signs[i][1] * half_up;
        visit(context, centre[0] + cos * x - sin * y, centre[1] + sin * x + cos * y);
    }
}

void kb_obstacle_outline(const kb_obstacle *obstacle, const size_t axes[2],
                         kb_corner_visitor *visit, void *context)
{
    const bool from_above = axes[1] == 1;
    const double centre[2] = {obstacle->center[axes[0]], obstacle->center[axes[1]]};
    const double *size = obstacle->size;
    double half[3];
    kb_obstacle_half_extents(obstacle, half);
    switch (obstacle->kind) {
    case KB_BOX:
        if (from_above)
            visit_rectangle(centre, size[0] / 2, size[1] / 2, obstacle->yaw, visit, context);
        else
            visit_rectangle(centre, half[axes[0]], size[2] / 2, 0, visit, context);
        break;
    case KB_SPHERE:
        visit_circle(centre, obstacle->radius, visit, context);
        break;
    case KB_CYLINDER:
        if (from_above)
            visit_circle(centre, obstacle->radius, visit, context);
        else
            visit_rectangle(centre, obstacle->radius, size[2] / 2, 0, visit, context);
        break;
    }
}

/* An upright solid under a convex outline, whose corners come one at a time. */
typedef struct prism {
    const double *min, *max;
    double bottom, top;
    kb_face_visitor *visit;
    void *context;

    size_t corner_count;
    double first[2], last[2];
} prism;

/* Visits the wall from the last corner to this one, and the triangle of the top behind it. */
static void add_prism_corner(void *context, double x, double y)
{
    prism *p = context;
    const double *from = p->last;
    const double to[2] = {fmin(fmax(x, p->min[0]), p->max[0]), fmin(fmax(y, p->min[1]), p->max[1])};
    if (p->corner_count++ == 0) {
        memcpy(p->first, to, sizeof to);
    } else {
        kb_face wall = {4, .corners = {{from[0], from[1], p->top},
                                       {to[0], to[1], p->top},
                                       {to[0], to[1], p->bottom},
                                       {from[0], from[1], p->bottom}}};
        kb_face top = {3, .corners = {{p->first[0], p->first[1], p->top},
                                      {from[0], from[1], p->top},
                                      {to[0], to[1], p->top}}};
        for (size_t i = 0; i < 4; i++) {
            wall.normals[i][0] = to[1] - from[1];
            wall.normals[i][1] = from[0] - to[0];
            top.normals[i][2] = 1;
        }
        p->visit(p->context, &wall);
        p->visit(p->context, &top);
    }
    memcpy(p->last, to, sizeof to);
}

/* Of a ball, between two neighbouring meridians and two parallels, and nowhere under `bottom`. */
static kb_face ball_face(const kb_obstacle *ball, int meridian, int parallel, double bottom)
{
    kb_face face = {.corner_count = 4};
    for (int i = 0; i < 4; i++) {
        const double longitude = 2 * KB_PI * (meridian + (i == 1 || i == 2)) / ROUND_SIDES;
        const double polar = 2 * KB_PI * (parallel + (i >= 2)) / ROUND_SIDES;
        double *normal = face.normals[i], *corner = face.corners[i];
        normal[0] = kb_sin(polar) * kb_cos(longitude);
        normal[1] = kb_sin(polar) * kb_sin(longitude);
        normal[2] = kb_cos(polar);
        for (size_t axis = 0; axis < 3; axis++)
            corner[axis] = ball->center[axis] + ball->radius * normal[axis];
        corner[2] = fmax(corner[2], bottom);
    }
    return face;
}

void kb_obstacle_faces(const kb_obstacle *obstacle, size_t dimensions, const double min[3],
                       const double max[3], kb_face_visitor *visit, void *context)
{
    static const size_t from_above[2] = {0, 1};
    prism p = {min, max, min[2], max[2], visit, .context = context};
    switch (obstacle->kind) {
    case KB_SPHERE:
        for (int i = 0; dimensions == 3 && i < ROUND_SIDES * ROUND_SIDES / 2; i++) {
            const kb_face face = ball_face(obstacle, i % ROUND_SIDES, i / ROUND_SIDES, min[2]);
            visit(context, &face);
        }
        if (dimensions == 2)
            kb_obstacle_outline(obstacle, from_above, add_prism_corner, &p);
        break;
    case KB_BOX:
    case KB_CYLINDER:
        if (dimensions == 3) {
            p.bottom = fmax(p.bottom, obstacle->center[2] - obstacle->size[2] / 2);
            p.top = fmin(p.top, obstacle->center[2] + obstacle->size[2] / 2);
        }
        if (p.bottom < p.top)
            kb_obstacle_outline(obstacle, from_above, add_prism_corner, &p);
        break;
    }
}
