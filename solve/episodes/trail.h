/* What the robot of an episode really does, in the true world. It becomes the run's plan. */
#ifndef KB_SOLVE_EPISODES_TRAIL_H
#define KB_SOLVE_EPISODES_TRAIL_H

#include "core/search/plan.h"
#include "physics/checker/replay.h"

typedef enum kb_ending {
    KB_UNDER_WAY,
    KB_ARRIVED,
    KB_COLLIDED, /* or did anything else that the checker forbids */
    KB_OUT_OF_TIME,
    KB_STRANDED, /* it has no plan, and cannot wait for one */
    KB_MISLED,   /* a cycle's plan was invalid */
} kb_ending;

typedef struct kb_trail {
    kb_replay *replay;
    double *start;
    double *rows; /* for each edge: its duration, its control, and the state at its end */
    size_t edge_count, capacity;
    kb_ending ending;
    kb_error why; /* of any ending but arrival */
} kb_trail;

/* At the problem's start, which may be in a goal. Free it after a failure too. */
kb_status kb_trail_init(kb_trail *trail, const kb_problem *problem, const kb_engine *engine,
                        kb_error *error);
void kb_trail_free(kb_trail *trail);

/* Holds a control for `seconds`, or until the step at which the episode ends. A goal ends it only
 * if `may_arrive`. */
kb_status kb_trail_hold(kb_trail *trail, const double *control, double seconds, bool may_arrive,
                        kb_error *error);

/* Ends the episode if the robot is in a goal. */
void kb_trail_try_arrival(kb_trail *trail);

/* Where an edge ended. */
const double *kb_trail_state(const kb_trail *trail, size_t edge);

/* The plan claims no cost. */
kb_status kb_trail_to_plan(const kb_trail *trail, kb_plan *plan, kb_error *error);

#endif
