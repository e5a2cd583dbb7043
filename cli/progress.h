/* How far a suite has come, on standard error: a bar on a terminal, else a line now and then. */
#ifndef KB_CLI_PROGRESS_H
#define KB_CLI_PROGRESS_H

#include "bench/runner/suite_run.h"

typedef struct kb_progress {
    const kb_suite_run *suite_run;
    size_t done, total;
    double seconds_a_run; /* the guess until a run has ended; 0 for none */
    double started, last_done, next_shown;
    bool redraws;
} kb_progress;

/* `max_seconds` is what the runs take if each spends its time budget, or 0 if they have none. */
kb_progress kb_progress_begin(size_t total, double max_seconds);

/* Shows it if that is due. */
void kb_progress_show(kb_progress *progress);

/* kb_suite_run_perform, showing its progress and warning of the first runs that fail. */
kb_status kb_perform_with_progress(kb_suite_run *suite_run, kb_error *error);

#endif
