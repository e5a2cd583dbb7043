/* The informed planners' heuristic: the time to build it, its longest round, and the time of a
 * query beside that of propagating one edge. All in CPU time, as the best of several repeats. */
#include "planners/informed/heuristic.h"

#include "core/base/array.h"
#include "core/system/clock.h"
#include "problems/problem.h"

#include <stdio.h>
#include <stdlib.h>

enum { REPEATS = 7, BATCH = 16, ROUNDS = 2000 };

typedef struct times {
    double build, longest_round, query, edge;
} times;

static double now(void)
{
    return kb_clock(CLOCK_THREAD_CPUTIME_ID);
}

static kb_status time_build(kb_heuristic *heuristic, const kb_problem *problem, times *t,
                            kb_error *error)
{
    const double began = now();
    KB_TRY(kb_heuristic_init(heuristic, problem, (size_t)kb_default_roadmap_samples(problem), 1,
                             error));
    for (t->longest_round = now() - began; !kb_heuristic_ready(heuristic);) {
        const double before = now();
        KB_TRY(kb_heuristic_build(heuristic, error));
        t->longest_round = fmax(t->longest_round, now() - before);
    }
    t->build = now() - began;
    return KB_OK;
}

/* At the ends of random walks, which are where a search asks. */
static kb_status time_queries(kb_heuristic *heuristic, kb_simulator *simulator, kb_edges *edges,
                              times *t, kb_error *error)
{
    double states[BATCH][KB_MAX_COORDINATES], queries = 0, estimate;
    kb_random random = kb_random_seeded(1, 0);
    edges->count = BATCH;
    for (size_t i = 0; i < BATCH; i++)
        edges->edge[i].from = memcpy(states[i], simulator->problem->start, sizeof states[i]);
    for (size_t round = 0; round < ROUNDS; round++) {
        kb_edges_randomize(edges, simulator->problem, &random);
        const double began = now();
        kb_propagate(simulator, edges);
        for (size_t i = 0; i < BATCH; i++)
            memcpy(states[i], edges->edge[i].valid ? edges->edge[i].to : simulator->start,
                   simulator->state_size * sizeof(double));
        const double propagated = now();
        for (size_t i = 0; i < BATCH; i++, queries++)
            KB_TRY(kb_heuristic_estimate(
                heuristic, states[i], kb_heuristic_bound(heuristic, states[i]), &estimate, error));
        t->edge += propagated - began;
        t->query += now() - propagated;
    }
    t->edge /= queries;
    t->query /= queries;
    return KB_OK;
}

static kb_status measure(const kb_resolved_problem *resolved, times *t, kb_error *error)
{
    kb_simulator *simulator;
    kb_heuristic heuristic = {0};
    kb_edges edges = {0};
    KB_TRY(resolved->engine->create_simulator(&resolved->problem, &simulator, error));
    kb_status status = kb_edges_create(&edges, BATCH, simulator, error);
    if (status == KB_OK)
        status = time_build(&heuristic, &resolved->problem, t, error);
    if (status == KB_OK)
        status = time_queries(&heuristic, simulator, &edges, t, error);
    kb_edges_free(&edges);
    kb_heuristic_free(&heuristic);
    kb_simulator_destroy(simulator);
    return status;
}

static kb_status report(const char *name, kb_error *error)
{
    kb_resolved_problem *resolved;
    KB_TRY(kb_problem_load(name, NULL, &resolved, error));
    times best = {INFINITY, INFINITY, INFINITY, INFINITY};
    kb_status status = KB_OK;
    for (int i = 0; i < REPEATS && status == KB_OK; i++) {
        times t = {0};
        status = measure(resolved, &t, error);
        best = (times){fmin(best.build, t.build), fmin(best.longest_round, t.longest_round),
                       fmin(best.query, t.query), fmin(best.edge, t.edge)};
    }
    kb_problem_free(resolved);
    if (status == KB_OK)
        printf("%-20s %9.2f %17.2f %9.0f %8.0f\n", name, 1e3 * best.build, 1e3 * best.longest_round,
               1e9 * best.query, 1e9 * best.edge);
    return status;
}

int main(void)
{
    const char *const problems[] = {"car-walls", "car-parking-lot", "quadrotor-building"};
    printf("%-20s %9s %17s %9s %8s\n", "problem", "build ms", "longest round ms", "query ns",
           "edge ns");
    for (size_t i = 0; i < KB_COUNT(problems); i++) {
        kb_error error;
        if (report(problems[i], &error) != KB_OK) {
            fprintf(stderr, "%s\n", error.message);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
