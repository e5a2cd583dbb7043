/* A problem's `episode`: how its robot senses, replans and follows. docs/reference/episodes.md has
 * the keys. */
#ifndef KB_PROBLEMS_KEYS_EPISODE_H
#define KB_PROBLEMS_KEYS_EPISODE_H

#include "problems/keys/resolved.h"

/* Durations are in seconds, and lengths in metres. */
typedef struct kb_episode {
    double period, time_limit;
    uint64_t cycle_iterations; /* a search's limits; 0 is none */
    double cycle_time;
    bool known_paths; /* of the moving obstacles; else only their present velocities are */

    /* The rest are for a robot that senses the ground. */
    double sensor_range, noise, following_error, lookahead;
    bool occlusion;
    bool recorded; /* `keasl` drives, and the run's planner rides along */

    /* What planners plan for: a ugv in an empty world of the same size, with goals of half the
     * radius. NULL if the robot senses nothing, and knows its world. */
    kb_resolved_problem *stand_in;
} kb_episode;

/* The problem that a planner is given. */
static inline const kb_resolved_problem *kb_problem_as_planned(const kb_resolved_problem *resolved)
{
    const kb_episode *episode = resolved->problem.episode;
    return episode && episode->stand_in ? episode->stand_in : resolved;
}

#endif
