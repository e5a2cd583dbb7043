/* Iterations a second of CPU among 100,000 triangles, against the same problem among its few boxes.
 * In `walls` the boxes are cut into triangles and roughened by 1 cm. In `rings` the boxes stay, and
 * ten tori are added. The time is the whole program's after loading, so it includes the checker's.
 * Usage: benchmark_mesh_worlds [ITERATIONS] */
#include "core/base/array.h"
#include "problems/problem.h"
#include "support/measured.h"
#include "support/meshes.h"
#include "support/sandbox.h"

#include <stdio.h>
#include <stdlib.h>

enum { TRIANGLES = 100000, RINGS = 10, REPEATS = 3 };

static size_t written; /* vertices of the file in hand */

static void write_face(FILE *file, const double *center, const double *size, size_t side, int cuts)
{
    const size_t k = side / 2, u = (k + 1 + side % 2) % 3, v = (k + 2 - side % 2) % 3;
    for (int i = 0; i < (cuts + 1) * (cuts + 1); i++) {
        const int row = i / (cuts + 1), column = i % (cuts + 1);
        double p[3];
        p[k] = center[k] + (side % 2 ? -0.5 : 0.5) * size[k];
        p[u] = center[u] + ((double)column / cuts - 0.5) * size[u];
        p[v] = center[v] + ((double)row / cuts - 0.5) * size[v];
        const double bump = 0.01 * sin(17 * p[0] + 13 * p[1]) * sin(11 * p[2] + 1);
        fprintf(file, "v %.5f %.5f %.5f\n", p[0] + bump, p[1] + bump, p[2]);
        written++;
        const size_t under = written - (size_t)cuts - 1;
        if (row > 0 && column > 0)
            fprintf(file, "f %zu %zu %zu\nf %zu %zu %zu\n", under - 1, under, written, under - 1,
                    written, written - 1);
    }
}

static void write_walls(FILE *file, const kb_world *world)
{
    const int cuts = (int)ceil(sqrt(TRIANGLES / 12.0 / (double)world->obstacle_count));
    for (size_t i = 0; i < 6 * world->obstacle_count; i++) {
        kb_obstacle box = world->obstacles[i / 6];
        kb_obstacle_raise(&box, -1, 2);
        write_face(file, box.center, box.size, i % 6, cuts);
    }
}

/* Upright, and clear of the start and the goal, which are near y = 0. */
static void write_rings(FILE *file, const kb_world *world)
{
    kb_random random = kb_random_seeded(1, 0);
    kb_mesh ring = torus_mesh(0.07 * world->max[1], 0.01 * world->max[1], 125, 40);
    for (size_t i = 0; i < RINGS; i++, written += ring.vertex_count) {
        const double x = world->max[0] * kb_random_unit(&random);
        const double y = world->max[1] * kb_random_between(&random, 0.5, 1);
        const double z = world->max[2] * kb_random_unit(&random), yaw = 3 * kb_random_unit(&random);
        for (size_t k = 0; k < ring.vertex_count; k++) {
            const double *v = ring.vertices[k];
            fprintf(file, "v %.5f %.5f %.5f\n", x + cos(yaw) * v[0] - sin(yaw) * v[2],
                    y + sin(yaw) * v[0] + cos(yaw) * v[2], z - v[1]);
        }
        for (size_t k = 0; k < ring.triangle_count; k++) {
            const uint32_t *t = ring.triangles[k];
            fprintf(file, "f %zu %zu %zu\n", written + t[0] + 1, written + t[1] + 1,
                    written + t[2] + 1);
        }
    }
    kb_mesh_free(&ring);
}

static void write_problem(const char *name, bool rings)
{
    kb_resolved_problem *resolved;
    kb_error error;
    FILE *file = fopen("mesh.obj", "w");
    if (!file || kb_problem_load(name, NULL, &resolved, &error) != KB_OK)
        give_up("cannot write the mesh");
    written = 0;
    (rings ? write_rings : write_walls)(file, &resolved->world);
    fclose(file);
    if (!(file = fopen("mesh.yaml", "w")))
        give_up("cannot write the problem");
    fprintf(file, "use: %s\nworld:\n  obstacles:\n  - {type: mesh, file: mesh.obj}\n", name);
    for (size_t i = 0; rings && i < resolved->world.obstacle_count; i++) {
        const double *c = resolved->world.obstacles[i].center,
                     *s = resolved->world.obstacles[i].size;
        if (resolved->world.dimensions == 3)
            fprintf(file, "  - {type: box, center: [%g, %g, %g], size: [%g, %g, %g]}\n", c[0], c[1],
                    c[2], s[0], s[1], s[2]);
        else
            fprintf(file, "  - {type: box, center: [%g, %g], size: [%g, %g]}\n", c[0], c[1], s[0],
                    s[1]);
    }
    fclose(file);
    kb_problem_free(resolved);
}

/* The least of a few, which is the least disturbed. */
static double cpu_seconds(const char *problem, const char *planner, const char *iterations)
{
    double least = INFINITY;
    for (int i = 0; i < REPEATS; i++)
        least =
            fmin(least,
                 MEASURE("solve", problem, "-p", planner, "--iterations", iterations).cpu_seconds);
    return least;
}

int main(int count, char **words)
{
    static const char *const problems[] = {"car-walls", "quadrotor-window"};
    static const char *const planners[] = {"rrt", "sst", "dirt"};
    const char *iterations = count > 1 ? words[1] : "500000";
    sandbox_enter();
    printf("%-24s %8s %8s %8s %8s\n", "share of the boxes' rate", "load (s)", "rrt", "sst", "dirt");
    for (size_t i = 0; i < 2 * KB_COUNT(problems); i++) {
        const char *name = problems[i / 2];
        write_problem(name, i % 2);
        const double load = cpu_seconds("mesh.yaml", "rrt", "1"),
                     own = cpu_seconds(name, "rrt", "1");
        printf("%-17s %-6s %8.2f", name, i % 2 ? "rings" : "walls", load);
        for (size_t k = 0; k < KB_COUNT(planners); k++)
            printf(" %8.2f", (cpu_seconds(name, planners[k], iterations) - own) /
                                 (cpu_seconds("mesh.yaml", planners[k], iterations) - load));
        printf("\n");
    }
    sandbox_leave();
    return 0;
}
