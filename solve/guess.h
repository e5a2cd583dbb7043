/* A run that refines one given plan, which need not be valid. */
#ifndef KB_SOLVE_GUESS_H
#define KB_SOLVE_GUESS_H

#include "physics/checker/checker.h"
#include "solve/job/job.h"
#include "solve/refine_key.h"

/* Start from {0}, and fill in the plan. A job points into it, so it does not move. */
typedef struct kb_guess {
    kb_plan plan;
    kb_verdict verdict;     /* valid if the plan is, or if its controls alone are */
    kb_algorithm algorithm; /* it reports the plan, and has no more to try */
    double parameters[KB_MAX_PARAMETERS];
} kb_guess;

/* Judges the plan, and makes the job but for its budget and seed. `refine` is what the key of that
 * name would hold; it may be NULL or lack `use`, for the default optimiser. */
kb_status kb_guess_job(kb_guess *guess, const kb_resolved_problem *resolved, const kb_yaml *refine,
                       kb_job *job, kb_error *error);

#endif
