/* A problem's robot on a rigid-body backend: what the planners' simulator and the checker's replay
 * have in common. A state is the named coordinates, then the backend's snapshot. */
#ifndef KB_PHYSICS_RIGID_RIGID_H
#define KB_PHYSICS_RIGID_RIGID_H

#include "physics/checker/replay.h"
#include "physics/rigid/backend.h"

typedef enum kb_fault {
    KB_NO_FAULT,
    KB_BLEW_UP, /* a number is not finite, a speed is absurd, or the engine failed */
    KB_TIPPED,
    KB_STRUCK, /* the ground, with a hull that must stay off it */
    KB_OVER_HOLE,
    KB_RACED, /* a joint passed its `max_speed` */
} kb_fault;

/* It points into itself, so it does not move. */
typedef struct kb_rigid {
    const kb_problem *problem;
    const kb_backend *backend;
    kb_mechanism mechanism;
    kb_backend_setup setup;
    void *simulation;
    size_t state_size;
    double *start; /* followed by room for three more states */

    /* What the robot's shape must keep clear of, if the problem has a world. For a robot on the
     * ground that is no terrain, floor or ceiling. */
    kb_world solids;
    unsigned substeps;     /* of a whole step */
    bool spoiled;          /* the simulation has held numbers that were not finite, */
    bool stalled;          /* or the engine has failed to step it */
    const char *complaint; /* of a native backend, if that was why the last step blew up */

    kb_configuration configuration;   /* now, */
    double named[KB_MAX_COORDINATES]; /* and as it reads */
    kb_commands commands;
    double last_step; /* in seconds; 0 after a restore */
} kb_rigid;

/* Builds the simulation and settles the start. Close it after a failure too. */
kb_status kb_rigid_open(kb_rigid *rigid, const kb_problem *problem, kb_backend_finder *find,
                        kb_error *error);
void kb_rigid_close(kb_rigid *rigid);

/* Makes a whole state of named coordinates, settled as the start is. kb_rigid_restore must follow.
 */
void kb_rigid_complete(kb_rigid *rigid, double *state);

/* Whatever ran before has no effect on what follows. */
void kb_rigid_restore(kb_rigid *rigid, const double *state);
void kb_rigid_save(const kb_rigid *rigid, double *state);

/* One pose for each part of the shape, now. */
void kb_rigid_place(const kb_rigid *rigid, kb_pose *poses);

/* How many equal steps of the engine make a step of that length. */
unsigned kb_rigid_substeps(const kb_problem *problem, const kb_mechanism *mechanism,
                           double seconds);

/* One step of the engine. After KB_BLEW_UP, only kb_rigid_restore may follow. */
kb_fault kb_rigid_advance(kb_rigid *rigid, const double *control, double seconds);

/* Whether the robot now stands on the ground as it should. kb_rigid_advance asks this too. */
kb_fault kb_rigid_footing(const kb_rigid *rigid);

/* The hull that strikes the ground now, and the link whose joint races; NULL if there is none. */
const kb_hull *kb_rigid_striking(const kb_rigid *rigid);
const kb_link *kb_rigid_racing(const kb_rigid *rigid);

/* The angle of the base's z axis from the vertical. */
double kb_rigid_tilt(const kb_rigid *rigid);

/* In one step of an engine, each part of the shape moves straight and turns evenly between its two
 * poses. Planners bound that motion, and the checker bisects it. */
kb_status kb_rigid_create(const kb_problem *problem, kb_backend_finder *find,
                          kb_simulator **simulator, kb_error *error);
kb_status kb_rigid_create_replay(const kb_problem *problem, kb_backend_finder *find,
                                 kb_replay **created, kb_error *error);

/* The positions of all the joints, named or not: a native backend's, or one for each link of the
 * mechanism. NULL unless the replay is on a rigid-body engine. */
const double *kb_replay_joints(const kb_replay *replay);

#endif
