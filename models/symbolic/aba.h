/* The articulated-body algorithm (Featherstone, "Rigid Body Dynamics Algorithms", 2008, tables 7.1
 * and 9.4), run once on symbols. What is left in the graph is one mechanism's equations.
 *
 * Here a link's frame has its origin at the joint's anchor, and its z along the joint's axis. */
#ifndef KB_MODELS_SYMBOLIC_ABA_H
#define KB_MODELS_SYMBOLIC_ABA_H

#include "models/bodies/mechanism.h"
#include "models/symbolic/algebra.h"

typedef struct kb_aba_link {
    kb_symbol position, speed; /* of its joint: the caller's */
    double armature;           /* likewise */

    /* From kb_aba_place. */
    kb_vector origin, axes[3];     /* of its frame, at home */
    kb_spatial_matrix shift, turn; /* one after the other, from its parent's frame to its own */
    kb_spatial_matrix mount;       /* the turn at home */
    kb_symbol cos, sin;            /* of the rest of it, about z */
    kb_spatial_matrix from_world;  /* a rotation; the caller's for the base */
    kb_spatial place;              /* of its origin in the world, as a linear part; likewise */

    /* From kb_aba_articulate. */
    kb_spatial spin;           /* the caller's for the base */
    kb_spatial coriolis;       /* its acceleration, if neither its parent nor its joint has any */
    kb_spatial bias;           /* the force that keeps it, alone, from accelerating */
    kb_spatial_matrix inertia; /* with all that hangs on it, as its parent feels that */
    kb_spatial coupling;       /* Featherstone's U / D */
    kb_symbol mobility;        /* his 1 / D */
} kb_aba_link;

typedef struct kb_aba {
    kb_graph *graph;
    const kb_mechanism *mechanism;
    kb_aba_link links[KB_MAX_LINKS];
} kb_aba;

typedef struct kb_accelerations {
    kb_spatial base; /* in its own frame, and without gravity if it floats */
    kb_symbol joints[KB_MAX_LINKS];
} kb_accelerations;

void kb_aba_place(kb_aba *aba);

/* Follows kb_aba_place. A joint's `heavy_damping` acts on its speed `seconds` later, which adds to
 * its inertia. */
void kb_aba_articulate(kb_aba *aba, double seconds);

/* After that. */
void kb_aba_add_thrust(kb_aba *aba, const kb_thruster *thruster, kb_symbol thrust);

/* Under an effort on each joint: `alone`, or together with gravity, thrust and the motion. */
kb_accelerations kb_aba_accelerate(const kb_aba *aba, const kb_symbol *efforts, bool alone);

#endif
