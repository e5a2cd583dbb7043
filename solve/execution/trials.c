#include "solve/execution/trials.h"

#include "core/base/distributions.h"
#include "core/search/via.h"
#include "physics/checker/transfer.h"
#include "solve/execution/truth.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each source of chance has its own, so that adding one leaves the others as they were. */
typedef enum stream { PARAMETERS, START, CONTROLS, SENSORS, CONTROLLER } stream;

struct kb_trials {
    const kb_resolved_problem *resolved;
    kb_files *files;
    const kb_trial_set *set;
    kb_feedback feedback;
    kb_truth truth;
    kb_tangent own; /* of the robot's own coordinates */
    double sensor_noise[KB_MAX_COORDINATES], start_noise[KB_MAX_COORDINATES]; /* on each axis */
    double *commands; /* the controller's, for each step */
};

static kb_random stream_of(const kb_trials *t, uint64_t index, stream which)
{
    return kb_random_seeded(kb_hash_number(t->set->seed, index), which);
}

static void add_noise(const kb_trials *t, const double *deviations, kb_random *random,
                      double *state)
{
    double change[KB_MAX_COORDINATES];
    for (size_t axis = 0; axis < t->own.size; axis++)
        change[axis] = deviations[axis] * kb_random_normal(random);
    kb_tangent_apply(&t->own, state, change, 1, state);
}

static kb_status read_deviations(const kb_trials *t, const kb_yaml *value, double *deviations,
                                 kb_error *error)
{
    const kb_problem *problem = &t->resolved->problem;
    const char *names[KB_MAX_COORDINATES + 1] = {0};
    size_t count = 0, name_of[KB_MAX_COORDINATES] = {0};
    for (size_t axis = 0; axis < t->own.size; axis++) {
        const size_t at = t->own.coordinates[axis];
        if (axis == 0 || at != t->own.coordinates[axis - 1])
            names[count++] =
                at == t->own.attitude ? "attitude" : problem->states.coordinates[at].name;
        name_of[axis] = count - 1;
    }
    const bool is_map = value && value->kind == KB_YAML_MAP;
    for (size_t i = 0, index; is_map && i < value->count; i++)
        KB_TRY(kb_yaml_name(value->keys[i], "coordinate", problem->robot->model->name,
                            kb_name_in_array, names, &index, error));
    for (size_t axis = 0; axis < t->own.size; axis++)
        KB_TRY(kb_yaml_number(is_map ? kb_yaml_get(value, names[name_of[axis]]) : value,
                              &deviations[axis], error));
    return KB_OK;
}

static kb_status build_truth(kb_trials *t, uint64_t index, kb_error *error)
{
    kb_random random = stream_of(t, index, PARAMETERS);
    return kb_truth_build(&t->truth, t->resolved, &t->feedback.nominal.problem, t->files, t->set,
                          kb_random_bits(&random), error);
}

static kb_status prepare(kb_trials *t, const kb_plan *plan, kb_error *error)
{
    const kb_problem *problem = &t->resolved->problem;
    kb_space own = problem->states;
    own.size = kb_own_size(problem);
    t->own = kb_tangent_of(&own);
    KB_TRY(read_deviations(t, t->set->sensor_noise, t->sensor_noise, error));
    KB_TRY(read_deviations(t, t->set->start_noise, t->start_noise, error));
    KB_TRY(kb_feedback_init(&t->feedback, t->resolved, plan, &t->set->controller, error));
    t->commands = calloc(t->feedback.steps.count + 1, problem->controls.size * sizeof(double));
    return t->commands ? build_truth(t, 0, error) : kb_fail_memory(error);
}

kb_status kb_trials_create(const kb_resolved_problem *resolved, kb_files *files,
                           const kb_plan *plan, const kb_trial_set *set, kb_trials **trials,
                           kb_error *error)
{
    kb_trials *t = calloc(1, sizeof *t);
    if (!t)
        return kb_fail_memory(error);
    t->resolved = resolved;
    t->files = files;
    t->set = set;
    const kb_status status = prepare(t, plan, error);
    if (status == KB_OK)
        *trials = t;
    else
        kb_trials_free(t);
    return status;
}

void kb_trials_free(kb_trials *t)
{
    if (!t)
        return;
    free(t->commands);
    kb_truth_free(&t->truth);
    kb_feedback_free(&t->feedback);
    free(t);
}

kb_status kb_trials_check(const kb_resolved_problem *resolved, kb_files *files,
                          const kb_trial_set *set, kb_error *error)
{
    const kb_plan empty = {.control_size = resolved->problem.controls.size,
                           .state_size = resolved->problem.states.size};
    kb_trials *t = NULL;
    const kb_status status = kb_trials_create(resolved, files, &empty, set, &t, error);
    kb_trials_free(t);
    return status;
}

/* A displaced start stays within the bounds. It may touch an obstacle, and fail at once. */
static void place_at_start(kb_trials *t, uint64_t index)
{
    const kb_problem *problem = &t->truth.problem;
    kb_replay *replay = t->truth.replay;
    if (!t->set->start_noise) {
        kb_replay_restart(replay, t->truth.start, replay->state_size);
        return;
    }
    kb_random random = stream_of(t, index, START);
    double state[KB_MAX_COORDINATES];
    memcpy(state, t->truth.start, problem->states.size * sizeof *state);
    add_noise(t, t->start_noise, &random, state);
    for (size_t i = 0; i < kb_own_size(problem); i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        if (c->kind == KB_LINEAR)
            state[i] = fmin(fmax(state[i], c->min), c->max);
    }
    if (problem->robot->model->derive)
        problem->robot->model->derive(problem->robot, state);
    kb_replay_restart(replay, state, problem->states.size);
}

/* Whether the trial is over. */
static bool judge(kb_replay *replay, kb_trial_outcome *outcome)
{
    kb_error why;
    outcome->seconds = replay->seconds;
    const bool faulty = kb_replay_fault(replay, &why);
    if (!replay->blown_up)
        outcome->least_clearance =
            fmin(outcome->least_clearance, fmax(kb_replay_clearance(replay), 0));
    if (faulty)
        snprintf(outcome->reason, sizeof outcome->reason, "%.255s", why.message);
    else
        outcome->arrived = kb_problem_goal_at(replay->problem, replay->state) >= 0;
    return faulty || outcome->arrived;
}

static void command(kb_trials *t, size_t period, kb_random *sensors, double *control)
{
    double sensed[KB_MAX_COORDINATES];
    memcpy(sensed, t->truth.replay->state, t->own.state_size * sizeof *sensed);
    if (t->set->sensor_noise)
        add_noise(t, t->sensor_noise, sensors, sensed);
    const kb_reference *periods = &t->feedback.periods;
    kb_feedback_control(&t->feedback, periods->times[period], periods->seconds[period], sensed,
                        control);
}

/* What the motors do in a step. Until the first command reaches them, it is the plan's first. */
static void actuate(const kb_trials *t, size_t step, kb_random *noise, double *control)
{
    const kb_reference *steps = &t->feedback.steps;
    const kb_space *space = &t->truth.problem.controls;
    const double sent = steps->times[step] - t->set->delay;
    const size_t given = t->set->delay > 0 ? kb_reference_find(steps, sent) : step;
    memcpy(control,
           sent < -1e-6 * steps->seconds[0]
               ? steps->controls
               : t->commands + (given < step ? given : step) * space->size,
           space->size * sizeof *control);
    for (size_t i = 0; t->set->noise > 0 && i < space->size; i++) {
        const kb_coordinate *c = &t->feedback.nominal.problem.controls.coordinates[i];
        control[i] += t->set->noise * (c->max - c->min) * kb_random_normal(noise);
    }
    kb_space_clamp(space, control);
}

static void explain_miss(const kb_replay *replay, double nearest, kb_trial_outcome *outcome)
{
    const size_t passed = kb_via_passed(replay->problem, replay->state);
    if (passed < replay->problem->via_count)
        snprintf(outcome->reason, sizeof outcome->reason,
                 "runs out of time: it missed via region %zu of %zu", passed + 1,
                 replay->problem->via_count);
    else
        snprintf(outcome->reason, sizeof outcome->reason,
                 "runs out of time: at its nearest it was %.3g outside the goal", nearest);
}

static void drive(kb_trials *t, uint64_t index, kb_trial_outcome *outcome)
{
    const kb_reference *steps = &t->feedback.steps, *periods = &t->feedback.periods;
    const size_t size = steps->control_size;
    kb_replay *replay = t->truth.replay;
    kb_random noise = stream_of(t, index, CONTROLS), sensors = stream_of(t, index, SENSORS);
    double nearest = kb_problem_goal_distance(replay->problem, replay->state);
    bool over = judge(replay, outcome);
    for (size_t step = 0, period = 0; !over && step < steps->count; step++) {
        double *commanded = t->commands + step * size, control[KB_MAX_COORDINATES];
        if (period < periods->count && steps->times[step] >= periods->times[period]) {
            command(t, period++, &sensors, commanded);
        } else {
            memcpy(commanded, commanded - size, size * sizeof *control);
        }
        actuate(t, step, &noise, control);
        kb_replay_hold(replay, control, steps->seconds[step]);
        while (!over && kb_replay_step(replay))
            over = judge(replay, outcome);
        nearest = fmin(nearest, kb_problem_goal_distance(replay->problem, replay->state));
        if (!replay->blown_up && step < steps->end) {
            double target[KB_MAX_COORDINATES];
            kb_feedback_target(&t->feedback, replay->seconds, target);
            outcome->tracking_error =
                fmax(outcome->tracking_error, kb_path_gap(replay->problem, target, replay->state));
        }
    }
    if (!over)
        explain_miss(replay, nearest, outcome);
}

kb_status kb_trials_run(kb_trials *t, uint64_t index, kb_trial_outcome *outcome, kb_error *error)
{
    if (t->set->draws_parameters)
        KB_TRY(build_truth(t, index, error));
    *outcome = (kb_trial_outcome){.least_clearance = INFINITY};
    memcpy(outcome->drawn, t->truth.drawn, sizeof outcome->drawn);
    place_at_start(t, index);
    kb_feedback_reset(&t->feedback, stream_of(t, index, CONTROLLER));
    drive(t, index, outcome);
    return KB_OK;
}

void kb_trial_totals_add(kb_trial_totals *totals, const kb_trial_outcome *outcome)
{
    totals->least_clearance = totals->trials++ == 0
                                  ? outcome->least_clearance
                                  : fmin(totals->least_clearance, outcome->least_clearance);
    totals->succeeded += outcome->arrived;
    totals->max_tracking_error = fmax(totals->max_tracking_error, outcome->tracking_error);
    totals->mean_tracking_error +=
        (outcome->tracking_error - totals->mean_tracking_error) / (double)totals->trials;
}
