/* Recording a launch: its build, problems, labels and experiments. */
#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/base/sort.h"
#include "results/store/sql.h"

#include <stdlib.h>

kb_status kb_sql_add_build(kb_store *store, const kb_build *build, kb_digits *name, kb_error *error)
{
    const char *const facts[] = {build->version, build->commit, build->compiler, build->engines,
                                 build->cpu,     build->host,   build->isa};
    kb_value values[KB_COUNT(facts) + 2];
    uint64_t hash = 0;
    for (size_t i = 0; i < KB_COUNT(facts); i++) {
        hash = kb_hash_text(hash, facts[i]);
        values[i + 1] = kb_value_text(facts[i]);
    }
    *name = kb_hash_digits(hash);
    values[0] = kb_value_text(name->text);
    values[KB_COUNT(facts) + 1] = kb_value_count(build->corrections);
    return kb_sql_run(store, "add_build.sql", values, KB_COUNT(values), NULL, error);
}

static kb_status add_launch(kb_store *store, const kb_launch *launch, kb_error *error)
{
    kb_digits build;
    KB_TRY(kb_sql_add_build(store, &launch->build, &build, error));
    return kb_sql_run(store, "add_launch.sql",
                      KB_VALUES(kb_value_text(launch->suite), kb_value_text(launch->definition),
                                kb_value_text(build.text)),
                      &store->launch_id, error);
}

static uint64_t hash_file(const kb_file_record *file)
{
    return kb_hash_bytes(kb_hash_number(0, file->size), file->bytes, file->size);
}

static kb_status add_file(kb_store *store, int64_t problem_id, const kb_file_record *file,
                          kb_error *error)
{
    const kb_digits hash = kb_hash_digits(hash_file(file));
    KB_TRY(kb_sql_run(store, "add_file.sql",
                      KB_VALUES(kb_value_text(hash.text), kb_value_blob(file->bytes, file->size)),
                      NULL, error));
    return kb_sql_run(store, "add_problem_file.sql",
                      KB_VALUES(kb_value_integer(problem_id), kb_value_text(file->name),
                                kb_value_text(hash.text)),
                      NULL, error);
}

static kb_status add_problem(kb_store *store, const kb_problem_record *problem, int64_t *id,
                             kb_error *error)
{
    uint64_t hash = kb_hash_text(0, problem->definition);
    for (size_t i = 0; i < problem->file_count; i++) {
        const kb_file_record *file = &problem->files[i];
        hash = kb_hash_number(kb_hash_text(hash, file->name), hash_file(file));
    }
    const kb_digits name = kb_hash_digits(hash);

    *id = 0;
    KB_TRY(kb_sql_run(store, "find_problem.sql", KB_VALUES(kb_value_text(name.text)), id, error));
    if (*id != 0)
        return KB_OK;
    KB_TRY(kb_sql_run(store, "add_problem.sql",
                      KB_VALUES(kb_value_text(name.text), kb_value_text(problem->definition),
                                kb_value_text(problem->cost_unit)),
                      id, error));
    for (size_t i = 0; i < problem->file_count; i++)
        KB_TRY(add_file(store, *id, &problem->files[i], error));
    return KB_OK;
}

static int compare_integers(const void *a, const void *b)
{
    const int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;
    return KB_ORDER(left, right);
}

/* New labels join at the end; then the launch's labels take, in its order, the places that they
 * hold between them. So launching a part of a suite moves nothing. */
static kb_status order_labels(kb_store *store, const char *kind, const char *const *labels,
                              size_t count, kb_error *error)
{
    int64_t *places = calloc(count + 1, sizeof *places);
    if (!places)
        return kb_fail_memory(error);

    kb_status status = KB_OK;
    for (size_t i = 0; i < count && status == KB_OK; i++)
        status =
            kb_sql_run(store, "add_label.sql",
                       KB_VALUES(kb_value_text(kind), kb_value_text(labels[i])), &places[i], error);
    qsort(places, count, sizeof *places, compare_integers);
    for (size_t i = 0; i < count && status == KB_OK; i++)
        status = kb_sql_run(
            store, "move_label.sql",
            KB_VALUES(kb_value_text(kind), kb_value_text(labels[i]), kb_value_integer(places[i])),
            NULL, error);
    free(places);
    return status;
}

static kb_status add_experiment(kb_store *store, const kb_launch *launch, size_t index,
                                const int64_t *problem_ids, kb_error *error)
{
    const kb_experiment_record *experiment = &launch->experiments[index];
    const kb_problem_record *problem = &launch->problems[experiment->problem];
    const kb_digits hash = kb_hash_digits(experiment->hash);
    const kb_digits version = kb_hash_digits(problem->version);
    KB_TRY(kb_sql_run(
        store, "add_experiment.sql",
        KB_VALUES(kb_value_text(hash.text), kb_value_text(problem->label),
                  kb_value_integer(problem_ids[experiment->problem]),
                  kb_value_text(problem->family),
                  problem->family ? kb_value_integer(problem->instance) : kb_value_null(),
                  kb_value_text(problem->robot), kb_value_text(problem->engine),
                  kb_value_text(launch->planners[experiment->planner]),
                  kb_value_text(experiment->algorithm),
                  kb_value_text(experiment->planner_parameters), kb_value_text(experiment->budget),
                  kb_value_real(experiment->budget_seconds), kb_value_integer(store->launch_id),
                  kb_value_text(problem->version ? version.text : NULL),
                  kb_value_count(experiment->first_trial), kb_value_count(experiment->trial_step),
                  kb_value_count(problem->correction)),
        &store->experiment_ids[index], error));

    int64_t correction = 0;
    KB_TRY(kb_sql_run(store, "experiment_correction.sql",
                      KB_VALUES(kb_value_integer(store->experiment_ids[index])), &correction,
                      error));
    if (correction > launch->build.corrections)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: its runs on %s were made with a correction that this kinobench lacks; "
                       "use a newer kinobench",
                       store->path, problem->label);
    return KB_OK;
}

/* `problem_ids` and `problem_labels` are room for each problem's. */
static kb_status add_everything(kb_store *store, const kb_launch *launch, int64_t *problem_ids,
                                const char **problem_labels, kb_error *error)
{
    KB_TRY(add_launch(store, launch, error));
    for (size_t i = 0; i < launch->problem_count; i++) {
        problem_labels[i] = launch->problems[i].label;
        KB_TRY(add_problem(store, &launch->problems[i], &problem_ids[i], error));
    }
    KB_TRY(order_labels(store, "problem", problem_labels, launch->problem_count, error));
    KB_TRY(order_labels(store, "planner", launch->planners, launch->planner_count, error));
    for (size_t i = 0; i < launch->experiment_count; i++)
        KB_TRY(add_experiment(store, launch, i, problem_ids, error));
    return kb_sql_set_aside_outdated(store, error);
}

kb_status kb_store_launch(kb_store *store, const kb_launch *launch, kb_error *error)
{
    free(store->experiment_ids);
    store->experiment_ids = calloc(launch->experiment_count + 1, sizeof *store->experiment_ids);
    int64_t *problem_ids = calloc(launch->problem_count + 1, sizeof *problem_ids);
    const char **problem_labels = calloc(launch->problem_count + 1, sizeof *problem_labels);

    kb_status status;
    if (store->experiment_ids && problem_ids && problem_labels)
        status = kb_sql_execute(store, "BEGIN IMMEDIATE", error);
    else
        status = kb_fail_memory(error);
    if (status == KB_OK) {
        status = add_everything(store, launch, problem_ids, problem_labels, error);
        status = kb_sql_finish(store, status, error);
    }
    store->experiment_count = status == KB_OK ? launch->experiment_count : 0;
    free(problem_labels);
    free(problem_ids);
    return status;
}

kb_status kb_store_recall(kb_store *store, const kb_launch *launch, kb_error *error)
{
    free(store->experiment_ids);
    store->experiment_ids = calloc(launch->experiment_count + 1, sizeof *store->experiment_ids);
    store->experiment_count = store->experiment_ids ? launch->experiment_count : 0;
    if (!store->experiment_ids)
        return kb_fail_memory(error);

    for (size_t i = 0; i < launch->experiment_count; i++) {
        const kb_experiment_record *experiment = &launch->experiments[i];
        const kb_digits hash = kb_hash_digits(experiment->hash);
        KB_TRY(kb_sql_run(store, "find_experiment.sql",
                          KB_VALUES(kb_value_text(hash.text),
                                    kb_value_text(launch->problems[experiment->problem].label),
                                    kb_value_text(launch->planners[experiment->planner])),
                          &store->experiment_ids[i], error));
    }
    return KB_OK;
}

uint64_t kb_trial_seed(uint64_t suite_seed, uint64_t trial)
{
    return kb_hash_number(kb_hash_number(0, suite_seed), trial) >> 11;
}
