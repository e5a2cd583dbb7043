/* The suite that tuning writes. */
#ifndef KB_BENCH_TUNING_TUNED_SUITE_H
#define KB_BENCH_TUNING_TUNED_SUITE_H

#include "bench/suites/suite.h"

/* Appends the suite as a file that runs from any folder. Each problem lists its own planners, with
 * the parameters that its experiments have now. */
kb_status kb_write_tuned_suite(const kb_suite *suite, kb_text *out, kb_error *error);

#endif
