/* Decides when a run hangs or holds too much memory. */
#ifndef KB_BENCH_RUNNER_WATCHDOG_H
#define KB_BENCH_RUNNER_WATCHDOG_H

#include "bench/runner/journal.h"

#include <sys/types.h>

/* How long a run may give no sign of life, in seconds in which it was free to: time that it spent
 * stopped or waiting for a CPU, or that the machine slept, does not count. */
typedef struct kb_patience {
    double overrun; /* the planner, past its time budget */
    double round;   /* the planner, with no time budget; or the engine, being set up */
    double check;   /* the check of one set of plans; or what follows the run */
} kb_patience;

#define KB_PATIENCE ((kb_patience){.overrun = 5, .round = 60, .check = 600})

typedef struct kb_watchdog {
    kb_patience patience;
    double budget_seconds; /* or 0 */
    uint64_t max_bytes;

    double last_look, next_look, cpu_seconds, silence;
    uint64_t beats, file_bytes, peak_bytes; /* when last seen */

    kb_run_status status; /* the verdict */
    kb_error message;
} kb_watchdog;

kb_watchdog kb_watchdog_begin(kb_patience patience, double budget_seconds, uint64_t max_bytes);

/* Looks at the process if `next_look` has come. True, with a verdict, if it must be killed. */
bool kb_watchdog_condemns(kb_watchdog *watchdog, pid_t pid, const kb_journal_header *header);

/* Whether a run that held so much has passed its limit, with `message` set if so. */
bool kb_watchdog_is_exceeded(const kb_watchdog *watchdog, uint64_t bytes, kb_error *message);

#endif
