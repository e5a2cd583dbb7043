/* What databases that are merged disagree on. */
#ifndef KB_RESULTS_TABLES_MERGE_CONFLICTS_H
#define KB_RESULTS_TABLES_MERGE_CONFLICTS_H

#include "results/store/store.h"
#include "results/tables/table.h"

/* Appends what a database shows before the merge to `inputs`, which starts empty: an object for
 * each, with commas between (results/tables/sql/merge_input.sql). The output too is one, if it is
 * there already. */
kb_status kb_merge_inputs_add(kb_text *inputs, kb_store *store, kb_error *error);

/* After the merge: a sentence in each row, with no heading, for shards that were not cut from the
 * same suite, and for runs that an input showed and `merged` does not. Free the table even on
 * failure. */
kb_status kb_merge_conflicts(kb_store *merged, const kb_text *inputs, kb_table *conflicts,
                             kb_error *error);

#endif
