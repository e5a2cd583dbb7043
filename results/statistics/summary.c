#include "results/statistics/summary.h"

#include "core/base/sort.h"
#include "results/statistics/bootstrap.h"

#include <math.h>
#include <stdlib.h>

static void count_runs(const kb_group *group, kb_summary *summary)
{
    double iterations = 0, steps = 0, seconds = 0;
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
                steps += run->steps;
                seconds += run->seconds;
            }
        }
    }
    summary->iterations_per_second = seconds > 0 ? iterations / seconds : NAN;
    summary->steps_per_second = seconds > 0 ? steps / seconds : NAN;
}

typedef enum run_figure { FIRST_SECONDS, FIRST_IN_UNIT, PEAK_BYTES, OUTSIDE_SHARE } run_figure;

static double figure_of(const kb_outcome *run, run_figure figure, kb_moment at, kb_effort unit)
{
    if (figure >= PEAK_BYTES)
        return figure == PEAK_BYTES ? run->peak_bytes : run->outside_share;
    if (at.amount > 0 && kb_first_effort(run, at.effort) > at.amount)
        return INFINITY;
    return figure == FIRST_SECONDS ? run->first_seconds : kb_first_effort(run, unit);
}

/* Over the runs that recorded the figure. */
static double median_of(const kb_group *group, run_figure figure, double *room)
{
    const kb_effort unit = kb_group_unit(group);
    size_t count = 0;
    for (size_t m = 0; m < group->member_count; m++) {
        const kb_series *series = group->members[m].series;
        for (size_t i = 0; i < series->run_count; i++) {
            room[count] = figure_of(&series->runs[i], figure, group->grouping.at, unit);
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
    summary->unit = kb_group_unit(group);
    summary->first_seconds = median_of(group, FIRST_SECONDS, room);
    summary->first = median_of(group, FIRST_IN_UNIT, room);
    summary->peak_bytes = median_of(group, PEAK_BYTES, room);
    summary->outside_share = median_of(group, OUTSIDE_SHARE, room);
    free(room);

    if (group->is_family)
        return pool_instances(group, summary, error);
    summary->success = kb_proportion(summary->solved, summary->runs, KB_CONFIDENCE);
    summary->cost = kb_median(group->members->costs, summary->runs, KB_CONFIDENCE);
    return KB_OK;
}

int kb_summary_order(const kb_summary *a, const kb_summary *b)
{
    if (a->runs == 0 || b->runs == 0)
        return KB_ORDER(b->runs, a->runs);
    return a->cost.value != b->cost.value ? KB_ORDER(a->cost.value, b->cost.value)
                                          : KB_ORDER(b->success.value, a->success.value);
}
