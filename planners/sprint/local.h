/* SPRINT's local search (Algorithms 2 and 4 to 7): greedy, depth first, in steps of one length.
 *
 * Being depth first, it never returns to a branch that it has left. So the tree is kept as the one
 * path from its root to the node in hand, which is also the paper's stack of nodes, and the
 * checkpoints on that path are a second stack. */
#ifndef KB_PLANNERS_SPRINT_LOCAL_H
#define KB_PLANNERS_SPRINT_LOCAL_H

#include "planners/geometric/path_search.h"

enum { KB_MAX_REMEMBERED = 64 };

typedef struct kb_local_rules {
    double step;                                      /* λ */
    double cutoff;                                    /* κ */
    double straight_weight, goal_weight, push_weight; /* w1, w2 and w3 of Algorithm 6 */
    double push_peak;                                 /* the 5 of ψ3,2 */
    double noise;                                     /* ξ's bound, over λ */
    size_t remembered;                                /* m, at most KB_MAX_REMEMBERED */
    size_t ascents;                                   /* num_iters */
    bool random_culling, random_direction;            /* in place of heuristics 2 and 3 */
    bool spares_fresh_nodes; /* heuristic 2 judges a node only when the search backs up to it */
} kb_local_rules;

/* What a checkpoint knows of the subtree below it. */
typedef struct kb_checkpoint {
    size_t depth;                   /* of its node on the path */
    size_t nodes;                   /* H_num */
    double nearest, furthest;       /* to the target, and from the root */
    size_t unexploited, unexplored; /* samples since each of those improved */
    double patience;                /* the most of them for which heuristic 2 says to go on */
    size_t patience_nodes;          /* `nodes` when that was worked out */
} kb_checkpoint;

typedef enum kb_local_state {
    KB_LOCAL_FAILED,
    KB_LOCAL_SEARCHING,
    KB_LOCAL_ARRIVED
} kb_local_state;

typedef struct kb_local_search {
    kb_path_search *search;
    kb_local_rules rules;
    double tolerance; /* the x/c at which heuristic 2's Gaussian falls to κ */

    kb_local_state state;
    kb_path path; /* its angles are not wrapped, so that all is Euclidean */
    double target[KB_MAX_COORDINATES];
    kb_checkpoint *checkpoints;
    size_t checkpoint_count, checkpoint_capacity;

    /* A checkpoint's collisions are all those since it was made. So the nearest checkpoints' newest
     * ones, which Algorithm 7 gathers, are simply the newest of all: a ring of states. */
    double *collisions;
    size_t collision_count;
} kb_local_search;

/* Fills a zeroed search. Free it after a failure too. */
kb_status kb_local_init(kb_local_search *local, kb_path_search *search, kb_local_rules rules,
                        kb_error *error);
void kb_local_free(kb_local_search *local);

kb_status kb_local_begin(kb_local_search *local, const double *root, const double *target,
                         kb_error *error);

/* Tries one edge, and backs up to the next node that is worth extending. On arrival, `path` runs
 * from the root to the target. */
kb_status kb_local_step(kb_local_search *local, kb_error *error);

/* Heuristic 3: the state to try next, from the end of the path. */
void kb_local_aim(kb_local_search *local, double *candidate);

#endif
