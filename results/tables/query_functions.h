/* The functions that a person's SQL gains: median(x), quantile(x, share), cost_at(run, seconds)
 * and trial_seed(seed, trial). SQL's own aggregates pass over NULL, which drops the unsolved runs.
 * To these it is infinite. */
#ifndef KB_RESULTS_TABLES_QUERY_FUNCTIONS_H
#define KB_RESULTS_TABLES_QUERY_FUNCTIONS_H

#include "results/store/store.h"

kb_status kb_add_query_functions(kb_store *store, kb_error *error);

#endif
