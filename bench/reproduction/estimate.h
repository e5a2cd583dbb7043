/* What a database's runs say of a paper's number. */
#ifndef KB_BENCH_REPRODUCTION_ESTIMATE_H
#define KB_BENCH_REPRODUCTION_ESTIMATE_H

#include "bench/reproduction/reproduction.h"
#include "results/tables/table.h"

/* Start with the first three, and free it with kb_evidence_free. */
typedef struct kb_evidence {
    kb_store *store;
    const kb_series_list *series;
    const kb_log *log; /* told of a quantity that no run has, and of a figure that is not drawn */
    bool has_gaps;     /* it was */

    struct kb_answer *answers; /* of the paper's own quantities, each asked once */
    size_t answer_count, answer_capacity;
} kb_evidence;

void kb_evidence_free(kb_evidence *evidence);

typedef struct kb_result {
    /* With no value but an interval, a median run has no plan, and `bound` is what is known. */
    kb_estimate estimate;
    kb_estimate bound;
    size_t runs;            /* of the side that has fewer */
    size_t values, counted; /* of the side of which a mean leaves out the larger share */
} kb_result;

kb_status kb_estimate_from(kb_evidence *evidence, const kb_estimand *estimand, kb_result *result,
                           kb_error *error);

/* "yes", "in part", "no", "undecided", "too few runs", "not run", or "" if nothing is claimed. */
const char *kb_verdict_on(const kb_estimand *estimand, const kb_result *result);

#endif
