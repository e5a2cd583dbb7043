/* Rewiring without a boundary-value solver. A new edge ends near a node, never on it, so the node
 * moves to the edge's end and its whole subtree is propagated again from there. What then collides
 * is freed. Both take as many rounds as they need. */
#ifndef KB_PLANNERS_RRT_REWIRING_H
#define KB_PLANNERS_RRT_REWIRING_H

#include "planners/search.h"

/* The extra bytes of each node. The root is nobody's child, so its id, 0, ends a list. */
typedef struct kb_family {
    kb_id first_child, next_sibling;
    bool moved; /* by a connection, since the last kb_rewiring_settle */
} kb_family;

/* Start from {.search}, a search whose nodes all stay active and each have a kb_family. */
typedef struct kb_rewiring {
    kb_search *search;
    kb_id_list moved;
    kb_id_list stale;  /* nodes whose parents are in place, but which are not */
    kb_id_list doomed; /* roots of the subtrees to free */
    uint64_t connections, repropagations;
} kb_rewiring;

void kb_rewiring_free(kb_rewiring *rewiring);

/* In place of kb_search_add. */
kb_status kb_rewiring_add(kb_rewiring *rewiring, const kb_edge *edge, kb_id *id, kb_error *error);

/* Makes a valid edge of the batch lead to `node`, if that is cheaper. Follow a batch's connections
 * with kb_rewiring_settle, and then repair until nothing is pending. */
kb_status kb_rewiring_connect(kb_rewiring *rewiring, const kb_edge *edge, kb_id node,
                              kb_error *error);
kb_status kb_rewiring_settle(kb_rewiring *rewiring, kb_error *error);

static inline bool kb_rewiring_pending(const kb_rewiring *rewiring)
{
    return rewiring->stale.count > 0 || rewiring->doomed.count > 0;
}

/* One round of what is pending, of 1 to `max_iterations` iterations. */
kb_status kb_rewiring_repair(kb_rewiring *rewiring, uint64_t max_iterations, kb_error *error);

#endif
