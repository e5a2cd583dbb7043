/* The record of a run, put together from what its process left behind. */
#ifndef KB_BENCH_RUNNER_RESULT_H
#define KB_BENCH_RUNNER_RESULT_H

#include "bench/runner/worker.h"
#include "core/base/text.h"
#include "results/store/record.h"

typedef struct kb_run_result {
    kb_run_record record; /* points into the members below and into the worker's journal */
    kb_status epilogue_status;
    kb_error epilogue_error;
    const kb_diagnosis *diagnosis; /* in the journal too */

    kb_findings findings;
    kb_measurement measurements[KB_MAX_RUN_MEASUREMENTS];
    char **plans;
    kb_text message;
} kb_run_result;

/* For a worker that has ended, and valid until it is dismissed. Free it after a failure too. */
kb_status kb_run_result_collect(kb_run_result *result, const kb_worker *worker, kb_error *error);
void kb_run_result_free(kb_run_result *result);

#endif
