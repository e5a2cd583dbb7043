/* The steps of RRT* that its variants use as they are. */
#ifndef KB_PLANNERS_STEERED_RRT_STAR_H
#define KB_PLANNERS_STEERED_RRT_STAR_H

#include "planners/steered/steered_search.h"

/* Whether reaching the vertex at that cost would be a saving. */
static inline bool kb_rrt_star_improves(double cost, const kb_vertex *vertex)
{
    return kb_is_cheaper(cost, vertex->cost, KB_BEYOND_ROUNDING);
}

/* The end of Rewire: the vertex `id` takes that parent if the motion from it is free of collision,
 * and saves more than `penalty`. */
void kb_rrt_star_change_parent(kb_steered_search *search, kb_id id, kb_id parent,
                               const kb_steering_motion *motion, double penalty);

/* Moves the root to `state`. With `reuse`, the old vertices in `near` or on the plans are rewired
 * to it, each with its subtree. */
kb_status kb_rrt_star_move_root(kb_steered_search *search, const double *state, kb_error *error);

#endif
