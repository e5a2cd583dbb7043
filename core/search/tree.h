/* The search tree that planners share. A node holds its state and the control and duration that
 * lead to it, never the trajectory; the nodes of pruned branches are reused. */
#ifndef KB_CORE_SEARCH_TREE_H
#define KB_CORE_SEARCH_TREE_H

#include "core/base/pool.h"
#include "core/search/planner.h"

typedef struct kb_node {
    kb_id parent; /* KB_NO_ID at the root */
    unsigned children : 30;
    unsigned active : 1; /* an inactive node stays only as long as it has children */
    unsigned in_use : 1;
    double cost; /* from the root */
    double duration;
    double state[]; /* then the control, then the planner's own bytes */
} kb_node;

typedef struct kb_tree {
    kb_pool nodes;
    size_t state_size, control_size;
    kb_id root;
    double cost_sum; /* over all nodes */
    uint64_t added;  /* edges, ever */
} kb_tree;

/* A tree of one active node at the simulator's start. Each node gets `extra_bytes` for the planner,
 * zeroed. Free it after a failure too. */
kb_status kb_tree_create(kb_tree *tree, const kb_simulator *simulator, size_t extra_bytes,
                         kb_error *error);
void kb_tree_free(kb_tree *tree);

static inline kb_node *kb_tree_node(const kb_tree *tree, kb_id id)
{
    return kb_pool_at(&tree->nodes, id);
}

static inline double *kb_tree_control(const kb_tree *tree, kb_id id)
{
    return kb_tree_node(tree, id)->state + tree->state_size;
}

static inline void *kb_tree_extra(const kb_tree *tree, kb_id id)
{
    return kb_tree_control(tree, id) + tree->control_size;
}

/* Adds the end of a valid edge as an active child of the node in its tag. */
kb_status kb_tree_add(kb_tree *tree, const kb_edge *edge, kb_id *id, kb_error *error);

/* Makes a node the end of a valid edge, and a child of the node in its tag, which is no descendant.
 * Its old parent is active. Its descendants keep their states and costs until they are moved too.
 */
void kb_tree_move(kb_tree *tree, kb_id id, const kb_edge *edge);

/* Makes a node inactive, and frees it and each ancestor that is then an inactive leaf. */
void kb_tree_retire(kb_tree *tree, kb_id id);

/* A hold counts as a child. It keeps a node while an edge from it is in a batch, in case another
 * edge of that batch retires it. */
static inline void kb_tree_hold(kb_tree *tree, kb_id id)
{
    kb_tree_node(tree, id)->children++;
}

void kb_tree_release(kb_tree *tree, kb_id id);

/* The plan from the root to the arrival of an edge. */
kb_status kb_tree_plan(const kb_tree *tree, const kb_edge *edge, kb_plan *plan, kb_error *error);

void kb_tree_list(const kb_tree *tree, kb_branch_visitor *visit, void *context);

#endif
