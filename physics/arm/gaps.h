/* The checker's distances for an arm. A mesh is its own triangles here, and not the capsules that
 * the planners have of it, so that a fault in those shows.
 *
 * Each gives a lower bound on a gap that is at least `wanted`, or within a tenth or two of the
 * truth, or of KB_ARM_CONTACT. */
#ifndef KB_PHYSICS_ARM_GAPS_H
#define KB_PHYSICS_ARM_GAPS_H

#include "core/geometry/world.h"
#include "models/articulated/urdf.h"

#define KB_ARM_CONTACT 1e-5 /* metres */

/* Just one of these. */
typedef struct kb_gap_target {
    const kb_obstacle *obstacle;
    double cos, sin; /* of its yaw */
    const kb_capsule *capsule;
    const kb_vector *triangle;
    const kb_world *walls; /* all that is outside its box */
} kb_gap_target;

double kb_gap_to_capsule(const kb_gap_target *target, const kb_capsule *capsule, double wanted);

/* A tree of balls over a mesh's triangles, which is split only where it is asked about. */
typedef struct kb_triangle_tree {
    const kb_mesh *mesh;
    kb_transform frame; /* where the mesh is; the caller's to set */
    uint32_t *order;
    size_t node_count;
    struct kb_triangle_node {
        kb_vector center;
        double radius;
        uint32_t first, count; /* in `order` */
        uint32_t children;     /* the first of the two, or 0 until it is split */
    } * nodes;
} kb_triangle_tree;

/* Free it after a failure too. */
kb_status kb_triangle_tree_init(kb_triangle_tree *tree, const kb_mesh *mesh, kb_error *error);
void kb_triangle_tree_free(kb_triangle_tree *tree);

/* A ball around the whole mesh, where it is. */
kb_capsule kb_triangle_tree_bound(const kb_triangle_tree *tree);

double kb_gap_to_mesh(const kb_gap_target *target, kb_triangle_tree *tree, double wanted);
double kb_gap_between_meshes(kb_triangle_tree *one, kb_triangle_tree *other, double wanted);

#endif
