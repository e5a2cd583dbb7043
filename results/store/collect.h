/* Storing a run that was done elsewhere. */
#ifndef KB_RESULTS_STORE_COLLECT_H
#define KB_RESULTS_STORE_COLLECT_H

#include "results/store/store.h"

/* What names an experiment in any database. */
typedef struct kb_experiment_key {
    const char *hash, *problem, *planner;
} kb_experiment_key;

/* As kb_store_replace_run, for a run of `build` and of any experiment that the store was ever told
 * of; the record's `experiment` is not read. Does nothing if the store has this very run, or does
 * not know the experiment. A run from before a correction that touches it is set aside. */
kb_status kb_store_collect_run(kb_store *store, const kb_experiment_key *key, const kb_build *build,
                               const kb_run_record *run, kb_error *error);

#endif
