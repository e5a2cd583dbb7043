/* One run of a planner, in CPU time, as JSON lines. scripts/benchmark drives it.
 *
 *     benchmark_planner PROBLEM PLANNER SEED [LIMIT=VALUE...] [KEY=VALUE...]
 *
 * The run ends at the first of the limits `seconds`, `iterations`, `nodes` and `cost`. A key is the
 * problem's or the planner's, as for `solve --set`. There is a line for each better plan, one for
 * each multiple of `mark` iterations or of `mark_nodes` nodes, and one for the end. As in the
 * runner, creating the planner is on the clock, and checking its plans is not. */
#include "bench/suites/suite.h"
#include "core/system/clock.h"
#include "physics/checker/checker.h"
#include "solve/system/process_stats.h"
#include "tests/benchmarks/require.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { SECONDS, ITERATIONS, NODES, COST, MARK, MARK_NODES, LIMIT_COUNT };
enum { ROUNDS_A_READING = 16 }; /* the CPU clock takes a system call */

static const char *const limit_names[] = {"seconds", "iterations", "nodes",
                                          "cost",    "mark",       "mark_nodes"};

typedef struct run {
    const kb_experiment *experiment;
    double limits[LIMIT_COUNT];
    kb_simulator *simulator;
    void *planner;
    kb_report report;
    double cost;
    double origin, paused; /* of the CPU clock, and the wall clock's seconds off it */
    double wall_origin;
    uint64_t bytes_before;
} run;

/* The simulator's own `propagate`, and the wall clock's seconds inside it. */
static void (*propagate)(kb_simulator *simulator, kb_edges *edges);
static double propagating;

static void propagate_timed(kb_simulator *simulator, kb_edges *edges)
{
    const double began = kb_now();
    propagate(simulator, edges);
    propagating += kb_now() - began;
}

static double seconds_of(const run *r)
{
    return kb_clock(CLOCK_THREAD_CPUTIME_ID) - r->origin;
}

static void check_plan(run *r)
{
    const kb_resolved_problem *resolved = r->experiment->problem;
    kb_verdict verdict;
    require(kb_check_plan(&resolved->problem, resolved->engine, r->report.plans, &verdict, &error));
    if (!verdict.valid)
        require(kb_fail(&error, KB_FAILED, "a plan failed its check: %s", verdict.reason));
    r->cost = fmin(r->cost, verdict.cost);
}

static void print_line(run *r, const char *event)
{
    const double seconds = seconds_of(r), wall = kb_now();
    if (strcmp(event, "plan") == 0)
        check_plan(r);
    const size_t numbers = r->simulator->state_size + r->simulator->problem->controls.size;
    printf("{\"event\": \"%s\", \"seconds\": %.9g, \"iterations\": %" PRIu64 ", \"steps\": %" PRIu64
           ", \"nodes\": %" PRIu64 ", \"propagation_share\": %.4g, \"payload_bytes\": %zu",
           event, seconds, r->report.iterations, r->simulator->steps, r->report.nodes,
           propagating / (wall - r->wall_origin - r->paused), numbers * sizeof(double));
    if (strcmp(event, "plan") != 0)
        printf(", \"bytes\": %" PRIu64, kb_process_stats_of(getpid()).peak_bytes - r->bytes_before);
    if (r->cost < INFINITY)
        printf(", \"cost\": %.17g", r->cost);
    printf("}\n");
    r->origin += seconds_of(r) - seconds;
    r->paused += kb_now() - wall;
}

static bool passed_multiple(uint64_t before, uint64_t after, double of)
{
    return floor((double)before / of) < floor((double)after / of);
}

/* scripts/count-instructions counts inside this function, by its name. */
static __attribute__((noinline)) void advance_planner(run *r, uint64_t most)
{
    const kb_algorithm *algorithm = r->experiment->algorithm;
    require(algorithm->advance(r->planner, most, &error));
    r->report = (kb_report){0};
    algorithm->report(r->planner, &r->report);
}

/* Returns whether the search goes on. */
static bool take_round(run *r)
{
    const uint64_t iterations = r->report.iterations, nodes = r->report.nodes;
    const uint64_t revision = r->report.revision;
    const bool prepared = r->report.preparing;
    const uint64_t most = (uint64_t)fmin(r->limits[ITERATIONS] - (double)iterations, 1e18);
    advance_planner(r, most);

    if (r->report.plan_count > 0 && r->report.revision != revision)
        print_line(r, "plan");
    if (passed_multiple(iterations, r->report.iterations, r->limits[MARK]) ||
        passed_multiple(nodes, r->report.nodes, r->limits[MARK_NODES]))
        print_line(r, "mark");
    return (prepared || r->report.iterations > iterations) &&
           (double)r->report.iterations < r->limits[ITERATIONS] &&
           (double)r->report.nodes < r->limits[NODES] && r->cost > r->limits[COST];
}

static void perform(run *r, uint64_t seed)
{
    const kb_resolved_problem *resolved = r->experiment->problem;
    const kb_algorithm *algorithm = r->experiment->algorithm;
    require(resolved->engine->create_simulator(&resolved->problem, &r->simulator, &error));
    propagate = r->simulator->propagate;
    r->simulator->propagate = propagate_timed;
    r->bytes_before = kb_process_stats_of(getpid()).peak_bytes;

    r->wall_origin = kb_now();
    r->origin = kb_clock(CLOCK_THREAD_CPUTIME_ID);
    const kb_planner_setup setup = {r->simulator, r->experiment->parameters, seed, algorithm};
    require(algorithm->create(&setup, &r->planner, &error));
    algorithm->report(r->planner, &r->report);
    for (uint64_t round = 1; take_round(r); round++) {
        if (round % ROUNDS_A_READING == 0 && seconds_of(r) >= r->limits[SECONDS])
            break;
    }
    print_line(r, "end");
    algorithm->destroy(r->planner);
    kb_simulator_destroy(r->simulator);
}

static bool read_limit(const char *word, double *limits)
{
    for (size_t i = 0; i < LIMIT_COUNT; i++) {
        const size_t length = strlen(limit_names[i]);
        char *end;
        if (strncmp(word, limit_names[i], length) != 0 || word[length] != '=')
            continue;
        const double value = strtod(word + length + 1, &end);
        if (*end || !(value > 0))
            return false;
        limits[i] = value;
        return true;
    }
    return false;
}

int main(int count, char **words)
{
    if (count < 5) {
        fprintf(stderr, "usage: %s PROBLEM PLANNER SEED LIMIT=VALUE... [KEY=VALUE...]\n", words[0]);
        return 2;
    }
    run r = {.limits = {INFINITY, INFINITY, INFINITY, -1, INFINITY, INFINITY}, .cost = INFINITY};
    kb_suite_flags flags = {.settings = words + 4};
    for (int i = 4; i < count; i++) {
        if (!read_limit(words[i], r.limits))
            words[4 + flags.setting_count++] = words[i];
    }
    kb_suite suite;
    require(kb_suite_single(words[1], words[2], &flags, &suite, &error));
    r.experiment = suite.experiments;
    perform(&r, strtoull(words[3], NULL, 10));
    kb_suite_free(&suite);
    return 0;
}
