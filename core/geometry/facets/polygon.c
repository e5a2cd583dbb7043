/* Simple polygons, which need not be convex. */
#include "core/geometry/facets/facets.h"

#include <stdlib.h>
#include <string.h>

/* Above 0 if p is to the left of the line from a to b. */
static double side(const double *a, const double *b, const double *p)
{
    return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
}

static bool are_apart(const double *a, const double *b, const double *c, const double *d,
                      size_t axis)
{
    const double low = a[axis] < b[axis] ? a[axis] : b[axis];
    const double high = a[axis] < b[axis] ? b[axis] : a[axis];
    return (c[axis] < low && d[axis] < low) || (c[axis] > high && d[axis] > high);
}

static bool meet(const double *a, const double *b, const double *c, const double *d)
{
    return !are_apart(a, b, c, d, 0) && !are_apart(a, b, c, d, 1) &&
           side(a, b, c) * side(a, b, d) <= 0 && side(c, d, a) * side(c, d, b) <= 0;
}

static bool is_same(const double *a, const double *b)
{
    return a[0] == b[0] && a[1] == b[1];
}

/* Twice the area, which is above 0 anticlockwise. */
static double area_of(const kb_mesh *ring)
{
    double area = 0;
    for (size_t i = 2; i < ring->vertex_count; i++)
        area += side(ring->vertices[0], ring->vertices[i - 1], ring->vertices[i]);
    return area;
}

/* `given` has the place of each vertex among the points that were given. */
static kb_status check_simple(const kb_mesh *ring, const size_t *given, size_t *culprit,
                              kb_error *error)
{
    const size_t count = ring->vertex_count;
    double(*v)[3] = ring->vertices;
    if (count < 3)
        return kb_fail(error, KB_BAD_INPUT, "a polygon needs 3 different points, not %zu", count);
    for (size_t i = 2; i < count; i++) {
        const size_t next = (i + 1) % count;
        for (size_t k = next == 0; k + 1 < i; k++) {
            if (!meet(v[i], v[next], v[k], v[k + 1]))
                continue;
            *culprit = given[i];
            return kb_fail(error, KB_BAD_INPUT,
                           "a polygon's sides must not cross or touch, but the side from point %zu "
                           "meets the side from point %zu",
                           given[i] + 1, given[k] + 1);
        }
    }
    return area_of(ring) != 0
               ? KB_OK
               : kb_fail(error, KB_BAD_INPUT, "a polygon's points are all in a line");
}

kb_status kb_facets_of_polygon(kb_facets *facets, const double *points, size_t count,
                               size_t *culprit, kb_error *error)
{
    *facets = (kb_facets){2, .oriented = true};
    *culprit = 0;
    if (count > KB_MAX_POLYGON_POINTS)
        return kb_fail(error, KB_BAD_INPUT, "%zu points are past a polygon's limit of %d", count,
                       KB_MAX_POLYGON_POINTS);
    kb_mesh *ring = &facets->mesh;
    ring->vertices = calloc(count + 1, sizeof *ring->vertices);
    ring->triangles = calloc(count + 1, sizeof *ring->triangles);
    size_t *given = calloc(count + 1, sizeof *given), kept = 0;
    if (!ring->vertices || !ring->triangles || !given) {
        free(given);
        return kb_fail_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && is_same(ring->vertices[kept - 1], points + 2 * i))
            continue;
        memcpy(ring->vertices[kept], points + 2 * i, 2 * sizeof *points);
        given[kept++] = i;
    }
    kept -= kept > 1 && is_same(ring->vertices[0], ring->vertices[kept - 1]);
    ring->vertex_count = ring->triangle_count = facets->closed_count = kept;
    for (uint32_t i = 0; i < kept; i++) {
        ring->triangles[i][0] = i;
        ring->triangles[i][1] = ring->triangles[i][2] = i + 1 < kept ? i + 1 : 0;
    }
    const kb_status status = check_simple(ring, given, culprit, error);
    free(given);
    KB_TRY(status);
    const bool clockwise = area_of(ring) < 0;
    for (size_t i = 0; clockwise && i < kept / 2; i++) {
        double first[3];
        memcpy(first, ring->vertices[i], sizeof first);
        memcpy(ring->vertices[i], ring->vertices[kept - 1 - i], sizeof first);
        memcpy(ring->vertices[kept - 1 - i], first, sizeof first);
    }
    kb_mesh_bounds(ring, facets->min, facets->max);
    return KB_OK;
}

static void add_triangle(kb_mesh *mesh, uint32_t a, uint32_t b, uint32_t c)
{
    memcpy(mesh->triangles[mesh->triangle_count++], (uint32_t[]){a, b, c}, sizeof *mesh->triangles);
}

/* Whether the corner after `first` turns left, with no other in its triangle. */
static bool is_ear(const kb_mesh *prism, const uint32_t *next, uint32_t first)
{
    const uint32_t last = next[next[first]];
    const double *a = prism->vertices[first], *b = prism->vertices[next[first]];
    const double *c = prism->vertices[last];
    if (side(a, b, c) < 0)
        return false;
    for (uint32_t i = next[last]; i != first && side(a, b, c) > 0; i = next[i]) {
        const double *p = prism->vertices[i];
        if (side(c, a, p) >= 0 && side(a, b, p) >= 0 && side(b, c, p) >= 0)
            return false;
    }
    return true;
}

/* By clipping ears. If rounding leaves none in a whole lap, the rest is a sliver: any corner goes.
 */
static void add_caps(kb_mesh *prism, uint32_t *next, uint32_t count)
{
    uint32_t at = 0, tried = 0;
    for (uint32_t left = count; left > 2; at = next[at]) {
        if (!is_ear(prism, next, at) && tried++ < left)
            continue;
        const uint32_t tip = next[at];
        next[at] = next[tip];
        add_triangle(prism, count + at, count + tip, count + next[at]);
        add_triangle(prism, next[at], tip, at);
        tried = 0;
        left--;
    }
}

kb_status kb_facets_of_prism(kb_facets *facets, const kb_facets *polygon, double height,
                             kb_error *error)
{
    const uint32_t count = (uint32_t)polygon->mesh.vertex_count;
    *facets = (kb_facets){3, .mesh.vertex_count = 2 * (size_t)count, .oriented = true};
    kb_mesh *prism = &facets->mesh;
    prism->vertices = calloc(prism->vertex_count, sizeof *prism->vertices);
    prism->triangles = calloc(4 * (size_t)count, sizeof *prism->triangles);
    uint32_t *next = calloc(count, sizeof *next);
    if (!prism->vertices || !prism->triangles || !next) {
        free(next);
        return kb_fail_memory(error);
    }
    for (uint32_t i = 0; i < count; i++) {
        const double *point = polygon->mesh.vertices[i];
        for (uint32_t top = 0; top < 2; top++)
            memcpy(prism->vertices[top * count + i],
                   (double[]){point[0], point[1], (top - 0.5) * height}, sizeof *prism->vertices);
        next[i] = (i + 1) % count;
        add_triangle(prism, i, next[i], count + next[i]);
        add_triangle(prism, i, count + next[i], count + i);
    }
    add_caps(prism, next, count);
    free(next);
    facets->closed_count = prism->triangle_count;
    kb_mesh_bounds(prism, facets->min, facets->max);
    return KB_OK;
}
