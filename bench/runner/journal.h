/* What a run writes down as it goes, in memory that it shares with the runner. Writing never waits
 * for the runner or wakes it, and what was written outlives a crash. */
#ifndef KB_BENCH_RUNNER_JOURNAL_H
#define KB_BENCH_RUNNER_JOURNAL_H

#include "results/record.h"

#include <stdatomic.h>

typedef struct kb_named_value {
    char name[48];
    double value;
} kb_named_value;

/* The run as of its last round within the budget. The runner reads the atomic members at any time,
 * and the others once the process has ended. */
typedef struct kb_tally {
    _Atomic double clock_origin; /* kb_now() less the planner's seconds; NaN while off the clock */
    _Atomic double last_round;   /* the planner's seconds then */
    _Atomic size_t base_bytes;   /* resident before the run, from the runner */
    atomic_bool stop;            /* set by the runner: end as if the budget were spent */

    kb_progress_sample now;
    double goal_distance, cpu_seconds, check_seconds;
    kb_progress_sample progress[KB_MAX_PROGRESS_SAMPLES];
    size_t progress_count;
    kb_named_value measurements[KB_MAX_MEASUREMENTS];
    size_t measurement_count;

    bool finished; /* the run is over, with this status and message */
    kb_run_status status;
    kb_error message;
    kb_status epilogue_status;
    kb_error epilogue_error;
} kb_tally;

typedef struct kb_journal {
    kb_tally *tally;
    int plans; /* a file in memory, only ever appended to */
} kb_journal;

/* Close it after a failure too. */
kb_status kb_journal_open(kb_journal *journal, kb_error *error);
void kb_journal_close(kb_journal *journal);

/* Records a set of plans, which replaces the set before. `improvement` is NULL unless the best of
 * them is checked and cheaper than any so far. */
kb_status kb_journal_add(kb_journal *journal, const kb_improvement *improvement,
                         const kb_plan *plans, size_t plan_count, kb_error *error);

/* Start from {0}. */
typedef struct kb_findings {
    kb_improvement *improvements;
    size_t improvement_count, improvement_capacity;
    kb_plan *plans; /* the last set */
    size_t plan_count;
} kb_findings;

/* Reads back every entry that was written whole. Free the findings after a failure too. */
kb_status kb_journal_read(const kb_journal *journal, kb_findings *findings, kb_error *error);
void kb_findings_free(kb_findings *findings);

#endif
