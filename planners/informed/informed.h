/* What the informed planners share: a heuristic, branch and bound, and blossoms.
 *
 * A *blossom* is one expansion of a node: several edges, the problem's maneuvers before random
 * ones, of which the planner adopts the one that ends nearest a goal. A round fills its batch from
 * as many blossoms as it takes, and a blossom may span rounds. With a batch of 1 they come one at a
 * time. */
#ifndef KB_PLANNERS_INFORMED_INFORMED_H
#define KB_PLANNERS_INFORMED_INFORMED_H

#include "planners/informed/heuristic.h"
#include "planners/routes.h"
#include "planners/sst/witnesses.h"

/* Every informed planner's parameters begin with these. */
enum {
    KB_ROADMAP_SAMPLES = KB_SEARCH_PARAMETER_COUNT,
    KB_TRIES,
    KB_MANEUVERS,
    KB_BRANCH_AND_BOUND,
    KB_TRUST_ROADMAP,
    KB_INFORMED_PARAMETER_COUNT
};

double kb_default_tries(const kb_problem *problem);

// clang-format off
#define KB_INFORMED_PARAMETERS                                                                     \
    KB_SEARCH_PARAMETERS,                                                                          \
    {"roadmap_samples", KB_INTEGER, 0, 0, 1e7, .derive = kb_default_roadmap_samples,               \
     .help = "points drawn for the heuristic's roadmap; 0 ignores obstacles"},                     \
    {"tries", KB_INTEGER, 0, 1, 1e6, .derive = kb_default_tries,                                   \
     .help = "edges tried in a node's first expansion"},                                           \
    {"use_maneuvers", KB_SWITCH, 1, .help = "try the problem's maneuvers before random edges"},    \
    {"branch_and_bound", KB_SWITCH, 1, .help = "drop nodes that cannot lead to a better plan"},    \
    {"trust_roadmap", KB_SWITCH, 0,                                                                \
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

/* A valid edge that the bound admits, from the node in its tag. */
typedef struct kb_candidate {
    kb_edge *edge;
    double cost; /* from the root */
    double estimate, lower_bound;
} kb_candidate;

typedef struct kb_blossom {
    kb_id node;
    bool selected;     /* rather than carried on from its parent's blossom */
    uint32_t untried;  /* edges */
    uint32_t in_batch; /* edges */
    kb_candidate best; /* its estimate is infinite until there is one */
} kb_blossom;

typedef struct kb_informed kb_informed;

/* How planners differ. */
typedef struct kb_informed_rules {
    /* Called for the root once the heuristic is ready. */
    kb_status (*begin)(kb_informed *planner, kb_id root, kb_error *error);
    /* The next active node to expand, or KB_NO_ID if there is none for now. */
    kb_status (*select)(kb_informed *planner, kb_id *node, kb_error *error);
    /* Whether a candidate may be its blossom's best. Optional, and asked only of one that would. */
    bool (*admits)(const kb_informed *planner, const kb_candidate *candidate);
    /* Decides on a blossom's best. `child` is KB_NO_ID, and becomes the new node if there is one
     * and its blossom is to follow at once. */
    kb_status (*adopt)(kb_informed *planner, const kb_candidate *best, kb_id *child,
                       kb_error *error);
    /* Optional. Called when a blossom is over, if its node is still active. */
    kb_status (*close)(kb_informed *planner, const kb_blossom *blossom, kb_error *error);
    bool adopts_all; /* every candidate, not just the best; and no blossom follows */
} kb_informed_rules;

/* A planner puts this first in its own struct. */
struct kb_informed {
    kb_search search;
    const kb_informed_rules *rules;
    kb_heuristic heuristic;
    bool begun;
    double start_estimate;

    /* From the parameters. A planner may change them in its `init`. */
    uint32_t tries, maneuver_count;
    bool branch_and_bound, trust_roadmap;
    kb_routes routes;   /* one, unless the planner sets them up */
    bool indexes_nodes; /* keeps the search's index of active nodes; true at first */

    kb_blossom *blossoms; /* under way; at most one for each edge of a batch */
    size_t blossom_count;
    kb_edges best_edges; /* room for their bests */

    uint32_t stamps;
    uint64_t selections, expansions, active_count;
    kb_id unswept; /* nodes below this are yet to be held against the best plan */
};

/* For a planner's `init` and `free` (kb_search_options), with nodes of kb_informed_node. */
kb_status kb_informed_init(kb_informed *planner, const kb_planner_setup *setup,
                           const kb_informed_rules *rules, kb_error *error);
void kb_informed_free(kb_informed *planner);

/* For kb_algorithm. */
kb_status kb_informed_advance(void *object, uint64_t max_iterations, kb_error *error);
void kb_informed_report(const void *object, kb_report *report);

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

/* The same for a planner with witnesses, which it sets up with kb_witnesses_init. The new node
 * represents `witness`, and any node that did retires. */
kb_status kb_informed_replace(kb_informed *planner, kb_witness *witness,
                              const kb_candidate *candidate, kb_id *id, kb_error *error);

/* An open set: active nodes in order of their totals. Popping gives KB_NO_ID if it has none. */
kb_status kb_informed_push(const kb_informed *planner, kb_heap *open, kb_id id, kb_error *error);
kb_id kb_informed_pop(kb_informed *planner, kb_heap *open);

#endif
