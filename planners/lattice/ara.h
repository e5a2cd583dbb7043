/* Anytime Repairing A* (Likhachev, Gordon and Thrun, 2004), over any graph and an edge at a time.
 * Each pass inflates the estimate by ε, and ends with a path within ε of the cheapest. */
#ifndef KB_PLANNERS_LATTICE_ARA_H
#define KB_PLANNERS_LATTICE_ARA_H

#include "core/base/heap.h"

typedef struct kb_ara_graph {
    void *context;
    size_t node_count;
    kb_id start, goal;
    uint32_t (*degree)(void *context, kb_id node);
    /* Where an edge leads, or KB_NO_ID; and a bound on its cost, which spares many a `cost`. */
    kb_id (*target)(void *context, kb_id node, uint32_t edge, double *lower_bound);
    double (*cost)(void *context, kb_id node, uint32_t edge); /* infinite if it is blocked */
    /* Of the cost to the goal: 0 there, and falling along no edge by more than the edge costs. */
    double (*estimate)(void *context, kb_id node);
} kb_ara_graph;

/* ε falls from `first` to `last`, both at least 1, by a `step` above 0. */
typedef struct kb_inflation {
    double first, step, last;
} kb_inflation;

typedef struct kb_ara_node {
    double cost;
    kb_id parent;
    uint32_t edge;   /* of the parent */
    uint32_t search; /* the rest is stale unless this is the current one */
    uint32_t closed; /* the pass that expanded it last */
} kb_ara_node;

/* Start from {0}. One serves any number of searches in turn, and clears nothing between them. */
typedef struct kb_ara {
    kb_ara_graph graph;
    kb_inflation inflation;
    kb_ara_node *nodes;
    size_t capacity;
    kb_heap open, deferred;
    uint32_t search, pass;
    kb_id expanding;
    uint32_t next_edge, degree;

    double epsilon; /* of the pass under way */
    double bound;   /* of the last that ended with a path; else infinite */
    bool over;
    uint64_t edges, reached; /* tried, and nodes, in this search */
    double cost_sum;         /* of those nodes */
} kb_ara;

kb_status kb_ara_begin(kb_ara *ara, kb_ara_graph graph, kb_inflation inflation, kb_error *error);
void kb_ara_free(kb_ara *ara);

/* Tries edges until it has tried `max_edges`, a pass has ended, or the search is over. What it has
 * found depends on the number of edges so far alone. */
kb_status kb_ara_advance(kb_ara *ara, uint64_t max_edges, kb_error *error);

/* NULL if the search has not reached it. */
static inline const kb_ara_node *kb_ara_node_at(const kb_ara *ara, kb_id id)
{
    return ara->nodes[id].search == ara->search ? &ara->nodes[id] : NULL;
}

/* Visits the edges from the start to the goal, which has been reached. */
typedef kb_status kb_edge_visitor(void *context, kb_id node, uint32_t edge, kb_error *error);
kb_status kb_ara_trace(const kb_ara *ara, kb_edge_visitor *visit, void *context, kb_error *error);

#endif
