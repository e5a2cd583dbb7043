/* What any motion to a goal must cost, from the robot's limits alone. */
#ifndef KB_PLANNERS_INFORMED_LOWER_BOUND_H
#define KB_PLANNERS_INFORMED_LOWER_BOUND_H

#include "core/search/problem.h"

/* The seconds from `state` to inside that goal. */
double kb_time_lower_bound(const kb_problem *problem, const double *state, const kb_goal *goal);

/* The same in the problem's cost, without the terminal cost. For effort it is 0: a robot that may
 * take its time can do with next to none. */
double kb_cost_lower_bound(const kb_problem *problem, const double *state, const kb_goal *goal);

/* The problem for which those two, from a region's centre to the goal that this gives, bound the
 * way from anywhere in the region to `to`. */
kb_goal kb_bound_between(const kb_problem *problem, const kb_goal *from, const kb_goal *to,
                         kb_problem *relaxed);

#endif
