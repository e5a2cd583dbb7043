/* The results of SQL as a table: a person's own, or a statement of ours. */
#ifndef KB_RESULTS_TABLES_QUERY_H
#define KB_RESULTS_TABLES_QUERY_H

#include "results/store/store.h"
#include "results/tables/table.h"

/* Runs one statement that only reads, whatever the store's access; anything else is KB_BAD_INPUT.
 * Columns of the same name are told apart as "id", "id:2". Free the table even on failure. */
kb_status kb_query(kb_store *store, const char *sql, kb_table *table, kb_error *error);

/* Runs the statement in the file `name`, with `values` as its parameters. Free the table even on
 * failure. */
kb_status kb_query_named(kb_store *store, const char *name, const kb_value *values, size_t count,
                         kb_table *table, kb_error *error);

/* All of a run that must repeat, a row a value: its name, the value, and 1 if the run may be older
 * than its column. Free the table even on failure. */
kb_status kb_query_trace(kb_store *store, int64_t run_id, bool without_status, kb_table *table,
                         kb_error *error);

/* Appends the row of `runs` that this run would have, as one JSON object and a newline, with a null
 * `id`. Touches no file. */
kb_status kb_run_json(const kb_launch *launch, const kb_run_record *run, kb_text *json,
                      kb_error *error);

/* A cell as text, or "" if it is something else or is not there. */
static inline const char *kb_table_text(const kb_table *table, size_t row, size_t column)
{
    const kb_value *cell = row < kb_table_height(table) ? kb_table_cell(table, row, column) : NULL;
    return cell && cell->type == KB_VALUE_TEXT ? cell->bytes : "";
}

/* A cell as a number, or NaN if it is something else. */
static inline double kb_table_number(const kb_table *table, size_t row, size_t column)
{
    const kb_value *cell = kb_table_cell(table, row, column);
    if (cell->type == KB_VALUE_INTEGER)
        return (double)cell->integer;
    return cell->type == KB_VALUE_REAL ? cell->real : NAN;
}

#endif
