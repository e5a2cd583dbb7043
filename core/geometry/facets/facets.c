#include "core/geometry/facets/facets.h"

#include "core/base/hash.h"

#include <stdlib.h>
#include <string.h>

void kb_facets_free(kb_facets *facets)
{
    kb_mesh_free(&facets->mesh);
    free(facets->nodes);
    free(facets->order);
    free(facets->field.distances);
    *facets = (kb_facets){0};
}

typedef struct edge {
    uint32_t ends[2]; /* the lower first; equal in an empty slot */
    uint32_t uses;
    uint32_t users;  /* the exclusive or of the triangles that have it */
    int32_t balance; /* uses in its own direction, less those in the other */
} edge;

typedef struct topology {
    const kb_mesh *mesh;
    size_t mask;       /* of both tables */
    uint32_t *welded;  /* for each vertex, the first at its place */
    edge *edges;       /* a hash table */
    uint32_t *sides;   /* each triangle's three slots in it */
    uint32_t *waiting; /* room for a stack of slots, or a table of vertices */
    bool *open;
} topology;

static void weld(const topology *t)
{
    for (uint32_t i = 0; i < t->mesh->vertex_count; i++) {
        const double *v = t->mesh->vertices[i], place[3] = {v[0] + 0.0, v[1] + 0.0, v[2] + 0.0};
        size_t slot = kb_hash_bytes(0, place, sizeof place) & t->mask;
        for (; t->waiting[slot]; slot = (slot + 1) & t->mask) {
            const double *other = t->mesh->vertices[t->waiting[slot] - 1];
            if (other[0] == v[0] && other[1] == v[1] && other[2] == v[2])
                break;
        }
        t->waiting[slot] = t->waiting[slot] ? t->waiting[slot] : i + 1;
        t->welded[i] = t->waiting[slot] - 1;
    }
}

static uint32_t end_of(const topology *t, uint32_t triangle, size_t corner)
{
    return t->welded[t->mesh->triangles[triangle][corner % 3]];
}

static void add_triangle(const topology *t, uint32_t triangle)
{
    for (size_t i = 0; i < 3; i++)
        t->open[triangle] |= end_of(t, triangle, i) == end_of(t, triangle, i + 1);
    for (size_t i = 0; i < 3 && !t->open[triangle]; i++) {
        const uint32_t from = end_of(t, triangle, i), to = end_of(t, triangle, i + 1);
        const uint32_t low = from < to ? from : to, high = from ^ to ^ low;
        size_t slot = kb_hash_number(0, (uint64_t)low << 32 | high) & t->mask;
        while (t->edges[slot].uses &&
               (t->edges[slot].ends[0] != low || t->edges[slot].ends[1] != high))
            slot = (slot + 1) & t->mask;
        edge *e = &t->edges[slot];
        *e = (edge){
            {low, high}, e->uses + 1, e->users ^ triangle, e->balance + (from < to ? 1 : -1)};
        t->sides[3 * (size_t)triangle + i] = (uint32_t)slot;
    }
}

/* Takes away each triangle with a side that no other has, until none is left. So a sheet goes, and
 * a solid that stands on it stays. */
static void peel(const topology *t)
{
    size_t count = 0;
    for (uint32_t slot = 0; slot <= t->mask; slot++) {
        if (t->edges[slot].uses == 1)
            t->waiting[count++] = slot;
    }
    while (count > 0) {
        const edge *loose = &t->edges[t->waiting[--count]];
        if (loose->uses != 1)
            continue;
        const uint32_t triangle = loose->users;
        t->open[triangle] = true;
        for (size_t i = 0; i < 3; i++) {
            const uint32_t slot = t->sides[3 * (size_t)triangle + i];
            edge *e = &t->edges[slot];
            e->users ^= triangle;
            e->balance -= end_of(t, triangle, i) < end_of(t, triangle, i + 1) ? 1 : -1;
            if (--e->uses == 1)
                t->waiting[count++] = slot;
        }
    }
}

static uint32_t root_of(uint32_t *parents, uint32_t vertex)
{
    while (parents[vertex] != vertex)
        vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
}

/* Where an odd number of triangles meet at a side, their piece has no inside and outside. */
static bool open_odd_pieces(const topology *t)
{
    const size_t count = t->mesh->vertex_count;
    uint32_t *parents = t->waiting, *odd = t->waiting + count;
    for (uint32_t i = 0; i < count; i++) {
        parents[i] = i;
        odd[i] = false;
    }
    const edge *end = t->edges + t->mask + 1;
    for (const edge *e = t->edges; e < end; e++) {
        const uint32_t root = e->uses ? root_of(parents, e->ends[1]) : 0;
        if (e->uses)
            parents[root] = root_of(parents, e->ends[0]);
    }
    for (const edge *e = t->edges; e < end; e++) {
        if (e->uses % 2)
            odd[root_of(parents, e->ends[0])] = true;
    }
    for (uint32_t i = 0; i < t->mesh->triangle_count; i++)
        t->open[i] |= odd[root_of(parents, end_of(t, i, 0))] != 0;

    bool oriented = true;
    for (const edge *e = t->edges; e < end; e++)
        oriented = oriented && (e->balance == 0 || odd[root_of(parents, e->ends[0])]);
    return oriented;
}

/* Each kind keeps its order, so that doing it again changes nothing. */
static void put_closed_first(kb_facets *facets, const topology *t)
{
    uint32_t(*triangles)[3] = facets->mesh.triangles, *later = t->sides;
    size_t later_count = 0;
    for (size_t i = 0; i < facets->mesh.triangle_count; i++)
        memmove(t->open[i] ? later + 3 * later_count++ : triangles[facets->closed_count++],
                triangles[i], sizeof *triangles);
    memcpy(triangles + facets->closed_count, later, later_count * sizeof *triangles);
}

kb_status kb_facets_of_mesh(kb_facets *facets, kb_mesh *mesh, bool hollow, kb_error *error)
{
    *facets = (kb_facets){3, .mesh = *mesh};
    *mesh = (kb_mesh){0};
    kb_mesh_bounds(&facets->mesh, facets->min, facets->max);
    if (hollow)
        return KB_OK;

    const size_t count = facets->mesh.triangle_count, vertex_count = facets->mesh.vertex_count;
    size_t slots = 1;
    while (slots < 4 * count || slots < 2 * vertex_count)
        slots *= 2;
    const topology t = {&facets->mesh,
                        slots - 1,
                        calloc(vertex_count, sizeof *t.welded),
                        calloc(slots, sizeof *t.edges),
                        calloc(3 * count, sizeof *t.sides),
                        calloc(slots, sizeof *t.waiting),
                        calloc(count, sizeof *t.open)};
    const bool has_room = t.welded && t.edges && t.sides && t.waiting && t.open;
    if (has_room) {
        weld(&t);
        for (uint32_t i = 0; i < count; i++)
            add_triangle(&t, i);
        peel(&t);
        facets->oriented = open_odd_pieces(&t);
        put_closed_first(facets, &t);
    }
    free(t.welded);
    free(t.edges);
    free(t.sides);
    free(t.waiting);
    free(t.open);
    return has_room ? KB_OK : kb_fail_memory(error);
}

/* Counts the triangles that cross the plane, and once there is room adds their segments. Two that
 * share a side get the same point on it, to the bit, so a solid's outline is closed. */
static void cut(kb_facets *section, const kb_facets *whole, const double (*turned)[3])
{
    kb_mesh *made = &section->mesh;
    made->triangle_count = section->closed_count = 0;
    for (size_t i = 0; i < whole->mesh.triangle_count; i++) {
        const uint32_t *corners = whole->mesh.triangles[i];
        const uint32_t first = 2 * (uint32_t)made->triangle_count;
        bool crosses = false;
        for (size_t k = 0; k < 3; k++) {
            const double *from = turned[corners[k]], *to = turned[corners[(k + 1) % 3]];
            const bool rises = to[2] > 0;
            if ((from[2] > 0) == rises)
                continue;
            const double *low = rises ? from : to, *high = rises ? to : from;
            for (size_t axis = 0; made->vertices && axis < 2; axis++)
                made->vertices[first + rises][axis] =
                    low[axis] + low[2] / (low[2] - high[2]) * (high[axis] - low[axis]);
            crosses = true;
        }
        if (crosses && made->triangles)
            memcpy(made->triangles[first / 2], (uint32_t[]){first, first + 1, first + 1},
                   sizeof *made->triangles);
        made->triangle_count += crosses;
        section->closed_count += crosses && i < whole->closed_count;
    }
    made->vertex_count = 2 * made->triangle_count;
}

kb_status kb_facets_of_section(kb_facets *facets, const kb_obstacle *obstacle, const size_t axes[2],
                               double level, kb_error *error)
{
    const kb_facets *whole = obstacle->facets;
    const size_t order[3] = {axes[0], axes[1], 3 - axes[0] - axes[1]};
    *facets = (kb_facets){2, .oriented = whole->oriented};
    double own[3][3], (*turned)[3] = calloc(whole->mesh.vertex_count, sizeof *turned);
    if (!turned)
        return kb_fail_memory(error);
    kb_obstacle_axes(obstacle, own);
    for (size_t i = 0; i < whole->mesh.vertex_count; i++) {
        const double *v = whole->mesh.vertices[i];
        for (size_t k = 0; k < 3; k++)
            turned[i][k] =
                v[0] * own[0][order[k]] + v[1] * own[1][order[k]] + v[2] * own[2][order[k]];
        turned[i][2] -= level - obstacle->center[order[2]];
    }

    kb_mesh *made = &facets->mesh;
    cut(facets, whole, (const double(*)[3])turned);
    made->vertices = calloc(made->vertex_count + 1, sizeof *made->vertices);
    made->triangles = calloc(made->triangle_count + 1, sizeof *made->triangles);
    const bool has_room = made->vertices && made->triangles;
    if (has_room && made->triangle_count > 0) {
        cut(facets, whole, (const double(*)[3])turned);
        kb_mesh_bounds(made, facets->min, facets->max);
    }
    free(turned);
    return has_room ? KB_OK : kb_fail_memory(error);
}
