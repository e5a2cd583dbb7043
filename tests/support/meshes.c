#include "support/meshes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static kb_mesh empty_mesh(size_t vertices, size_t triangles)
{
    const kb_mesh mesh = {vertices, triangles, calloc(vertices, sizeof *mesh.vertices),
                          calloc(triangles, sizeof *mesh.triangles)};
    if (!mesh.vertices || !mesh.triangles)
        abort();
    return mesh;
}

static void set_quad(kb_mesh *mesh, size_t quad, const uint32_t *c)
{
    memcpy(mesh->triangles[2 * quad], (uint32_t[]){c[0], c[1], c[2]}, sizeof *mesh->triangles);
    memcpy(mesh->triangles[2 * quad + 1], (uint32_t[]){c[0], c[2], c[3]}, sizeof *mesh->triangles);
}

kb_mesh torus_mesh(double radius, double tube, uint32_t around, uint32_t across)
{
    kb_mesh mesh = empty_mesh((size_t)around * across, 2 * (size_t)around * across);
    for (uint32_t i = 0; i < around * across; i++) {
        const uint32_t ring = i / across, k = i % across, next = (ring + 1) % around * across;
        const double u = 2 * M_PI * ring / around, v = 2 * M_PI * k / across;
        const double out = radius + tube * cos(v);
        kb_vector_store((kb_vector){out * cos(u), out * sin(u), tube * sin(v)}, mesh.vertices[i]);
        set_quad(&mesh, i,
                 (uint32_t[]){i, next + k, next + (k + 1) % across, i - k + (k + 1) % across});
    }
    return mesh;
}

kb_mesh box_mesh(double x, double y, double z)
{
    static const uint32_t faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                         {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    kb_mesh mesh = empty_mesh(8, 12);
    for (int i = 0; i < 8; i++)
        kb_vector_store(kb_times(0.5, (kb_vector){i & 1 ? x : -x, i & 2 ? y : -y, i & 4 ? z : -z}),
                        mesh.vertices[i]);
    for (size_t i = 0; i < 6; i++)
        set_quad(&mesh, i, faces[i]);
    return mesh;
}

bool write_obj(const char *path, const kb_mesh *mesh)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return false;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        fprintf(file, "v %.7f %.7f %.7f\n", mesh->vertices[i][0], mesh->vertices[i][1],
                mesh->vertices[i][2]);
    for (size_t i = 0; i < mesh->triangle_count; i++)
        fprintf(file, "f %u %u %u\n", mesh->triangles[i][0] + 1, mesh->triangles[i][1] + 1,
                mesh->triangles[i][2] + 1);
    return fclose(file) == 0;
}

size_t leaves_of(const kb_cover *cover, kb_capsule *capsules)
{
    size_t count = 0;
    for (size_t i = 0; i < cover->nodes->size; i++) {
        if (cover->nodes[i].size == 1)
            capsules[count++] = cover->nodes[i].capsule;
    }
    return count;
}

static double distance_to_segment(kb_vector a, kb_vector b, kb_vector point)
{
    const kb_vector span = kb_minus(b, a), off = kb_minus(point, a);
    const double along = kb_dot(off, span), squared = kb_dot(span, span);
    return along <= 0         ? kb_norm(off)
           : along >= squared ? kb_norm(kb_minus(point, b))
                              : kb_norm(kb_cross(off, span)) / sqrt(squared);
}

double distance_to_capsules(const kb_capsule *capsules, size_t count, kb_vector point)
{
    double least = INFINITY;
    for (const kb_capsule *c = capsules; c < capsules + count; c++)
        least = fmin(least, distance_to_segment(c->ends[0], c->ends[1], point) - c->radius);
    return least;
}

static double distance_to_triangle(const kb_mesh *mesh, size_t index, kb_vector point)
{
    kb_vector t[3];
    for (size_t c = 0; c < 3; c++)
        t[c] = kb_vector_of(mesh->vertices[mesh->triangles[index][c]]);
    const kb_vector normal = kb_cross(kb_minus(t[1], t[0]), kb_minus(t[2], t[0]));
    bool over = kb_norm(normal) > 1e-14;
    double least = INFINITY;
    for (size_t c = 0; c < 3; c++) {
        const kb_vector next = t[(c + 1) % 3];
        over = over && kb_dot(kb_cross(kb_minus(next, t[c]), kb_minus(point, t[c])), normal) >= 0;
        least = fmin(least, distance_to_segment(t[c], next, point));
    }
    return over ? fabs(kb_dot(normal, kb_minus(point, t[0]))) / kb_norm(normal) : least;
}

double stand_out(const kb_mesh *mesh, const kb_capsule *capsules, size_t count, size_t samples)
{
    kb_random random = kb_random_seeded(1, 0);
    double furthest = 0;
    while (samples > 0) {
        const kb_capsule *c = &capsules[kb_random_below(&random, count)];
        double way[3];
        for (size_t k = 0; k < 3; k++)
            way[k] = kb_random_between(&random, -1, 1);
        const double share = fmin(fmax(kb_random_between(&random, -0.3, 1.3), 0), 1);
        const kb_vector point =
            kb_plus(kb_plus(kb_times(share, c->ends[0]), kb_times(1 - share, c->ends[1])),
                    kb_times(c->radius / kb_norm(kb_vector_of(way)), kb_vector_of(way)));
        if (distance_to_capsules(capsules, count, point) < -0.003 * c->radius)
            continue;
        double nearest = INFINITY;
        for (size_t t = 0; t < mesh->triangle_count && nearest > furthest; t++)
            nearest = fmin(nearest, distance_to_triangle(mesh, t, point));
        furthest = fmax(furthest, nearest);
        samples--;
    }
    return furthest;
}
