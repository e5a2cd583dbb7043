/* The trials that a suite's `execute:` asks for on a run's final plan, as its measurements. */
#ifndef KB_SOLVE_EXECUTION_ROBUSTNESS_H
#define KB_SOLVE_EXECUTION_ROBUSTNESS_H

#include "solve/execution/trial_set.h"
#include "solve/job/tally.h"

typedef struct kb_labelled_trials {
    const char *label;
    kb_trial_set set;
} kb_labelled_trials;

/* The sets of one problem. It borrows what it points to. */
typedef struct kb_problem_trials {
    const kb_resolved_problem *resolved;
    kb_files *files;
    const kb_labelled_trials *sets[KB_MAX_TRIAL_SETS];
    size_t count;
} kb_problem_trials;

/* What tells it from others, for a hash. Nothing for NULL. */
void kb_write_execution(kb_text *text, const kb_problem_trials *execution);

/* Adds execute_LABEL_arrived, _tracking_error and _clearance for each set. A set's seed is added to
 * the run's, less 1: plans meet independent draws, and planners the same ones. */
kb_status kb_measure_robustness(const kb_problem_trials *execution, const kb_plan *plan,
                                uint64_t seed, kb_tally *tally, kb_error *error);

#endif
