/* The checker's distances for an arm. A mesh is its own triangles here, and not the capsules that
 * the planners have of it, so that a fault in those shows.
 *
 * Each gives a lower bound on a gap that is at least `wanted`, or within a tenth or two of the
 * truth, or of KB_ARM_CONTACT. */
#ifndef KB_PHYSICS_ARM_GAPS_H
#define KB_PHYSICS_ARM_GAPS_H

#include "core/geometry/world.h"
#include "physics/checker/triangle_tree.h"

#define KB_ARM_CONTACT 1e-5 /* metres */

/* Just one of these. */
typedef struct kb_gap_target {
    const kb_obstacle *obstacle;
    double cos, sin; /* of its yaw */
    double margin;   /* by which it is grown */
    const kb_capsule *capsule;
    const kb_vector *triangle;
    const kb_world *walls; /* all that is outside its box */
} kb_gap_target;

double kb_gap_to_capsule(const kb_gap_target *target, const kb_capsule *capsule, double wanted);

/* A ball around the whole mesh, where it is. */
kb_capsule kb_triangle_tree_bound(const kb_triangle_tree *tree);

double kb_gap_to_mesh(const kb_gap_target *target, kb_triangle_tree *tree, double wanted);
double kb_gap_between_meshes(kb_triangle_tree *one, kb_triangle_tree *other, double margin,
                             double wanted);

#endif
