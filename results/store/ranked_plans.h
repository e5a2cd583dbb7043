/* All the plans of a stored run. */
#ifndef KB_RESULTS_STORE_RANKED_PLANS_H
#define KB_RESULTS_STORE_RANKED_PLANS_H

#include "results/store/store.h"

typedef kb_status kb_plan_visitor(void *context, const char *json, kb_error *error);

/* Visits them by rank, the best first. */
kb_status kb_ranked_plans_each(kb_store *store, int64_t run_id, kb_plan_visitor *visit,
                               void *context, kb_error *error);

#endif
