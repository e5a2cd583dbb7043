/* Joining databases. */
#ifndef KB_RESULTS_STORE_MERGE_H
#define KB_RESULTS_STORE_MERGE_H

#include "results/store/store.h"

typedef struct kb_merge_count {
    uint64_t added, known; /* runs, superseded ones too */
} kb_merge_count;

/* Adds all that the databases at `paths` hold and `store` lacks or, on failure, none of it. They
 * are only read. Of two different runs of one trial, the one that started later is shown and the
 * other is superseded; of two experiments under one label, the one launched later is shown. */
kb_status kb_store_merge(kb_store *store, const char *const *paths, size_t path_count,
                         kb_merge_count *count, kb_error *error);

#endif
