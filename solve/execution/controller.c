#include "solve/execution/controller.h"

#include "core/base/json.h"
#include "problems/yaml/parameters.h"

#include <string.h>

const char *const kb_feedback_names[] = {"none", "lqr", "mppi", NULL};

typedef struct settings {
    double period, effort, pace;
} settings;

#define REGULATOR_PARAMETERS                                                                       \
    {KB_PARAMETER(settings, period),                                                               \
     KB_REAL,                                                                                      \
     0,                                                                                            \
     0,                                                                                            \
     60,                                                                                           \
     .is_duration = true,                                                                          \
     .help = "between its controls, in s; 0 derives it"},                                          \
    {                                                                                              \
        KB_PARAMETER(settings, effort), KB_POSITIVE, 1, 0, 1e12,                                   \
            .help = "a factor on the cost of corrections; more is gentler"                         \
    }

static const kb_parameter none_parameters[] = {{0}};
static const kb_parameter lqr_parameters[] = {
    REGULATOR_PARAMETERS,
    {KB_PARAMETER(settings, pace), KB_REAL, 0.5, 0, 1,
     .help = "the share by which it may run through the plan faster or slower"},
    {0},
};
static const kb_parameter mppi_parameters[] = {
    REGULATOR_PARAMETERS,
    {KB_PARAMETER(kb_mppi_settings, samples), KB_INTEGER, 16, 4, KB_MAX_BATCH,
     .help = "rollouts for each control"},
    {KB_PARAMETER(kb_mppi_settings, knots), KB_INTEGER, 6, 1, KB_MAX_KNOTS,
     .help = "periods that a rollout looks ahead"},
    {KB_PARAMETER(kb_mppi_settings, noise), KB_POSITIVE, 0.5, 0, 10,
     .help = "the largest change to a control, as a share of its range"},
    {KB_PARAMETER(kb_mppi_settings, temperature), KB_REAL, 0.3, 0, 100,
     .help = "of the rollouts' weights, as a share of their mean excess cost"},
    {0},
};
static const kb_parameter *const declarations[] = {none_parameters, lqr_parameters,
                                                   mppi_parameters};

kb_status kb_read_feedback(const kb_yaml *value, kb_feedback_choice *choice, kb_error *error)
{
    const bool is_map = value && value->kind == KB_YAML_MAP;
    size_t kind = KB_LQR;
    KB_TRY(kb_yaml_name(is_map ? kb_yaml_get(value, "use") : value, "controller", NULL,
                        kb_name_in_array, kb_feedback_names, &kind, error));
    choice->kind = (kb_feedback_kind)kind;
    for (size_t i = 0, index; is_map && i < value->count; i++) {
        if (kb_compare_names(value->keys[i]->text, "use") != 0)
            KB_TRY(kb_yaml_name(value->keys[i], "parameter", kb_feedback_names[kind],
                                kb_parameter_name_at, declarations[kind], &index, error));
    }
    return kb_read_parameter_members(is_map ? value : NULL, declarations[kind], choice->parameters,
                                     error);
}

void kb_write_feedback(kb_text *json, const char *key, const kb_feedback_choice *choice)
{
    kb_json_raw(json, key, "{");
    kb_json_string(json, "use", kb_feedback_names[choice->kind]);
    kb_write_parameter_members(json, declarations[choice->kind], choice->parameters);
    kb_json_close(json, "}");
}

/* One step shows little of what a wheel's control does through its contact, and rollouts must reach
 * some way ahead. */
static double derived_period(const kb_feedback *f)
{
    const kb_plant *plant = &f->nominal.plant;
    const kb_problem *problem = plant->problem;
    const double longest_edge = problem->max_steps * problem->time_step;
    if (!plant->exact && problem->mobility.follows_ground)
        return fmin(longest_edge / 7, plant->time_scale);
    return f->kind == KB_MPPI ? plant->time_scale / 8 : problem->time_step;
}

kb_status kb_feedback_init(kb_feedback *f, const kb_resolved_problem *resolved, const kb_plan *plan,
                           const kb_feedback_choice *choice, kb_error *error)
{
    const kb_parameter *declared = declarations[choice->kind];
    const settings s = KB_BIND(settings, declared, choice->parameters);
    const double pace = resolved->problem.time_at ? 0 : s.pace; /* moving obstacles do not wait */
    *f = (kb_feedback){choice->kind,
                       .lqr = {s.effort, pace, .keeps_values = choice->kind == KB_MPPI}};
    KB_TRY(kb_nominal_init(&f->nominal, resolved, error));
    KB_TRY(kb_reference_of_plan(&f->steps, &f->nominal, plan, error));
    const double period = s.period > 0 ? s.period : derived_period(f);
    KB_TRY(kb_reference_coarsen(&f->periods, &f->steps, &f->nominal.problem, period, s.period > 0,
                                error));
    f->period = s.period > 0 ? s.period : resolved->problem.time_step;
    if (f->kind != KB_OPEN_LOOP)
        KB_TRY(kb_lqr_solve(&f->lqr, &f->nominal, &f->periods, error));
    if (f->kind != KB_MPPI)
        return KB_OK;
    f->mppi = (kb_receding){KB_BIND(kb_mppi_settings, declared, choice->parameters), &f->nominal,
                            &f->periods, .lqr = &f->lqr};
    return kb_receding_create(&f->mppi, error);
}

void kb_feedback_free(kb_feedback *f)
{
    kb_receding_free(&f->mppi);
    kb_lqr_free(&f->lqr);
    kb_reference_free(&f->periods);
    kb_reference_free(&f->steps);
    kb_nominal_free(&f->nominal);
}

void kb_feedback_reset(kb_feedback *f, kb_random random)
{
    f->time = f->lag = f->pace = 0;
    kb_receding_reset(&f->mppi, random);
}

static double phase_at(const kb_feedback *f, double time)
{
    return time - (f->lag - f->pace * (time - f->time));
}

void kb_feedback_target(const kb_feedback *f, double time, double *state)
{
    const kb_reference *steps = &f->steps;
    const double phase = phase_at(f, time);
    const size_t step = kb_reference_find(steps, phase);
    const double share = (phase - steps->times[step]) / steps->seconds[step];
    kb_tangent_blend(&f->nominal.plant.tangent, kb_reference_state(steps, step),
                     kb_reference_state(steps, step + 1), fmin(fmax(share, 0), 1), state);
}

/* The plan must still end within the overtime. */
static void limit_pace(kb_feedback *f, double seconds)
{
    const double allowed = 0.9 * KB_OVERTIME * f->steps.times[f->steps.end];
    f->lqr.min[f->lqr.controls] = fmin(fmax((f->lag - allowed) / seconds, -f->lqr.pace), 0);
}

/* For a control that is held for so many seconds. */
static void correct(kb_feedback *f, double seconds, const double *sensed, double *inputs)
{
    const kb_problem *problem = &f->nominal.problem;
    double target[KB_MAX_COORDINATES], state[KB_MAX_COORDINATES], deviation[KB_MAX_COORDINATES];
    kb_feedback_target(f, f->time, target);
    memcpy(state, target, problem->states.size * sizeof *state);
    memcpy(state, sensed, kb_own_size(problem) * sizeof *state);
    kb_tangent_between(&f->nominal.plant.tangent, target, state, deviation);

    const size_t period = kb_reference_find(&f->periods, f->time - f->lag);
    kb_lqr_correct(&f->lqr, period, deviation, inputs);
    limit_pace(f, seconds);
    kb_lqr_limit(&f->lqr, period, inputs);
    const double left = f->periods.times[period + 1] - f->time;
    if (f->kind == KB_MPPI && left > 0 && kb_space_violation(&problem->states, state) < 0)
        kb_receding_correct(&f->mppi, period, left, state, deviation, inputs);
}

void kb_feedback_control(kb_feedback *f, double time, double seconds, const double *sensed,
                         double *control)
{
    const kb_space *controls = &f->nominal.problem.controls;
    double inputs[KB_MAX_INPUTS] = {0};
    f->lag = time < f->time ? 0 : time - phase_at(f, time);
    f->time = time;
    if (f->steps.count > 0) {
        kb_reference_mean_control(&f->steps, time - f->lag, seconds, inputs);
        if (f->kind != KB_OPEN_LOOP)
            correct(f, seconds, sensed, inputs);
    }
    f->pace = inputs[controls->size];
    memcpy(control, inputs, controls->size * sizeof *control);
    kb_space_clamp(controls, control);
}
