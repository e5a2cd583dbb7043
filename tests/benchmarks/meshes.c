/* How far the capsules and balls around a robot's meshes stand out, and what they cost.
 * docs/reference/meshes.md has the method. benchmark_meshes PROBLEM, whose `arm` is a map with a
 * `file`. */
#include "support/meshes.h"

#include "core/search/lines.h"
#include "core/system/clock.h"
#include "models/articulated/arm.h"
#include "models/articulated/ball_cover.h"
#include "problems/problem.h"
#include "problems/urdf/meshes.h"
#include "tests/benchmarks/require.h"

#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 5000, LINES = 2000 };

static double cpu_now(void)
{
    return kb_clock(CLOCK_THREAD_CPUTIME_ID);
}

static kb_resolved_problem *load(const char *path, double tolerance)
{
    char text[5000];
    kb_resolved_problem *resolved;
    snprintf(text, sizeof text, "{use: '%s', arm: {mesh_tolerance: %g}}", path, tolerance);
    require(kb_problem_parse(text, NULL, &resolved, &error));
    return resolved;
}

static void time_lines(const kb_resolved_problem *resolved)
{
    kb_simulator *simulator;
    require(resolved->engine->create_simulator(&resolved->problem, &simulator, &error));
    kb_random random = kb_random_seeded(1, 0);
    size_t passed = 0;
    const double before = cpu_now();
    for (size_t i = 0; i < LINES; i++) {
        double to[KB_MAX_COORDINATES];
        kb_space_sample(&resolved->problem.states, &random, to);
        passed += kb_lines_of(simulator)->test_line(simulator, simulator->start, to);
    }
    printf(" %.0f ns | %.1f%% |\n", 1e9 * (cpu_now() - before) / (double)simulator->steps,
           100.0 * (double)passed / LINES);
    kb_simulator_destroy(simulator);
}

static void measure_capsules(const char *path, double tolerance)
{
    const double before = cpu_now();
    kb_resolved_problem *resolved = load(path, tolerance);
    const double seconds = cpu_now() - before;
    const kb_arm *arm = kb_arm_of(&resolved->robot);
    size_t total = 0;
    double furthest = 0;
    for (size_t i = 0; arm && i < arm->part_count; i++) {
        kb_capsule leaves[KB_COVER_MAX_LEAVES];
        const size_t count = arm->parts[i].cover ? leaves_of(arm->parts[i].cover, leaves) : 0;
        if (count > 0)
            furthest = fmax(furthest, stand_out(arm->parts[i].mesh, leaves, count, SAMPLES));
        total += count;
    }
    printf("| %g | %zu | %.1f mm | %.2f s |", tolerance, total, 1e3 * furthest, seconds);
    time_lines(resolved);
    kb_problem_free(resolved);
}

/* Of the links but the first, as on a fixed base. */
static void measure_balls(const kb_urdf *urdf, size_t max_balls)
{
    static kb_urdf_shape shapes[KB_MAX_PARTS];
    static kb_ball balls[KB_MAX_PARTS];
    size_t count = 0;
    for (size_t i = urdf->links[0].shape_count; i < urdf->shape_count && count < max_balls; i++) {
        shapes[count] = urdf->shapes[i];
        shapes[count++].origin = (kb_transform){.attitude.w = 1};
    }
    const size_t total = kb_cover_with_balls(shapes, count, max_balls, balls);
    double furthest = 0;
    for (size_t i = 0; i < count; i++) {
        kb_capsule own[KB_MAX_PARTS];
        size_t owned = 0;
        for (const kb_ball *ball = balls; ball < balls + total; ball++) {
            if (ball->owner == i)
                own[owned++] = (kb_capsule){{ball->center, ball->center}, ball->radius};
        }
        if (shapes[i].mesh)
            furthest = fmax(furthest, stand_out(&shapes[i].mesh->mesh, own, owned, SAMPLES));
    }
    printf("| %zu | %zu | %.1f mm |\n", max_balls, total, 1e3 * furthest);
}

int main(int count, char **arguments)
{
    static const double tolerances[] = {0.005, 0.01, 0.015};
    if (count != 2)
        require(kb_fail(&error, KB_BAD_INPUT, "usage: benchmark_meshes PROBLEM"));
    kb_resolved_problem *resolved = load(arguments[1], 0.01);
    puts("| balls | used | stand out by |");
    for (size_t balls = 32; resolved->meshes && balls <= KB_MAX_PARTS; balls *= 4)
        measure_balls(&resolved->meshes->urdf, balls);
    kb_problem_free(resolved);
    puts("| mesh_tolerance | capsules | stand out by | loading | a state | free lines |");
    for (size_t i = 0; i < sizeof tolerances / sizeof *tolerances; i++)
        measure_capsules(arguments[1], tolerances[i]);
    return 0;
}
