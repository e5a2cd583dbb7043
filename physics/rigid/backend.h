/* All that differs between rigid-body engines. A backend builds a mechanism on the ground and steps
 * it; bounds, obstacles, goals and costs are not its business. */
#ifndef KB_PHYSICS_RIGID_BACKEND_H
#define KB_PHYSICS_RIGID_BACKEND_H

#include "core/base/error.h"
#include "core/geometry/shape.h"
#include "core/geometry/world.h"
#include "models/bodies/mechanism.h"

/* What is pointed to outlives the simulation. */
typedef struct kb_backend_setup {
    const kb_mechanism *mechanism;
    const kb_world *world;   /* if it has a terrain, the ground; else the ground is at z = 0 */
    kb_vector origin;        /* near the robot, for an engine that is precise only near its own */
    double step;             /* the usual one, in seconds; none is longer */
    bool extrapolated;       /* steps of several lengths are combined, to cancel their errors */
    const void *description; /* the robot's, for a native backend */
} kb_backend_setup;

/* For a robot whose file is in the engine's own format, which has no mechanism to speak of. */
typedef struct kb_native_backend {
    /* Makes a snapshot of named coordinates, and sets those that follow from the others. */
    void (*complete)(void *simulation, double *named, double *snapshot);
    /* One step. Gives NULL; or the engine's error or warning, and then only `restore` may follow.
     */
    const char *(*advance)(void *simulation, const double *control, double seconds, double *named);
    /* The parts of the shape, which may depend on more than the named coordinates: now, or `before`
     * the last step. */
    void (*place)(void *simulation, bool before, kb_pose *poses);
    /* No part ended that step further than this from where it began. It is quicker than `place`. */
    double (*travel)(void *simulation);
    /* Of every joint, now, in the order of the robot's file. */
    const double *(*positions)(void *simulation);
} kb_native_backend;

/* A snapshot is `size` numbers, in the engine's own terms. What follows `restore` depends on the
 * snapshot and the commands alone, to the bit. */
typedef struct kb_backend {
    const char *version; /* the engine's */
    kb_status (*create)(const kb_backend_setup *setup, void **simulation, size_t *size,
                        kb_error *error);
    void (*destroy)(void *simulation);

    void (*encode)(void *simulation, const kb_configuration *configuration, double *snapshot);
    void (*restore)(void *simulation, const double *snapshot);
    void (*save)(void *simulation, double *snapshot);

    /* False if the engine failed in this step or the `restore` before it, as for lack of memory.
     * The simulation is then good only for `destroy`. */
    bool (*step)(void *simulation, const kb_commands *commands, double seconds);
    /* After `restore` or `step`. A hinge's position is within ±π. Leaves a fixed base alone. */
    void (*read)(void *simulation, kb_configuration *configuration);
    /* Optional. Where a pose can be written in several ways, takes the one nearest to `near`. */
    void (*unwrap)(void *simulation, const double *near, double *snapshot);

    const kb_native_backend *native;         /* in place of `encode`, `step` and `read`; or NULL */
    const struct kb_backend *for_own_format; /* the engine's backend that has that; or NULL */
} kb_backend;

/* KB_FAILED, saying how to get the engine, if this machine lacks it. */
typedef kb_status kb_backend_finder(const kb_backend **backend, kb_error *error);

/* What a loadable backend exports as `kb_module`. It must come from the program's own release. */
typedef struct kb_backend_module {
    char release[32];
    size_t mechanism_bytes;
    kb_backend backend;
} kb_backend_module;

#endif
