/* Notices that a writer's database was deleted, renamed or replaced, and saves what it held. SQLite
 * would go on writing to files that nobody can find. For this folder. */
#ifndef KB_RESULTS_STORE_RESCUE_H
#define KB_RESULTS_STORE_RESCUE_H

#include "results/store/sql.h"

/* Notes which files a store has just opened for writing. kb_store_verify then watches them. */
kb_status kb_rescue_begin(kb_store *store, kb_error *error);

/* kb_store_verify, at the end of a transaction. */
kb_status kb_rescue_after_commit(kb_store *store, kb_error *error);

/* Takes NULL. */
void kb_rescue_free(struct kb_rescue *rescue);

#endif
