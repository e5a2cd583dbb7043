/* Foresees runs that will pass their memory, from how fast short ones grow. */
#ifndef KB_BENCH_RUNNER_GROWTH_H
#define KB_BENCH_RUNNER_GROWTH_H

#include "bench/runner/suite_run.h"

/* What a short run reached. */
typedef struct kb_growth_sample {
    double share; /* of the budget */
    double bytes;
    double nodes[3]; /* after a quarter, a half and all of its iterations; 0 if it counts none */
} kb_growth_sample;

/* The bytes at the end of the budget, from an earlier and a later sample. */
double kb_project_bytes(kb_growth_sample early, kb_growth_sample late);

/* Warns of them in its log. It starts some of the suite run's experiments, for under a
 * second each, and stores nothing. `default_bytes` is the limit of a run whose budget has none. */
kb_status kb_warn_of_growth(const kb_suite_run *suite_run, uint64_t default_bytes, kb_error *error);

#endif
