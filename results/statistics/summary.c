#include "results/statistics/summary.h"

#include "results/statistics/bootstrap.h"

#include <math.h>
#include <stdlib.h>

static void count_runs(const kb_group *group, kb_summary *summary)
{
    double iterations = 0, seconds = 0;
    for (size_t m = 0; m < group->member_count; m++) {
        const kb_member *member = &group->members[m];
        summary->instances += member->series->run_count > 0;
        summary->runs += member->series->run_count;
        summary->solved += member->solved;
        summary->unchecked += member->unchecked;
        for (size_t i = 0; i < member->series->run_count; i++) {
            const kb_outcome *run = &member->series->runs[i];
            summary->by_status[run->status]++;
            summary->fine_plans += isnan(run->fine_valid) ? 0 : 1;
            summary->fine_failed += run->fine_valid == 0;
            if (run->seconds > 0 && run->iterations >= 0) {
                iterations += run->iterations;
                seconds += run->seconds;
            }
        }
    }
    summary->iterations_per_second = seconds > 0 ? iterations / seconds : NAN;
}

typedef double run_figure(const kb_outcome *run, double at_seconds);

static double first_seconds_of(const kb_outcome *run, double at_seconds)
{
    return at_seconds > 0 && run->first_seconds > at_seconds ? INFINITY : run->first_seconds;
}

static double peak_bytes_of(const kb_outcome *run, double at_seconds)
{
    (void)at_seconds;
    return run->peak_bytes;
}

/* Over the runs that recorded the figure. */
static double median_of(const kb_group *group, run_figure *figure, double *room)
{
    size_t count = 0;
    for (size_t m = 0; m < group->member_count; m++) {
        const kb_series *series = group->members[m].series;
        for (size_t i = 0; i < series->run_count; i++) {
            room[count] = figure(&series->runs[i], group->grouping.at_seconds);
            count += isnan(room[count]) ? 0 : 1;
        }
    }
    return kb_median(room, count, KB_CONFIDENCE).value;
}

static kb_status pool_instances(const kb_group *group, kb_summary *summary, kb_error *error)
{
    kb_observation *runs = calloc(summary->runs + 1, sizeof *runs);
    if (!runs)
        return kb_fail_memory(error);
    size_t count = 0, instance = 0;
    for (size_t m = 0; m < group->member_count; m++) {
        const kb_member *member = &group->members[m];
        for (size_t i = 0; i < member->series->run_count; i++) {
            const double cost = member->costs[i];
            runs[count++] =
                (kb_observation){isfinite(cost) ? cost / member->best_cost : cost, instance};
        }
        instance += member->series->run_count > 0;
    }
    kb_status status = kb_bootstrap_success(runs, count, instance, &summary->success, error);
    if (status == KB_OK)
        status = kb_bootstrap_median(runs, count, instance, &summary->cost, error);
    free(runs);
    return status;
}

kb_status kb_summarize(const kb_group *group, kb_summary *summary, kb_error *error)
{
    *summary = (kb_summary){0};
    count_runs(group, summary);
    double *room = calloc(summary->runs + 1, sizeof *room);
    if (!room)
        return kb_fail_memory(error);
    summary->first_seconds = median_of(group, first_seconds_of, room);
    summary->peak_bytes = median_of(group, peak_bytes_of, room);
    free(room);

    if (group->is_family)
        return pool_instances(group, summary, error);
    summary->success = kb_proportion(summary->solved, summary->runs, KB_CONFIDENCE);
    summary->cost = kb_median(group->members->costs, summary->runs, KB_CONFIDENCE);
    return KB_OK;
}
