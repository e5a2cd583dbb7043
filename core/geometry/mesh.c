#include "core/geometry/mesh.h"

#include "core/base/hash.h"

#include <math.h>
#include <stdlib.h>

void kb_mesh_free(kb_mesh *mesh)
{
    free(mesh->vertices);
    free(mesh->triangles);
    *mesh = (kb_mesh){0};
}

void kb_mesh_scale(kb_mesh *mesh, const double scale[3])
{
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        for (size_t k = 0; k < 3; k++)
            mesh->vertices[i][k] *= scale[k];
    }
    const bool mirrors = (scale[0] < 0) ^ (scale[1] < 0) ^ (scale[2] < 0);
    for (size_t i = 0; mirrors && i < mesh->triangle_count; i++) {
        const uint32_t second = mesh->triangles[i][1];
        mesh->triangles[i][1] = mesh->triangles[i][2];
        mesh->triangles[i][2] = second;
    }
}

void kb_mesh_bounds(const kb_mesh *mesh, double min[3], double max[3])
{
    for (size_t k = 0; k < 3; k++) {
        min[k] = INFINITY;
        max[k] = -INFINITY;
        for (size_t i = 0; i < mesh->vertex_count; i++) {
            const double x = mesh->vertices[i][k];
            min[k] = x < min[k] ? x : min[k];
            max[k] = x > max[k] ? x : max[k];
        }
    }
}

uint64_t kb_mesh_hash(const kb_mesh *mesh)
{
    return kb_hash_bytes(
        kb_hash_bytes(0, mesh->vertices, mesh->vertex_count * sizeof *mesh->vertices),
        mesh->triangles, mesh->triangle_count * sizeof *mesh->triangles);
}

/* Sums over the tetrahedra between each triangle and one point, which count by their sign. */
typedef struct integrals {
    double volume, first[3], second[3][3];
    double normal[3]; /* the triangles' areas as vectors, which cancel on a closed surface */
} integrals;

static void add_tetrahedron(integrals *sum, double p[3][3])
{
    double volume = 0, total[3];
    for (size_t i = 0; i < 3; i++) {
        const size_t j = (i + 1) % 3, k = (i + 2) % 3;
        const double normal =
            (p[1][j] - p[0][j]) * (p[2][k] - p[0][k]) - (p[1][k] - p[0][k]) * (p[2][j] - p[0][j]);
        sum->normal[i] += normal / 2;
        volume += p[0][i] * normal / 6;
        total[i] = p[0][i] + p[1][i] + p[2][i];
    }
    sum->volume += volume;
    for (size_t i = 0; i < 3; i++) {
        sum->first[i] += volume * total[i] / 4;
        for (size_t j = 0; j < 3; j++)
            sum->second[i][j] +=
                volume / 20 *
                (total[i] * total[j] + p[0][i] * p[0][j] + p[1][i] * p[1][j] + p[2][i] * p[2][j]);
    }
}

bool kb_mesh_weigh(const kb_mesh *mesh, kb_mesh_mass *mass)
{
    double min[3], max[3];
    kb_mesh_bounds(mesh, min, max);
    integrals sum = {0};
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        double corners[3][3];
        for (size_t c = 0; c < 3; c++) {
            for (size_t k = 0; k < 3; k++)
                corners[c][k] = mesh->vertices[mesh->triangles[t][c]][k] - (min[k] + max[k]) / 2;
        }
        add_tetrahedron(&sum, corners);
    }

    /* How much the volume depends on where in the bounds that point is. */
    double doubt = 0, box = 1;
    for (size_t k = 0; k < 3; k++) {
        doubt += fabs(sum.normal[k]) * (max[k] - min[k]) / 6;
        box *= max[k] - min[k];
    }
    const double sign = sum.volume < 0 ? -1 : 1;
    mass->volume = sign * sum.volume;
    if (!(mass->volume > 1e-9 * box && doubt <= 0.1 * mass->volume))
        return false;

    double spread[3][3];
    for (size_t i = 0; i < 3; i++) {
        mass->center[i] = sum.first[i] / sum.volume + (min[i] + max[i]) / 2;
        for (size_t j = 0; j < 3; j++)
            spread[i][j] = sign * (sum.second[i][j] - sum.first[i] * sum.first[j] / sum.volume);
    }
    double determinant = 0;
    for (size_t i = 0; i < 3; i++) {
        const size_t j = (i + 1) % 3, k = (i + 2) % 3;
        determinant += spread[0][i] * (spread[1][j] * spread[2][k] - spread[1][k] * spread[2][j]);
        mass->inertia[i][i] = spread[j][j] + spread[k][k];
        mass->inertia[i][j] = mass->inertia[j][i] = -spread[i][j];
    }
    return spread[0][0] > 0 && spread[0][0] * spread[1][1] > spread[0][1] * spread[0][1] &&
           determinant > 0;
}
