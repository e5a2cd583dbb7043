/* Has Slurm do the scheduled runs of a suite, and says how it goes on standard error. */
#ifndef KB_BENCH_CLUSTER_SUBMITTER_H
#define KB_BENCH_CLUSTER_SUBMITTER_H

#include "bench/runner/suite_run.h"

/* In place of kb_suite_run_perform. The suite run's workers are those of each task, and its
 * destination is not used: runs go to `store`, which is at `path` and has had the suite launched in
 * it. With `forgives`, runs that have used up their tries get new ones.
 *
 * Whatever ends it, jobs stay in the queue, and the next call takes them over. */
kb_status kb_suite_run_submit(kb_suite_run *suite_run, kb_store *store, const char *path,
                              bool forgives, kb_error *error);

/* One line on standard output: the tasks and requests for the scheduled runs. */
void kb_print_submission(const kb_suite_run *suite_run);

#endif
