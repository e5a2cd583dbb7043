/* The checker's broad phase: a tree of bounding boxes over a world's obstacles. A node is split
 * when a search first enters it, so a replay pays only for the part of the world that it sees. It
 * shares nothing with the planners' grid (core/geometry/broad_phase.h). */
#ifndef KB_PHYSICS_CHECKER_OBSTACLE_TREE_H
#define KB_PHYSICS_CHECKER_OBSTACLE_TREE_H

#include "core/base/error.h"
#include "core/geometry/world.h"
#include "physics/checker/triangle_tree.h"

#include <stdint.h>

typedef struct kb_obstacle_tree {
    const kb_world *world;
    struct kb_obstacle_entry *entries;
    struct kb_obstacle_node *nodes;
    uint32_t node_count; /* 0 until the first search */
    uint32_t *found;

    /* One for each distinct `facets` among the obstacles, in the order of their addresses. */
    kb_triangle_tree *meshes;
    size_t mesh_count;
} kb_obstacle_tree;

/* Takes all the memory that searches need. The world may be NULL if there will be none, and else
 * outlives the tree. Free it after a failure too. */
kb_status kb_obstacle_tree_init(kb_obstacle_tree *tree, const kb_world *world, kb_error *error);
void kb_obstacle_tree_free(kb_obstacle_tree *tree);

/* For an obstacle of the world that has facets, be it one that moves. */
kb_triangle_tree *kb_triangles_of(const kb_obstacle_tree *tree, const kb_obstacle *obstacle);

typedef struct kb_obstacle_search {
    double centre[3]; /* a z that is NaN stands for every height */
    double range;     /* `visit` may lower it */
    void (*visit)(struct kb_obstacle_search *search, const kb_obstacle *obstacle);
    void *context;
} kb_obstacle_search;

/* Visits every obstacle within the range of the centre, and perhaps others; the near ones tend to
 * come first. */
void kb_obstacle_tree_search(kb_obstacle_tree *tree, kb_obstacle_search *search);

/* Puts the indices of those obstacles in `found`, in order, and gives their number. */
size_t kb_obstacle_tree_list(kb_obstacle_tree *tree, const double centre[3], double range);

#endif
