/* What is recorded of a run: how it ended, its improvements and samples of its progress. */
#ifndef KB_SOLVE_JOB_OUTCOME_H
#define KB_SOLVE_JOB_OUTCOME_H

#include <stdbool.h>
#include <stdint.h>

typedef enum kb_run_status {
    KB_RUN_SOLVED,
    KB_RUN_UNSOLVED,
    KB_RUN_INVALID,
    KB_RUN_CRASHED,
    KB_RUN_HUNG,
    KB_RUN_OUT_OF_MEMORY,
} kb_run_status;

enum { KB_RUN_STATUS_COUNT = KB_RUN_OUT_OF_MEMORY + 1 };

/* Whether a run of that status did not end by itself. */
static inline bool kb_run_was_cut_short(kb_run_status status)
{
    return status == KB_RUN_CRASHED || status == KB_RUN_HUNG || status == KB_RUN_OUT_OF_MEMORY;
}

typedef struct kb_improvement {
    double seconds;
    uint64_t iterations, steps;
    double cost;
} kb_improvement;

typedef struct kb_progress_sample {
    double seconds;
    uint64_t iterations, steps, nodes;
    double mean_node_cost;
} kb_progress_sample;

enum { KB_MAX_PROGRESS_SAMPLES = 200 };

#endif
