/* The process of one run, as the runner sees it. */
#ifndef KB_BENCH_RUNNER_WORKER_H
#define KB_BENCH_RUNNER_WORKER_H

#include "bench/runner/job.h"

#include <sys/resource.h>
#include <sys/types.h>

/* Start from {0}, which is idle. */
typedef struct kb_worker {
    pid_t pid; /* 0 while idle */
    kb_job job;
    kb_journal journal;
    int output;     /* a file in memory: all that the process prints */
    double started; /* seconds since 1970 */

    bool killed; /* by kb_worker_watch, with this status and message */
    kb_run_status status;
    kb_error message;

    bool ended; /* and reaped, with this status and usage */
    int wait_status;
    struct rusage usage;
} kb_worker;

/* The process dies with its parent, and leaves Ctrl-C to it. On failure the worker stays idle. */
kb_status kb_worker_start(kb_worker *worker, const kb_job *job, kb_error *error);

/* Kills the process if it hangs or has passed its memory budget. */
void kb_worker_watch(kb_worker *worker);

/* Whether the process has ended. Does not wait. */
bool kb_worker_has_ended(kb_worker *worker);

/* Kills the process if need be, and makes the worker idle. */
void kb_worker_dismiss(kb_worker *worker);

#endif
