#include "figures/solids/surface.h"

#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/geometry/facets/facets.h"

#include <stdlib.h>
#include <string.h>

enum { MIN_SIDES = 8, MAX_SIDES = 32 };

void kb_surface_free(kb_surface *surface)
{
    kb_mesh_free(&surface->mesh);
    *surface = (kb_surface){0};
}

static void add_vertex(kb_surface *s, kb_vector at)
{
    s->failed =
        s->failed || !KB_RESERVE(s->mesh.vertices, s->vertex_capacity, s->mesh.vertex_count + 1);
    if (!s->failed)
        kb_vector_store(at, s->mesh.vertices[s->mesh.vertex_count++]);
}

static void add_triangle(kb_surface *s, size_t a, size_t b, size_t c)
{
    s->failed = s->failed ||
                !KB_RESERVE(s->mesh.triangles, s->triangle_capacity, s->mesh.triangle_count + 1);
    if (!s->failed)
        memcpy(s->mesh.triangles[s->mesh.triangle_count++],
               (const uint32_t[]){(uint32_t)a, (uint32_t)b, (uint32_t)c},
               sizeof *s->mesh.triangles);
}

static void add_mesh(kb_surface *s, const kb_mesh *mesh, kb_vector scale)
{
    const size_t first = s->mesh.vertex_count, mirrored = scale.x * scale.y * scale.z < 0;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const double *v = mesh->vertices[i];
        add_vertex(s, (kb_vector){scale.x * v[0], scale.y * v[1], scale.z * v[2]});
    }
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *t = mesh->triangles[i];
        add_triangle(s, first + t[0], first + t[1 + mirrored], first + t[2 - mirrored]);
    }
}

/* Under an outline of four corners, anticlockwise, which can all be seen from the first. */
static void add_prism(kb_surface *s, const double outline[4][2], kb_vector half)
{
    const size_t first = s->mesh.vertex_count;
    for (size_t i = 0; i < 8; i++)
        add_vertex(s, (kb_vector){half.x * outline[i / 2][0], half.y * outline[i / 2][1],
                                  i % 2 ? half.z : -half.z});
    for (size_t i = 0; i < 4; i++) {
        const size_t a = first + 2 * i, b = first + 2 * ((i + 1) % 4);
        add_triangle(s, a, b, b + 1);
        add_triangle(s, a, b + 1, a + 1);
        if (i == 1 || i == 2) {
            add_triangle(s, first + 1, a + 1, b + 1);
            add_triangle(s, first, b, a);
        }
    }
}

/* Turns a profile about z: points of a radius, as a share of `half`, and a height, going up. One
 * that repeats makes a sharp edge. */
static void add_lathed(kb_surface *s, double (*profile)[2], size_t count, kb_vector half,
                       size_t sides)
{
    const size_t first = s->mesh.vertex_count;
    for (size_t i = 0; i < count * sides; i++) {
        const double *p = profile[i / sides],
                     angle = 2 * KB_PI * (double)(i % sides) / (double)sides;
        add_vertex(s,
                   (kb_vector){half.x * p[0] * kb_cos(angle), half.y * p[0] * kb_sin(angle), p[1]});
    }
    for (size_t i = 0; i < (count - 1) * sides; i++) {
        const double *low = profile[i / sides], *high = profile[i / sides + 1];
        const size_t a = first + i, b = a - i % sides + (i + 1) % sides;
        if (low[0] == high[0] && low[1] == high[1])
            continue;
        if (low[0] > 0)
            add_triangle(s, a, b, b + sides);
        if (high[0] > 0)
            add_triangle(s, a, b + sides, a + sides);
    }
}

static void add_round(kb_surface *s, const kb_visual *visual, size_t sides)
{
    const kb_vector half = visual->half;
    if (visual->kind == KB_VISUAL_CYLINDER) {
        const double z = half.z;
        add_lathed(s, (double[][2]){{0, -z}, {1, -z}, {1, -z}, {1, z}, {1, z}, {0, z}}, 6, half,
                   sides);
        return;
    }
    const size_t quarter = sides / 4;
    const bool parted = visual->kind == KB_VISUAL_CAPSULE && half.z > 0;
    const double cap = visual->kind == KB_VISUAL_CAPSULE ? half.x : half.z;
    double profile[MAX_SIDES / 2 + 2][2] = {{0}};
    const size_t count = 2 * quarter + 1 + parted;
    for (size_t i = 0; i < count; i++) {
        const bool upper = i > quarter;
        const double polar = KB_PI / 2 * (double)(i - (parted && upper)) / (double)quarter;
        profile[i][0] = i == 0 || i + 1 == count ? 0 : kb_sin(polar);
        profile[i][1] = -cap * kb_cos(polar) + (!parted ? 0 : upper ? half.z : -half.z);
    }
    add_lathed(s, profile, count, half, sides);
}

void kb_surface_add_visual(kb_surface *surface, const kb_visual *visual, size_t sides)
{
    static const double box[4][2] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    static const double arrow[4][2] = {{1, 0}, {-1, 1}, {-0.45, 0}, {-1, -1}};
    const size_t first = surface->mesh.vertex_count;
    if (visual->kind == KB_VISUAL_BOX || visual->kind == KB_VISUAL_ARROW)
        add_prism(surface, visual->kind == KB_VISUAL_BOX ? box : arrow, visual->half);
    else if (visual->kind != KB_VISUAL_MESH)
        add_round(surface, visual, sides < MAX_SIDES ? sides : MAX_SIDES);
    else if (visual->mesh)
        add_mesh(surface, visual->mesh, visual->half);

    for (size_t i = first; i < surface->mesh.vertex_count; i++) {
        double *v = surface->mesh.vertices[i];
        kb_vector_store(
            kb_plus(visual->origin.position, kb_rotate(visual->origin.attitude, kb_vector_of(v))),
            v);
    }
}

static void add_face(void *surface, const kb_face *face)
{
    const size_t first = ((kb_surface *)surface)->mesh.vertex_count;
    for (size_t i = 0; i < face->corner_count; i++)
        add_vertex(surface, kb_vector_of(face->corners[i]));
    const kb_vector a = kb_vector_of(face->corners[0]);
    const kb_vector normal = kb_cross(kb_minus(kb_vector_of(face->corners[1]), a),
                                      kb_minus(kb_vector_of(face->corners[2]), a));
    const size_t flipped = kb_dot(normal, kb_vector_of(face->normals[0])) < 0;
    for (size_t i = 2; i < face->corner_count; i++)
        add_triangle(surface, first, first + i - 1 + flipped, first + i - flipped);
}

/* Of one without facets. */
static kb_visual visual_of(const kb_obstacle *obstacle, size_t dimensions, double bottom,
                           double top)
{
    static const kb_visual_kind kinds[] = {[KB_BOX] = KB_VISUAL_BOX,
                                           [KB_SPHERE] = KB_VISUAL_CAPSULE,
                                           [KB_CYLINDER] = KB_VISUAL_CYLINDER,
                                           [KB_CAPSULE] = KB_VISUAL_CAPSULE};
    const bool tilted = kb_obstacle_is_tilted(obstacle);
    const double radius = obstacle->radius;
    kb_visual visual = {
        kinds[obstacle->kind],
        {obstacle->size[0] / 2 + radius, obstacle->size[1] / 2 + radius, obstacle->size[2] / 2},
        .origin = {kb_vector_of(obstacle->center),
                   tilted ? kb_rotation_of(obstacle->attitude)
                          : kb_turn((kb_vector){0, 0, 1}, obstacle->yaw)}};
    if (dimensions == 2 && visual.kind == KB_VISUAL_CAPSULE)
        visual.kind = KB_VISUAL_CYLINDER;
    if (dimensions == 2 || (!tilted && visual.kind != KB_VISUAL_CAPSULE && visual.half.z == 0)) {
        visual.half.z = (top - bottom) / 2;
        visual.origin.position.z = bottom + visual.half.z;
    }
    return visual;
}

typedef struct cluster {
    uint64_t cell; /* from 1 */
    uint32_t vertex, size;
} cluster;

/* The grid has so many cells along each side of the bounding box, so a thin plate stays one. */
static uint64_t cell_of(const double *vertex, const double *min, const double *max, double cells)
{
    uint64_t cell = 1;
    for (size_t k = 0; k < 3; k++)
        cell = cell << 21 |
               (uint64_t)(max[k] > min[k] ? (vertex[k] - min[k]) / (max[k] - min[k]) * cells : 0);
    return cell;
}

static void weld(kb_surface *surface, double cells)
{
    kb_mesh *mesh = &surface->mesh;
    const size_t slots = 2 * mesh->vertex_count + 1;
    cluster *clusters = calloc(slots, sizeof *clusters);
    uint32_t *merged = calloc(slots, sizeof *merged);
    surface->failed |= !clusters || !merged;
    if (clusters && merged && !surface->failed && mesh->vertex_count > 0) {
        double min[3], max[3];
        kb_mesh_bounds(mesh, min, max);
        uint32_t count = 0;
        for (size_t i = 0; i < mesh->vertex_count; i++) {
            const kb_vector at = kb_vector_of(mesh->vertices[i]);
            const uint64_t cell = cell_of(mesh->vertices[i], min, max, cells);
            size_t slot = kb_hash_number(0, cell) % slots;
            while (clusters[slot].cell != 0 && clusters[slot].cell != cell)
                slot = (slot + 1) % slots;
            cluster *c = &clusters[slot];
            if (c->cell == 0)
                *c = (cluster){cell, count++, 0};
            const kb_vector mean = c->size++ ? kb_vector_of(mesh->vertices[c->vertex]) : at;
            kb_vector_store(kb_plus(mean, kb_times(1.0 / c->size, kb_minus(at, mean))),
                            mesh->vertices[c->vertex]);
            merged[i] = c->vertex;
        }
        const size_t triangle_count = mesh->triangle_count;
        mesh->vertex_count = count;
        mesh->triangle_count = 0;
        for (size_t i = 0; i < triangle_count; i++) {
            const uint32_t *t = mesh->triangles[i];
            const uint32_t a = merged[t[0]], b = merged[t[1]], c = merged[t[2]];
            if (a != b && b != c && c != a)
                add_triangle(surface, a, b, c);
        }
    }
    free(clusters);
    free(merged);
}

void kb_surface_simplify(kb_surface *surface, size_t max_triangles)
{
    /* A finer grid than the first seldom leaves few enough. */
    for (size_t cells = (size_t)sqrt((double)max_triangles) + 4;
         cells >= 4 && surface->mesh.triangle_count > max_triangles && !surface->failed;
         cells = cells * 3 / 4)
        weld(surface, (double)cells);
}

void kb_surface_add_obstacle(kb_surface *surface, const kb_obstacle *obstacle, size_t dimensions,
                             const double min[3], const double max[3], size_t max_triangles)
{
    const size_t first = surface->mesh.vertex_count;
    if (obstacle->facets || (dimensions == 2 && obstacle->kind == KB_CAPSULE)) {
        kb_surface own = {0};
        kb_obstacle solid = *obstacle;
        kb_facets prism = {0};
        if (obstacle->kind == KB_POLYGON && dimensions == 2) {
            own.failed = kb_facets_of_prism(&prism, obstacle->facets, max[2] - min[2],
                                            &(kb_error){0}) != KB_OK;
            solid.facets = &prism;
            solid.center[2] = (min[2] + max[2]) / 2;
        }
        if (!own.failed)
            kb_obstacle_faces(&solid, dimensions, min, max, add_face, &own);
        kb_facets_free(&prism);
        weld(&own, 1 << 20);
        kb_surface_simplify(&own, max_triangles);
        surface->failed |= own.failed;
        add_mesh(surface, &own.mesh, (kb_vector){1, 1, 1});
        kb_surface_free(&own);
        return;
    }
    const kb_visual visual = visual_of(obstacle, dimensions, min[2], max[2]);
    const double sides =
        visual.kind == KB_VISUAL_CYLINDER ? (double)max_triangles / 4 : sqrt((double)max_triangles);
    kb_surface_add_visual(surface, &visual,
                          (size_t)fmin(fmax(sides, MIN_SIDES), MAX_SIDES) / 4 * 4);
    const bool upright = !kb_obstacle_is_tilted(obstacle) && visual.kind != KB_VISUAL_CAPSULE;
    for (size_t i = first; upright && i < surface->mesh.vertex_count; i++)
        surface->mesh.vertices[i][2] = fmin(fmax(surface->mesh.vertices[i][2], min[2]), max[2]);
}
