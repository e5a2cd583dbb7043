#include "bench/runner/campaign.h"

#include "bench/runner/crew.h"
#include "bench/runner/launch.h"
#include "bench/runner/progress.h"
#include "bench/terminal.h"

#include <inttypes.h>

enum { MOST_WARNINGS = 10 };

typedef struct underway {
    kb_campaign *campaign;
    kb_progress progress;
} underway;

static kb_status replace_in_store(void *store, const kb_run_record *run, kb_error *error)
{
    return kb_store_replace_run(store, run, error);
}

kb_destination kb_store_destination(kb_store *store)
{
    return (kb_destination){replace_in_store, store};
}

size_t kb_campaign_crew_size(const kb_campaign *campaign)
{
    const uint64_t runs = campaign->schedule->remaining;
    return runs == 0 ? 1 : runs < campaign->workers ? runs : campaign->workers;
}

/* The last run starts no later than when the others, shared evenly, would end (Graham, 1966). Runs
 * of one length go in whole waves. */
double kb_campaign_most_seconds(const kb_campaign *campaign)
{
    double total = 0, longest = 0, shortest = INFINITY;
    for (size_t i = 0; i < campaign->suite->experiment_count; i++) {
        const uint64_t runs = kb_schedule_count(campaign->schedule, i);
        const double seconds = campaign->suite->experiments[i].budget.seconds;
        if (runs > 0) {
            total += (double)runs * seconds;
            longest = fmax(longest, seconds);
            shortest = fmin(shortest, seconds);
        }
    }
    const double workers = (double)campaign->workers;
    if (shortest == 0)
        return 0;
    if (shortest == longest)
        return ceil((double)campaign->schedule->remaining / workers) * longest;
    return (total - longest) / workers + longest;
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
    const kb_run_record *run = &result->record;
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

static void show_progress(void *context)
{
    kb_progress_show(&((underway *)context)->progress);
}

kb_status kb_campaign_run(kb_campaign *campaign, kb_error *error)
{
    underway u = {campaign, kb_progress_begin(campaign->schedule->remaining,
                                              kb_campaign_most_seconds(campaign))};
    const kb_crew crew = {.size = kb_campaign_crew_size(campaign),
                          .context = &u,
                          .next = next_job,
                          .deliver = deliver,
                          .tick = show_progress,
                          .threads = kb_suite_threads(campaign->suite)};
    const kb_status status = kb_crew_work(&crew, &campaign->interrupted, error);
    kb_progress_clear(&u.progress);
    return status;
}
