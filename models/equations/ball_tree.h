/* A shape of many balls on a few rigid frames, for the lanes: balls within balls, so that what is
 * far from everything is measured as one (physics/analytic/lane_ball_tree.h). */
#ifndef KB_MODELS_EQUATIONS_BALL_TREE_H
#define KB_MODELS_EQUATIONS_BALL_TREE_H

#include "core/geometry/shape.h"
#include "models/equations/tape.h"

/* For each axis of the world: a frame's origin along it, and then each of its own three axes. */
enum { KB_FRAME_TERMS = 12 };

typedef struct kb_ball_node {
    double center[3]; /* in its frame */
    double radius;
    double leaf_radius; /* of one of the shape's balls in it */
    uint32_t frame;
    uint32_t end; /* the nodes within it follow it, up to this one */
} kb_ball_node;

typedef struct kb_ball_tree {
    kb_tape frames; /* from a state */
    size_t count;
    kb_ball_node nodes[2 * KB_MAX_PARTS];
} kb_ball_tree;

/* Appends the nodes of one frame. `balls` have a center, a radius and that frame, and are
 * reordered. */
void kb_ball_tree_add(kb_ball_tree *tree, kb_ball_node *balls, size_t count);

#endif
