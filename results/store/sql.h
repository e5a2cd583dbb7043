/* The inside of a store, for this folder: running the statements of the folders sql/. */
#ifndef KB_RESULTS_STORE_SQL_H
#define KB_RESULTS_STORE_SQL_H

#include "core/base/embedded.h"
#include "results/store/columns.h"
#include "results/store/lock.h"
#include "results/store/store.h"

#include <sqlite3.h>

/* Step N of the table turns format N - 1 into format N, so its length is the current format. A step
 * that has been released is never edited. */
extern const kb_embedded kb_migrations[];

/* The files of the folders sql/, a statement each. */
extern const kb_embedded kb_statements[];

struct kb_store {
    sqlite3 *db;
    char *path;
    kb_lock lock;
    bool logging;             /* this store put the file in write-ahead mode */
    struct kb_rescue *rescue; /* of a writer to a file */
    sqlite3_stmt **prepared;  /* by place among the embedded statements, once used */
    sqlite3_stmt *inserts[KB_RUN_TABLE_COUNT]; /* likewise, by place in kb_run_tables */

    int64_t launch_id;
    int64_t *experiment_ids; /* by index in the launch */
    size_t experiment_count;
};

/* kb_store_open, for the format that `migrations` define. A NULL path is a database in memory. */
kb_status kb_store_open_format(const char *path, kb_access access, const kb_embedded *migrations,
                               kb_store **store, kb_error *error);

/* Reports the connection's last error. */
kb_status kb_sql_fail(const kb_store *store, kb_error *error);

/* KB_BAD_INPUT, saying that the file is damaged and how. */
kb_status kb_sql_fail_damaged(const kb_store *store, kb_error *error, const char *format, ...)
    KB_PRINTF(3, 4);

enum { KB_HEADER_SIZE = 100 };

/* The bytes that start the file, whatever a log says of them. Gives SQLite's code. */
int kb_sql_read_header(const kb_store *store, unsigned char header[KB_HEADER_SIZE]);

static inline bool kb_header_has_log(const unsigned char *header)
{
    enum { READ_VERSION_AT = 19 };
    return header[READ_VERSION_AT] == 2;
}

static inline uint32_t kb_big_endian(const unsigned char *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* Runs SQL that has no parameters and no results, such as "BEGIN". */
kb_status kb_sql_execute(kb_store *store, const char *sql, kb_error *error);

/* Ends a transaction: commits if `status` is KB_OK, and otherwise rolls back and returns it. A
 * failure of kb_store_verify comes before either. */
kb_status kb_sql_finish(kb_store *store, kb_status status, kb_error *error);

/* The statement in the file `name`, which the store keeps. */
kb_status kb_sql_prepare(kb_store *store, const char *name, sqlite3_stmt **statement,
                         kb_error *error);

/* A statement for the caller to finalize. Frees `sql`, which is SQLite's memory, or NULL if that
 * ran out. */
kb_status kb_sql_compile(kb_store *store, char *sql, sqlite3_stmt **statement, kb_error *error);

/* The statement borrows text until it has run. */
kb_status kb_sql_bind(kb_store *store, sqlite3_stmt *statement, int place, kb_value value,
                      kb_error *error);

/* sqlite3_step, after which no text in the row reads as NULL for lack of memory. */
int kb_sql_step(sqlite3_stmt *statement);

typedef kb_status kb_row_visitor(void *context, sqlite3_stmt *row, kb_error *error);

/* Runs a statement with `values` as its first parameters, and visits each row, if `visit` is given.
 */
kb_status kb_sql_visit(kb_store *store, sqlite3_stmt *statement, const kb_value *values,
                       size_t count, kb_row_visitor *visit, void *context, kb_error *error);

/* Likewise, for the statement in the file `name`. */
kb_status kb_sql_each(kb_store *store, const char *name, const kb_value *values, size_t count,
                      kb_row_visitor *visit, void *context, kb_error *error);

/* Likewise, but only keeps the integer in the first column, if there is a row and a `result`. */
kb_status kb_sql_run(kb_store *store, const char *name, const kb_value *values, size_t count,
                     int64_t *result, kb_error *error);

/* A visitor that keeps the first column in the double at `real`. */
kb_status kb_sql_keep_real(void *real, sqlite3_stmt *row, kb_error *error);

/* A column of the current row; its text lasts until the next step. */
kb_value kb_sql_column(sqlite3_stmt *row, int column);

/* Of a row that begins with a run's id and status. */
kb_status kb_sql_run_status(sqlite3_stmt *row, kb_run_status *status, kb_error *error);

/* A column of the current row as text, or "" for NULL. */
const char *kb_sql_text(sqlite3_stmt *row, int column);

/* A column of the current row as a number, or `missing` for NULL. */
double kb_sql_number(sqlite3_stmt *row, int column, double missing);

/* kb_store_replace_run, for the experiment and the launch of these ids. */
kb_status kb_sql_replace_run(kb_store *store, int64_t experiment, int64_t launch,
                             const kb_run_record *run, kb_error *error);

/* Adds a build if it is new, and gives its name. */
kb_status kb_sql_add_build(kb_store *store, const kb_build *build, kb_digits *name,
                           kb_error *error);

/* Moves each run that was made before a correction that touches it to the experiment below. */
kb_status kb_sql_set_aside_outdated(kb_store *store, kb_error *error);

/* Where the runs of `experiment` belong if their build had too few corrections. Adds it if new, as
 * declared by `launch`, or with 0 by one before its own. */
kb_status kb_sql_outdated_experiment(kb_store *store, int64_t experiment, int64_t corrections,
                                     int64_t launch, int64_t *id, kb_error *error);

/* Finalizes the prepared statements. */
void kb_sql_forget(kb_store *store);

#endif
