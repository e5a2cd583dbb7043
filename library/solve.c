/* One run, as the program's processes do it, but in the caller's. */
#include "library/scenario.h"

#include "bench/runner/launch.h"
#include "problems/keys/plugins.h"
#include "problems/plan_file.h"

#include <stdlib.h>

typedef struct solution {
    kb_solution shown;
    kb_findings findings;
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

static kb_status collect(const kb_resolved_problem *resolved, const kb_journal *journal,
                         solution *s, kb_error *error)
{
    const kb_tally *tally = journal->tally;
    if (tally->status != KB_RUN_SOLVED && tally->status != KB_RUN_UNSOLVED) {
        *error = tally->message;
        return tally->status == KB_RUN_OUT_OF_MEMORY ? KB_NO_MEMORY : KB_FAILED;
    }
    KB_TRY(kb_journal_read(journal, &s->findings, error));
    s->shown = (kb_solution){.solved = tally->status == KB_RUN_SOLVED && s->findings.plan_count > 0,
                             .cost = INFINITY,
                             .goal_distance = tally->goal_distance,
                             .seconds = tally->seconds,
                             .iterations = tally->now.iterations,
                             .steps = tally->now.steps,
                             .nodes = tally->now.nodes};
    if (!s->shown.solved)
        return KB_OK;

    const kb_plan *plan = s->findings.plans;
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
    const kb_job job = kb_suite_job(&(kb_suite){.experiments = &experiment, .experiment_count = 1},
                                    0, 1, def.seed);

    kb_journal journal;
    kb_status status = kb_journal_open(&journal, error);
    if (status == KB_OK) {
        kb_job_perform(&job, &journal);
        status = collect(scenario->resolved, &journal, s, error);
    }
    kb_journal_close(&journal);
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
    kb_findings_free(&s->findings);
    kb_text_free(&s->json);
    free(s);
}
