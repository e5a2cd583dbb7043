/* An episode under way. Each cycle is: sense, plan, follow. Only planning is the planner's work.
 *
 * There are two kinds. A ground robot explores (exploration.h); any other knows its world and
 * follows its plans exactly (replanning.c). */
#ifndef KB_SOLVE_EPISODES_MISSION_H
#define KB_SOLVE_EPISODES_MISSION_H

#include "problems/keys/episode.h"
#include "solve/episodes/trail.h"
#include "solve/job/job.h"
#include "solve/job/searcher.h"

/* A kind puts this first in its own struct. */
typedef struct kb_mission kb_mission;
struct kb_mission {
    const kb_problem *problem;
    kb_trail trail;
    kb_cycle cycle;              /* the one under way, or just done */
    const kb_searcher *searcher; /* the run's planner */

    /* While the trail has not ended. */
    kb_status (*sense)(kb_mission *mission, kb_error *error); /* optional */
    kb_status (*plan)(kb_mission *mission, kb_error *error);
    kb_status (*follow)(kb_mission *mission, kb_error *error);
    void (*release)(kb_mission *mission); /* what the kind holds */
};

/* For a job whose problem has an episode. Destroy it after a failure too. */
kb_status kb_mission_create(const kb_job *job, kb_pulse pulse, kb_mission **mission,
                            kb_error *error);
void kb_mission_destroy(kb_mission *mission); /* takes NULL too */

/* A cycle's three parts, in this order. The last two complete `mission->cycle`. */
kb_status kb_mission_sense(kb_mission *mission, kb_error *error);
kb_status kb_mission_plan(kb_mission *mission, kb_error *error);
kb_status kb_mission_follow(kb_mission *mission, kb_error *error);

/* All three. */
kb_status kb_mission_cycle(kb_mission *mission, kb_error *error);

/* What the last cycle adds to its run's. A run is repeated up to its iterations, so it is never 0.
 */
static inline uint64_t kb_mission_iterations(const kb_mission *mission)
{
    return mission->cycle.iterations > 0 ? mission->cycle.iterations : 1;
}

/* For kb_mission_create: each makes its kind, and leaves the trail to it. */
kb_status kb_exploration_create(const kb_problem *problem, const kb_searcher *searcher,
                                kb_mission **mission, kb_error *error);
kb_status kb_replanning_create(const kb_searcher *searcher, kb_mission **mission, kb_error *error);

/* The whole steps of the problem that are nearest to so many seconds; at least 1. */
static inline uint64_t kb_mission_steps(const kb_mission *mission, double seconds)
{
    return (uint64_t)fmax(round(seconds / mission->problem->time_step), 1);
}

#endif
