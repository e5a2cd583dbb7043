/* How runs are packed into tasks, and what a task asks of Slurm. */
#ifndef KB_BENCH_CLUSTER_REQUEST_H
#define KB_BENCH_CLUSTER_REQUEST_H

#include "bench/suites/suite.h"

/* The most that one run is expected to take, of the experiments shown to it. Start from {0}. */
typedef struct kb_appetite {
    double seconds, bytes;
    uint64_t threads;
    bool guessed; /* a budget had no time */
    double setup_seconds;
} kb_appetite;

/* The memory that is asked for a run whose budget has none, before a margin. */
enum { KB_TASK_BYTES_A_RUN = 2000000000 };

void kb_appetite_include(kb_appetite *appetite, const kb_experiment *experiment);

/* At least one for each worker. */
uint64_t kb_runs_a_task(const kb_appetite *appetite, double task_seconds, uint64_t workers);

typedef struct kb_slurm_resources {
    uint64_t minutes, mebibytes, cpus;
} kb_slurm_resources;

/* `tries` counts this one: a guess that may have been too short grows with it. */
kb_slurm_resources kb_request_for(const kb_appetite *appetite, uint64_t runs, uint64_t workers,
                                  uint64_t tries);

#endif
