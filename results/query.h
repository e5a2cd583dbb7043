/* A person's own SQL. */
#ifndef KB_RESULTS_QUERY_H
#define KB_RESULTS_QUERY_H

#include "results/store.h"
#include "results/table.h"

/* Runs one statement that only reads, whatever the store's access; anything else is KB_BAD_INPUT.
 * Columns of the same name are told apart as "id", "id:2". Free the table even on failure. */
kb_status kb_query(kb_store *store, const char *sql, kb_table *table, kb_error *error);

#endif
