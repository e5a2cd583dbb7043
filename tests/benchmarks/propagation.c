/* Steps a second of batched propagation on each instruction set, against the scalar replay of the
 * same edges. Usage: benchmark_propagation [PROBLEM...]
 *
 * The edges are random walks from the start, in batches of 16. The replay is timed twice: with its
 * test of every step, as the checker runs it, and integrating alone. The lanes always test. */
#include "core/base/isa.h"
#include "core/system/clock.h"
#include "physics/checker/replay.h"
#include "problems/problem.h"
#include "tests/benchmarks/require.h"

#include <stdio.h>
#include <stdlib.h>

enum { BATCH = 16, EDGES = 1024, REPEATS = 15 };

typedef struct workload {
    const kb_resolved_problem *resolved;
    kb_edges edges;
    double starts[EDGES][KB_MAX_COORDINATES];
    uint64_t steps[EDGES];
} workload;

static kb_simulator *simulator_on(const workload *w, kb_isa isa)
{
    kb_simulator *simulator;
    setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
    require(w->resolved->engine->create_simulator(&w->resolved->problem, &simulator, &error));
    return simulator;
}

/* Each edge starts at the end of a random valid one before it. */
static void draw_edges(workload *w)
{
    kb_simulator *simulator = simulator_on(w, KB_ISA_BASELINE);
    kb_random random = kb_random_seeded(1, 0);
    require(kb_edges_create(&w->edges, EDGES, simulator, &error));
    for (size_t i = 0; i < EDGES; i++) {
        kb_edge *edge = &w->edges.edge[i];
        const kb_edge *earlier = &w->edges.edge[kb_random_below(&random, i + 1)];
        edge->from = memcpy(w->starts[i], earlier->valid ? earlier->to : simulator->start,
                            simulator->state_size * sizeof(double));
        kb_edge_randomize(edge, simulator->problem, &random);
        simulator->steps = 0;
        kb_propagate(simulator, &(kb_edges){edge, 1, 1});
        w->steps[i] = simulator->steps;
    }
    kb_simulator_destroy(simulator);
}

static double lane_rate(workload *w, kb_isa isa)
{
    kb_simulator *simulator = simulator_on(w, isa);
    const double began = kb_clock(CLOCK_PROCESS_CPUTIME_ID);
    for (size_t i = 0; i < EDGES; i += BATCH)
        kb_propagate(simulator, &(kb_edges){w->edges.edge + i, BATCH, BATCH});
    const double rate = (double)simulator->steps / (kb_clock(CLOCK_PROCESS_CPUTIME_ID) - began);
    kb_simulator_destroy(simulator);
    return rate;
}

static double replay_rate(workload *w, bool tested)
{
    kb_replay *replay;
    require(w->resolved->engine->create_replay(&w->resolved->problem, &replay, &error));
    const double began = kb_clock(CLOCK_PROCESS_CPUTIME_ID);
    uint64_t steps = 0;
    for (size_t i = 0; i < EDGES; i++) {
        memcpy(replay->state, w->starts[i], replay->state_size * sizeof(double));
        kb_replay_hold(replay, w->edges.edge[i].control, w->edges.edge[i].duration);
        for (uint64_t k = 0; k < w->steps[i] && kb_replay_step(replay); k++, steps++) {
            if (tested)
                kb_replay_fault(replay, &error);
        }
    }
    const double rate = (double)steps / (kb_clock(CLOCK_PROCESS_CPUTIME_ID) - began);
    kb_replay_destroy(replay);
    return rate;
}

/* The best of several interleaved repeats, which is the least disturbed. */
static void measure(const char *name)
{
    static workload w;
    kb_resolved_problem *resolved;
    require(kb_problem_load(name, "analytic", &resolved, &error));
    w.resolved = resolved;
    draw_edges(&w);

    double checked = 0, bare = 0, lanes[KB_ISA_COUNT] = {0};
    for (int i = 0; i < REPEATS; i++) {
        checked = fmax(checked, replay_rate(&w, true));
        bare = fmax(bare, replay_rate(&w, false));
        for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++)
            lanes[isa] = fmax(lanes[isa], lane_rate(&w, isa));
    }
    printf("%-26s %8.1f %8.1f", name, checked / 1e6, bare / 1e6);
    for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++)
        printf("   %s %6.1f (%4.1fx, %4.1fx)", kb_isa_name(isa), lanes[isa] / 1e6,
               lanes[isa] / checked, lanes[isa] / bare);
    printf("\n");
    kb_edges_free(&w.edges);
    kb_problem_free(resolved);
}

int main(int count, char **words)
{
    const char *standard[] = {
        "double-integrator-origin", "pendulum-swingup", "acrobot-swingup", "car-walls", "car-maze",
        "quadrotor-window"};
    printf("%-26s %8s %8s   lanes (against the replay, against it untested)\n",
           "million steps a second", "replay", "untested");
    for (int i = 1; i < count; i++)
        measure(words[i]);
    for (size_t i = 0; count == 1 && i < sizeof standard / sizeof *standard; i++)
        measure(standard[i]);
    return 0;
}
