/* Steps a second of robots by their equations, against the same robots built in, on the same edges.
 * The edges are random walks from the start, in batches of 16. Usage: benchmark_equations [REPEATS]
 */
#include "core/base/array.h"
#include "core/base/isa.h"
#include "core/system/clock.h"
#include "problems/problem.h"
#include "support/equation_robots.h"
#include "tests/benchmarks/require.h"

#include <stdio.h>
#include <stdlib.h>

enum { BATCH = 16, EDGES = 1024 };

static kb_simulator *simulator_on(const kb_resolved_problem *resolved, kb_isa isa)
{
    kb_simulator *simulator;
    setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
    require(resolved->engine->create_simulator(&resolved->problem, &simulator, &error));
    return simulator;
}

/* Each edge starts at the end of a random valid one before it. */
static void draw_edges(const kb_resolved_problem *resolved, kb_edges *edges)
{
    static double starts[EDGES][KB_MAX_COORDINATES];
    kb_simulator *simulator = simulator_on(resolved, KB_ISA_BASELINE);
    kb_random random = kb_random_seeded(1, 0);
    require(kb_edges_create(edges, EDGES, simulator, &error));
    for (size_t i = 0; i < EDGES; i++) {
        kb_edge *edge = &edges->edge[i];
        const kb_edge *earlier = &edges->edge[kb_random_below(&random, i + 1)];
        edge->from = memcpy(starts[i], earlier->valid ? earlier->to : simulator->start,
                            simulator->state_size * sizeof(double));
        kb_edge_randomize(edge, simulator->problem, &random);
        kb_propagate(simulator, &(kb_edges){edge, 1, 1});
    }
    kb_simulator_destroy(simulator);
}

typedef struct timing {
    double seconds, steps;
} timing;

/* Keeps the best, which is the least disturbed. */
static void time_edges(kb_simulator *simulator, const kb_edges *edges, timing *best)
{
    simulator->steps = 0;
    const double began = kb_clock(CLOCK_PROCESS_CPUTIME_ID);
    for (size_t i = 0; i < EDGES; i += BATCH)
        kb_propagate(simulator, &(kb_edges){edges->edge + i, BATCH, BATCH});
    best->seconds = fmin(best->seconds, kb_clock(CLOCK_PROCESS_CPUTIME_ID) - began);
    best->steps = (double)simulator->steps;
}

static void compare(const char *name, const char *text, long repeats)
{
    kb_resolved_problem *built_in, *own;
    kb_edges edges;
    require(kb_problem_load(name, "analytic", &built_in, &error));
    require(kb_problem_parse(text, NULL, &own, &error));
    draw_edges(built_in, &edges);
    for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
        kb_simulator *first = simulator_on(built_in, isa), *second = simulator_on(own, isa);
        timing a = {INFINITY, 0}, b = a;
        for (long i = 0; i < repeats; i++) {
            time_edges(first, &edges, &a);
            time_edges(second, &edges, &b);
        }
        printf("%-18s %-9s %9.1f %10.1f %12.2f %12.2f\n", name, kb_isa_name(isa),
               a.steps / a.seconds / 1e6, b.steps / b.seconds / 1e6,
               b.steps / b.seconds / (a.steps / a.seconds), a.seconds / b.seconds);
        kb_simulator_destroy(first);
        kb_simulator_destroy(second);
    }
    kb_edges_free(&edges);
    kb_problem_free(built_in);
    kb_problem_free(own);
}

#define BOTH(name, robot) name, WITH_ROBOT(name, robot)

int main(int count, char **words)
{
    const char *const pairs[] = {
        BOTH("car-walls", ROUND_CAR), BOTH("car-maze", BOX_CAR), BOTH("acrobot-swingup", ACROBOT),
        BOTH("acrobot-obstacles", ACROBOT), BOTH("quadrotor-window", QUADROTOR)};
    printf("%-28s %9s %10s %12s %12s\n", "million steps a second", "built in", "equations",
           "steps' ratio", "edges' ratio");
    for (size_t i = 0; i < KB_COUNT(pairs); i += 2)
        compare(pairs[i], pairs[i + 1], count > 1 ? strtol(words[1], NULL, 10) : 25);
    return 0;
}
