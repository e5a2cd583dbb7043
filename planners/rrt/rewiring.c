#include "planners/rrt/rewiring.h"

#include <stdlib.h>

enum { FREED_A_ROUND = 1024 };

static kb_node *node_of(const kb_rewiring *rewiring, kb_id id)
{
    return kb_tree_node(&rewiring->search->tree, id);
}

static kb_family *family_of(const kb_rewiring *rewiring, kb_id id)
{
    return kb_tree_extra(&rewiring->search->tree, id);
}

void kb_rewiring_free(kb_rewiring *rewiring)
{
    free(rewiring->moved.ids);
    free(rewiring->stale.ids);
    free(rewiring->doomed.ids);
}

static void join_parent(kb_rewiring *rewiring, kb_id id)
{
    kb_family *parent = family_of(rewiring, node_of(rewiring, id)->parent);
    family_of(rewiring, id)->next_sibling = parent->first_child;
    parent->first_child = id;
}

static void leave_parent(kb_rewiring *rewiring, kb_id id)
{
    kb_id *link = &family_of(rewiring, node_of(rewiring, id)->parent)->first_child;
    while (*link != id)
        link = &family_of(rewiring, *link)->next_sibling;
    *link = family_of(rewiring, id)->next_sibling;
}

kb_status kb_rewiring_add(kb_rewiring *rewiring, const kb_edge *edge, kb_id *id, kb_error *error)
{
    KB_TRY(kb_search_add(rewiring->search, edge, id, error));
    join_parent(rewiring, *id);
    return KB_OK;
}

/* No node costs less than its parent, even while its cost is out of date. So a node that the edge
 * makes cheaper is no ancestor of the edge, and no cycle can form. */
kb_status kb_rewiring_connect(kb_rewiring *rewiring, const kb_edge *edge, kb_id node,
                              kb_error *error)
{
    const bool outdated = family_of(rewiring, edge->tag)->moved;
    if (outdated || !kb_is_cheaper(kb_search_cost(rewiring->search, edge),
                                   node_of(rewiring, node)->cost, KB_BEYOND_ROUNDING))
        return KB_OK;
    leave_parent(rewiring, node);
    KB_TRY(kb_search_move(rewiring->search, node, edge, error));
    join_parent(rewiring, node);
    rewiring->connections++;

    kb_family *family = family_of(rewiring, node);
    if (family->moved)
        return KB_OK;
    family->moved = true;
    return kb_id_list_push(&rewiring->moved, node, error);
}

static bool has_moved_ancestor(const kb_rewiring *rewiring, kb_id id)
{
    while ((id = node_of(rewiring, id)->parent) != KB_NO_ID) {
        if (family_of(rewiring, id)->moved)
            return true;
    }
    return false;
}

static kb_status queue_children(kb_rewiring *rewiring, kb_id id, kb_error *error)
{
    for (kb_id child = family_of(rewiring, id)->first_child; child;
         child = family_of(rewiring, child)->next_sibling)
        KB_TRY(kb_id_list_push(&rewiring->stale, child, error));
    return KB_OK;
}

/* Repairs start only from the topmost moved nodes. So each edge is propagated from a state that the
 * root really leads to, and any goal that it crosses ends a true plan. */
kb_status kb_rewiring_settle(kb_rewiring *rewiring, kb_error *error)
{
    kb_id_list *moved = &rewiring->moved;
    for (size_t i = 0; i < moved->count; i++) {
        if (!has_moved_ancestor(rewiring, moved->ids[i]))
            KB_TRY(queue_children(rewiring, moved->ids[i], error));
    }
    while (moved->count > 0)
        family_of(rewiring, moved->ids[--moved->count])->moved = false;
    return KB_OK;
}

/* Leaves first, so that what remains is always a tree. */
static kb_status free_some_doomed(kb_rewiring *rewiring, kb_error *error)
{
    kb_id_list *doomed = &rewiring->doomed;
    for (int freed = 0; doomed->count > 0 && freed < FREED_A_ROUND;) {
        const kb_id id = doomed->ids[doomed->count - 1];
        const kb_id child = family_of(rewiring, id)->first_child;
        if (child) {
            KB_TRY(kb_id_list_push(doomed, child, error));
            continue;
        }
        leave_parent(rewiring, id);
        kb_search_retire(rewiring->search, id);
        doomed->count--;
        freed++;
    }
    return KB_OK;
}

static kb_status repropagate(kb_rewiring *rewiring, uint64_t max_iterations, kb_error *error)
{
    kb_search *search = rewiring->search;
    kb_id_list *stale = &rewiring->stale;
    kb_edges *edges = kb_search_begin_round(search, stale->count < max_iterations ? stale->count
                                                                                  : max_iterations);
    kb_id ids[KB_MAX_BATCH];
    const size_t count = edges->count;
    for (size_t i = 0; i < count; i++) {
        kb_edge *edge = &edges->edge[i];
        ids[i] = stale->ids[--stale->count];
        kb_search_aim(search, edge, node_of(rewiring, ids[i])->parent);
        edge->duration = node_of(rewiring, ids[i])->duration;
        memcpy(edge->control, kb_tree_control(&search->tree, ids[i]),
               search->tree.control_size * sizeof *edge->control);
    }
    KB_TRY(kb_search_propagate(search, error));
    rewiring->repropagations += count;

    for (size_t i = 0; i < count; i++) {
        if (edges->edge[i].valid) {
            KB_TRY(kb_search_move(search, ids[i], &edges->edge[i], error));
            KB_TRY(queue_children(rewiring, ids[i], error));
        } else {
            KB_TRY(kb_id_list_push(&rewiring->doomed, ids[i], error));
        }
    }
    return KB_OK;
}

/* A round without an edge would end the search, and only the root is sure to be in place. */
static kb_status try_one_edge_from_root(kb_search *search, kb_error *error)
{
    kb_edges *edges = kb_search_begin_round(search, 1);
    kb_search_aim(search, edges->edge, search->tree.root);
    kb_edges_randomize(edges, search->problem, &search->edge_random);
    return kb_search_propagate(search, error);
}

kb_status kb_rewiring_repair(kb_rewiring *rewiring, uint64_t max_iterations, kb_error *error)
{
    KB_TRY(rewiring->stale.count > 0 ? repropagate(rewiring, max_iterations, error)
                                     : try_one_edge_from_root(rewiring->search, error));
    return free_some_doomed(rewiring, error);
}
