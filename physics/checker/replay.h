/* One motion from the problem's start, a step at a time, in plain scalar code. The checker and
 * `simulate` stand on it; planners do not.
 *
 *     for each edge:
 *         kb_replay_hold(replay, control, duration);
 *         while (kb_replay_step(replay))
 *             read replay->state, and ask kb_replay_fault
 */
#ifndef KB_PHYSICS_CHECKER_REPLAY_H
#define KB_PHYSICS_CHECKER_REPLAY_H

#include "core/search/plan.h"
#include "physics/checker/moving.h"
#include "physics/engine.h"

/* An engine's `create_replay` puts this first in its own struct, and fills in the first group. */
typedef struct kb_replay kb_replay;
struct kb_replay {
    const kb_problem *problem;
    size_t state_size; /* the named coordinates, then any of the engine's own */
    double *state;
    /* Optional. A new edge begins at `state`, with `control`. */
    void (*begin_edge)(kb_replay *replay);
    /* Moves `state` on under `control`. Its added coordinates are kb_replay_step's to set. */
    void (*integrate)(kb_replay *replay, double seconds);
    /* Whether the last step, or before any the start, touched what it must not. */
    bool (*collided)(kb_replay *replay, kb_error *why);
    /* `state` has been replaced: all of it if `whole`, and else its named coordinates. */
    void (*restart)(kb_replay *replay, bool whole);
    /* Optional, for a robot that is not its shape's parts: kb_replay_clearance. */
    double (*clearance)(kb_replay *replay);
    /* Optional, where `free` is not enough. */
    void (*destroy)(kb_replay *replay);
    kb_obstacle_tree obstacles; /* by kb_replay_finish */
    kb_moving_frames moving;    /* likewise */
    kb_sweep_memory swept;

    bool unbroken; /* set by the caller: an engine carries on between edges, and restores nothing */
    bool blown_up; /* set by the engine: the state means nothing, and moves no more */

    double seconds; /* since the start */
    double cost;    /* since the start, without a terminal cost */

    /* The edge under way. */
    double control[KB_MAX_COORDINATES];
    double duration, path_length, start_seconds, start_cost;
    double start_time, step_time; /* kb_time_of its first state, and of the last step's */
    kb_steps steps;
    uint64_t steps_taken;
};

/* The end of a `create_replay`: gives the replay the world that it must not touch, which may be
 * NULL, and hands it over. A failure destroys it. */
kb_status kb_replay_finish(kb_replay *replay, const kb_world *world, kb_replay **created,
                           kb_error *error);

/* Takes NULL too. */
void kb_replay_destroy(kb_replay *replay);

/* Begins another motion, from a state within bounds. `size` is that of the named coordinates, which
 * are then completed as a problem's start is, or that of a whole state. */
void kb_replay_restart(kb_replay *replay, const double *state, size_t size);

/* In metres, from the robot at `state` to the nearest obstacle, wall or terrain that it must not
 * touch, less the problem's `clearance`; infinite without a world. For an arm, and over terrain, it
 * is a lower bound. */
double kb_replay_clearance(kb_replay *replay);

/* Begins an edge. The duration is finite and not negative; the control is not held to its limits.
 */
void kb_replay_hold(kb_replay *replay, const double *control, double duration);

/* Takes the edge's next step; false if it has none left. */
bool kb_replay_step(kb_replay *replay);

/* Takes the next step of a plan; false at its end. `edges_begun` starts from 0. */
bool kb_replay_follow(kb_replay *replay, const kb_plan *plan, size_t *edges_begun);

/* kb_space_violation of a state or a control, forgiving what the problem's rules do. */
int kb_replay_violation(const kb_replay *replay, const kb_space *space, const double *point);

/* The same test of a state, with a reason as below. */
bool kb_replay_out_of_bounds(const kb_replay *replay, const double *state, kb_error *why);

/* Whether the last step, or before any the start, passed a bound or collided. The reason follows a
 * subject: "the start" + " is past a bound: ...", "the robot" + " touches obstacle 2 (a box)".
 * solve/diagnosis/causes.c sorts reasons by their first words. */
bool kb_replay_fault(kb_replay *replay, kb_error *why);

#endif
