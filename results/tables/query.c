#include "results/tables/query.h"

#include "core/base/array.h"
#include "results/store/sql.h"
#include "results/tables/query_functions.h"

#include <strings.h>

static bool pragma_only_reads(const char *name, const char *argument)
{
    static const struct {
        const char *name;
        bool argument_sets;
    } pragmas[] = {
        {"application_id", true},     {"user_version", true},      {"journal_mode", true},
        {"page_count", true},         {"page_size", true},         {"integrity_check", false},
        {"quick_check", false},       {"table_list", false},       {"table_info", false},
        {"table_xinfo", false},       {"index_list", false},       {"index_info", false},
        {"foreign_key_check", false}, {"foreign_key_list", false},
    };
    for (size_t i = 0; i < KB_COUNT(pragmas); i++) {
        if (strcasecmp(name, pragmas[i].name) == 0)
            return !argument || !pragmas[i].argument_sets;
    }
    return false;
}

/* Refuses what sqlite3_stmt_readonly lets through, and what acts as early as it is prepared. */
static int authorize(void *context, int action, const char *first, const char *second,
                     const char *database, const char *view)
{
    (void)context, (void)database, (void)view;
    switch (action) {
    case SQLITE_PRAGMA:
        return pragma_only_reads(first, second) ? SQLITE_OK : SQLITE_DENY;
    case SQLITE_ATTACH:
    case SQLITE_DETACH:
    case SQLITE_TRANSACTION:
    case SQLITE_SAVEPOINT:
        return SQLITE_DENY;
    default:
        return SQLITE_OK;
    }
}

static kb_status refuse(kb_error *error)
{
    return kb_fail(error, KB_BAD_INPUT, "a query is read-only, and this statement is not");
}

static kb_status explain_failure(const kb_store *store, kb_error *error)
{
    const int code = sqlite3_errcode(store->db);
    const char *message = sqlite3_errmsg(store->db);
    /* SQLite objects to writing to a view before it asks whether writing is allowed at all. */
    if (code == SQLITE_AUTH || strstr(message, "cannot modify") == message)
        return refuse(error);
    if (code == SQLITE_ERROR)
        return kb_fail(error, KB_BAD_INPUT, "in the query: %s", message);
    return kb_sql_fail(store, error);
}

static kb_status prepare_one(kb_store *store, const char *sql, sqlite3_stmt **statement,
                             kb_error *error)
{
    const char *rest = NULL;
    if (sqlite3_prepare_v2(store->db, sql, -1, statement, &rest) != SQLITE_OK)
        return explain_failure(store, error);
    if (!*statement)
        return kb_fail(error, KB_BAD_INPUT, "the query is empty");

    sqlite3_stmt *second = NULL;
    const bool more = sqlite3_prepare_v2(store->db, rest, -1, &second, NULL) != SQLITE_OK || second;
    sqlite3_finalize(second);
    if (more)
        return kb_fail(error, KB_BAD_INPUT, "a query is one statement, but this goes on with: %s",
                       rest + strspn(rest, " \t\r\n"));

    /* Reading the journal mode counts as a write, so pragmas are left to `authorize`. */
    const bool pragma = strncasecmp(sql + strspn(sql, " \t\r\n"), "pragma", 6) == 0;
    if (sqlite3_column_count(*statement) == 0 || !(pragma || sqlite3_stmt_readonly(*statement)))
        return refuse(error);
    if (sqlite3_bind_parameter_count(*statement) > 0)
        return kb_fail(error, KB_BAD_INPUT, "the query has a parameter, which nothing fills");
    return KB_OK;
}

static kb_status add_names(kb_table *table, sqlite3_stmt *statement, kb_error *error)
{
    for (int column = 0; column < sqlite3_column_count(statement); column++) {
        const char *name = sqlite3_column_name(statement, column);
        if (!name)
            return kb_fail_memory(error);
        int uses = 1;
        for (int earlier = 0; earlier < column; earlier++)
            uses += strcmp(name, sqlite3_column_name(statement, earlier)) == 0;
        if (uses > 1)
            kb_table_printf(table, "%s:%d", name, uses);
        else
            kb_table_add(table, kb_value_text(name));
    }
    return KB_OK;
}

static kb_status collect(kb_store *store, sqlite3_stmt *statement, kb_table *table, kb_error *error)
{
    const int count = sqlite3_column_count(statement);
    table->column_count = (size_t)count;
    KB_TRY(add_names(table, statement, error));
    while (!table->failed) {
        const int code = kb_sql_step(statement);
        if (code != SQLITE_ROW)
            return code == SQLITE_DONE ? KB_OK : explain_failure(store, error);
        for (int column = 0; column < count; column++)
            kb_table_add(table, kb_sql_column(statement, column));
    }
    return kb_fail_memory(error);
}

kb_status kb_query(kb_store *store, const char *sql, kb_table *table, kb_error *error)
{
    *table = (kb_table){0};
    KB_TRY(kb_add_query_functions(store, error));
    sqlite3_stmt *statement = NULL;
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER, 0, (int *)NULL);
    sqlite3_set_authorizer(store->db, authorize, NULL);
    kb_status status = prepare_one(store, sql, &statement, error);
    if (status == KB_OK)
        status = collect(store, statement, table, error);
    sqlite3_finalize(statement);
    sqlite3_set_authorizer(store->db, NULL, NULL);
    return status;
}

static kb_status add_row(void *table, sqlite3_stmt *row, kb_error *error)
{
    for (int column = 0; column < sqlite3_column_count(row); column++)
        kb_table_add(table, kb_sql_column(row, column));
    return ((kb_table *)table)->failed ? kb_fail_memory(error) : KB_OK;
}

static kb_status tabulate(kb_store *store, sqlite3_stmt *statement, const kb_value *values,
                          size_t count, kb_table *table, kb_error *error)
{
    table->column_count = (size_t)sqlite3_column_count(statement);
    KB_TRY(add_names(table, statement, error));
    return kb_sql_visit(store, statement, values, count, add_row, table, error);
}

kb_status kb_query_named(kb_store *store, const char *name, const kb_value *values, size_t count,
                         kb_table *table, kb_error *error)
{
    *table = (kb_table){0};
    sqlite3_stmt *statement = NULL;
    KB_TRY(kb_sql_prepare(store, name, &statement, error));
    return tabulate(store, statement, values, count, table, error);
}

static char *trace_sql(void)
{
    sqlite3_str *lines = sqlite3_str_new(NULL);
    for (const kb_run_table *table = kb_run_tables; table < kb_run_tables + KB_RUN_TABLE_COUNT;
         table++) {
        for (const kb_column *column = table->columns; column->name; column++) {
            if (column->compared)
                sqlite3_str_appendf(lines,
                                    " UNION ALL SELECT place, item, %u, replace(label, '*', %Q), "
                                    "\"%w\", %d FROM traced_%s",
                                    column->compared, column->name, column->name,
                                    column->format > table->format, table->name);
        }
    }
    char *text = sqlite3_str_finish(lines);
    return text ? sqlite3_mprintf(kb_embedded_find(kb_statements, "run_trace.sql")->text, text)
                : NULL;
}

kb_status kb_query_trace(kb_store *store, int64_t run_id, bool without_status, kb_table *table,
                         kb_error *error)
{
    *table = (kb_table){0};
    sqlite3_stmt *statement = NULL;
    KB_TRY(kb_sql_compile(store, trace_sql(), &statement, error));
    const kb_status status = tabulate(
        store, statement, KB_VALUES(kb_value_integer(run_id), kb_value_integer(without_status)),
        table, error);
    sqlite3_finalize(statement);
    return status;
}

kb_status kb_run_json(const kb_launch *launch, const kb_run_record *run, kb_text *json,
                      kb_error *error)
{
    kb_store *store = NULL;
    kb_table table = {0};
    kb_status status = kb_store_of_run(launch, run, &store, error);
    if (status == KB_OK)
        status = kb_query_named(store, "runs.sql", NULL, 0, &table, error);
    if (status == KB_OK) {
        *kb_table_cell(&table, 1, 0) = kb_value_null();
        status = kb_table_write_object(&table, 1, json, error);
    }
    kb_table_free(&table);
    kb_store_close(store);
    return status;
}
