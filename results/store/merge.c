/* Rows are copied by the names of their columns, so a new column needs no change here. */
#include "results/store/merge.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "results/store/sql.h"

#include <stdlib.h>

/* In an order in which each comes after those that it refers to. */
enum { LAUNCHES = 2, PROBLEMS, EXPERIMENTS = 6, RUNS };
static const struct {
    const char *name, *order;
    const char *id;   /* what other tables call its id, if it has one */
    const char *find; /* gives the id of the same row here; each :name is a column of the row */
    const char *then; /* runs after a row was found or added, with its :id here */
} tables[] = {
    {"builds", .order = "build"},
    {"files", .order = "hash"},
    [LAUNCHES] = {"launches", "id", "launch_id", .find = "merge_find_launch.sql"},
    [PROBLEMS] = {"problems", "id", "problem_id", .find = "merge_find_problem.sql"},
    {"problem_files", .order = "problem_id"},
    {"labels", "kind, position", .find = "merge_label.sql"}, /* which adds it too */
    [EXPERIMENTS] = {"experiments", "id", "experiment_id", "merge_find_experiment.sql",
                     "merge_experiment.sql"},
    [RUNS] = {"stored_runs", "id", "run_id", .find = "merge_find_run.sql"},
    {"stored_improvements", .order = "run_id"},
    {"stored_progress", .order = "run_id"},
    {"stored_measurements", .order = "run_id"},
    {"stored_plans", .order = "run_id"},
    {"stored_cycles", .order = "run_id"},
};

typedef struct id_pair {
    int64_t there, here; /* `here` is 0 for a run that needs no copying */
} id_pair;

typedef struct id_map {
    id_pair *pairs; /* ascending */
    size_t count, capacity;
} id_map;

typedef struct merger {
    kb_store *store, *source;
    id_map ids[KB_COUNT(tables)];
    kb_merge_count *count;

    /* The table being copied. */
    size_t table;
    kb_text columns, places;
    sqlite3_stmt *read, *insert, *find, *then;
} merger;

static int by_id_there(const void *a, const void *b)
{
    const int64_t left = ((const id_pair *)a)->there, right = ((const id_pair *)b)->there;
    return KB_ORDER(left, right);
}

/* The id here for a column that holds one of the source's, or -1 if it holds something else. */
static int64_t translate(const merger *m, int column)
{
    const char *name = sqlite3_column_name(m->read, column);
    for (size_t table = 0; table < KB_COUNT(tables); table++) {
        if (!tables[table].id || strcmp(tables[table].id, name) != 0)
            continue;
        const id_map *map = &m->ids[table];
        const id_pair key = {.there = sqlite3_column_int64(m->read, column)};
        const id_pair *pair =
            map->count > 0 ? bsearch(&key, map->pairs, map->count, sizeof key, by_id_there) : NULL;
        return pair ? pair->here : 0;
    }
    return -1;
}

/* Runs a statement on the row being read. An :id of 0 is NULL, which makes a new one. */
static kb_status apply(merger *m, sqlite3_stmt *statement, int64_t id, int64_t *result,
                       kb_error *error)
{
    int code = SQLITE_OK;
    for (int column = 0; column < sqlite3_column_count(m->read) && code == SQLITE_OK; column++) {
        char name[80] = ":";
        strncat(name, sqlite3_column_name(m->read, column), sizeof name - 2);
        const int place = sqlite3_bind_parameter_index(statement, name);
        if (place == 0)
            continue;
        const int64_t here = strcmp(name, ":id") == 0 ? id : translate(m, column);
        code = here < 0
                   ? sqlite3_bind_value(statement, place, sqlite3_column_value(m->read, column))
               : here > 0 ? sqlite3_bind_int64(statement, place, here)
                          : sqlite3_bind_null(statement, place);
    }
    if (code == SQLITE_OK)
        code = sqlite3_step(statement);
    if (code == SQLITE_ROW && result)
        *result = sqlite3_column_int64(statement, 0);
    const kb_status status =
        code == SQLITE_ROW || code == SQLITE_DONE ? KB_OK : kb_sql_fail(m->store, error);
    sqlite3_reset(statement);
    return status;
}

static bool has_a_parent(const merger *m)
{
    for (int column = 0; column < sqlite3_column_count(m->read); column++) {
        if (translate(m, column) == 0)
            return false;
    }
    return true;
}

static kb_status copy_row(merger *m, kb_error *error)
{
    int64_t id = 0;
    if (!has_a_parent(m))
        return KB_OK;
    if (m->find)
        KB_TRY(apply(m, m->find, 0, &id, error));
    const bool known = id != 0;
    if (!known) {
        KB_TRY(apply(m, m->insert, 0, NULL, error));
        id = sqlite3_last_insert_rowid(m->store->db);
    }
    if (m->then)
        KB_TRY(apply(m, m->then, id, NULL, error));
    if (!tables[m->table].id)
        return KB_OK;

    if (m->table == RUNS)
        ++*(known ? &m->count->known : &m->count->added);
    id_map *map = &m->ids[m->table];
    if (!KB_RESERVE(map->pairs, map->capacity, map->count + 1))
        return kb_fail_memory(error);
    map->pairs[map->count++] =
        (id_pair){sqlite3_column_int64(m->read, 0), known && m->table == RUNS ? 0 : id};
    return KB_OK;
}

static kb_status add_column(void *context, sqlite3_stmt *row, kb_error *error)
{
    merger *m = context;
    const char *name = (const char *)sqlite3_column_text(row, 0);
    const char *comma = m->columns.size > 0 ? ", " : "";
    kb_text_printf(&m->columns, "%s\"%s\"", comma, name);
    kb_text_printf(&m->places, "%s:%s", comma, name);
    return m->columns.failed || m->places.failed ? kb_fail_memory(error) : KB_OK;
}

static const char *text_of(const char *file)
{
    return kb_embedded_find(kb_statements, file)->text;
}

static kb_status copy_rows(merger *m, kb_error *error)
{
    const char *name = tables[m->table].name, *find = tables[m->table].find;
    const char *then = tables[m->table].then;
    KB_TRY(kb_sql_each(m->store, "merge_columns.sql", KB_VALUES(kb_value_text(name)), add_column, m,
                       error));
    KB_TRY(kb_sql_compile(m->source,
                          sqlite3_mprintf("SELECT %s FROM %s ORDER BY %s", m->columns.data, name,
                                          tables[m->table].order),
                          &m->read, error));
    KB_TRY(
        kb_sql_compile(m->store,
                       sqlite3_mprintf("INSERT INTO %s (%s) VALUES (%s) %s", name, m->columns.data,
                                       m->places.data, find ? "" : "ON CONFLICT DO NOTHING"),
                       &m->insert, error));
    if (find)
        KB_TRY(kb_sql_compile(m->store, sqlite3_mprintf("%s", text_of(find)), &m->find, error));
    if (then)
        KB_TRY(kb_sql_compile(m->store, sqlite3_mprintf("%s", text_of(then)), &m->then, error));

    int code;
    while ((code = sqlite3_step(m->read)) == SQLITE_ROW)
        KB_TRY(copy_row(m, error));
    return code == SQLITE_DONE ? KB_OK : kb_sql_fail(m->source, error);
}

static kb_status copy_table(merger *m, size_t table, kb_error *error)
{
    m->table = table;
    const kb_status status = copy_rows(m, error);
    sqlite3_stmt **const statements[] = {&m->read, &m->insert, &m->find, &m->then};
    for (size_t i = 0; i < KB_COUNT(statements); i++) {
        sqlite3_finalize(*statements[i]);
        *statements[i] = NULL;
    }
    kb_text_free(&m->columns);
    kb_text_free(&m->places);
    return status;
}

/* In one transaction of the source, which a suite may still be writing to. */
static kb_status merge_one(kb_store *store, const char *path, kb_merge_count *count,
                           kb_error *error)
{
    merger m = {.store = store, .count = count};
    kb_status status = kb_store_open(path, KB_STORE_READ, &m.source, error);
    if (status == KB_OK)
        status = kb_sql_execute(m.source, "BEGIN", error);
    for (size_t table = 0; table < KB_COUNT(tables) && status == KB_OK; table++)
        status = copy_table(&m, table, error);
    for (size_t table = 0; table < KB_COUNT(tables); table++)
        free(m.ids[table].pairs);
    kb_store_close(m.source);
    return status;
}

kb_status kb_store_merge(kb_store *store, const char *const *paths, size_t path_count,
                         kb_merge_count *count, kb_error *error)
{
    *count = (kb_merge_count){0};
    KB_TRY(kb_sql_execute(store, "BEGIN IMMEDIATE", error));
    kb_status status = kb_sql_execute(store, text_of("merge_begin.sql"), error);
    for (size_t i = 0; i < path_count && status == KB_OK; i++)
        status = merge_one(store, paths[i], count, error);
    if (status == KB_OK)
        status = kb_sql_set_aside_outdated(store, error);
    if (status == KB_OK)
        status = kb_sql_execute(store, text_of("merge_end.sql"), error);
    return kb_sql_finish(store, status, error);
}
