/* A course: a path of short arcs over a cost map, each with its duration. Unlike a plan, it need
 * not begin where the robot is. */
#ifndef KB_PLANNERS_LATTICE_COURSE_H
#define KB_PLANNERS_LATTICE_COURSE_H

#include "core/search/lattice.h"
#include "core/search/plan.h"

enum { KB_MAX_WAYPOINTS = 1000000 };

typedef struct kb_waypoint {
    kb_place at;
    kb_arc arc; /* to the next, at most a cell long; the last waypoint has none */
    double seconds;
    bool blocked;
} kb_waypoint;

/* Start from {0}, which is no course at all. */
typedef struct kb_course {
    kb_waypoint *points;
    size_t count, capacity;
} kb_course;

void kb_course_free(kb_course *course);

/* Replaces it by one that stays at `start`. */
kb_status kb_course_begin(kb_course *course, kb_place start, kb_error *error);

/* Adds an arc, in pieces that share `seconds` among them. Bad input past KB_MAX_WAYPOINTS. */
kb_status kb_course_add(kb_course *course, const kb_driving *driving, kb_arc arc, double seconds,
                        kb_error *error);

/* Replaces `to` by `from` without its first `skipped` waypoints. */
kb_status kb_course_copy(kb_course *to, const kb_course *from, size_t skipped, kb_error *error);

/* Gives each piece the least time that the map and its curvature allow. One that is blocked keeps
 * the time it had. Says whether all are free. */
bool kb_course_retime(kb_course *course, const kb_driving *driving);

/* The least time for arcs that follow one another; infinite if they are blocked. */
double kb_arcs_seconds(const kb_driving *driving, kb_place from, const kb_arc *arcs, size_t count);

/* Its duration, and the terminal cost of the goal that it ends in. */
double kb_course_cost(const kb_course *course, const kb_problem *problem);

/* Ends it at the waypoint within a goal where that is cheapest. */
void kb_course_end_at_goal(kb_course *course, const kb_problem *problem);

/* The waypoint from `first` up to `end` that is nearest; within a turn on the spot, by heading. */
size_t kb_course_nearest(const kb_course *course, size_t first, size_t end, kb_place place);

/* The directed modified Hausdorff distance (Dubuisson and Jain, 1994): the mean, over the positions
 * of `from`, of the distance to the nearest of `to`. A turn on the spot is one position, and less
 * than a nanometre is 0. */
double kb_course_distance(const kb_course *from, const kb_course *to);

/* The plan's controls from the problem's start; its claims are ignored. Bad input if a control is
 * past its limits or a duration is negative. */
kb_status kb_course_of_plan(kb_course *course, const kb_driving *driving, const kb_plan *plan,
                            kb_error *error);

/* Pieces of one speed and curvature become one edge. */
kb_status kb_course_to_plan(const kb_course *course, const kb_driving *driving, kb_plan *plan,
                            kb_error *error);

#endif
