/* The checker's geometry of meshes and polygons. It reads their triangles, and nothing of the
 * planners' index of them (core/geometry/facets/index.h). */
#ifndef KB_PHYSICS_CHECKER_TRIANGLE_TREE_H
#define KB_PHYSICS_CHECKER_TRIANGLE_TREE_H

#include "core/geometry/facets/facets.h"
#include "models/articulated/urdf.h"

kb_vector kb_triangle_normal(const kb_vector *t);
double kb_distance_to_segment(kb_vector from, kb_vector to, kb_vector point);
double kb_distance_to_triangle(const kb_vector *t, kb_vector point);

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

/* The two halves of `init`, for a tree that may never be used. Only the second takes time. */
kb_status kb_triangle_tree_reserve(kb_triangle_tree *tree, const kb_mesh *mesh, kb_error *error);
void kb_triangle_tree_add_root(kb_triangle_tree *tree);

/* Of the triangle at a place in `order`. */
const double *kb_triangle_corner(const kb_triangle_tree *tree, size_t place, size_t corner);

/* The two of a node with more than one triangle. */
struct kb_triangle_node *kb_triangle_children(kb_triangle_tree *tree,
                                              struct kb_triangle_node *parent);

/* In the mesh's own frame. */
typedef struct kb_triangle_search {
    kb_vector point;
    double range; /* `visit` may lower it */
    bool along_y; /* the range is about the ray from the point that way */
    void (*visit)(struct kb_triangle_search *search, uint32_t triangle);
    void *context;
} kb_triangle_search;

/* Visits every triangle within the range, and perhaps others: all, if `tree` is NULL. */
void kb_search_triangles(const kb_mesh *mesh, kb_triangle_tree *tree, kb_triangle_search *search);

/* Whether a point in their own frame is in the solid that the facets bound. `tree` may be NULL. */
bool kb_is_enclosed(const kb_facets *facets, kb_triangle_tree *tree, kb_vector point);

#endif
