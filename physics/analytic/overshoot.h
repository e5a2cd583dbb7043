/* The rule for the state's bounds inside a step of the analytic engine. The motion there is that of
 * a shorter step, and may pass a bound by a tolerance: 1e-5 of the coordinate's range, and at most
 * 1e-4 in its unit. The checker (physics/analytic/bound_sweep.c) and the lanes
 * (physics/analytic/lane_overshoot.h) each have a test of their own. */
#ifndef KB_PHYSICS_ANALYTIC_OVERSHOOT_H
#define KB_PHYSICS_ANALYTIC_OVERSHOOT_H

#include "core/search/problem.h"

typedef struct kb_watched_bound {
    size_t coordinate; /* the state's size stands for the model's `excess` */
    double min, max, tolerance;
} kb_watched_bound;

/* The bounds that a step might pass by more than the tolerance, though both its ends are valid. */
typedef struct kb_watch_list {
    size_t count;
    uint64_t coordinates; /* a bit for each */
    kb_watched_bound bounds[KB_MAX_COORDINATES + 1];
} kb_watch_list;

void kb_watch_list_init(kb_watch_list *list, const kb_problem *problem);

/* Whether the list has any. If not, the rule changes no edge and no verdict. */
bool kb_bounds_bind_between_steps(const kb_problem *problem);

#endif
