/* The checker's geometry: true distances, obstacle by obstacle. It shares nothing with the
 * planners' test (core/geometry/clearance.h), so that a fault in one shows against the other. */
#ifndef KB_PHYSICS_CHECKER_SEPARATION_H
#define KB_PHYSICS_CHECKER_SEPARATION_H

#include "core/base/error.h"
#include "core/geometry/shape.h"
#include "models/bodies/frames.h"
#include "physics/checker/obstacle_tree.h"

typedef struct kb_separation {
    double distance; /* less the world's clearance, but to its edge; not above 0 at contact */
    const kb_obstacle *obstacle; /* the nearest; NULL if something else is nearer: */
    enum { KB_NEAR_EDGE, KB_NEAR_GROUND, KB_NEAR_HOLE } other;
    double ground; /* its height under the robot, if that is nearest */
    bool inside;   /* a part's centre is in the solid of a polygon or a mesh */
} kb_separation;

/* From the world's edge and its obstacles. Of several as near, the edge or the first is named. */
kb_separation kb_separation_of(const kb_world *world, const kb_shape *shape, const kb_pose *poses);

/* The same, to the bit, for one of many questions about the tree's world. */
kb_separation kb_separation_in(kb_obstacle_tree *tree, const kb_shape *shape, const kb_pose *poses);

/* From a point in space to one obstacle, given the cosine and sine of its yaw. Inside, it is not
 * above 0, but is no depth. */
double kb_distance_outside(const kb_obstacle *obstacle, double cos, double sin, kb_vector position);

/* Replaces `nearest` if the terrain or one of its holes is nearer to a shape of balls. Far from
 * both, the distance is only a lower bound. */
void kb_separation_add_terrain(const kb_world *world, const kb_shape *shape, const kb_pose *poses,
                               kb_separation *nearest);

/* The furthest that any point of the shape is from where it was. */
double kb_displacement(const kb_shape *shape, const kb_pose *before, const kb_pose *after);

/* Words a contact as kb_replay_fault does. */
void kb_separation_explain(const kb_world *world, const kb_separation *contact, kb_error *why);

#endif
