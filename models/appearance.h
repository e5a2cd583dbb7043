/* What figures draw of a robot in space whose shape only bounds it; it has no phase planes. Any
 * other is drawn as the parts of its shape, along the path of its position. */
#ifndef KB_MODELS_APPEARANCE_H
#define KB_MODELS_APPEARANCE_H

#include "models/model.h"

enum { KB_MAX_SOLIDS = 256, KB_MAX_TIPS = 65 };

typedef struct kb_solid {
    kb_capsule capsule;
    bool fixed; /* no state moves it */
} kb_solid;

/* The part of the world that is worth drawing. */
typedef struct kb_stage {
    double min[3], max[3];
    bool has_floor;    /* the robot has one of its own, at min[2] */
    size_t still_axis; /* along which nothing moves, or 3 */
} kb_stage;

/* Each writes what it places in the world at a state, and gives their number. That and the radii
 * are the same at every state. */
typedef struct kb_appearance {
    size_t (*place_solids)(const kb_robot *robot, const double *state, kb_solid *solids);
    /* The points whose paths stand for a plan; at least one. */
    size_t (*place_tips)(const kb_robot *robot, const double *state, kb_vector *tips);

    /* Optional, both or neither, for a robot that brings its own surroundings. */
    kb_stage (*stage)(const kb_robot *robot, const double *start);
    /* Where its first tip is in a goal that names the coordinates whose `weights` are above 0. An
     * axis that the goal leaves free is NaN. */
    void (*aim)(const kb_robot *robot, const double *goal, const double *weights, double tip[3]);
} kb_appearance;

#endif
