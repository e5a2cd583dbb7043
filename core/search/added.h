/* Coordinates that a problem adds to its robot's state, such as the time among obstacles that move.
 *
 * They are the last `added_size` of the problem's states, so that planners store, measure and prune
 * by them as by any other. A model never sees them: the engines carry them along an edge. A file
 * names none of them, in a start, a goal or a plan, since they follow from the motion. */
#ifndef KB_CORE_SEARCH_ADDED_H
#define KB_CORE_SEARCH_ADDED_H

#include "core/search/free_motion.h"

/* Appends a linear coordinate that starts at 0, to a problem that has its start, goals and metric.
 * `cause` is for the message if there is no room, as in "moving obstacles". */
kb_status kb_add_coordinate(kb_problem *problem, const kb_coordinate *coordinate, const char *cause,
                            kb_error *error);

/* Adds `time`, in seconds. It has no weight until kb_scale_time. */
kb_status kb_add_time(kb_problem *problem, const char *cause, kb_error *error);

/* For a problem with a time and an `edge_length`: sets how much the time weighs in the metric, and
 * which times are sampled. */
void kb_scale_time(kb_problem *problem);

/* The problem as its robot alone has it. */
kb_problem kb_without_added(const kb_problem *problem);

/* Gives `to` the added coordinates of `from`, `seconds` later. It may be `from`. */
static inline void kb_carry_added(const kb_problem *problem, const double *from, double seconds,
                                  double *to)
{
    for (size_t i = kb_own_size(problem); i < problem->states.size; i++)
        to[i] = i == problem->time_at ? from[i] + seconds : from[i];
}

/* kb_free_motion's `move` for a problem with added coordinates. `move_own` moves `own`, and takes
 * rows of the robot's coordinates alone. */
void kb_move_carrying(const kb_problem *problem, const kb_motions *motions, kb_simulator *own,
                      void (*move_own)(kb_simulator *own, const kb_motions *motions));

#endif
