/* What every tree search has: the tree, the index of its active nodes, a batch of edges and the
 * plans found. A planner puts a kb_search first in its own struct. */
#ifndef KB_PLANNERS_SEARCH_H
#define KB_PLANNERS_SEARCH_H

#include "core/search/neighbours.h"
#include "core/search/tree.h"
#include "planners/parts.h"
#include "planners/solutions.h"

/* Every search declares these. */
typedef struct kb_search_settings {
    size_t batch;
    double goal_bias;
} kb_search_settings;

double kb_default_batch(const kb_problem *problem);

// clang-format off
#define KB_SEARCH_PARAMETERS                                                                       \
    {KB_PARAMETER(kb_search_settings, batch), KB_INTEGER, 0, 1, KB_MAX_BATCH,                      \
     .derive = kb_default_batch,                                                                   \
     .help = "edges tried in a round; 1 is the algorithm as published"},                           \
    {KB_PARAMETER(kb_search_settings, goal_bias), KB_REAL, 0.05, 0, 1,                             \
     .help = "the share of samples drawn at the goal"}
// clang-format on

typedef struct kb_search_options {
    size_t node_extra_bytes; /* for kb_tree_extra */
    bool selects_by_cost;    /* the planner calls kb_neighbours_best_near */

    /* Each is optional. */
    size_t planner_bytes; /* the size of the planner's struct */
    /* Sets up the rest of that struct, which is zeroed, once its search is ready. */
    kb_status (*init)(void *planner, const kb_planner_setup *setup, kb_error *error);
    /* Frees that rest, even if `init` failed or never ran. */
    void (*free)(void *planner);
    /* May replace the random controls and durations that kb_search_explore has drawn. */
    void (*revise_edges)(void *planner);
} kb_search_options;

typedef struct kb_search {
    kb_search_options options;
    kb_simulator *simulator;
    const kb_problem *problem;
    kb_tree tree;
    kb_neighbours *active;
    kb_edges edges;
    kb_parts *parts; /* NULL unless a user has replaced one */

    double goal_bias;
    /* Two streams, so that a round cut short by the budget draws what the whole one would. */
    kb_random sample_random, edge_random;

    uint64_t iterations, valid_edges;
    double goal_distance;
    size_t regions_passed; /* of `via`: the most by any edge */
    kb_solutions solutions;
} kb_search;

/* A whole planner, for kb_algorithm's `create` and `destroy`. It starts with the root active. If
 * the start is in a goal, the empty plan is the first. */
kb_status kb_search_create(const kb_planner_setup *setup, kb_search_options options, void **planner,
                           kb_error *error);
void kb_search_destroy(void *planner);

/* Sizes the batch for a round of at most `max_iterations` iterations. */
kb_edges *kb_search_begin_round(kb_search *search, uint64_t max_iterations);

/* The next state to grow towards: from the parts' stock, if they keep one. */
void kb_search_sample(kb_search *search, double *state);

/* Starts an edge of the batch at a node. */
static inline void kb_search_aim(const kb_search *search, kb_edge *edge, kb_id node)
{
    edge->tag = node;
    edge->from = kb_tree_node(&search->tree, node)->state;
}

/* Starts an edge at the cheapest active node within `radius` of the next sample, or else at the
 * nearest. The radius is 0 unless the search selects by cost. */
void kb_search_select(kb_search *search, kb_edge *edge, double radius);

/* Selects so for every edge of the batch, draws their controls, and propagates them. */
kb_status kb_search_explore(kb_search *search, double radius, kb_error *error);

/* The cost from the root to the end of a valid edge. */
static inline double kb_search_cost(const kb_search *search, const kb_edge *edge)
{
    return kb_tree_node(&search->tree, edge->tag)->cost + edge->cost;
}

/* Propagates the batch and counts it. An edge that crossed a goal offers a plan that ends there,
 * whether or not the planner goes on to keep the edge. */
kb_status kb_search_propagate(kb_search *search, kb_error *error);

/* Adds a valid edge's end to the tree and the index. */
kb_status kb_search_add(kb_search *search, const kb_edge *edge, kb_id *id, kb_error *error);

/* Takes an active node out of the index, and retires it (kb_tree_retire). */
void kb_search_retire(kb_search *search, kb_id id);

/* Moves an active node to a valid edge's end (kb_tree_move), in the index too. */
kb_status kb_search_move(kb_search *search, kb_id id, const kb_edge *edge, kb_error *error);

/* Around a loop over the batch that retires nodes: keeps each edge's node until the loop is over.
 */
void kb_search_hold_batch(kb_search *search);
void kb_search_release_batch(kb_search *search);

/* For kb_algorithm. */
void kb_search_report(const void *planner, kb_report *report);
void kb_search_list_tree(const void *planner, kb_branch_visitor *visit, void *context);

#endif
