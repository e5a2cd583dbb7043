/* All that one run is a function of. It borrows what it points to. */
#ifndef KB_SOLVE_JOB_JOB_H
#define KB_SOLVE_JOB_JOB_H

#include "core/search/refiner.h"
#include "physics/engine.h"
#include "solve/job/budget.h"

typedef struct kb_job {
    const kb_problem *problem;
    const kb_engine *engine;
    const kb_algorithm *algorithm;
    const double *parameters;
    kb_budget budget;
    uint64_t seed;
    unsigned replays;   /* of the final plan: solve/replays.h */
    size_t threads;     /* of its simulator; 0 is 1 */
    bool unpinned;      /* no thread is tied to a CPU, as in a process that is someone else's */
    bool defers_checks; /* its plans wait for kb_run_check */
    bool diagnoses;     /* it takes a census of its edges, for kb_run_diagnose */

    const struct kb_problem_trials *execution; /* trials of the final plan, or NULL */

    const kb_refiner *refiner; /* an optimiser, or NULL */
    const double *refiner_parameters;
    bool guesses; /* the planner's plans are known to be invalid, and are for the optimiser alone */

    const struct kb_program *program; /* of the algorithm `command` (solve/programs/), or NULL */
    const char *definition;           /* for that: the problem's JSON */

    double *outside_seconds; /* set by its run, which counts there the time in a user's code */

    /* To repeat a run: end with the round that reaches so many iterations. Unlike a budget, this
     * is hidden from the planner, and may be 0. */
    bool repeats;
    uint64_t repeated_iterations;
} kb_job;

#endif
