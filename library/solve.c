/* One run, as the program's processes do it, but in the caller's. */
#include "library/scenario.h"

#include "problems/keys/parts.h"
#include "problems/keys/plugins.h"
#include "problems/plan_file.h"

#include <stdlib.h>

typedef struct owned_solution {
    kb_shown_solution shown;
    kb_plan plan;
    kb_text json, diagnosis;
} owned_solution;

kb_status kb_choose_planner(const kb_scenario *scenario, const kb_solve_def *def, kb_files *own,
                            kb_document *memory, kb_experiment *experiment, kb_error *error)
{
    const kb_yaml name = {KB_YAML_SCALAR, .text = def->planner ? def->planner : KB_DEFAULT_PLANNER};
    const kb_yaml *map = NULL;
    kb_loaded *loaded = scenario->loaded;
    if (def->planners || def->parts)
        KB_TRY(kb_plugins_register(own, NULL, def->planners, def->parts, error));
    pthread_mutex_lock(&loaded->lock);
    kb_status status = kb_read_planner_name(def->planners ? own : &loaded->files, &name,
                                            &experiment->algorithm, error);
    if (status == KB_OK)
        status = kb_parse_map(memory, "parameters", def->parameters, &map, error);
    if (status == KB_OK)
        status = kb_take_part_keys(memory, def->parts ? own : &loaded->files, &map, memory,
                                   &experiment->algorithm, error);
    pthread_mutex_unlock(&loaded->lock);
    KB_TRY(status);
    if (experiment->algorithm->external)
        return kb_fail(error, KB_BAD_INPUT,
                       "the planner %s is another program, which the library does not start",
                       experiment->algorithm->name);

    experiment->problem = &scenario->current;
    experiment->planner = experiment->algorithm->name;
    return kb_experiment_settle(experiment, map, memory, error);
}

kb_status kb_fail_if_invalid(const kb_run *run, kb_error *error)
{
    kb_error why;
    if (kb_run_outcome(run, &why) != KB_RUN_INVALID)
        return KB_OK;
    *error = why;
    return KB_FAILED;
}

void kb_show_solution(kb_shown_solution *shown, const kb_run *run, const kb_plan *plan)
{
    const kb_round *round = kb_run_round(run);
    kb_solution *s = &shown->solution;
    *s = (kb_solution){.solved = plan != NULL,
                       .cost = plan ? plan->cost : INFINITY,
                       .goal_distance = round->goal_distance,
                       .seconds = round->seconds,
                       .iterations = round->progress.iterations,
                       .steps = round->progress.steps,
                       .nodes = round->progress.nodes};
    if (!plan)
        return;
    s->edge_count = plan->edge_count;
    s->control_size = plan->control_size;
    s->state_size = plan->state_size;
    s->durations = plan->durations;
    s->controls = plan->controls;
    s->states = plan->states;
    s->plan = &shown->plan;
    shown->plan = (kb_plan_def){sizeof shown->plan, s->edge_count, s->durations, s->controls, NULL};
}

static kb_status explain(const kb_run *run, kb_text *json, kb_error *error)
{
    kb_diagnosis diagnosis = {.made = false};
    KB_TRY(kb_run_diagnose(run, &diagnosis, error));
    if (diagnosis.made)
        kb_diagnosis_json(json, NULL, &diagnosis);
    return json->failed ? kb_fail_memory(error) : KB_OK;
}

kb_status kb_copy_solution(const kb_scenario *scenario, const kb_run *run, const kb_plan *plan,
                           kb_solution **solution, kb_error *error)
{
    const kb_resolved_problem *current = &scenario->current;
    owned_solution *s = calloc(1, sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    kb_status status = plan ? kb_plan_copy(&s->plan, plan, error) : KB_OK;
    if (status == KB_OK && plan)
        status = kb_plan_to_json(plan, &current->problem, current->engine->name, &s->json, error);
    if (status == KB_OK && !plan)
        status = explain(run, &s->diagnosis, error);
    kb_show_solution(&s->shown, run, plan ? &s->plan : NULL);
    s->shown.solution.diagnosis = s->diagnosis.data;
    s->shown.solution.json = s->json.data;
    if (status == KB_OK)
        *solution = &s->shown.solution;
    else
        kb_solution_free(&s->shown.solution);
    return status;
}

kb_status kb_perform_job(const kb_scenario *scenario, kb_job job, const volatile bool *cancel,
                         kb_solution **solution, kb_error *error)
{
    job.unpinned = true;
    kb_run *run;
    kb_status status = kb_run_create(&job, NULL, NULL, &run, error);
    while (status == KB_OK && !kb_run_is_over(run)) {
        status = kb_run_advance(run, UINT64_MAX, error);
        kb_run_stop(run, kb_is_cancelled(cancel));
    }
    if (status == KB_OK)
        status = kb_fail_if_invalid(run, error);
    if (status == KB_OK)
        status = kb_copy_solution(scenario, run, kb_run_plans(run, NULL), solution, error);
    kb_run_destroy(run);
    return status == KB_BAD_INPUT ? KB_FAILED : status;
}

kb_status kb_scenario_solve(kb_scenario *scenario, const kb_solve_def *given,
                            kb_solution **solution, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(solution);
    KB_REQUIRE(scenario);
    KB_TAKE_DEF(kb_solve_def, def, given);
    if (!(def.seconds >= 0 && isfinite(def.seconds)))
        return kb_fail(error, KB_BAD_INPUT, "a run cannot take %g seconds", def.seconds);
    const bool limited = def.seconds > 0 || def.iterations > 0 || def.steps > 0;
    kb_experiment experiment = {.budget = {.seconds = limited ? def.seconds : 1,
                                           .iterations = def.iterations,
                                           .steps = def.steps,
                                           .stop_first = def.stop_first}};
    kb_document scratch = {0};
    kb_files own = {0};
    kb_status status = kb_choose_planner(scenario, &def, &own, &scratch, &experiment, error);
    if (status == KB_OK) {
        kb_job job = kb_experiment_job(&experiment, def.seed);
        job.diagnoses = def.explain;
        status = kb_perform_job(scenario, job, def.cancel, solution, error);
    }
    kb_files_free(&own);
    kb_document_free(&scratch);
    return status;
}

void kb_solution_free(kb_solution *solution)
{
    owned_solution *s = (owned_solution *)solution;
    if (!s)
        return;
    kb_plan_free(&s->plan);
    kb_text_free(&s->json);
    kb_text_free(&s->diagnosis);
    free(s);
}
