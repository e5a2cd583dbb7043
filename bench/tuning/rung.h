/* One rung of tuning: every candidate that is still in gets so many runs, and half of them go. */
#ifndef KB_BENCH_TUNING_RUNG_H
#define KB_BENCH_TUNING_RUNG_H

#include "bench/runner/suite_run.h"
#include "bench/runner/work_list.h"
#include "bench/tuning/bracket.h"
#include "results/store/store.h"

typedef struct kb_rung {
    const kb_suite *suite;
    kb_brackets *brackets;
    kb_store *store;
    /* Does a stage's runs, as kb_suite_run_perform does, and tells of them. */
    kb_status (*perform)(void *context, const kb_work_list *work_list, kb_suite_run *suite_run,
                         kb_error *error);
    void *context;
    size_t workers;
    uint64_t runs; /* of each candidate, those of earlier rungs included */

    /* What came of it; added to. */
    uint64_t failures;
    bool interrupted; /* and nobody was judged */
} kb_rung;

/* Does only the runs that the store lacks, on seeds that the suite's own trials never use. */
kb_status kb_rung_climb(kb_rung *rung, kb_error *error);

#endif
