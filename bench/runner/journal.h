/* What a run writes down as it goes, in memory that it shares with the runner. Writing never waits
 * for the runner or wakes it, and what was written outlives a crash. */
#ifndef KB_BENCH_RUNNER_JOURNAL_H
#define KB_BENCH_RUNNER_JOURNAL_H

#include "core/base/clock.h"
#include "results/store/record.h"

#include <stdatomic.h>

/* The planner's, and those of solve/replays.h. */
enum { KB_MAX_RUN_MEASUREMENTS = KB_MAX_MEASUREMENTS + 24 };

typedef struct kb_named_value {
    char name[48];
    double value;
} kb_named_value;

typedef enum kb_phase { KB_SETTING_UP, KB_PLANNING, KB_CHECKING, KB_FINISHED } kb_phase;

/* The run as of its last round within the budget. The runner reads the atomic members at any time,
 * and the others once the process has ended. */
typedef struct kb_tally {
    _Atomic kb_phase phase;      /* only planning is on the planner's clock */
    _Atomic uint64_t beats;      /* rises with every round and every change of phase */
    _Atomic double clock_origin; /* while planning: kb_now() less the planner's seconds */
    _Atomic uint64_t base_bytes; /* held before the run, and shared with the runner */
    atomic_bool stop;            /* set by the runner: end as if the budget were spent */

    /* Of a planner that is another program, with all that it started: the most so far. */
    _Atomic uint64_t program_bytes;
    double program_cpu_seconds;

    double cpu_origin; /* while planning: the process's CPU time less the planner's */
    double seconds;    /* those of `now`, or the time budget once that is spent */
    kb_progress_sample now;
    double goal_distance, cpu_seconds, check_seconds;
    kb_progress_sample progress[KB_MAX_PROGRESS_SAMPLES];
    size_t progress_count;
    kb_named_value measurements[KB_MAX_RUN_MEASUREMENTS];
    size_t measurement_count;

    int write_failure; /* the errno, if the machine would not take an entry of the journal */

    uint64_t peak_bytes; /* these are set once it has finished */
    kb_run_status status;
    kb_error message;
    kb_status epilogue_status;
    kb_error epilogue_error;
} kb_tally;

/* How much of what the process holds is the run's own, with what its program does. */
static inline uint64_t kb_tally_own_bytes(const kb_tally *tally, uint64_t held)
{
    const uint64_t base = tally->base_bytes;
    return (base > 0 && held > base ? held - base : 0) + tally->program_bytes;
}

/* In the run's process: its CPU time, with its program's. */
static inline double kb_tally_cpu_now(const kb_tally *tally)
{
    return kb_clock(CLOCK_PROCESS_CPUTIME_ID) + tally->program_cpu_seconds;
}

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

/* Records the run's next cycle. */
kb_status kb_journal_add_cycle(kb_journal *journal, const kb_cycle *cycle, kb_error *error);

/* Start from {0}. */
typedef struct kb_findings {
    kb_improvement *improvements;
    size_t improvement_count, improvement_capacity;
    kb_plan *plans; /* the last set */
    size_t plan_count;
    kb_cycle *cycles;
    size_t cycle_count, cycle_capacity;
} kb_findings;

/* Reads back every entry that was written whole. Free the findings after a failure too. */
kb_status kb_journal_read(const kb_journal *journal, kb_findings *findings, kb_error *error);
void kb_findings_free(kb_findings *findings);

#endif
