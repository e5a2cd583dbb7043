/* The cost from a state to a goal, terminal cost included, told in two ways.
 *
 * The *estimate* steers a search. It is the roadmap's path, scaled to the cost, and may be too
 * high. The *bound* is never too high, so branch and bound may rely on it. Without a roadmap the
 * estimate is the bound. Both lead through the regions of `via` that a state has yet to pass. */
#ifndef KB_PLANNERS_INFORMED_HEURISTIC_H
#define KB_PLANNERS_INFORMED_HEURISTIC_H

#include "core/search/via.h"
#include "planners/informed/roadmap.h"
#include "planners/informed/wavefront.h"

/* It points into itself, so it does not move. */
typedef struct kb_heuristic {
    const kb_problem *problem;
    double cost_per_metre;
    double min_terminal_cost;
    /* From each region through the later ones to a goal, at least: the cost, and the seconds. */
    double cost_beyond[KB_MAX_VIA], seconds_beyond[KB_MAX_VIA];
    bool has_roadmap, has_wavefront;
    kb_workspace workspace;
    kb_roadmap roadmap;
    kb_wavefront wavefront;
    double min_length; /* by the roadmap, of the states estimated so far */
} kb_heuristic;

/* Grows with the obstacles; 0 for a robot without a workspace. */
double kb_default_roadmap_samples(const kb_problem *problem);

/* With no samples, or no workspace, there is no roadmap. Free it after a failure too. */
kb_status kb_heuristic_init(kb_heuristic *heuristic, const kb_problem *problem, size_t samples,
                            uint64_t seed, kb_error *error);
void kb_heuristic_free(kb_heuristic *heuristic);

/* Building takes short rounds, so that a harness can read its clock between them. */
bool kb_heuristic_ready(const kb_heuristic *heuristic);
kb_status kb_heuristic_build(kb_heuristic *heuristic, kb_error *error);

/* For a heuristic that is ready. Both are finite, and the estimate is at least `bound`, which is
 * that of the same state. */
double kb_heuristic_bound(const kb_heuristic *heuristic, const double *state);
kb_status kb_heuristic_estimate(kb_heuristic *heuristic, const double *state, double bound,
                                double *estimate, kb_error *error);

/* The least way left to a goal, in metres through free space, of the states estimated so far. It is
 * infinite if none has a way, and NaN without a roadmap. */
double kb_heuristic_nearest(const kb_heuristic *heuristic);

#endif
