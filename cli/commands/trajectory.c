#include "cli/given_plan.h"
#include "cli/joint_trajectory.h"
#include "cli/plugin_option.h"
#include "cli/tables.h"
#include "cli/terminal.h"
#include "physics/checker/transfer.h"
#include "problems/files/scalars.h"
#include "solve/execution/lqr.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ROWS = 1000000 };

typedef enum format { CSV, JSON, ROS, ROS_1 } format;
static const char *const formats[] = {"csv", "json", "ros", "ros1", NULL};

typedef struct session {
    kb_call *call;
    kb_given_plan given;
    const kb_problem *problem;
    kb_plan_sampler sampler;
    size_t format, rows;
    double period;
    double *times, *states, *controls; /* a row each */
    double *gains;                     /* a matrix for each row, with so many columns; or NULL */
    size_t axes;
    kb_table table;
} session;

static kb_status read_options(session *s, kb_error *error)
{
    const char *name = kb_call_option(s->call, "format"), *period = kb_call_option(s->call, "dt");
    if (name)
        KB_TRY(kb_parse_name(name, "format", NULL, kb_name_in_array, formats, &s->format, error));
    if (s->format >= ROS && kb_call_flag(s->call, "gains"))
        return kb_fail(error, KB_BAD_INPUT, "a JointTrajectory has no gains; use csv or json");
    s->period = s->problem->time_step;
    kb_status status = period ? kb_parse_duration(period, &s->period, error) : KB_OK;
    if (status == KB_OK && !(s->period > 0 && isfinite(s->period)))
        status = kb_fail(error, KB_BAD_INPUT, "it must be above 0");
    if (status == KB_OK && s->sampler.duration / s->period > MAX_ROWS)
        status = kb_fail(error, KB_BAD_INPUT, "%g s gives more than the limit of %d rows",
                         s->period, MAX_ROWS);
    if (status != KB_OK)
        kb_error_prefix(error, "--dt: ");
    return status;
}

static kb_status warn_if_invalid(session *s, kb_error *error)
{
    const kb_engine *engine = s->given.resolved->engine;
    const kb_plan *plan = &s->given.plan;
    kb_verdict verdict;
    kb_drift drift;
    KB_TRY(kb_warn_of_origin(&s->given)
               ? kb_check_transfer(s->problem, engine, plan, &verdict, &drift, error)
               : kb_check_plan(s->problem, engine, plan, &verdict, error));
    if (!verdict.valid) {
        kb_warn("the plan is invalid: at t = %.9g s, %s", verdict.seconds, verdict.reason);
        s->call->answer = KB_EXIT_NEGATIVE;
    }
    return KB_OK;
}

static bool has_column(const kb_table *table, const char *name)
{
    for (size_t i = 0; i < table->cell_count; i++) {
        if (kb_compare_names(table->cells[i].bytes, name) == 0)
            return true;
    }
    return false;
}

/* Frees the name, to which `suffix` is added while it is taken. */
static void add_column(kb_table *table, kb_text *name, const char *suffix)
{
    while (!name->failed && has_column(table, kb_text_string(name)))
        kb_text_printf(name, "%s", suffix);
    kb_table_printf(table, "%s", kb_text_string(name));
    table->failed |= name->failed;
    kb_text_free(name);
}

static void name_columns(session *s)
{
    const kb_space *states = &s->problem->states, *controls = &s->problem->controls;
    s->table.column_count = 1 + kb_own_size(s->problem) + controls->size * (1 + s->axes);
    kb_table_printf(&s->table, "t");
    for (size_t i = 0; i < kb_own_size(s->problem); i++)
        kb_table_printf(&s->table, "%s", states->coordinates[i].name);
    for (size_t i = 0; i < controls->size; i++) {
        kb_text name = {0};
        kb_text_printf(&name, "%s", controls->coordinates[i].name);
        add_column(&s->table, &name, "_control");
    }
    const kb_tangent tangent = kb_tangent_of(states);
    for (size_t i = 0; i < controls->size * s->axes; i++) {
        const size_t axis = i % s->axes, at = tangent.coordinates[axis];
        kb_text name = {0};
        kb_text_printf(&name, "K_%s_%s", controls->coordinates[i / s->axes].name,
                       at == tangent.attitude ? (const char *[]){"rx", "ry", "rz"}[axis - at]
                                              : states->coordinates[at].name);
        add_column(&s->table, &name, "_gain");
    }
}

static void add_numbers(kb_table *table, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        kb_table_add(table, kb_value_real(numbers[i]));
}

static kb_status sample(session *s, kb_error *error)
{
    const size_t states = s->problem->states.size, controls = s->problem->controls.size;
    KB_TRY(kb_plan_sampler_count(&s->sampler, s->period, &s->rows, error));
    s->times = calloc(s->rows, (1 + states + controls) * sizeof *s->times);
    if (!s->times)
        return kb_fail_memory(error);
    s->states = s->times + s->rows;
    s->controls = s->states + s->rows * states;
    for (size_t row = 0; row < s->rows; row++) {
        s->times[row] = kb_plan_sampler_time(&s->sampler, s->period, row, s->rows);
        memcpy(s->states + row * states, kb_plan_sampler_state(&s->sampler, s->times[row]),
               states * sizeof(double));
        memcpy(s->controls + row * controls, s->sampler.replay->control, controls * sizeof(double));
    }
    if (!kb_call_flag(s->call, "gains"))
        return KB_OK;
    return kb_gains_along(s->given.resolved, s->rows, s->times, s->states, states, s->controls,
                          &s->gains, &s->axes, error);
}

static kb_status print_table(session *s, kb_error *error)
{
    const size_t states = s->problem->states.size, controls = s->problem->controls.size;
    KB_TRY(sample(s, error));
    name_columns(s);
    for (size_t row = 0; row < s->rows; row++) {
        add_numbers(&s->table, s->times + row, 1);
        add_numbers(&s->table, s->states + row * states, kb_own_size(s->problem));
        add_numbers(&s->table, s->controls + row * controls, controls);
        if (s->gains)
            add_numbers(&s->table, s->gains + row * controls * s->axes, controls * s->axes);
    }
    return kb_print_table(&s->table, s->format == JSON ? KB_FORMAT_JSON : KB_FORMAT_CSV, error);
}

static kb_status perform(session *s, kb_error *error)
{
    KB_TRY(kb_call_plan(s->call, true, &s->given, error));
    KB_TRY(kb_given_plan_can_be_followed(&s->given, error));
    const kb_engine *engine = s->given.resolved->engine;
    s->problem = &s->given.resolved->problem;
    s->sampler.plan = &s->given.plan;
    KB_TRY(engine->create_replay(s->problem, &s->sampler.replay, error));
    KB_TRY(engine->create_replay(s->problem, &s->sampler.branch, error));
    KB_TRY(kb_plan_sampler_begin(&s->sampler, error));
    KB_TRY(read_options(s, error));
    KB_TRY(warn_if_invalid(s, error));
    return s->format < ROS
               ? print_table(s, error)
               : kb_print_joint_trajectory(&s->sampler, s->period, s->format == ROS_1, error);
}

static kb_status trajectory(kb_call *call, kb_error *error)
{
    session s = {.call = call};
    const kb_status status = perform(&s, error);
    kb_table_free(&s.table);
    free(s.gains);
    free(s.times);
    kb_replay_destroy(s.sampler.branch);
    kb_replay_destroy(s.sampler.replay);
    kb_given_plan_free(&s.given);
    return status;
}

KB_COMMAND(trajectory) = {
    .name = "trajectory",
    .summary = "print a plan's states and controls at a fixed rate",
    .description = "Replays a plan, and prints the time, the state and the control at every "
                   "multiple of a period and at the plan's end. Exits with 1, after a warning, if "
                   "the plan is invalid.",
    .arguments = {{"PROBLEM", .help = "a built-in problem, or a file"},
                  {"PLAN", .help = "a plan, or a CSV of controls; - is standard input"}},
    .options = {{"dt", 0, "S", .help = "the period, such as 0.01 or 10ms; by default time_step"},
                {"gains", .help = "add the gains of lqr, as the columns K_CONTROL_STATE"},
                {"format", 0, "FORMAT",
                 .help = "csv (the default), json, or for an arm ros or ros1: a JointTrajectory"},
                {"engine", 0, "ENGINE", .help = "replay on this engine, not the problem's"},
                KB_PLUGIN_OPTION},
    .example = "kinobench solve car-walls -o plan.json\n"
               "kinobench trajectory car-walls plan.json --dt 10ms > trajectory.csv",
    .run = trajectory,
};
