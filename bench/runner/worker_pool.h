/* Runs jobs, each in a process of its own, so many at a time. Each is pinned to physical cores of
 * its own, one for each of its threads, unless the cores do not suffice for all. */
#ifndef KB_BENCH_RUNNER_WORKER_POOL_H
#define KB_BENCH_RUNNER_WORKER_POOL_H

#include "bench/runner/result.h"

#include <signal.h>

/* The calls are all made in the caller's process. */
typedef struct kb_worker_pool {
    size_t size;
    void *context;
    /* Fills in the next job; false if there is none now. It is asked again after each delivery, so
     * jobs may depend on results. */
    bool (*next)(void *context, kb_assignment *assignment);
    /* Takes a run that has ended. A failure stops all the work. */
    kb_status (*deliver)(void *context, const kb_run_result *result, kb_error *error);
    /* Optional. Several times a second. A failure stops all the work. */
    kb_status (*tick)(void *context, kb_error *error);
    /* At a first interruption, end the runs in flight early and deliver them. Otherwise they are
     * dropped, since a run cut short must not stand beside whole ones. */
    bool keeps_interrupted_runs;
    const kb_patience *patience; /* NULL for KB_PATIENCE */
    size_t threads;              /* the most that a job has; 0 is 1 */
} kb_worker_pool;

/* Returns when the jobs are done, a call fails, or SIGINT, SIGTERM or SIGHUP comes. No process is
 * left behind. */
kb_status kb_worker_pool_work(const kb_worker_pool *worker_pool, bool *interrupted,
                              kb_error *error);

/* Those three, but not SIGHUP under nohup. */
void kb_stop_signals(sigset_t *stops);

#endif
