/* A problem's goals, as lattices need them. */
#ifndef KB_PLANNERS_LATTICE_GOALS_H
#define KB_PLANNERS_LATTICE_GOALS_H

#include "core/search/lattice.h"

/* The least terminal cost of a goal that holds the place with more than a rounding error to spare;
 * infinite if there is none. */
double kb_goals_terminal_cost(const kb_problem *problem, kb_place place);

/* The goal's centre, with the place's own coordinates where the goal names none. */
kb_place kb_goal_centre(const kb_goal *goal, kb_place place);

/* The time at top speed in a straight line, terminal cost included: a consistent estimate. Unless
 * NULL, `gap` is set to the distance from the nearest goal, in the plane. */
double kb_goals_estimate(const kb_driving *driving, kb_place place, double *gap);

#endif
