#include "results/store/collect.h"

#include "results/store/sql.h"

static kb_status find_launch(kb_store *store, int64_t experiment, const kb_build *build,
                             int64_t *id, kb_error *error)
{
    kb_digits name;
    KB_TRY(kb_sql_add_build(store, build, &name, error));
    const kb_value values[] = {kb_value_integer(experiment), kb_value_text(name.text)};
    KB_TRY(kb_sql_run(store, "find_node_launch.sql", values, 2, id, error));
    return *id != 0 ? KB_OK : kb_sql_run(store, "add_node_launch.sql", values, 2, id, error);
}

kb_status kb_store_collect_run(kb_store *store, const kb_experiment_key *key, const kb_build *build,
                               const kb_run_record *run, kb_error *error)
{
    int64_t experiment = 0, correction = 0, same = 0, launch = 0;
    KB_TRY(kb_sql_run(store, "find_experiment.sql",
                      KB_VALUES(kb_value_text(key->hash), kb_value_text(key->problem),
                                kb_value_text(key->planner)),
                      &experiment, error));
    KB_TRY(kb_sql_run(store, "experiment_correction.sql", KB_VALUES(kb_value_integer(experiment)),
                      &correction, error));
    if (build->corrections < correction)
        KB_TRY(kb_sql_outdated_experiment(store, experiment, build->corrections, 0, &experiment,
                                          error));
    KB_TRY(kb_sql_run(store, "find_same_run.sql",
                      KB_VALUES(kb_value_integer(experiment), kb_value_integer(run->trial),
                                kb_value_count(run->seed), kb_value_real(run->started)),
                      &same, error));
    if (experiment == 0 || same != 0)
        return KB_OK;
    KB_TRY(find_launch(store, experiment, build, &launch, error));

    return kb_sql_replace_run(store, experiment, launch, run, error);
}
