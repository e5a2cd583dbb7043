/* A plan's states and controls at any times. */
#include "library/scenario.h"

#include "core/base/sort.h"
#include "physics/checker/checker.h"

#include <stdlib.h>

typedef struct sampler {
    kb_plan plan;
    double duration;
    kb_replay *replay; /* at the end of the last step that is not past the time asked */
    size_t edge;       /* that it holds; `edge_count` once the plan has ended */
    kb_replay *branch; /* takes the shorter step from there */
} sampler;

static kb_status measure_plan(sampler *s, double time_step, kb_error *error)
{
    const kb_plan *plan = &s->plan;
    KB_TRY(kb_check_numbers(plan->durations, plan->edge_count, 1, "durations", error));
    KB_TRY(
        kb_check_numbers(plan->controls, plan->edge_count, plan->control_size, "controls", error));
    for (size_t i = 0; i < plan->edge_count; i++) {
        if (plan->durations[i] < 0)
            return kb_fail(error, KB_BAD_INPUT, "durations[%zu] is negative", i);
        s->duration += plan->durations[i];
    }
    if (s->duration > KB_MAX_PLAN_STEPS * time_step)
        return kb_fail(error, KB_BAD_INPUT, "the plan is longer than the limit of %d steps",
                       KB_MAX_PLAN_STEPS);
    return KB_OK;
}

static kb_status count_times(const kb_sample_def *def, double duration, size_t *count,
                             kb_error *error)
{
    *count = def->count;
    if (def->period == 0 && (def->times || def->count > 0)) {
        KB_TRY(kb_check_numbers(def->times, def->count, 1, "times", error));
        for (size_t i = 0; def->times && i < def->count; i++) {
            if (def->times[i] < 0)
                return kb_fail(error, KB_BAD_INPUT, "times[%zu] is negative", i);
        }
        return KB_OK;
    }
    if (def->count > 0 || !(def->period > 0 && isfinite(def->period)))
        return kb_fail(error, KB_BAD_INPUT,
                       "a kb_sample_def needs either `times` or a `period` above 0");
    if (duration / def->period > KB_MAX_PLAN_STEPS)
        return kb_fail(error, KB_BAD_INPUT, "a period of %g s gives over %d states", def->period,
                       KB_MAX_PLAN_STEPS);
    const kb_steps periods = kb_steps_of(duration, def->period);
    *count = periods.whole + 1 + (periods.rest > 0);
    return KB_OK;
}

static void hold_edge(sampler *s, size_t edge)
{
    s->edge = edge;
    if (edge < s->plan.edge_count)
        kb_replay_hold(s->replay, kb_plan_control(&s->plan, edge), s->plan.durations[edge]);
}

/* The state at a time that is not before the last one. */
static const double *state_at(sampler *s, double time)
{
    kb_replay *replay = s->replay;
    const double time_step = replay->problem->time_step, slip = 1e-9 * time_step;
    while (s->edge < s->plan.edge_count) {
        const bool ends = replay->start_seconds + replay->duration <= time + slip;
        if (!ends && replay->seconds + time_step > time + slip)
            break;
        if (kb_replay_step(replay))
            continue;
        if (!ends) /* but for a sliver that is no step */
            return replay->state;
        hold_edge(s, s->edge + 1);
    }
    const double rest = time - replay->seconds;
    if (rest <= slip || s->edge == s->plan.edge_count)
        return replay->state;
    kb_replay_restart(s->branch, replay->state, replay->state_size);
    kb_replay_hold(s->branch, replay->control, rest);
    while (kb_replay_step(s->branch))
        continue;
    return s->branch->state;
}

static int earliest_first(const void *a, const void *b)
{
    return KB_ORDER(**(const double *const *)a, **(const double *const *)b);
}

static kb_status fill(sampler *s, const kb_sample_def *def, size_t count, kb_trajectory *result,
                      kb_error *error)
{
    const size_t state_size = s->replay->state_size, control_size = s->plan.control_size;
    double *times = kb_answer_array(result, count, sizeof *times);
    double *states = kb_answer_array(result, count, state_size * sizeof *states);
    double *controls = kb_answer_array(result, count, control_size * sizeof *controls);
    const double **order = kb_answer_array(result, count, sizeof *order);
    KB_TRY(kb_answer_status(result, error));
    *result =
        (kb_trajectory){count, state_size, control_size, times, states, controls, s->duration};

    for (size_t i = 0; i < count; i++) {
        const double periodic = i + 1 < count ? (double)i * def->period : s->duration;
        times[i] = fmin(def->period > 0 ? periodic : def->times[i], s->duration);
        order[i] = &times[i];
    }
    qsort((void *)order, count, sizeof *order, earliest_first);
    hold_edge(s, 0);
    for (size_t i = 0; i < count; i++) {
        const size_t row = (size_t)(order[i] - times);
        memcpy(states + row * state_size, state_at(s, times[row]), state_size * sizeof *states);
        for (size_t k = 0; k < control_size; k++)
            controls[row * control_size + k] = s->plan.edge_count > 0 ? s->replay->control[k] : NAN;
    }
    return KB_OK;
}

static kb_status sample(sampler *s, const kb_scenario *scenario, const kb_sample_def *def,
                        kb_trajectory *result, kb_error *error)
{
    const kb_problem *problem = &scenario->current.problem;
    size_t count;
    KB_TRY(kb_take_plan(problem, def->plan, &s->plan, error));
    KB_TRY(measure_plan(s, problem->time_step, error));
    KB_TRY(count_times(def, s->duration, &count, error));
    KB_TRY(kb_scenario_replay(scenario, &s->replay, error));
    KB_TRY(kb_scenario_replay(scenario, &s->branch, error));
    return fill(s, def, count, result, error);
}

kb_status kb_scenario_sample(const kb_scenario *scenario, const kb_sample_def *given,
                             kb_trajectory **trajectory, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(trajectory);
    KB_REQUIRE(scenario);
    KB_TAKE_DEF(kb_sample_def, def, given);
    KB_REQUIRE(def.plan);
    sampler s = {0};
    kb_trajectory *result = kb_answer_create(sizeof *result);
    kb_status status = result ? sample(&s, scenario, &def, result, error) : kb_fail_memory(error);
    kb_replay_destroy(s.branch);
    kb_replay_destroy(s.replay);
    kb_plan_free(&s.plan);
    *trajectory = kb_answer_finish(result, &status, error);
    return status;
}

void kb_trajectory_free(kb_trajectory *trajectory)
{
    kb_answer_free(trajectory);
}
