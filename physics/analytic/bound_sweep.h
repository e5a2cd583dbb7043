/* The checker's test of the state's bounds inside one step, by bisection. */
#ifndef KB_PHYSICS_ANALYTIC_BOUND_SWEEP_H
#define KB_PHYSICS_ANALYTIC_BOUND_SWEEP_H

#include "core/base/error.h"
#include "physics/analytic/overshoot.h"

typedef struct kb_bound_sweep {
    const kb_problem *problem;
    const kb_watch_list *watched;
    double end; /* the motion runs from 0 to this */
    void (*state_at)(const void *context, double when, double *state);
    const void *context;
} kb_bound_sweep;

/* Whether some moment is past a bound by more than its tolerance and the rules' together. The
 * reason is worded as kb_replay_fault words it. */
bool kb_sweep_passes_bound(const kb_bound_sweep *sweep, kb_error *why);

#endif
