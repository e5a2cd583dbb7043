/* The true robot of a trial, which differs from the model as a set of trials says. */
#ifndef KB_SOLVE_EXECUTION_TRUTH_H
#define KB_SOLVE_EXECUTION_TRUTH_H

#include "solve/execution/trial_set.h"

/* Start from {0}. It points into itself, so it does not move. */
typedef struct kb_truth {
    kb_resolved_problem *resolved; /* if a parameter or a key differs */
    kb_problem problem;
    kb_replay *replay;
    double *start;                   /* a whole state */
    double drawn[KB_MAX_PARAMETERS]; /* for each of the set's `parameters`; NaN for a word */
} kb_truth;

/* Replaces it, with parameters drawn from `seed`. `model` is `resolved` without its margins, and
 * `files` are those that it was read through. Free it after a failure too. */
kb_status kb_truth_build(kb_truth *truth, const kb_resolved_problem *resolved,
                         const kb_problem *model, kb_files *files, const kb_trial_set *set,
                         uint64_t seed, kb_error *error);
void kb_truth_free(kb_truth *truth);

#endif
