/* The folder beside a database through which the submitter and its tasks talk:
 *
 *     tonight.db-slurm/
 *         lock                       held by the submitter, and by an sbatch that outlives it
 *         snapshot-1/                the program, its modules, the resolved suite and its files
 *         array-2/
 *             order                  the job's name, snapshot and runs; written before sbatch
 *             task-0.log
 *             17.run, 18.stored      a run's result, before and after it is in the database
 *
 * A file's name has the run's place in the order. */
#ifndef KB_BENCH_CLUSTER_SPOOL_H
#define KB_BENCH_CLUSTER_SPOOL_H

#include "bench/suites/suite.h"
#include "results/store/collect.h"

#include <limits.h>

/* One that is too long is "", which names no file. */
typedef struct kb_file_path {
    char text[PATH_MAX];
} kb_file_path;

kb_file_path kb_file_path_printf(const char *format, ...) KB_PRINTF(1, 2);

kb_status kb_make_folder(const char *path, kb_error *error);

/* What a snapshot's suite is known by, without resolving it. */
typedef struct kb_snapshot {
    uint64_t seed;
    kb_experiment_key *keys;
    size_t experiment_count, file_count;
    unsigned corrections; /* of its program */
} kb_snapshot;

/* Makes the folder. It counts as a snapshot once an order names it. */
kb_status kb_snapshot_take(const char *folder, const kb_suite *suite, kb_error *error);
kb_status kb_snapshot_load(const char *folder, kb_snapshot *snapshot, kb_document *memory,
                           kb_error *error);

/* For a snapshot's program: has it load the modules that were copied with it, whichever files the
 * submitter's environment names. */
void kb_snapshot_use_own_modules(void);

/* Reads nothing outside the folder. Free the suite even on failure. */
kb_status kb_snapshot_suite(const char *folder, kb_suite *suite, kb_error *error);

typedef struct kb_run_place {
    uint32_t experiment; /* in the snapshot's suite */
    uint32_t trial;
} kb_run_place;

/* One job array. Task i does `runs_a_task` runs from place i * runs_a_task. */
typedef struct kb_order {
    const char *job_name; /* of no other job, so that squeue finds it with no id written down */
    uint64_t snapshot;
    uint64_t tries; /* that its runs have had, with this one unless sbatch refused it */
    uint64_t workers, runs_a_task;
    kb_run_place *runs;
    size_t run_count;
} kb_order;

static inline size_t kb_order_tasks(const kb_order *order)
{
    return order->runs_a_task > 0 ? (order->run_count + order->runs_a_task - 1) / order->runs_a_task
                                  : 0;
}

/* The place after a task's last run. */
static inline size_t kb_order_end(const kb_order *order, size_t task)
{
    const size_t end = (task + 1) * order->runs_a_task;
    return end < order->run_count ? end : order->run_count;
}

kb_status kb_order_save(const char *array, const kb_order *order, kb_error *error);
kb_status kb_order_load(const char *array, kb_order *order, kb_document *memory, kb_error *error);

typedef struct kb_node_result {
    kb_build build;
    kb_run_record run;
} kb_node_result;

kb_status kb_node_result_save(const char *path, const kb_node_result *result, kb_error *error);
kb_status kb_node_result_load(const char *path, kb_node_result *result, kb_document *memory,
                              kb_error *error);

#endif
