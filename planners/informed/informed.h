/* What the informed planners share: a heuristic, branch and bound, and blossoms.
 *
 * A *blossom* is one expansion of a node: several edges, the problem's maneuvers before random
 * ones, of which the planner keeps the one that ends nearest a goal. A round fills its batch from
 * as many blossoms as it takes, and a blossom may span rounds. With a batch of 1 they come one at a
 * time. */
#ifndef KB_PLANNERS_INFORMED_INFORMED_H
#define KB_PLANNERS_INFORMED_INFORMED_H

#include "planners/informed/heuristic.h"
#include "planners/sst/witnesses.h"

typedef struct kb_informed_settings {
    size_t roadmap_samples;
    uint32_t tries;
    bool use_maneuvers, branch_and_bound, trust_roadmap;
} kb_informed_settings;

double kb_default_tries(const kb_problem *problem);

// clang-format off
#define KB_INFORMED_PARAMETERS                                                                     \
    KB_SEARCH_PARAMETERS,                                                                          \
    {KB_PARAMETER(kb_informed_settings, roadmap_samples), KB_INTEGER, 0, 0, 1e7,                   \
     .derive = kb_default_roadmap_samples,                                                         \
     .help = "points drawn for the heuristic's roadmap; 0 ignores obstacles"},                     \
    {KB_PARAMETER(kb_informed_settings, tries), KB_INTEGER, 0, 1, 1e6, .derive = kb_default_tries, \
     .help = "edges tried in a node's first expansion"},                                           \
    {KB_PARAMETER(kb_informed_settings, use_maneuvers), KB_SWITCH, 1,                              \
     .help = "try the problem's maneuvers before random edges"},                                   \
    {KB_PARAMETER(kb_informed_settings, branch_and_bound), KB_SWITCH, 1,                           \
     .help = "drop nodes that cannot lead to a better plan"},                                      \
    {KB_PARAMETER(kb_informed_settings, trust_roadmap), KB_SWITCH, 0,                              \
     .help = "bound by the roadmap, which may drop the best plans"}
// clang-format on

/* What each node holds beyond a kb_node. */
typedef struct kb_informed_node {
    double estimate;    /* of the cost to go */
    double lower_bound; /* no plan through the node costs less */
    uint32_t stamp;     /* tells it from earlier nodes with its id */
    uint32_t tries;     /* of its next blossom */
    uint32_t maneuvers_tried;
    uint32_t expansions;

    /* For the planner. */
    kb_witness *witness; /* that it represents, or NULL; vacated when the node retires */
    union {
        uint32_t priority;
        double dominance_radius;
    };
} kb_informed_node;

/* An edge from the node in its tag, with the heuristic at its end. */
typedef struct kb_candidate {
    kb_edge *edge;
    double cost;     /* from the root */
    double estimate; /* infinite if the edge collides, or branch and bound drops it */
    double lower_bound;
} kb_candidate;

typedef struct kb_blossom {
    kb_id node;
    bool selected;    /* rather than carried on from its parent's blossom */
    uint32_t untried; /* edges */
    kb_edge *edges;   /* those that it has in this round's batch */
    uint32_t edge_count;
    kb_candidate best; /* its estimate is infinite until there is one */
} kb_blossom;

/* A planner puts this first in its own struct. */
typedef struct kb_informed {
    kb_search search;
    kb_informed_settings settings; /* a planner may change them in its `init` */
    bool indexes_nodes;            /* keeps the search's index of active nodes; true at first */

    kb_heuristic heuristic;
    bool begun; /* the heuristic is ready, and the root has its estimate */
    double start_estimate;
    double *estimates; /* a user's heuristic's, for each edge of the batch; else NULL */

    kb_blossom *blossoms; /* under way; at most one for each edge of a batch */
    size_t blossom_count;
    kb_edges best_edges; /* room for their bests */

    uint32_t stamps;
    uint64_t selections, expansions, active_count;
    kb_id unswept;      /* nodes below this are yet to be tested against the bound */
    bool has_new_bound; /* since the last round */
} kb_informed;

/* For a planner's `init` and `free` (kb_search_options), with nodes of kb_informed_node. */
kb_status kb_informed_init(kb_informed *planner, const kb_planner_setup *setup, kb_error *error);
void kb_informed_free(kb_informed *planner);

/* For kb_algorithm. */
void kb_informed_report(const void *object, kb_report *report);

/* Gives the next active node to expand, or KB_NO_ID if there is none for now. */
typedef kb_status kb_selection(void *planner, kb_id *node, kb_error *error);

/* Begins a round. Fills the batch with edges of the blossoms under way, then of new ones at the
 * nodes that `select` gives, and propagates it. Until the heuristic is ready it builds that
 * instead, and there are no blossoms. */
kb_status kb_informed_expand(kb_informed *planner, kb_selection *select, uint64_t max_iterations,
                             kb_error *error);

/* CollisionFree, BranchAndBound and the heuristic, for one edge of a blossom. */
kb_status kb_informed_evaluate(kb_informed *planner, kb_edge *edge, kb_candidate *candidate,
                               kb_error *error);

/* Whether a candidate passes CollisionFree, and BranchAndBound against the present plans. */
bool kb_informed_is_promising(const kb_informed *planner, const kb_candidate *candidate);

/* Makes a copy of the candidate the blossom's best. */
void kb_blossom_keep(const kb_informed *planner, kb_blossom *blossom,
                     const kb_candidate *candidate);

/* Ends a blossom that has no untried edge. Unless `next` is KB_NO_ID, that node's blossom takes its
 * place, without a selection. */
void kb_blossom_close(kb_informed *planner, kb_blossom *blossom, kb_id next);

/* Forgets the closed blossoms, and retires nodes that branch and bound drops. */
void kb_informed_end_round(kb_informed *planner);

static inline kb_informed_node *kb_informed_node_at(const kb_informed *planner, kb_id id)
{
    return kb_tree_extra(&planner->search.tree, id);
}

/* Cost from the root plus estimate: the f of A*. */
static inline double kb_informed_total(const kb_informed *planner, kb_id id)
{
    return kb_tree_node(&planner->search.tree, id)->cost +
           kb_informed_node_at(planner, id)->estimate;
}

kb_status kb_informed_add(kb_informed *planner, const kb_candidate *candidate, kb_id *id,
                          kb_error *error);

/* For a planner with witnesses: kb_witnesses_init, and then kb_informed_add such that the new node
 * represents `witness` and any node that did retires. */
kb_status kb_informed_init_witnesses(kb_informed *planner, kb_witnesses *witnesses, double radius,
                                     kb_error *error);
kb_status kb_informed_replace(kb_informed *planner, kb_witness *witness,
                              const kb_candidate *candidate, kb_id *id, kb_error *error);

/* An open set: active nodes in order of their totals. Popping gives KB_NO_ID if it has none. */
kb_status kb_informed_push(const kb_informed *planner, kb_heap *open, kb_id id, kb_error *error);
kb_id kb_informed_pop(kb_informed *planner, kb_heap *open);

#endif
