/* What the database costs a run, beside a bare synced write to the same disk, and how long it takes
 * to ask for 100,000 runs. Works in a scratch file in the current folder. */
#include "core/system/clock.h"
#include "results/store/sql.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { TIMED_RUNS = 500, ALL_RUNS = 100000, IMPROVEMENTS = 20, PLAN_BYTES = 6000 };

static double now(void)
{
    return kb_clock(CLOCK_MONOTONIC);
}

static kb_status add_runs(kb_store *store, kb_run_record run, int from, int to, kb_error *error)
{
    for (int trial = from; trial < to; trial++) {
        run.trial = trial;
        run.seed = (uint64_t)trial;
        KB_TRY(kb_store_add_run(store, &run, error));
    }
    return KB_OK;
}

static kb_status time_full_runs(kb_store *store, kb_error *error)
{
    static const kb_improvement improvements[IMPROVEMENTS];
    static const kb_progress_sample progress[KB_MAX_PROGRESS_SAMPLES];
    char plan[PLAN_BYTES + 1] = {0};
    memset(plan, ' ', PLAN_BYTES);
    const kb_run_record run = {.improvements = improvements,
                               .improvement_count = IMPROVEMENTS,
                               .progress = progress,
                               .progress_count = KB_MAX_PROGRESS_SAMPLES,
                               .plans = (const char *[]){plan},
                               .plan_count = 1};
    const double start = now();
    KB_TRY(add_runs(store, run, 0, TIMED_RUNS, error));
    printf("add a run            %8.3f ms\n", 1e3 * (now() - start) / TIMED_RUNS);
    return KB_OK;
}

static kb_status time_lookup(kb_store *store, kb_error *error)
{
    static kb_trial trials[ALL_RUNS];
    for (int i = 0; i < ALL_RUNS; i++)
        trials[i] = (kb_trial){.trial = i, .seed = (uint64_t)i};
    KB_TRY(kb_sql_execute(store, "PRAGMA synchronous = OFF", error));
    KB_TRY(
        add_runs(store, (kb_run_record){.status = KB_RUN_UNSOLVED}, TIMED_RUNS, ALL_RUNS, error));

    const double start = now();
    KB_TRY(kb_store_find_runs(store, 0, trials, ALL_RUNS, error));
    printf("find 100,000 runs    %8.3f ms\n", 1e3 * (now() - start));
    return KB_OK;
}

static kb_status measure(kb_store *store, kb_error *error)
{
    const kb_launch launch = {.problems = &(kb_problem_record){.label = "problem"},
                              .problem_count = 1,
                              .planners = (const char *[]){"planner"},
                              .planner_count = 1,
                              .experiments = &(kb_experiment_record){.hash = 1},
                              .experiment_count = 1};
    KB_TRY(kb_store_launch(store, &launch, error));
    KB_TRY(time_full_runs(store, error));
    return time_lookup(store, error);
}

/* Leaves the file empty. */
static bool time_bare_writes(int file)
{
    static const char page[4096];
    const double start = now();
    for (int i = 0; i < TIMED_RUNS; i++) {
        if (write(file, page, sizeof page) < 0 || fdatasync(file) != 0)
            return false;
    }
    printf("bare write and sync  %8.3f ms\n", 1e3 * (now() - start) / TIMED_RUNS);
    return ftruncate(file, 0) == 0 && close(file) == 0;
}

int main(void)
{
    char path[] = "benchmark-store-XXXXXX";
    const int file = mkstemp(path);
    kb_error error = {"cannot write in the current folder"};
    kb_store *store = NULL;
    const bool done = file >= 0 && time_bare_writes(file) &&
                      kb_store_open(path, KB_STORE_WRITE, &store, &error) == KB_OK &&
                      measure(store, &error) == KB_OK;
    kb_store_close(store);
    unlink(path);
    if (!done)
        fprintf(stderr, "%s\n", error.message);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
