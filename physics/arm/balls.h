/* Balls that enclose an arm's moving parts, for the planners' test against obstacles that move,
 * and for signed distances. */
#ifndef KB_PHYSICS_ARM_BALLS_H
#define KB_PHYSICS_ARM_BALLS_H

#include "models/articulated/arm.h"

typedef struct kb_arm_balls {
    const kb_arm *arm;
    kb_shape shape;
    size_t firsts[KB_ARM_MAX_CAPSULES + 1]; /* where each part's begin; the base's have none */
    size_t bodies[KB_MAX_PARTS];
    kb_vector centres[KB_MAX_PARTS];  /* each in its body's frame */
    double levers[KB_ARM_MAX_BODIES]; /* from a body's origin to its furthest centre */
} kb_arm_balls;

/* As closely as KB_MAX_PARTS of them allow. */
void kb_arm_balls_init(kb_arm_balls *balls, const kb_arm *arm);

void kb_arm_balls_place(const kb_arm_balls *balls, const double *state, kb_pose *poses);

/* No centre goes faster under those joint speeds. */
double kb_arm_balls_speed(const kb_arm_balls *balls, const double *control);

#endif
