/* Has Slurm do the scheduled runs of a suite, and says how it goes in its log. */
#ifndef KB_BENCH_CLUSTER_SUBMITTER_H
#define KB_BENCH_CLUSTER_SUBMITTER_H

#include "bench/runner/suite_run.h"

/* In place of kb_suite_run_perform. The suite run's workers are those of each task, and its store
 * is at `path`. With `forgives`, runs that have used up their tries get new ones.
 *
 * Whatever ends it, jobs stay in the queue, and the next call takes them over. */
kb_status kb_suite_run_submit(kb_suite_run *suite_run, const char *path, bool forgives,
                              kb_error *error);

#endif
