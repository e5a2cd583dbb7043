#include "physics/checker/plan_sampler.h"

#include "physics/checker/checker.h"

static void hold_edge(kb_plan_sampler *s, size_t edge)
{
    s->edge = edge;
    if (edge < s->plan->edge_count)
        kb_replay_hold(s->replay, kb_plan_control(s->plan, edge), s->plan->durations[edge]);
}

kb_status kb_plan_duration(const kb_plan *plan, double time_step, double *duration, kb_error *error)
{
    *duration = 0;
    for (size_t i = 0; i < plan->edge_count; i++) {
        if (plan->durations[i] < 0)
            return kb_fail(error, KB_BAD_INPUT, "durations[%zu] is negative", i);
        *duration += plan->durations[i];
    }
    if (*duration > KB_MAX_PLAN_STEPS * time_step)
        return kb_fail(error, KB_BAD_INPUT, "the plan is longer than the limit of %d steps",
                       KB_MAX_PLAN_STEPS);
    return KB_OK;
}

kb_status kb_plan_sampler_begin(kb_plan_sampler *sampler, kb_error *error)
{
    KB_TRY(kb_plan_duration(sampler->plan, sampler->replay->problem->time_step, &sampler->duration,
                            error));
    hold_edge(sampler, 0);
    return KB_OK;
}

kb_status kb_plan_sampler_count(const kb_plan_sampler *sampler, double period, size_t *count,
                                kb_error *error)
{
    if (sampler->duration / period > KB_MAX_PLAN_STEPS)
        return kb_fail(error, KB_BAD_INPUT, "a period of %g s gives over %d states", period,
                       KB_MAX_PLAN_STEPS);
    const kb_steps periods = kb_steps_of(sampler->duration, period);
    *count = periods.whole + 1 + (periods.rest > 0);
    return KB_OK;
}

const double *kb_plan_sampler_state(kb_plan_sampler *sampler, double time)
{
    kb_replay *replay = sampler->replay;
    const double time_step = replay->problem->time_step, slip = 1e-9 * time_step;
    while (sampler->edge < sampler->plan->edge_count) {
        const bool ends = replay->start_seconds + replay->duration <= time + slip;
        if (!ends && replay->seconds + time_step > time + slip)
            break;
        if (kb_replay_step(replay))
            continue;
        if (!ends) /* but for a sliver that is no step */
            return replay->state;
        hold_edge(sampler, sampler->edge + 1);
    }
    const double rest = time - replay->seconds;
    if (rest <= slip || sampler->edge == sampler->plan->edge_count)
        return replay->state;
    kb_replay_restart(sampler->branch, replay->state, replay->state_size);
    kb_replay_hold(sampler->branch, replay->control, rest);
    while (kb_replay_step(sampler->branch))
        continue;
    return sampler->branch->state;
}
