/* Adding runs, and asking which are there. */
#include "results/store/sql.h"

const char *kb_run_status_name(kb_run_status status)
{
    static const char *const names[KB_RUN_STATUS_COUNT] = {
        [KB_RUN_SOLVED] = "solved",   [KB_RUN_UNSOLVED] = "unsolved",
        [KB_RUN_INVALID] = "invalid", [KB_RUN_CRASHED] = "crashed",
        [KB_RUN_HUNG] = "hung",       [KB_RUN_OUT_OF_MEMORY] = "out_of_memory",
    };
    return names[status];
}

kb_status kb_sql_run_status(sqlite3_stmt *row, kb_run_status *status, kb_error *error)
{
    const char *name = kb_sql_text(row, 1);
    for (int i = 0; i < KB_RUN_STATUS_COUNT; i++) {
        *status = (kb_run_status)i;
        if (strcmp(name, kb_run_status_name(*status)) == 0)
            return KB_OK;
    }
    return kb_fail(error, KB_BAD_INPUT, "run %lld has the unknown status \"%s\"",
                   sqlite3_column_int64(row, 0), name);
}

static kb_status find_experiment(const kb_store *store, size_t index, int64_t *id, kb_error *error)
{
    if (index >= store->experiment_count)
        return kb_fail(error, KB_FAILED, "%s: experiment %zu was not launched", store->path, index);
    *id = store->experiment_ids[index];
    return KB_OK;
}

static kb_status read_trial(void *context, sqlite3_stmt *row, kb_error *error)
{
    kb_trial *trial = context;
    trial->stored = true;
    trial->id = sqlite3_column_int64(row, 0);
    trial->starved = sqlite3_column_int(row, 2) != 0;
    trial->mark = sqlite3_column_int64(row, 3);
    trial->corrections = (unsigned)sqlite3_column_int(row, 4);
    return kb_sql_run_status(row, &trial->status, error);
}

kb_status kb_store_find_runs(kb_store *store, size_t experiment, kb_trial *trials, size_t count,
                             kb_error *error)
{
    int64_t id = 0;
    KB_TRY(find_experiment(store, experiment, &id, error));
    KB_TRY(kb_sql_execute(store, "BEGIN", error));
    kb_status status = KB_OK;
    for (size_t i = 0; i < count && status == KB_OK; i++) {
        trials[i].stored = false;
        status = kb_sql_each(store, "find_run.sql",
                             KB_VALUES(kb_value_integer(id), kb_value_integer(trials[i].trial),
                                       kb_value_count(trials[i].seed)),
                             read_trial, &trials[i], error);
    }
    return kb_sql_finish(store, status, error);
}

/* Takes the run's id, the row's number if it has one, and its columns. In a list without numbers,
 * the last row of a name counts. */
static char *insert_sql(const kb_run_table *table)
{
    const bool is_list = table != kb_run_tables;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "INSERT %s INTO %s (%s", is_list && !table->number ? "OR REPLACE" : "",
                        table->name, is_list ? "run_id" : "id");
    if (table->number)
        sqlite3_str_appendf(sql, ", %s", table->number);
    for (const kb_column *column = table->columns; column->name; column++)
        sqlite3_str_appendf(sql, ", \"%w\"", column->name);
    sqlite3_str_appendall(sql, table->number ? ") VALUES (?, ?" : ") VALUES (?");
    for (const kb_column *column = table->columns; column->name; column++)
        sqlite3_str_appendf(sql, ", %s", column->sql ? column->sql : "?");
    sqlite3_str_appendall(sql, ")");
    return sqlite3_str_finish(sql);
}

/* A null `run_id` makes a new one. */
static kb_status insert(kb_store *store, const kb_run_table *table, kb_value run_id, size_t number,
                        const void *row, kb_error *error)
{
    sqlite3_stmt **statement = &store->inserts[table - kb_run_tables];
    if (!*statement)
        KB_TRY(kb_sql_compile(store, insert_sql(table), statement, error));
    int place = 1;
    KB_TRY(kb_sql_bind(store, *statement, place++, run_id, error));
    if (table->number)
        KB_TRY(kb_sql_bind(store, *statement, place++, kb_value_count(number), error));
    for (const kb_column *column = table->columns; column->name; column++)
        KB_TRY(kb_sql_bind(store, *statement, place++, kb_column_value(column, row), error));
    return kb_sql_visit(store, *statement, NULL, 0, NULL, NULL, error);
}

static kb_status add_list(kb_store *store, const kb_run_table *table, kb_value run_id,
                          const kb_run_record *run, kb_error *error)
{
    size_t count;
    const char *rows = kb_run_list(run, table, &count);
    const size_t kept = table->max_rows > 0 && count > table->max_rows ? table->max_rows : count;
    for (size_t i = 0; i < kept; i++) {
        const size_t index = i > 0 ? i * (count - 1) / (kept - 1) : 0;
        KB_TRY(insert(store, table, run_id, i + 1, rows + index * table->row_size, error));
    }
    return KB_OK;
}

static kb_status add_whole_run(kb_store *store, int64_t experiment, int64_t launch,
                               const kb_run_record *run, kb_error *error)
{
    kb_run_row row = {*run, experiment, launch, NAN, NAN, NAN};
    if (run->improvement_count > 0 && run->status != KB_RUN_INVALID) {
        row.first_seconds = run->improvements[0].seconds;
        row.first_cost = run->improvements[0].cost;
        row.cost = run->improvements[run->improvement_count - 1].cost;
    }
    KB_TRY(insert(store, kb_run_tables, kb_value_null(), 0, &row, error));
    const kb_value run_id = kb_value_integer(sqlite3_last_insert_rowid(store->db));
    for (size_t i = 1; i < KB_RUN_TABLE_COUNT; i++)
        KB_TRY(add_list(store, &kb_run_tables[i], run_id, run, error));
    return KB_OK;
}

kb_status kb_store_add_run(kb_store *store, const kb_run_record *run, kb_error *error)
{
    int64_t experiment = 0;
    KB_TRY(find_experiment(store, run->experiment, &experiment, error));
    KB_TRY(kb_sql_execute(store, "BEGIN IMMEDIATE", error));
    const kb_status status = add_whole_run(store, experiment, store->launch_id, run, error);
    return kb_sql_finish(store, status, error);
}

kb_status kb_store_of_run(const kb_launch *launch, const kb_run_record *run, kb_store **store,
                          kb_error *error)
{
    KB_TRY(kb_store_open(NULL, KB_STORE_WRITE, store, error));
    KB_TRY(kb_store_launch(*store, launch, error));
    return kb_store_add_run(*store, run, error);
}

kb_status kb_sql_replace_run(kb_store *store, int64_t experiment, int64_t launch,
                             const kb_run_record *run, kb_error *error)
{
    KB_TRY(kb_sql_execute(store, "BEGIN IMMEDIATE", error));
    kb_status status =
        kb_sql_run(store, "supersede_run.sql",
                   KB_VALUES(kb_value_integer(experiment), kb_value_integer(run->trial),
                             kb_value_count(run->seed)),
                   NULL, error);
    if (status == KB_OK)
        status = add_whole_run(store, experiment, launch, run, error);
    return kb_sql_finish(store, status, error);
}

kb_status kb_store_replace_run(kb_store *store, const kb_run_record *run, kb_error *error)
{
    int64_t experiment = 0;
    KB_TRY(find_experiment(store, run->experiment, &experiment, error));
    return kb_sql_replace_run(store, experiment, store->launch_id, run, error);
}

kb_status kb_store_mark_runs(kb_store *store, const int64_t *ids, size_t count, int64_t mark,
                             kb_error *error)
{
    KB_TRY(kb_sql_execute(store, "BEGIN IMMEDIATE", error));
    kb_status status = kb_sql_run(store, "unmark_runs.sql",
                                  KB_VALUES(kb_value_integer(store->launch_id)), NULL, error);
    for (size_t i = 0; i < count && status == KB_OK; i++)
        status =
            kb_sql_run(store, "mark_run.sql",
                       KB_VALUES(kb_value_integer(ids[i]), kb_value_integer(mark)), NULL, error);
    return kb_sql_finish(store, status, error);
}
