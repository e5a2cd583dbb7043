#include "results/stored_run.h"

#include "problems/keys/parts.h"
#include "problems/keys/plugins.h"
#include "problems/plan_file.h"

#include <inttypes.h>
#include <string.h>

/* Leaves `*root` alone if there is no text. */
static kb_status parse(kb_stored_run *run, const char *what, const char *json, const kb_yaml **root,
                       kb_error *error)
{
    return json ? kb_document_parse(&run->memory, what, json, strlen(json), root, error) : KB_OK;
}

static kb_status name_the_run(const kb_stored_run *run, kb_status status, kb_error *error)
{
    if (status == KB_BAD_INPUT)
        kb_error_prefix(error, "run %" PRId64 ": ", run->id);
    return status;
}

static kb_status read_problem_and_plan(kb_stored_run *run, kb_error *error)
{
    if (!run->origin.problem)
        return kb_fail(error, KB_BAD_INPUT, "the database does not hold its problem");
    KB_TRY(kb_problem_parse(run->origin.problem, &run->files, &run->problem, error));

    const kb_yaml *plan = NULL;
    kb_plan_origin made_for;
    KB_TRY(parse(run, "plan", run->origin.plan, &plan, error));
    return plan ? kb_plan_from_json(plan, &run->problem->problem, &run->plan, &made_for, error)
                : KB_OK;
}

static kb_status load(kb_store *store, int64_t id, bool trusted, kb_stored_run *run,
                      kb_error *error)
{
    *run =
        (kb_stored_run){.id = id, .files = {.sealed = true, .stored = true, .untrusted = !trusted}};
    KB_TRY(kb_origin_load(store, id, &run->origin, error));
    if (run->origin.imported)
        return kb_fail(error, KB_BAD_INPUT, "run %lld was imported, so it has no problem or plan",
                       (long long)id);
    KB_TRY(kb_problem_files(store, run->origin.problem_id, &run->files, error));
    return name_the_run(run, read_problem_and_plan(run, error), error);
}

kb_status kb_stored_run_load(kb_store *store, int64_t id, kb_stored_run *run, kb_error *error)
{
    return load(store, id, false, run, error);
}

kb_status kb_stored_run_load_trusted(kb_store *store, int64_t id, kb_stored_run *run,
                                     kb_error *error)
{
    return load(store, id, true, run, error);
}

void kb_stored_run_free(kb_stored_run *run)
{
    kb_plan_free(&run->plan);
    kb_problem_free(run->problem);
    kb_files_free(&run->files);
    kb_document_free(&run->memory);
    kb_origin_free(&run->origin);
    *run = (kb_stored_run){0};
}

static kb_status read_experiment(kb_stored_run *run, kb_error *error)
{
    if (run->problem->refusal)
        return kb_fail(error, KB_BAD_INPUT, "%s", run->problem->refusal);
    const kb_origin *origin = &run->origin;
    const kb_yaml *parameters = NULL, *budget = NULL;
    const kb_yaml name = {KB_YAML_SCALAR,
                          .text = origin->algorithm ? origin->algorithm : origin->planner};
    run->experiment = (kb_experiment){.problem = run->problem, .planner = origin->planner};
    KB_TRY(kb_load_stored_planner(&run->files, name.text, error));
    KB_TRY(kb_read_planner_name(&run->files, &name, &run->experiment.algorithm, error));
    KB_TRY(parse(run, "budget", origin->budget, &budget, error));
    KB_TRY(kb_read_budget(budget, &run->experiment.budget, error));
    KB_TRY(parse(run, "parameters", origin->parameters, &parameters, error));
    if (run->experiment.algorithm->external) {
        if (run->files.untrusted || !parameters)
            return kb_fail(error, KB_BAD_INPUT,
                           "its planner is a command, which shows no tree; only `rerun` starts it");
        KB_TRY(kb_program_take(&run->memory, &parameters, &run->memory, &run->experiment.program,
                               error));
    }
    KB_TRY(kb_take_part_keys(&run->memory, &run->files, &parameters, &run->memory,
                             &run->experiment.algorithm, error));
    return kb_experiment_settle(&run->experiment, parameters, &run->memory, error);
}

kb_status kb_stored_run_job(kb_stored_run *run, kb_job *job, kb_error *error)
{
    KB_TRY(name_the_run(run, read_experiment(run, error), error));
    const kb_experiment *experiment = &run->experiment;
    *job = kb_experiment_job(experiment, run->origin.seed);
    if (!experiment->program) { /* a command may go by its time, and need count no iterations */
        job->budget = (kb_budget){.iterations = experiment->budget.iterations,
                                  .stop_first = experiment->budget.stop_first};
        job->repeats = true;
        job->repeated_iterations = run->origin.iterations;
    }
    return KB_OK;
}
