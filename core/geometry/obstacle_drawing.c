/* The outlines and the faces of obstacles, for figures. */
#include "core/geometry/obstacle.h"

#include "core/base/trig.h"
#include "core/geometry/facets/index.h"

#include <string.h>

enum { ROUND_SIDES = 48 }; /* of the polygon that is drawn for a circle */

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

/* From its own axes to the world's, with `origin` added. */
static void carry(const kb_obstacle *obstacle, const double *own, const double *origin, double *out)
{
    double axes[3][3];
    kb_obstacle_axes(obstacle, axes);
    for (size_t k = 0; k < 3; k++)
        out[k] = origin[k] + own[0] * axes[0][k] + own[1] * axes[1][k] + own[2] * axes[2][k];
}

/* Of a convex obstacle: its furthest point in each of many directions. */
static void visit_extremes(const kb_obstacle *obstacle, const size_t on[2],
                           kb_corner_visitor *visit, void *context)
{
    enum { DIRECTIONS = 4 * ROUND_SIDES };
    double axes[3][3], last[3] = {NAN};
    kb_obstacle_axes(obstacle, axes);
    for (int i = 0; i <= DIRECTIONS; i++) {
        const double angle = 2 * KB_PI * (i % DIRECTIONS + 0.01) / DIRECTIONS;
        double way[3], own[3], at[3];
        for (size_t k = 0; k < 3; k++) {
            way[k] = axes[k][on[0]] * kb_cos(angle) + axes[k][on[1]] * kb_sin(angle);
            own[k] = copysign(obstacle->size[k] / 2, way[k]);
        }
        way[2] = obstacle->kind == KB_CYLINDER ? 0 : way[2];
        const double length = sqrt(way[0] * way[0] + way[1] * way[1] + way[2] * way[2]) + 1e-300;
        for (size_t k = 0; k < 3; k++)
            own[k] += obstacle->radius * (way[k] / length);
        carry(obstacle, own, obstacle->center, at);
        if (at[on[0]] != last[on[0]] || at[on[1]] != last[on[1]])
            visit(context, at[on[0]], at[on[1]]);
        memcpy(last, at, sizeof at);
    }
}

static void visit_polygon(const kb_obstacle *polygon, kb_corner_visitor *visit, void *context)
{
    const kb_mesh *ring = &polygon->form->outline.mesh;
    for (size_t i = 0; i <= ring->vertex_count; i++) {
        double at[3];
        carry(polygon, ring->vertices[i % ring->vertex_count], polygon->center, at);
        visit(context, at[0], at[1]);
    }
}

void kb_obstacle_outline(const kb_obstacle *obstacle, const size_t axes[2],
                         kb_corner_visitor *visit, void *context)
{
    const bool from_above = axes[1] == 1;
    const double centre[2] = {obstacle->center[axes[0]], obstacle->center[axes[1]]};
    const double *size = obstacle->size;
    double middle[3], half[3];
    kb_obstacle_bounds(obstacle, middle, half);
    switch (kb_obstacle_is_tilted(obstacle) && !obstacle->facets ? KB_CAPSULE : obstacle->kind) {
    case KB_MESH:
        break;
    case KB_POLYGON:
        if (from_above)
            visit_polygon(obstacle, visit, context);
        else
            visit_rectangle((const double[]){middle[axes[0]], middle[2]}, half[axes[0]],
                            size[2] / 2, 0, visit, context);
        break;
    case KB_CAPSULE:
        visit_extremes(obstacle, axes, visit, context);
        break;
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

/* Carries a face from the obstacle's frame, and keeps it from going under `bottom`. */
static void visit_own_face(const kb_obstacle *obstacle, const kb_face *own, const prism *p)
{
    kb_face face = {.corner_count = own->corner_count};
    for (size_t i = 0; i < own->corner_count; i++) {
        carry(obstacle, own->corners[i], obstacle->center, face.corners[i]);
        carry(obstacle, own->normals[i], (const double[3]){0}, face.normals[i]);
        face.corners[i][2] = fmax(face.corners[i][2], p->bottom);
    }
    p->visit(p->context, &face);
}

static void visit_box_faces(const kb_obstacle *box, const prism *p)
{
    for (size_t side = 0; side < 6; side++) {
        const size_t k = side / 2, u = (k + 1) % 3, v = (k + 2) % 3;
        kb_face face = {.corner_count = 4};
        for (size_t i = 0; i < 4; i++) {
            face.normals[i][k] = side % 2 ? 1 : -1;
            face.corners[i][k] = face.normals[i][k] * box->size[k] / 2;
            face.corners[i][u] = (i == 1 || i == 2 ? 0.5 : -0.5) * box->size[u];
            face.corners[i][v] = (i >= 2 ? 0.5 : -0.5) * box->size[v];
        }
        visit_own_face(box, &face, p);
    }
}

/* Between two meridians, and two parallels of a ball that is drawn apart at its equator. A
 * cylinder's caps are flat. */
static void visit_round_faces(const kb_obstacle *round, const prism *p)
{
    enum { EQUATOR = ROUND_SIDES / 4 };
    for (int n = 0; n < ROUND_SIDES * (2 * EQUATOR + 1); n++) {
        const int meridian = n % ROUND_SIDES, band = n / ROUND_SIDES;
        kb_face face = {.corner_count = 4};
        for (int i = 0; i < 4; i++) {
            const int parallel = band + (i >= 2), lower = parallel > EQUATOR;
            const double longitude = 2 * KB_PI * (meridian + (i == 1 || i == 2)) / ROUND_SIDES;
            const double polar = 2 * KB_PI * (parallel - lower) / ROUND_SIDES;
            double *normal = face.normals[i], *corner = face.corners[i];
            normal[0] = kb_sin(polar) * kb_cos(longitude);
            normal[1] = kb_sin(polar) * kb_sin(longitude);
            normal[2] = round->kind == KB_CYLINDER ? 0 : kb_cos(polar);
            for (size_t axis = 0; axis < 3; axis++)
                corner[axis] = round->radius * normal[axis];
            corner[2] += (lower ? -0.5 : 0.5) * round->size[2];
            if (round->kind == KB_CYLINDER && band != EQUATOR)
                memcpy(normal, (const double[3]){0, 0, lower ? -1 : 1}, 3 * sizeof *normal);
        }
        if (band != EQUATOR || round->size[2] > 0)
            visit_own_face(round, &face, p);
    }
}

/* Faces in space are turned up, unless they are known to face out. A segment is a wall. */
static void visit_facets(const kb_obstacle *obstacle, const prism *p)
{
    const kb_facets *facets = obstacle->facets;
    const bool flat = facets->dimensions == 2;
    for (size_t i = 0; i < facets->mesh.triangle_count; i++) {
        kb_face face = {.corner_count = flat ? 4 : 3};
        double along[3], across[3], normal[3];
        for (size_t k = 0; k < face.corner_count; k++) {
            const uint32_t vertex = facets->mesh.triangles[i][k % 3];
            carry(obstacle, facets->mesh.vertices[vertex], obstacle->center, face.corners[k]);
            const double z = !flat ? face.corners[k][2] : k < 2 ? p->bottom : p->top;
            face.corners[k][2] =
                obstacle->kind == KB_POLYGON ? fmin(fmax(z, p->bottom), p->top) : z;
        }
        kb_minus3(face.corners[1], face.corners[0], along);
        kb_minus3(face.corners[2], face.corners[0], across);
        kb_cross3(along, across, normal);
        const double sign = normal[2] < 0 && i >= facets->closed_count ? -1 : 1;
        for (size_t k = 0; k < 12; k++)
            face.normals[k / 3][k % 3] = sign * normal[k % 3];
        if (kb_dot3(normal, normal) > 0)
            p->visit(p->context, &face);
    }
}

void kb_obstacle_faces(const kb_obstacle *obstacle, size_t dimensions, const double min[3],
                       const double max[3], kb_face_visitor *visit, void *context)
{
    static const size_t from_above[2] = {0, 1};
    prism p = {min, max, min[2], max[2], visit, .context = context};
    const bool is_prism = !kb_obstacle_is_tilted(obstacle) &&
                          (obstacle->kind == KB_BOX || obstacle->kind == KB_CYLINDER);
    if (dimensions == 3 && is_prism) {
        p.bottom = fmax(p.bottom, obstacle->center[2] - obstacle->size[2] / 2);
        p.top = fmin(p.top, obstacle->center[2] + obstacle->size[2] / 2);
    }
    if (obstacle->facets) {
        visit_facets(obstacle, &p);
    } else if (dimensions == 2 || is_prism) {
        if (p.bottom < p.top)
            kb_obstacle_outline(obstacle, from_above, add_prism_corner, &p);
    } else if (obstacle->kind == KB_BOX) {
        visit_box_faces(obstacle, &p);
    } else {
        visit_round_faces(obstacle, &p);
    }
}
