/* A whole run of SST on the rover in several threads, against the same run in one.
 * Usage: benchmark_threads [THREADS [BATCH]]
 *
 * The two take turns, seed by seed, so that a change in the machine's load meets both alike. */
#include "bench/suites/suite.h"
#include "core/base/sort.h"
#include "core/system/clock.h"
#include "physics/rigid/threaded.h"

#include <stdio.h>
#include <stdlib.h>

enum { SEEDS = 7 };

typedef struct timing {
    double seconds, cpu_seconds, goal_distance;
    uint64_t steps;
} timing;

static kb_status time_run(const kb_experiment *e, size_t threads, uint64_t seed, timing *taken,
                          kb_error *error)
{
    kb_simulator *simulator;
    void *planner = NULL;
    kb_report report = {0};
    KB_TRY(kb_threaded_create(&e->problem->problem, e->problem->engine, threads, true, &simulator,
                              error));
    const double began = kb_now(), cpu_began = kb_clock(CLOCK_PROCESS_CPUTIME_ID);
    kb_status status = e->algorithm->create(
        &(kb_planner_setup){simulator, e->parameters, seed, e->algorithm}, &planner, error);
    while (status == KB_OK && report.iterations < e->budget.iterations) {
        status = e->algorithm->advance(planner, e->budget.iterations - report.iterations, error);
        report = (kb_report){0};
        e->algorithm->report(planner, &report);
    }
    *taken = (timing){kb_now() - began, kb_clock(CLOCK_PROCESS_CPUTIME_ID) - cpu_began,
                      report.goal_distance, simulator->steps};
    if (planner)
        e->algorithm->destroy(planner);
    kb_simulator_destroy(simulator);
    return status;
}

static kb_status compare(const kb_experiment *e, size_t threads, kb_error *error)
{
    double gains[SEEDS], cpus[SEEDS];
    for (size_t i = 0; i < SEEDS; i++) {
        timing one, several;
        KB_TRY(time_run(e, 1, i + 1, &one, error));
        KB_TRY(time_run(e, threads, i + 1, &several, error));
        if (one.steps != several.steps || one.goal_distance != several.goal_distance)
            return kb_fail(error, KB_FAILED, "the threads changed the result of seed %zu", i + 1);
        gains[i] = one.seconds / several.seconds;
        cpus[i] = several.cpu_seconds / one.cpu_seconds;
    }
    kb_sort(gains, SEEDS);
    kb_sort(cpus, SEEDS);
    printf("%-7s %zu threads: %.2f times as fast (%.2f to %.2f), for %.2f times the CPU\n",
           e->problem->engine->name, threads, gains[SEEDS / 2], gains[0], gains[SEEDS - 1],
           cpus[SEEDS / 2]);
    return KB_OK;
}

int main(int count, char **words)
{
    static const char *const engines[][2] = {{"ode", "640"}, {"bullet", "192"}};
    const size_t threads = count > 1 ? strtoul(words[1], NULL, 10) : 2;
    char batch[64];
    snprintf(batch, sizeof batch, "batch=%s", count > 2 ? words[2] : "16");
    if (count > 3 || threads < 2 || threads > KB_MAX_THREADS) {
        fputs("usage: benchmark_threads [THREADS [BATCH]]\n", stderr);
        return EXIT_FAILURE;
    }
    int code = EXIT_SUCCESS;
    for (size_t i = 0; i < 2; i++) {
        const kb_suite_flags flags = {.engine = engines[i][0],
                                      .iterations = engines[i][1],
                                      .settings = (char *[]){batch},
                                      .setting_count = 1};
        kb_suite suite = {0};
        kb_error error;
        if (kb_suite_single("rover-hills", "sst", &flags, &suite, &error) != KB_OK ||
            compare(suite.experiments, threads, &error) != KB_OK) {
            fprintf(stderr, "%s\n", error.message);
            code = EXIT_FAILURE;
        }
        kb_suite_free(&suite);
    }
    return code;
}
