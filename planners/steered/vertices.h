/* A tree of states that steering joins exactly. Unlike in core/search/tree.h, a vertex can change
 * its parent and stay where it is. It holds no motion, since steering gives the same one again. */
#ifndef KB_PLANNERS_STEERED_VERTICES_H
#define KB_PLANNERS_STEERED_VERTICES_H

#include "core/search/neighbours.h"
#include "core/search/planner.h"
#include "core/search/steering.h"

typedef struct kb_vertex {
    kb_id parent, first_child, next_sibling, previous_sibling; /* each may be KB_NO_ID */
    double cost;          /* from the root; infinite while the vertex is cut off from it */
    double edge_cost;     /* from its parent */
    double terminal_cost; /* infinite outside the goals */
    uint64_t crowded_at;  /* for RRT*-AR: the last iteration in which a child was near the sample */
    uint32_t latch;       /* and the last cycle in which it was latched */
    bool in_use;
    double state[];
} kb_vertex;

typedef struct kb_vertices {
    kb_simulator *simulator;
    const kb_steering *steering;
    kb_pool pool;
    kb_neighbours *index;
    kb_id root;
    kb_id_list arrivals; /* the vertices in goals */

    /* Of those that the root reaches: */
    size_t count;
    double cost_sum;
    kb_id best; /* the cheapest to end at, or KB_NO_ID */
} kb_vertices;

/* A tree of the simulator's start alone. It must not move. Free it after a failure too. */
kb_status kb_vertices_create(kb_vertices *tree, kb_simulator *simulator, const kb_metric *metric,
                             kb_error *error);
void kb_vertices_free(kb_vertices *tree);

static inline kb_vertex *kb_vertex_at(const kb_vertices *tree, kb_id id)
{
    return kb_pool_at(&tree->pool, id);
}

/* Of the plan that ends at the vertex; infinite if there is none, as for KB_NO_ID. */
static inline double kb_vertices_total(const kb_vertices *tree, kb_id id)
{
    return id == KB_NO_ID ? INFINITY
                          : kb_vertex_at(tree, id)->cost + kb_vertex_at(tree, id)->terminal_cost;
}

/* A vertex that is cut off. */
kb_status kb_vertices_add(kb_vertices *tree, const double *state, kb_id *id, kb_error *error);

/* Gives a vertex a parent through which it costs less, and passes the saving down its subtree. */
void kb_vertices_link(kb_vertices *tree, kb_id id, kb_id parent, double edge_cost);

/* Makes a new root, from which every other vertex is cut off. With `keep` they stay, with their
 * edges, if the robot may still reach them. */
kb_status kb_vertices_uproot(kb_vertices *tree, const double *state, bool keep, kb_error *error);

size_t kb_vertices_depth(const kb_vertices *tree, kb_id id);

/* The plan to a vertex in a goal. */
kb_status kb_vertices_plan(const kb_vertices *tree, kb_id id, kb_plan *plan, kb_error *error);

/* Visits the root, and the end of every segment that it reaches. */
void kb_vertices_list(const kb_vertices *tree, kb_branch_visitor *visit, void *context);

#endif
