/* The checker's test of one step's whole motion, by bisection. */
#ifndef KB_PHYSICS_CHECKER_SWEEP_H
#define KB_PHYSICS_CHECKER_SWEEP_H

#include "core/base/error.h"
#include "core/geometry/shape.h"
#include "physics/checker/obstacle_tree.h"

/* Where the shape was when its distance from everything was last measured. Start from {0}. */
typedef struct kb_sweep_memory {
    double distance;
    kb_pose poses[KB_MAX_PARTS];
} kb_sweep_memory;

typedef struct kb_sweep {
    kb_obstacle_tree *obstacles; /* and their world */
    const kb_shape *shape;
    double end; /* the motion runs from 0 to this */
    void (*place)(const void *context, double when, kb_pose *poses);
    const void *context;
    kb_sweep_memory *memory; /* of the same shape and world; it saves time, and changes no answer */
} kb_sweep;

/* Whether the shape touches an obstacle, the terrain or the world's edge at any moment. The reason
 * is worded as kb_replay_fault words it. */
bool kb_sweep_collides(const kb_sweep *sweep, kb_error *why);

#endif
