/* What a run writes down as it goes, in memory that it shares with the runner. Writing never waits
 * for the runner or wakes it, and what was written outlives a crash. */
#ifndef KB_BENCH_RUNNER_JOURNAL_H
#define KB_BENCH_RUNNER_JOURNAL_H

#include "solve/run.h"

/* The runner reads the atomic members at any time, and the others once the process has ended. */
typedef struct kb_journal_header {
    kb_tally tally;
    _Atomic uint64_t base_bytes; /* held before the run, and shared with the runner */
    int write_failure;           /* the errno, if the machine would not take an entry */

    atomic_bool finished; /* and these three are set */
    uint64_t peak_bytes;
    kb_run_status status;
    kb_error message;

    kb_status epilogue_status;
    kb_error epilogue_error;
    kb_diagnosis diagnosis;
} kb_journal_header;

/* How much of what the process holds is the run's own, with what its program does. */
static inline uint64_t kb_journal_own_bytes(const kb_journal_header *header, uint64_t held)
{
    const uint64_t base = header->base_bytes;
    return (base > 0 && held > base ? held - base : 0) + header->tally.program_bytes;
}

typedef struct kb_journal {
    kb_journal_header *header;
    int plans; /* a file in memory, only ever appended to */
} kb_journal;

/* Close it after a failure too. */
kb_status kb_journal_open(kb_journal *journal, kb_error *error);
void kb_journal_close(kb_journal *journal);

/* Writes down what a run finds. The run must count in the header's tally. */
kb_observer kb_journal_observer(kb_journal *journal);

/* Start from {0}. */
typedef struct kb_findings {
    kb_improvement *improvements;
    size_t improvement_count, improvement_capacity;
    kb_plan *plans; /* the last set */
    size_t plan_count;
    kb_cycle *cycles;
    size_t cycle_count, cycle_capacity;
} kb_findings;

/* Reads back the entries of the rounds that counted. Free the findings after a failure too. */
kb_status kb_journal_read(const kb_journal *journal, kb_findings *findings, kb_error *error);
void kb_findings_free(kb_findings *findings);

#endif
