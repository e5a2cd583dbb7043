#include "bench/runner/campaign.h"

#include "bench/runner/cores.h"
#include "bench/runner/crew.h"
#include "bench/runner/launch.h"
#include "bench/runner/progress.h"
#include "cli/terminal.h"

#include <inttypes.h>

enum { MOST_WARNINGS = 10 };

typedef struct underway {
    kb_campaign *campaign;
    kb_progress progress;
    bool shares_cores;
} underway;

static kb_status replace_in_store(void *store, const kb_run_record *run, kb_error *error)
{
    return kb_store_replace_run(store, run, error);
}

static kb_status verify_store(void *store, kb_error *error)
{
    return kb_store_verify(store, error);
}

kb_destination kb_store_destination(kb_store *store)
{
    return (kb_destination){replace_in_store, store, verify_store};
}

size_t kb_campaign_crew_size(const kb_campaign *campaign)
{
    const uint64_t runs = campaign->schedule->remaining;
    return runs == 0 ? 1 : runs < campaign->workers ? runs : campaign->workers;
}

bool kb_campaign_shares_cores(const kb_campaign *campaign)
{
    return kb_campaign_crew_size(campaign) * kb_suite_threads(campaign->suite) >
           kb_physical_cores();
}

/* The last run starts no later than when the others, shared evenly, would end (Graham, 1966). Nor
 * do they take longer than whole waves of the longest. */
double kb_campaign_most_seconds(const kb_campaign *campaign)
{
    double total = 0, longest = 0, shortest = INFINITY, setup = 0;
    for (size_t i = 0; i < campaign->suite->experiment_count; i++) {
        const uint64_t runs = kb_schedule_count(campaign->schedule, i);
        const kb_experiment *e = &campaign->suite->experiments[i];
        const double seconds = e->budget.seconds;
        if (runs > 0) {
            total += (double)runs * (seconds + e->problem->setup_seconds);
            setup = fmax(setup, e->problem->setup_seconds);
            longest = fmax(longest, seconds);
            shortest = fmin(shortest, seconds);
        }
    }
    const double workers = (double)campaign->workers;
    if (shortest == 0)
        return 0;
    longest += setup;
    return fmin(ceil((double)campaign->schedule->remaining / workers) * longest,
                (total - longest) / workers + longest);
}

static bool next_job(void *context, kb_job *job)
{
    const kb_campaign *campaign = ((underway *)context)->campaign;
    size_t experiment;
    uint64_t trial;
    if (!kb_schedule_next(campaign->schedule, &experiment, &trial))
        return false;
    *job = kb_suite_job(campaign->suite, experiment, (int64_t)trial,
                        kb_trial_seed(campaign->suite->seed, trial));
    return true;
}

static kb_status deliver(void *context, const kb_result *result, kb_error *error)
{
    underway *u = context;
    kb_campaign *campaign = u->campaign;
    kb_run_record record = result->record;
    const kb_run_record *run = &record;
    record.shared_core = u->shares_cores;
    KB_TRY(campaign->destination.keep(campaign->destination.context, run, error));
    campaign->done++;
    kb_progress_count_run(&u->progress);

    if (run->status != KB_RUN_SOLVED && run->status != KB_RUN_UNSOLVED &&
        ++campaign->failures <= MOST_WARNINGS) {
        const kb_experiment *experiment = &campaign->suite->experiments[run->experiment];
        kb_progress_clear(&u->progress);
        kb_warn("%s on %s, trial %" PRId64 ": %s: %s", experiment->planner,
                experiment->problem->problem.name, run->trial, kb_run_status_name(run->status),
                run->message ? run->message : "");
    }
    return KB_OK;
}

static kb_status tick(void *context, kb_error *error)
{
    underway *u = context;
    const kb_destination *destination = &u->campaign->destination;
    kb_progress_show(&u->progress);
    return destination->verify ? destination->verify(destination->context, error) : KB_OK;
}

kb_status kb_campaign_run(kb_campaign *campaign, kb_error *error)
{
    underway u = {
        campaign,
        kb_progress_begin(campaign->schedule->remaining, kb_campaign_most_seconds(campaign)),
        kb_campaign_shares_cores(campaign)};
    const kb_crew crew = {.size = kb_campaign_crew_size(campaign),
                          .context = &u,
                          .next = next_job,
                          .deliver = deliver,
                          .tick = tick,
                          .threads = kb_suite_threads(campaign->suite)};
    const kb_status status = kb_crew_work(&crew, &campaign->interrupted, error);
    kb_progress_clear(&u.progress);
    return status;
}
