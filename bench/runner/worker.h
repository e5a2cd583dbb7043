/* The process of one run, as the runner sees it. */
#ifndef KB_BENCH_RUNNER_WORKER_H
#define KB_BENCH_RUNNER_WORKER_H

#include "bench/runner/watchdog.h"

#include <sched.h>
#include <sys/resource.h>

/* A job, as the runner hands it out. */
typedef struct kb_assignment {
    kb_job job;
    size_t experiment; /* for the record */
    int64_t trial;

    /* Optional. Called in the job's process, off the clock. If it fails, the run still stands. */
    kb_status (*epilogue)(const void *context, const kb_run *run, kb_error *error);
    const void *context;
} kb_assignment;

/* Start from {0}, which is idle. */
typedef struct kb_worker {
    pid_t pid; /* and its process group; 0 while idle */
    kb_assignment assignment;
    kb_journal journal;
    int output;     /* a file in memory: what the process prints */
    int lifeline;   /* when this closes, the kernel kills the process group */
    double started; /* seconds since 1970 */

    kb_watchdog watchdog;
    bool killed; /* on the watchdog's verdict */

    bool ended; /* and reaped, with this status and usage */
    int wait_status;
    struct rusage usage;
} kb_worker;

/* What a worker is given besides its job. */
typedef struct kb_worker_setup {
    cpu_set_t cpus;         /* to pin it to; or none */
    uint64_t default_bytes; /* if its budget has no memory */
    kb_patience patience;
    kb_worker *worker_pool; /* every worker of this process */
    size_t worker_pool_size;
} kb_worker_setup;

/* The process, and any that it starts, die with this one however it dies. They leave Ctrl-C to it.
 * On failure the worker stays idle. */
kb_status kb_worker_start(kb_worker *worker, const kb_assignment *assignment,
                          const kb_worker_setup *setup, kb_error *error);

/* Kills the process if it hangs or has passed its memory limit. Call it by `watchdog.next_look`. */
void kb_worker_watch(kb_worker *worker);

/* To the process and to those that it started, unless it is idle or has ended. */
void kb_worker_signal(const kb_worker *worker, int signal);

/* Whether the process has ended; if so, what it started is killed. Does not wait. */
bool kb_worker_has_ended(kb_worker *worker);

/* Kills the process if need be, and makes the worker idle. */
void kb_worker_dismiss(kb_worker *worker);

#endif
