/* Does the scheduled runs of a suite on this machine. */
#ifndef KB_BENCH_RUNNER_SUITE_RUN_H
#define KB_BENCH_RUNNER_SUITE_RUN_H

#include "bench/runner/schedule.h"
#include "bench/suites/suite.h"
#include "core/base/log.h"
#include "results/store/store.h"

typedef struct kb_suite_run {
    const kb_suite *suite;
    kb_schedule *schedule; /* is used up */
    size_t workers;
    const kb_log *log;

    /* Where the runs go: a store in which the suite was launched, where each replaces the one
     * stored for its trial; or, if that is NULL, `keep`. A failure ends the suite run. */
    kb_store *store;
    kb_status (*keep)(void *context, const kb_run_record *run, kb_error *error);
    void *context;

    /* What came of it. */
    uint64_t done, failures; /* a failure is neither solved nor unsolved */
    bool interrupted;
} kb_suite_run;

typedef struct kb_suite_observer {
    void *context;
    void (*stored)(void *context, const kb_run_record *run); /* once it is counted above */
    void (*tick)(void *context);                             /* several times a second */
} kb_suite_observer;

kb_status kb_suite_run_perform(kb_suite_run *suite_run, const kb_suite_observer *observer,
                               kb_error *error);

/* How long the runs still to do take to set up and plan at most; 0 if one of them has no time
 * budget. */
double kb_suite_run_max_seconds(const kb_suite_run *suite_run);

/* How many runs go at once: no more than there are to do, but at least 1. */
size_t kb_suite_run_workers(const kb_suite_run *suite_run);

/* Whether they, with their threads, outnumber the physical cores. Their records then say so. */
bool kb_suite_run_shares_cores(const kb_suite_run *suite_run);

#endif
