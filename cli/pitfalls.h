/* Warns of set-ups that are valid, and would waste a night. docs/reference/runs.md lists them. */
#ifndef KB_CLI_PITFALLS_H
#define KB_CLI_PITFALLS_H

#include "bench/runner/suite_run.h"

/* The readers' warnings. In a suite, problems that share a file give its warning once. */
void kb_warn_of_problem_files(const kb_resolved_problem *problem);
void kb_warn_of_suite_files(const kb_suite *suite);

/* Of the problems and planners that have runs to do; of all, if `schedule` is NULL. */
kb_status kb_warn_of_experiments(const kb_suite *suite, const kb_schedule *schedule,
                                 kb_error *error);

/* Of the problems that the suite left out, because their engines failed. */
void kb_warn_of_failures(const kb_suite *suite);

/* Of threads that would idle. It tries nothing out, so it costs no time. */
void kb_warn_of_threads(const kb_suite *suite, const kb_schedule *schedule);

/* All of these, and of the numbers of runs and of workers. `is_local` is false if a scheduler
 * places the workers. */
kb_status kb_warn_of_suite_run(const kb_suite_run *suite_run, bool is_local, kb_error *error);

#endif
