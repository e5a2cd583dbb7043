/* One run, as the program's processes do it, but in the caller's. */
#include "library/scenario.h"

#include "problems/keys/plugins.h"
#include "problems/plan_file.h"
#include "solve/experiment.h"
#include "solve/run.h"

#include <stdlib.h>

typedef struct solution {
    kb_solution shown;
    kb_plan plan;
    kb_text json;
} solution;

static kb_status settle(kb_scenario *scenario, const kb_solve_def *def, kb_document *scratch,
                        kb_experiment *experiment, kb_error *error)
{
    const kb_yaml name = {KB_YAML_SCALAR, .text = def->planner ? def->planner : "sst"};
    const kb_yaml *parameters = NULL;
    if (!(def->seconds >= 0 && isfinite(def->seconds)))
        return kb_fail(error, KB_BAD_INPUT, "a run cannot take %g seconds", def->seconds);
    const bool limited = def->seconds > 0 || def->iterations > 0 || def->steps > 0;
    *experiment = (kb_experiment){.problem = scenario->resolved,
                                  .planner = name.text,
                                  .budget = {.seconds = limited ? def->seconds : 1,
                                             .iterations = def->iterations,
                                             .steps = def->steps,
                                             .stop_first = def->stop_first}};
    KB_TRY(kb_read_planner_name(&scenario->files, &name, &experiment->algorithm, error));
    KB_TRY(kb_parse_map(scratch, "parameters", def->parameters, &parameters, error));
    return kb_experiment_settle(experiment, parameters, scratch, error);
}

static kb_status collect(const kb_resolved_problem *resolved, const kb_run *run, solution *s,
                         kb_error *error)
{
    const kb_round *round = kb_run_round(run);
    kb_error why;
    const kb_run_status outcome = kb_run_outcome(run, &why);
    if (outcome == KB_RUN_INVALID) {
        *error = why;
        return KB_FAILED;
    }
    s->shown = (kb_solution){.solved = outcome == KB_RUN_SOLVED,
                             .cost = INFINITY,
                             .goal_distance = round->goal_distance,
                             .seconds = round->seconds,
                             .iterations = round->progress.iterations,
                             .steps = round->progress.steps,
                             .nodes = round->progress.nodes};
    if (!s->shown.solved)
        return KB_OK;

    const kb_plan *plan = &s->plan;
    KB_TRY(kb_plan_copy(&s->plan, kb_run_plans(run, NULL), error));
    KB_TRY(kb_plan_to_json(plan, &resolved->problem, resolved->engine->name, &s->json, error));
    s->shown.cost = plan->cost;
    s->shown.edge_count = plan->edge_count;
    s->shown.control_size = plan->control_size;
    s->shown.state_size = plan->state_size;
    s->shown.durations = plan->durations;
    s->shown.controls = plan->controls;
    s->shown.states = plan->states;
    s->shown.json = s->json.data;
    return KB_OK;
}

static kb_status solve(kb_scenario *scenario, const kb_solve_def *given, kb_document *scratch,
                       solution *s, kb_error *error)
{
    kb_solve_def def;
    kb_experiment experiment;
    KB_TRY(kb_take_def(&def, sizeof def, given, "kb_solve_def", error));
    KB_TRY(settle(scenario, &def, scratch, &experiment, error));
    const kb_job job = kb_experiment_job(&experiment, def.seed);

    kb_run *run;
    kb_status status = kb_run_create(&job, NULL, NULL, &run, error);
    if (status == KB_OK)
        status = kb_run_complete(run, error);
    if (status == KB_OK)
        status = collect(scenario->resolved, run, s, error);
    else if (status != KB_NO_MEMORY)
        status = KB_FAILED;
    kb_run_destroy(run);
    return status;
}

kb_status kb_scenario_solve(kb_scenario *scenario, const kb_solve_def *def, kb_solution **found,
                            kb_error *error)
{
    solution *s = calloc(1, sizeof *s);
    *found = NULL;
    if (!s)
        return kb_fail_memory(error);
    kb_document scratch = {0};
    const locale_t callers = kb_enter_c_locale();
    const kb_status status = solve(scenario, def, &scratch, s, error);
    kb_leave_c_locale(callers);
    kb_document_free(&scratch);
    if (status == KB_OK)
        *found = &s->shown;
    else
        kb_solution_free(&s->shown);
    return status;
}

void kb_solution_free(kb_solution *found)
{
    solution *s = (solution *)found;
    if (!s)
        return;
    kb_plan_free(&s->plan);
    kb_text_free(&s->json);
    free(s);
}
