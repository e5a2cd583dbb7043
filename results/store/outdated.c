/* Runs that were made before a correction that touches their experiment. They go to an experiment
 * of their own, as if a setting had been edited since: kept, and never pooled with later runs. */
#include "core/base/array.h"
#include "results/store/sql.h"

#include <stdlib.h>

typedef struct group {
    int64_t experiment, corrections, last_launch;
} group;

typedef struct group_list {
    group *items;
    size_t count, capacity;
} group_list;

static kb_status add_group(void *context, sqlite3_stmt *row, kb_error *error)
{
    group_list *list = context;
    if (!KB_RESERVE(list->items, list->capacity, list->count + 1))
        return kb_fail_memory(error);
    list->items[list->count++] = (group){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                         sqlite3_column_int64(row, 2)};
    return KB_OK;
}

kb_status kb_sql_outdated_experiment(kb_store *store, int64_t experiment, int64_t corrections,
                                     int64_t launch, int64_t *id, kb_error *error)
{
    return kb_sql_run(store, "add_outdated_experiment.sql",
                      KB_VALUES(kb_value_integer(experiment), kb_value_integer(corrections),
                                kb_value_integer(launch)),
                      id, error);
}

static kb_status move_group(kb_store *store, const group *runs, kb_error *error)
{
    int64_t id = 0;
    KB_TRY(kb_sql_outdated_experiment(store, runs->experiment, runs->corrections, runs->last_launch,
                                      &id, error));
    return kb_sql_run(store, "move_outdated_runs.sql",
                      KB_VALUES(kb_value_integer(runs->experiment),
                                kb_value_integer(runs->corrections), kb_value_integer(id)),
                      NULL, error);
}

kb_status kb_sql_set_aside_outdated(kb_store *store, kb_error *error)
{
    group_list list = {0};
    kb_status status = kb_sql_each(store, "outdated_runs.sql", NULL, 0, add_group, &list, error);
    for (size_t i = 0; i < list.count && status == KB_OK; i++)
        status = move_group(store, &list.items[i], error);
    free(list.items);
    return status;
}
