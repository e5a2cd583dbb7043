/* Whoever is told what a run finds. */
#ifndef KB_SOLVE_JOB_OBSERVER_H
#define KB_SOLVE_JOB_OBSERVER_H

#include "core/search/cycle.h"
#include "core/search/plan.h"
#include "solve/job/outcome.h"

/* Each call is optional, and is made in the run's thread just before the round counts. What it is
 * given is valid during the call. If it fails, so does the run, and the round does not count. */
typedef struct kb_observer {
    void *context;
    /* Checked plans, best first, which replace those before. `improvement` is NULL if the best
     * costs what the last did. It may cost more, under an optimiser's `smoothness`. The planner's
     * clock stands. */
    kb_status (*plans)(void *context, const kb_improvement *improvement, const kb_plan *plans,
                       size_t count, kb_error *error);
    /* A plan that failed its check, as it was reported; or the path of an episode that failed. */
    kb_status (*failed_plan)(void *context, const kb_plan *plan, kb_error *error);
    kb_status (*cycle)(void *context, const kb_cycle *cycle, kb_error *error);
} kb_observer;

#endif
