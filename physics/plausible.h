/* Files write "no limit" as a huge one, such as 100 rad or 100 m/s. Samples over such a range would
 * all be far from the tree, so they are drawn from a plausible part of it. The limit still binds.
 * Coordinates are told apart by their units; docs/reference/problems.md has the rules. */
#ifndef KB_PHYSICS_PLAUSIBLE_H
#define KB_PHYSICS_PLAUSIBLE_H

#include "core/search/problem.h"

/* A box around some states. */
typedef struct kb_extent {
    double min[KB_MAX_COORDINATES], max[KB_MAX_COORDINATES];
} kb_extent;

/* The controls come first, since random walks with them give `visited`. */
void kb_narrow_controls(kb_problem *problem);
void kb_narrow_states(kb_problem *problem, const kb_extent *visited);

#endif
