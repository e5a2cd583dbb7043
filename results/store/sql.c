#include "results/store/sql.h"

#include "results/store/rescue.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

kb_status kb_sql_fail_damaged(const kb_store *store, kb_error *error, const char *format, ...)
{
    char how[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(how, sizeof how, format, arguments);
    va_end(arguments);
    return kb_fail(
        error, KB_BAD_INPUT,
        "%s is damaged: %s; use a backup, or see what the sqlite3 command .recover saves",
        store->path, how);
}

/* SQLite keeps no system error for a commit that fails, but each of its files keeps its last. */
static int cause_of_failure(sqlite3 *db, int last_errno)
{
    if (last_errno == EFBIG || last_errno == ENOSPC || last_errno == EDQUOT || last_errno == EIO)
        return last_errno;
    int cause = sqlite3_system_errno(db);
    sqlite3_file *log = NULL;
    sqlite3_file_control(db, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
    if (cause == 0 && log && log->pMethods)
        log->pMethods->xFileControl(log, SQLITE_FCNTL_LAST_ERRNO, &cause);
    if (cause == 0)
        sqlite3_file_control(db, "main", SQLITE_FCNTL_LAST_ERRNO, &cause);
    return cause != 0 ? cause : last_errno;
}

kb_status kb_sql_fail(const kb_store *store, kb_error *error)
{
    const int last_errno = errno;
    const int code = sqlite3_errcode(store->db);
    if (code == SQLITE_NOMEM)
        return kb_fail_memory(error);
    if (code == SQLITE_BUSY)
        return kb_fail(error, KB_FAILED, "%s: another program keeps it locked", store->path);
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        return kb_sql_fail_damaged(store, error, "%s", sqlite3_errmsg(store->db));

    const int cause = code == SQLITE_IOERR ? cause_of_failure(store->db, last_errno)
                                           : sqlite3_system_errno(store->db);
    const bool machine = code == SQLITE_IOERR || code == SQLITE_FULL || code == SQLITE_PROTOCOL ||
                         (code == SQLITE_CANTOPEN && (cause == ENOSPC || cause == EDQUOT));
    const bool has_cause = cause != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN);
    return kb_fail(error, machine ? KB_FAILED : KB_BAD_INPUT, "%s: %s%s%s%s", store->path,
                   sqlite3_errmsg(store->db), has_cause ? ": " : "",
                   has_cause ? strerror(cause) : "",
                   has_cause && cause == EFBIG ? "; see `ulimit -f`" : "");
}

/* Through SQLite, since closing a descriptor of our own would drop this process's locks. */
int kb_sql_read_header(const kb_store *store, unsigned char header[KB_HEADER_SIZE])
{
    sqlite3_file *file = NULL;
    sqlite3_file_control(store->db, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    return file->pMethods->xRead(file, header, KB_HEADER_SIZE, 0);
}

kb_status kb_sql_execute(kb_store *store, const char *sql, kb_error *error)
{
    if (sqlite3_exec(store->db, sql, NULL, NULL, NULL) != SQLITE_OK)
        return kb_sql_fail(store, error);
    return KB_OK;
}

kb_status kb_sql_finish(kb_store *store, kb_status status, kb_error *error)
{
    if (status == KB_OK)
        status = kb_sql_execute(store, "COMMIT", error);
    if (!sqlite3_get_autocommit(store->db))
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    KB_TRY(kb_rescue_after_commit(store, error));
    return status;
}

static size_t statement_count(void)
{
    size_t count = 0;
    while (kb_statements[count].name)
        count++;
    return count;
}

kb_status kb_sql_prepare(kb_store *store, const char *name, sqlite3_stmt **statement,
                         kb_error *error)
{
    const kb_embedded *file = kb_embedded_find(kb_statements, name);
    if (!file)
        return kb_fail(error, KB_FAILED, "this build lacks the statement %s", name);
    if (!store->prepared)
        store->prepared = calloc(statement_count() + 1, sizeof *store->prepared);
    if (!store->prepared)
        return kb_fail_memory(error);

    sqlite3_stmt **slot = &store->prepared[file - kb_statements];
    if (!*slot && sqlite3_prepare_v2(store->db, file->text, -1, slot, NULL) != SQLITE_OK)
        return kb_sql_fail(store, error);
    *statement = *slot;
    return KB_OK;
}

kb_status kb_sql_compile(kb_store *store, char *sql, sqlite3_stmt **statement, kb_error *error)
{
    if (!sql)
        return kb_fail_memory(error);
    const int code = sqlite3_prepare_v2(store->db, sql, -1, statement, NULL);
    sqlite3_free(sql);
    return code == SQLITE_OK ? KB_OK : kb_sql_fail(store, error);
}

static int bind_value(sqlite3_stmt *statement, int place, const kb_value *value)
{
    switch (value->type) {
    case KB_VALUE_INTEGER:
        return sqlite3_bind_int64(statement, place, value->integer);
    case KB_VALUE_REAL:
        return sqlite3_bind_double(statement, place, value->real);
    case KB_VALUE_TEXT:
        return sqlite3_bind_text64(statement, place, value->bytes, value->size, SQLITE_STATIC,
                                   SQLITE_UTF8);
    case KB_VALUE_BLOB:
        return sqlite3_bind_blob64(statement, place, value->bytes, value->size, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, place);
    }
}

kb_status kb_sql_bind(kb_store *store, sqlite3_stmt *statement, int place, kb_value value,
                      kb_error *error)
{
    return bind_value(statement, place, &value) == SQLITE_OK ? KB_OK : kb_sql_fail(store, error);
}

/* Reading a text may allocate, to end it with a zero, and gives NULL if that fails. */
int kb_sql_step(sqlite3_stmt *statement)
{
    const int code = sqlite3_step(statement);
    const int columns = code == SQLITE_ROW ? sqlite3_column_count(statement) : 0;
    for (int i = 0; i < columns; i++) {
        if (sqlite3_column_type(statement, i) == SQLITE_TEXT && !sqlite3_column_text(statement, i))
            return SQLITE_NOMEM;
    }
    return code;
}

kb_status kb_sql_visit(kb_store *store, sqlite3_stmt *statement, const kb_value *values,
                       size_t count, kb_row_visitor *visit, void *context, kb_error *error)
{
    kb_status status = KB_OK;
    for (size_t i = 0; i < count && status == KB_OK; i++)
        status = kb_sql_bind(store, statement, (int)i + 1, values[i], error);
    for (int code; status == KB_OK && (code = kb_sql_step(statement)) != SQLITE_DONE;) {
        if (code != SQLITE_ROW)
            status = kb_sql_fail(store, error);
        else if (visit)
            status = visit(context, statement, error);
    }
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return status;
}

kb_status kb_sql_each(kb_store *store, const char *name, const kb_value *values, size_t count,
                      kb_row_visitor *visit, void *context, kb_error *error)
{
    sqlite3_stmt *statement = NULL;
    KB_TRY(kb_sql_prepare(store, name, &statement, error));
    return kb_sql_visit(store, statement, values, count, visit, context, error);
}

static kb_status keep_integer(void *result, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    *(int64_t *)result = sqlite3_column_int64(row, 0);
    return KB_OK;
}

kb_status kb_sql_run(kb_store *store, const char *name, const kb_value *values, size_t count,
                     int64_t *result, kb_error *error)
{
    return kb_sql_each(store, name, values, count, result ? keep_integer : NULL, result, error);
}

kb_status kb_sql_keep_real(void *real, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    *(double *)real = sqlite3_column_double(row, 0);
    return KB_OK;
}

kb_value kb_sql_column(sqlite3_stmt *row, int column)
{
    const int type = sqlite3_column_type(row, column);
    if (type == SQLITE_NULL)
        return kb_value_null();
    if (type == SQLITE_INTEGER)
        return kb_value_integer(sqlite3_column_int64(row, column));
    if (type == SQLITE_FLOAT)
        return kb_value_number(sqlite3_column_double(row, column));

    const void *bytes = sqlite3_column_blob(row, column);
    kb_value value = kb_value_blob(bytes, (size_t)sqlite3_column_bytes(row, column));
    value.type = type == SQLITE_TEXT ? KB_VALUE_TEXT : KB_VALUE_BLOB;
    return value;
}

const char *kb_sql_text(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? text : "";
}

double kb_sql_number(sqlite3_stmt *row, int column, double missing)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL ? missing
                                                           : sqlite3_column_double(row, column);
}

void kb_sql_forget(kb_store *store)
{
    for (size_t i = 0; store->prepared && kb_statements[i].name; i++)
        sqlite3_finalize(store->prepared[i]);
    free(store->prepared);
    store->prepared = NULL;
    for (size_t i = 0; i < KB_RUN_TABLE_COUNT; i++) {
        sqlite3_finalize(store->inserts[i]);
        store->inserts[i] = NULL;
    }
}
