#include "results/store/origin.h"

#include "core/base/array.h"
#include "results/store/sql.h"

#include <inttypes.h>
#include <stdlib.h>

static kb_status read_origin(void *context, sqlite3_stmt *row, kb_error *error)
{
    kb_origin *origin = context;
    char **texts[] = {&origin->problem, &origin->planner, &origin->algorithm, &origin->parameters,
                      &origin->budget,  &origin->status,  &origin->plan};
    int column = 0;
    for (; column < (int)KB_COUNT(texts); column++) {
        const char *text = (const char *)sqlite3_column_text(row, column);
        *texts[column] = text ? strdup(text) : NULL;
        if (text && !*texts[column])
            return kb_fail_memory(error);
    }
    origin->problem_id = sqlite3_column_int64(row, column++);
    origin->seed = (uint64_t)sqlite3_column_int64(row, column++);
    origin->iterations = (uint64_t)sqlite3_column_int64(row, column++);
    origin->nodes = (uint64_t)sqlite3_column_int64(row, column++);
    origin->repeatable = sqlite3_column_int(row, column++);
    origin->imported = sqlite3_column_int(row, column++);
    if (sqlite3_column_type(row, column) != SQLITE_NULL)
        origin->cost = sqlite3_column_double(row, column);
    return KB_OK;
}

kb_status kb_origin_load(kb_store *store, int64_t run_id, kb_origin *origin, kb_error *error)
{
    *origin = (kb_origin){.cost = INFINITY};
    KB_TRY(kb_sql_each(store, "run_origin.sql", KB_VALUES(kb_value_integer(run_id)), read_origin,
                       origin, error));
    if (!origin->planner)
        return kb_fail(error, KB_BAD_INPUT, "%s: has no run %" PRId64, store->path, run_id);
    return KB_OK;
}

void kb_origin_free(kb_origin *origin)
{
    free(origin->problem);
    free(origin->parameters);
    free(origin->budget);
    free(origin->planner);
    free(origin->algorithm);
    free(origin->status);
    free(origin->plan);
    *origin = (kb_origin){0};
}

static kb_status add_file(void *files, sqlite3_stmt *row, kb_error *error)
{
    const kb_value bytes = kb_sql_column(row, 1);
    return kb_files_add(files, kb_sql_text(row, 0), bytes.bytes, bytes.size, error);
}

kb_status kb_problem_files(kb_store *store, int64_t problem_id, kb_files *files, kb_error *error)
{
    return kb_sql_each(store, "problem_files.sql", KB_VALUES(kb_value_integer(problem_id)),
                       add_file, files, error);
}
