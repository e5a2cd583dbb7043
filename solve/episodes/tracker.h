/* Pure pursuit: the robot steers along the arc to a point some way ahead on its course. */
#ifndef KB_SOLVE_EPISODES_TRACKER_H
#define KB_SOLVE_EPISODES_TRACKER_H

#include "planners/lattice/course.h"
#include "problems/keys/episode.h"

typedef struct kb_tracker {
    const kb_episode *episode;
    const kb_cost_map *ground; /* the true one: the robot feels what is under its wheels */
    kb_drive_limits limits;
    kb_random random;
    double offset;   /* of the point that it pursues, to the left: the error of following */
    size_t progress; /* a waypoint; set it to 0 with each new course */
} kb_tracker;

typedef struct kb_twist {
    double speed, turn_rate;
} kb_twist;

/* What to hold for the next `seconds`, within the limits. With no course the robot stands. */
kb_twist kb_tracker_steer(kb_tracker *tracker, const kb_course *course, kb_place robot,
                          double seconds);

#endif
