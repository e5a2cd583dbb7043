/* Drives a plan on a robot that differs from the model, and judges the true motion by the checker's
 * tests. A trial is a pure function of the problem, the plan, the set and its index.
 *
 *     kb_trials_create(resolved, files, plan, &set, &trials, error);
 *     for (uint64_t i = 0; i < set.trials; i++)
 *         kb_trials_run(trials, i, &trial, error), kb_trial_totals_add(&totals, &trial);
 */
#ifndef KB_SOLVE_EXECUTION_TRIALS_H
#define KB_SOLVE_EXECUTION_TRIALS_H

#include "solve/execution/trial_set.h"

typedef struct kb_trials kb_trials;

typedef struct kb_trial_outcome {
    bool arrived;
    double seconds;   /* when it arrived or failed */
    char reason[256]; /* if it failed. It follows "the robot " */
    /* The largest distance from the state of the plan that the controller steers for: between
     * positions, or for a robot that stays in place between joint angles. */
    double tracking_error;
    double least_clearance;          /* in metres, at the ends of steps; infinite without a world */
    double drawn[KB_MAX_PARAMETERS]; /* for each of the set's `parameters`; NaN for a word */
} kb_trial_outcome;

/* `files` are those that the problem was read through. All but the plan outlive the result. Bad
 * input if the set does not suit the robot. */
kb_status kb_trials_create(const kb_resolved_problem *resolved, kb_files *files,
                           const kb_plan *plan, const kb_trial_set *set, kb_trials **trials,
                           kb_error *error);
void kb_trials_free(kb_trials *trials); /* takes NULL too */

/* The same errors, with no plan. It runs the engines in this process. */
kb_status kb_trials_check(const kb_resolved_problem *resolved, kb_files *files,
                          const kb_trial_set *set, kb_error *error);

/* Any index will do. Sets with one seed draw the same parameters and noise for one index, whatever
 * their controller and plan. A trial that fails is an outcome, not an error. */
kb_status kb_trials_run(kb_trials *trials, uint64_t index, kb_trial_outcome *outcome,
                        kb_error *error);

/* Start from {0}. */
typedef struct kb_trial_totals {
    uint64_t trials, succeeded;
    double mean_tracking_error, max_tracking_error, least_clearance; /* over all the trials */
} kb_trial_totals;

void kb_trial_totals_add(kb_trial_totals *totals, const kb_trial_outcome *outcome);

#endif
