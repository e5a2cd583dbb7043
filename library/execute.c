/* Controllers, and trials of a caller's plan. */
#include "library/scenario.h"

#include "problems/yaml/overrides.h"
#include "solve/execution/trials.h"

#include <stdlib.h>

struct kb_controller {
    kb_scenario *scenario;
    uint64_t seed;
    kb_feedback feedback;
};

static kb_status take_finite_plan(const kb_problem *problem, const kb_plan_def *given,
                                  kb_plan *plan, kb_error *error)
{
    KB_TRY(kb_take_plan(problem, given, plan, error));
    KB_TRY(kb_check_numbers(plan->durations, plan->edge_count, 1, "durations", error));
    return kb_check_numbers(plan->controls, plan->edge_count, plan->control_size, "controls",
                            error);
}

static kb_status build(kb_controller *c, const kb_scenario *scenario, const kb_controller_def *def,
                       kb_plan *plan, kb_document *scratch, kb_error *error)
{
    const kb_yaml *map = NULL;
    kb_feedback_choice choice;
    KB_TRY(kb_parse_map(scratch, "parameters", def->parameters, &map, error));
    if (def->controller)
        KB_TRY(kb_yaml_set_text(scratch, &map, "use", def->controller, &(kb_yaml){0}, error));
    KB_TRY(kb_read_feedback(map, &choice, error));
    KB_TRY(kb_scenario_copy(scenario, &c->scenario, error));
    KB_TRY(take_finite_plan(&scenario->current.problem, def->plan, plan, error));
    KB_TRY(kb_feedback_init(&c->feedback, &c->scenario->current, plan, &choice, error));
    c->seed = def->seed;
    kb_feedback_reset(&c->feedback, kb_random_seeded(c->seed, 0));
    return KB_OK;
}

kb_status kb_controller_create(const kb_scenario *scenario, const kb_controller_def *given,
                               kb_controller **controller, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(controller);
    KB_REQUIRE(scenario);
    KB_TAKE_DEF(kb_controller_def, def, given);
    KB_REQUIRE(def.plan);
    kb_plan plan = {0};
    kb_document scratch = {0};
    kb_controller *made = calloc(1, sizeof *made);
    const kb_status status =
        made ? build(made, scenario, &def, &plan, &scratch, error) : kb_fail_memory(error);
    kb_document_free(&scratch);
    kb_plan_free(&plan);
    if (status == KB_OK)
        *controller = made;
    else
        kb_controller_free(made);
    return status;
}

void kb_controller_free(kb_controller *controller)
{
    if (!controller)
        return;
    kb_feedback_free(&controller->feedback);
    kb_scenario_free(controller->scenario);
    free(controller);
}

kb_status kb_controller_control(kb_controller *controller, double time, const double *state,
                                size_t state_size, double *control, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE(controller);
    KB_REQUIRE(control);
    const kb_scenario *scenario = controller->scenario;
    const kb_problem *problem = &scenario->current.problem;
    kb_feedback *feedback = &controller->feedback;
    KB_TRY(kb_check_loan(scenario, error));
    if (!(time >= 0 && time <= KB_MAX_TIME))
        return kb_fail(error, KB_BAD_INPUT, "the time must be from 0 to %g s, not %g", KB_MAX_TIME,
                       time);
    double named[KB_MAX_COORDINATES], sensed[KB_MAX_COORDINATES];
    if (state && state_size == kb_own_size(problem)) {
        memcpy(named, problem->start, sizeof named);
        state = memcpy(named, state, state_size * sizeof *state);
        state_size = problem->states.size;
    }
    KB_TRY(kb_check_states(scenario, state, 1, state_size, "state", error));
    kb_take_state(&problem->states, state, problem->states.size, sensed);
    if (time < feedback->time)
        kb_feedback_reset(feedback, kb_random_seeded(controller->seed, 0));
    kb_feedback_control(feedback, time, feedback->period, sensed, control);
    return KB_OK;
}

typedef struct session {
    kb_plan plan;
    kb_document document;
    kb_trial_set set;
    kb_trials *trials;
} session;

static kb_status run_trials(session *s, const volatile bool *cancel, kb_execution *result,
                            kb_error *error)
{
    const size_t count = s->set.trials, width = s->set.parameters ? s->set.parameters->count : 0;
    bool *arrived = kb_answer_array(result, count, sizeof *arrived);
    double *numbers = kb_answer_array(result, count, (3 + width) * sizeof *numbers);
    const char **texts = kb_answer_array(result, count + width, sizeof *texts);
    KB_TRY(kb_answer_status(result, error));
    double *errors = numbers + count, *clearances = errors + count, *drawn = clearances + count;
    *result = (kb_execution){count,      0,     arrived, numbers,       errors,
                             clearances, texts, width,   texts + count, drawn};
    for (size_t k = 0; k < width; k++)
        texts[count + k] = kb_answer_text(result, s->set.parameters->keys[k]->text);

    for (size_t i = 0; i < count; i++) {
        if (kb_is_cancelled(cancel))
            return kb_fail(error, KB_FAILED, "the trials were cancelled");
        kb_trial_outcome outcome;
        KB_TRY(kb_trials_run(s->trials, i, &outcome, error));
        result->succeeded += arrived[i] = outcome.arrived;
        numbers[i] = outcome.seconds;
        errors[i] = outcome.tracking_error;
        clearances[i] = outcome.least_clearance;
        texts[i] = outcome.arrived ? NULL : kb_answer_text(result, outcome.reason);
        memcpy(drawn + i * width, outcome.drawn, width * sizeof *drawn);
    }
    return KB_OK;
}

static kb_status execute(session *s, const kb_scenario *scenario, const kb_execute_def *def,
                         kb_execution *result, kb_error *error)
{
    const kb_yaml *map = NULL;
    kb_loaded *loaded = scenario->loaded;
    KB_TRY(kb_check_loan(scenario, error));
    KB_TRY(kb_parse_map(&s->document, "yaml", def->yaml, &map, error));
    KB_TRY(kb_read_trial_set(&s->document, map, &s->set, error));
    KB_TRY(take_finite_plan(&scenario->current.problem, def->plan, &s->plan, error));

    const bool reads_files = s->set.parameters || s->set.set;
    if (reads_files && !loaded->resolved)
        return kb_fail(error, KB_BAD_INPUT,
                       "a planner's own scenario was read from no files, so its trials cannot "
                       "change `parameters` or `set`");
    if (reads_files) {
        pthread_mutex_lock(&loaded->lock);
        loaded->files.dynamics = loaded->dynamics.robot ? &loaded->dynamics : NULL;
    }
    kb_status status =
        kb_trials_create(&scenario->current, &loaded->files, &s->plan, &s->set, &s->trials, error);
    if (status == KB_OK)
        status = run_trials(s, def->cancel, result, error);
    if (reads_files) {
        loaded->files.dynamics = NULL;
        pthread_mutex_unlock(&loaded->lock);
    }
    return status;
}

kb_status kb_scenario_execute(const kb_scenario *scenario, const kb_execute_def *given,
                              kb_execution **execution, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(execution);
    KB_REQUIRE(scenario);
    KB_TAKE_DEF(kb_execute_def, def, given);
    KB_REQUIRE(def.plan);
    session s = {0};
    kb_execution *result = kb_answer_create(sizeof *result);
    kb_status status = result ? execute(&s, scenario, &def, result, error) : kb_fail_memory(error);
    kb_trials_free(s.trials);
    kb_document_free(&s.document);
    kb_plan_free(&s.plan);
    *execution = kb_answer_finish(result, &status, error);
    return status;
}

void kb_execution_free(kb_execution *execution)
{
    kb_answer_free(execution);
}
