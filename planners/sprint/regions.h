/* SPRINT's heuristic 1 (Algorithm 3): which pair of a node and a milestone to search between next.
 *
 * A pair's worth is g1·g2. The first factor never changes and the second is at most 1, so pairs
 * wait in order of g1, and only those that could be the best have their g2 brought up to date. The
 * choice is the one that the paper's three nested loops make.
 *
 * The author's released planner (uwgraphics/lynx) ranks pairs by distances alone. */
#ifndef KB_PLANNERS_SPRINT_REGIONS_H
#define KB_PLANNERS_SPRINT_REGIONS_H

#include "core/base/heap.h"
#include "planners/geometric/path_search.h"
#include "planners/sprint/fan.h"

/* A milestone, which becomes a node of the global tree once it is reached. */
typedef struct kb_milestone {
    double to_goal;
    double to_tree; /* the nearest node of the start's tree, if pairs are ranked by distances */
    bool reached, from_goal; /* the second: it is in the goals' tree */
    kb_fan failures;
    /* If reached, and not a root: */
    kb_id parent;
    size_t trail_end; /* where the local path to it ends among all of those */
    size_t trail_count;
    double length; /* from its root */
} kb_milestone;

typedef struct kb_region {
    kb_id node, milestone;
    size_t traps_seen;
    double remoteness; /* x2, over the first `traps_seen` */
} kb_region;

enum { KB_TRAP_BLOCK = 4 };

/* One coordinate of several failed pairs: both ends, and the unit vector between them. */
typedef struct kb_trap_row {
    double from[KB_TRAP_BLOCK], to[KB_TRAP_BLOCK], direction[KB_TRAP_BLOCK];
} kb_trap_row;

typedef struct kb_regions {
    kb_path_search *search;
    double progress_width, trap_width; /* c1 and c2 */
    bool random, by_distances;         /* in place of the heuristic */

    kb_path states; /* of the milestones; the first is the start */
    kb_milestone *milestones;
    size_t milestone_capacity, open_count; /* how many are not reached */

    kb_region *pairs;
    size_t pair_count, pair_capacity;
    kb_heap untried, set_aside; /* of pairs, by -g1 or by their distances */

    kb_trap_row *traps; /* R_localmin, in blocks that each have a row a coordinate */
    size_t trap_count, trap_capacity;
    kb_id *trapped; /* the nodes that have failures */
    size_t trapped_count, trapped_capacity;
} kb_regions;

/* Fill in the first group and the size of `states`, over zeros. */
void kb_regions_free(kb_regions *regions);

/* Forgets every milestone. */
void kb_regions_clear(kb_regions *regions);

/* Adds a milestone, and a pair for it with each node. */
kb_status kb_regions_add(kb_regions *regions, const double *state, kb_error *error);

/* Makes a milestone a node, and adds a pair for it with each that is not in its tree. */
kb_status kb_regions_reach(kb_regions *regions, kb_id milestone, kb_error *error);

/* Remembers a pair whose local search failed. */
kb_status kb_regions_trap(kb_regions *regions, const kb_region *region, kb_error *error);

/* Takes out the best pair not yet tried. Its `node` is KB_NO_ID if there is none. */
kb_status kb_regions_choose(kb_regions *regions, kb_region *chosen, kb_error *error);

#endif
