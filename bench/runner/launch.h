/* A suite, as the database is told of it and as its runs are started. */
#ifndef KB_BENCH_RUNNER_LAUNCH_H
#define KB_BENCH_RUNNER_LAUNCH_H

#include "bench/runner/build_info.h"
#include "bench/runner/worker.h"
#include "bench/suites/suite.h"
#include "results/store/record.h"

/* `record` points into the other members and into the suite, so this must not move. Experiments
 * have the same indices as in the suite. */
typedef struct kb_suite_launch {
    kb_launch record;
    kb_build_info build;
    kb_problem_record *problems;
    const char **planners;
    kb_experiment_record *experiments;
    kb_text engines;
    kb_document memory; /* of the lists */
} kb_suite_launch;

/* Free it after a failure too. */
kb_status kb_suite_launch_init(kb_suite_launch *launch, const kb_suite *suite, kb_error *error);
void kb_suite_launch_free(kb_suite_launch *launch);

kb_assignment kb_suite_assignment(const kb_suite *suite, size_t experiment, int64_t trial,
                                  uint64_t seed);

#endif
