/* One run, in the process that does it: drives a planner within its budget, and checks each plan.
 */
#ifndef KB_SOLVE_JOB_H
#define KB_SOLVE_JOB_H

#include "bench/runner/journal.h"
#include "physics/engine.h"
#include "solve/budget.h"

/* A planner at the end of its run. */
typedef struct kb_finished {
    const kb_algorithm *algorithm;
    const void *planner; /* NULL after an episode */
    kb_simulator *simulator;
    uint64_t nodes;
    const kb_plan *plan; /* the best that counted, or NULL */
} kb_finished;

typedef struct kb_job {
    const kb_problem *problem;
    const kb_engine *engine;
    const kb_algorithm *algorithm;
    const double *parameters;
    kb_budget budget;
    uint64_t seed;
    unsigned replays; /* of the final plan: solve/replay_key.h */
    size_t threads;   /* of its simulator; 0 is 1 */

    const struct kb_program *program; /* of the algorithm `command` (solve/programs/), or NULL */
    const char *definition;           /* for that: the problem's JSON */

    /* To repeat a run: end with the round that reaches so many iterations. Unlike a budget, this
     * is hidden from the planner, and may be 0. */
    bool repeats;
    uint64_t repeated_iterations;

    size_t experiment; /* for the record */
    int64_t trial;

    /* Optional. Called in the job's process, off the clock. If it fails, the run still stands. */
    kb_status (*epilogue)(const void *context, const kb_finished *finished, kb_error *error);
    const void *context;
} kb_job;

/* Everything that happens, failures too, goes into the journal. */
void kb_job_perform(const kb_job *job, kb_journal *journal);

#endif
