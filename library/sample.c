/* A plan's states and controls at any times. */
#include "library/scenario.h"

#include "core/base/sort.h"
#include "physics/checker/plan_sampler.h"

#include <stdlib.h>

static kb_status count_times(const kb_plan_sampler *s, const kb_sample_def *def, size_t *count,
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
    return kb_plan_sampler_count(s, def->period, count, error);
}

static int earliest_first(const void *a, const void *b)
{
    return KB_ORDER(**(const double *const *)a, **(const double *const *)b);
}

static kb_status fill(kb_plan_sampler *s, const kb_sample_def *def, size_t count,
                      kb_trajectory *result, kb_error *error)
{
    const size_t state_size = s->replay->state_size, control_size = s->plan->control_size;
    double *times = kb_answer_array(result, count, sizeof *times);
    double *states = kb_answer_array(result, count, state_size * sizeof *states);
    double *controls = kb_answer_array(result, count, control_size * sizeof *controls);
    const double **order = kb_answer_array(result, count, sizeof *order);
    KB_TRY(kb_answer_status(result, error));
    *result =
        (kb_trajectory){count, state_size, control_size, times, states, controls, s->duration};

    for (size_t i = 0; i < count; i++) {
        times[i] = def->period > 0 ? kb_plan_sampler_time(s, def->period, i, count)
                                   : fmin(def->times[i], s->duration);
        order[i] = &times[i];
    }
    qsort((void *)order, count, sizeof *order, earliest_first);
    for (size_t i = 0; i < count; i++) {
        const size_t row = (size_t)(order[i] - times);
        memcpy(states + row * state_size, kb_plan_sampler_state(s, times[row]),
               state_size * sizeof *states);
        for (size_t k = 0; k < control_size; k++)
            controls[row * control_size + k] =
                s->plan->edge_count > 0 ? s->replay->control[k] : NAN;
    }
    return KB_OK;
}

static kb_status sample(kb_plan_sampler *s, const kb_scenario *scenario, const kb_sample_def *def,
                        kb_trajectory *result, kb_error *error)
{
    const kb_plan *plan = s->plan;
    size_t count = 0;
    KB_TRY(kb_check_numbers(plan->durations, plan->edge_count, 1, "durations", error));
    KB_TRY(
        kb_check_numbers(plan->controls, plan->edge_count, plan->control_size, "controls", error));
    KB_TRY(kb_scenario_replay(scenario, &s->replay, error));
    KB_TRY(kb_scenario_replay(scenario, &s->branch, error));
    KB_TRY(kb_plan_sampler_begin(s, error));
    KB_TRY(count_times(s, def, &count, error));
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
    kb_plan plan = {0};
    kb_plan_sampler s = {.plan = &plan};
    kb_trajectory *result = kb_answer_create(sizeof *result);
    kb_status status = result ? kb_take_plan(&scenario->current.problem, def.plan, &plan, error)
                              : kb_fail_memory(error);
    if (status == KB_OK)
        status = sample(&s, scenario, &def, result, error);
    kb_replay_destroy(s.branch);
    kb_replay_destroy(s.replay);
    kb_plan_free(&plan);
    *trajectory = kb_answer_finish(result, &status, error);
    return status;
}

void kb_trajectory_free(kb_trajectory *trajectory)
{
    kb_answer_free(trajectory);
}
