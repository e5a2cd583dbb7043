/* Steps a second of a robot from a file, in the lanes and on ODE, as one line of JSON.
 * Usage: benchmark_articulated PROBLEM SEED
 *
 * A batch of random walks goes from the start, and each walk begins afresh after an invalid edge.
 * Both engines get the same controls and durations, take turns, and make every test. */
#include "core/system/clock.h"
#include "physics/analytic/analytic.h"
#include "problems/problem.h"
#include "tests/benchmarks/require.h"

#include <stdio.h>
#include <stdlib.h>

enum { TURNS = 4 };

static const double turn_seconds = 0.02;

typedef struct walks {
    kb_simulator *simulator;
    kb_edges edges;
    kb_random random;
    double *states;
    double seconds;
} walks;

static walks open_walks(const kb_problem *problem, const kb_engine *engine, size_t batch,
                        uint64_t seed)
{
    walks w = {.random = kb_random_seeded(seed, 0)};
    require(engine->create_simulator(problem, &w.simulator, &error));
    require(kb_edges_create(&w.edges, batch, w.simulator, &error));
    w.edges.count = batch;
    w.states = calloc(batch * w.simulator->state_size, sizeof *w.states);
    require(w.states ? KB_OK : kb_fail_memory(&error));
    return w;
}

static void take_turn(walks *w)
{
    const size_t size = w->simulator->state_size;
    for (const double until = w->seconds + turn_seconds; w->seconds < until;) {
        for (size_t i = 0; i < w->edges.count; i++) {
            kb_edge *edge = &w->edges.edge[i];
            edge->from = memcpy(w->states + i * size, edge->valid ? edge->to : w->simulator->start,
                                size * sizeof *w->states);
        }
        kb_edges_randomize(&w->edges, w->simulator->problem, &w->random);
        const double began = kb_clock(CLOCK_THREAD_CPUTIME_ID);
        kb_propagate(w->simulator, &w->edges);
        w->seconds += kb_clock(CLOCK_THREAD_CPUTIME_ID) - began;
    }
}

static double close_walks(walks *w)
{
    const double rate = (double)w->simulator->steps / w->seconds;
    free(w->states);
    kb_edges_free(&w->edges);
    kb_simulator_destroy(w->simulator);
    return rate;
}

int main(int count, char **words)
{
    if (count != 3) {
        fputs("usage: benchmark_articulated PROBLEM SEED\n", stderr);
        return EXIT_FAILURE;
    }
    const uint64_t seed = strtoull(words[2], NULL, 10);
    kb_resolved_problem *resolved;
    require(kb_problem_load(words[1], "ode", &resolved, &error));
    const size_t batch = kb_engine_analytic.batch;
    walks lanes = open_walks(&resolved->problem, &kb_engine_analytic, batch, seed);
    walks wide = open_walks(&resolved->problem, &kb_engine_analytic, 4 * batch, seed);
    walks ode = open_walks(&resolved->problem, resolved->engine, batch, seed);
    for (int turn = 0; turn < TURNS; turn++) {
        take_turn(&lanes);
        take_turn(&wide);
        take_turn(&ode);
    }
    printf("{\"event\": \"end\", \"analytic\": %.0f, \"wide\": %.0f, \"ode\": %.0f}\n",
           close_walks(&lanes), close_walks(&wide), close_walks(&ode));
    kb_problem_free(resolved);
    return 0;
}
