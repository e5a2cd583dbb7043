/* The suite that tuning writes. */
#ifndef KB_BENCH_TUNING_TUNED_SUITE_H
#define KB_BENCH_TUNING_TUNED_SUITE_H

#include "bench/suites/suite.h"
#include "results/store/store.h"

/* Appends the suite as a file that runs from any folder. Each problem lists its own planners, with
 * the parameters that its experiments have now. The store only lends its JSON functions. */
kb_status kb_write_tuned_suite(kb_store *store, const kb_suite *suite, kb_text *out,
                               kb_error *error);

#endif
