#include "bench/runner/suite_run.h"

#include "bench/runner/cores.h"
#include "bench/runner/launch.h"
#include "bench/runner/worker_pool.h"

typedef struct underway {
    kb_suite_run *suite_run;
    const kb_suite_observer *observer;
    bool shares_cores;
} underway;

size_t kb_suite_run_workers(const kb_suite_run *suite_run)
{
    const uint64_t runs = suite_run->schedule->remaining;
    return runs == 0 ? 1 : runs < suite_run->workers ? runs : suite_run->workers;
}

bool kb_suite_run_shares_cores(const kb_suite_run *suite_run)
{
    return kb_suite_run_workers(suite_run) * kb_suite_threads(suite_run->suite) >
           kb_physical_cores();
}

/* The last run starts no later than when the others, shared evenly, would end (Graham, 1966). Nor
 * do they take longer than whole waves of the longest. */
double kb_suite_run_max_seconds(const kb_suite_run *suite_run)
{
    double total = 0, longest = 0, shortest = INFINITY, setup = 0;
    for (size_t i = 0; i < suite_run->suite->experiment_count; i++) {
        const uint64_t runs = kb_schedule_count(suite_run->schedule, i);
        const kb_experiment *e = &suite_run->suite->experiments[i];
        const double seconds = e->budget.seconds;
        if (runs > 0) {
            total += (double)runs * (seconds + e->problem->setup_seconds);
            setup = fmax(setup, e->problem->setup_seconds);
            longest = fmax(longest, seconds);
            shortest = fmin(shortest, seconds);
        }
    }
    const double workers = (double)suite_run->workers;
    if (shortest == 0)
        return 0;
    longest += setup;
    return fmin(ceil((double)suite_run->schedule->remaining / workers) * longest,
                (total - longest) / workers + longest);
}

static bool next_job(void *context, kb_assignment *assignment)
{
    const kb_suite_run *suite_run = ((underway *)context)->suite_run;
    size_t experiment;
    uint64_t trial;
    if (!kb_schedule_next(suite_run->schedule, &experiment, &trial))
        return false;
    *assignment = kb_suite_assignment(suite_run->suite, experiment, (int64_t)trial,
                                      kb_trial_seed(suite_run->suite->seed, trial));
    return true;
}

static kb_status deliver(void *context, const kb_run_result *result, kb_error *error)
{
    underway *u = context;
    kb_suite_run *suite_run = u->suite_run;
    kb_run_record record = result->record;
    const kb_run_record *run = &record;
    record.shared_core = u->shares_cores;
    KB_TRY(suite_run->store ? kb_store_replace_run(suite_run->store, run, error)
                            : suite_run->keep(suite_run->context, run, error));
    suite_run->done++;
    suite_run->failures += run->status != KB_RUN_SOLVED && run->status != KB_RUN_UNSOLVED;
    u->observer->stored(u->observer->context, run);
    return KB_OK;
}

static kb_status tick(void *context, kb_error *error)
{
    underway *u = context;
    u->observer->tick(u->observer->context);
    return u->suite_run->store ? kb_store_verify(u->suite_run->store, error) : KB_OK;
}

kb_status kb_suite_run_perform(kb_suite_run *suite_run, const kb_suite_observer *observer,
                               kb_error *error)
{
    underway u = {suite_run, observer, kb_suite_run_shares_cores(suite_run)};
    const kb_worker_pool worker_pool = {.size = kb_suite_run_workers(suite_run),
                                        .context = &u,
                                        .next = next_job,
                                        .deliver = deliver,
                                        .tick = tick,
                                        .threads = kb_suite_threads(suite_run->suite)};
    return kb_worker_pool_work(&worker_pool, &suite_run->interrupted, error);
}
