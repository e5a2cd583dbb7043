/* What one run may spend. It ends at whichever limit it reaches first; 0 is no limit. */
#ifndef KB_SOLVE_JOB_BUDGET_H
#define KB_SOLVE_JOB_BUDGET_H

#include "problems/yaml/values.h"

typedef struct kb_budget {
    double seconds;
    uint64_t iterations; /* edges tried */
    uint64_t steps;      /* integration steps, summed over edges */
    uint64_t bytes;
    bool stop_first; /* end at the first plan */
} kb_budget;

static inline bool kb_budgets_equal(const kb_budget *a, const kb_budget *b)
{
    return a->seconds == b->seconds && a->iterations == b->iterations && a->steps == b->steps &&
           a->bytes == b->bytes && a->stop_first == b->stop_first;
}

/* Changes what the map `value`, which may be NULL, gives. */
kb_status kb_read_budget(const kb_yaml *value, kb_budget *budget, kb_error *error);

/* As a JSON object that holds only the limits that are set. */
void kb_write_budget(kb_text *json, const char *key, const kb_budget *budget);

#endif
