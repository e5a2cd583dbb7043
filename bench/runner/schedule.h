/* The runs that are still to do, and their order.
 *
 * They go in rounds: trial 1 of every experiment, then trial 2, so that a suite stopped early is
 * balanced. Each round is shuffled afresh, so that drift in the machine hits all planners alike. */
#ifndef KB_BENCH_RUNNER_SCHEDULE_H
#define KB_BENCH_RUNNER_SCHEDULE_H

#include "core/base/error.h"
#include "core/base/random.h"

#include <stdbool.h>

typedef struct kb_schedule {
    size_t experiment_count;
    uint64_t trial_count;
    uint64_t remaining;

    unsigned char *done; /* a bit for each trial of each experiment */
    size_t *order;       /* of this round */
    uint64_t trial;      /* from 1 */
    size_t place;        /* in the round */
    kb_random random;
} kb_schedule;

/* With every run still to do. Free it after a failure too. */
kb_status kb_schedule_init(kb_schedule *schedule, size_t experiment_count, uint64_t trial_count,
                           uint64_t seed, kb_error *error);
void kb_schedule_free(kb_schedule *schedule);

/* Leaves a run out; false if it was out already. Trials count from 1. */
bool kb_schedule_skip(kb_schedule *schedule, size_t experiment, uint64_t trial);

/* For a few runs of many: leaves them all out, and puts one back. */
void kb_schedule_clear(kb_schedule *schedule);
void kb_schedule_add(kb_schedule *schedule, size_t experiment, uint64_t trial);

/* Whether a run is still to do, and how many of an experiment are. */
bool kb_schedule_has(const kb_schedule *schedule, size_t experiment, uint64_t trial);
uint64_t kb_schedule_count(const kb_schedule *schedule, size_t experiment);

/* False when there are no more. */
bool kb_schedule_next(kb_schedule *schedule, size_t *experiment, uint64_t *trial);

#endif
