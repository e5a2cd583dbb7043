#include "core/search/tree.h"

#include <string.h>

static kb_status take_node(kb_tree *tree, const double *state, kb_id *id, kb_error *error)
{
    KB_TRY(kb_pool_take(&tree->nodes, id, error));
    kb_node *node = memset(kb_tree_node(tree, *id), 0, tree->nodes.record_size);
    node->parent = KB_NO_ID;
    node->active = node->in_use = 1;
    memcpy(node->state, state, tree->state_size * sizeof *state);
    return KB_OK;
}

kb_status kb_tree_create(kb_tree *tree, const kb_simulator *simulator, size_t extra_bytes,
                         kb_error *error)
{
    *tree = (kb_tree){.state_size = simulator->state_size,
                      .control_size = simulator->problem->controls.size};
    tree->nodes = kb_pool_of(
        sizeof(kb_node) + (tree->state_size + tree->control_size) * sizeof(double) + extra_bytes);
    return take_node(tree, simulator->start, &tree->root, error);
}

void kb_tree_free(kb_tree *tree)
{
    kb_pool_free(&tree->nodes);
}

static void attach(kb_tree *tree, kb_id id, const kb_edge *edge)
{
    kb_node *node = kb_tree_node(tree, id), *parent = kb_tree_node(tree, edge->tag);
    parent->children++;
    node->parent = edge->tag;
    node->cost = parent->cost + edge->cost;
    node->duration = edge->duration;
    memcpy(kb_tree_control(tree, id), edge->control, tree->control_size * sizeof(double));
    tree->cost_sum += node->cost;
}

kb_status kb_tree_add(kb_tree *tree, const kb_edge *edge, kb_id *id, kb_error *error)
{
    KB_TRY(take_node(tree, edge->to, id, error));
    attach(tree, *id, edge);
    tree->added++;
    return KB_OK;
}

void kb_tree_move(kb_tree *tree, kb_id id, const kb_edge *edge)
{
    kb_node *node = kb_tree_node(tree, id);
    kb_tree_node(tree, node->parent)->children--;
    tree->cost_sum -= node->cost;
    memcpy(node->state, edge->to, tree->state_size * sizeof(double));
    attach(tree, id, edge);
}

static void free_inactive_leaves(kb_tree *tree, kb_id id)
{
    kb_node *node = kb_tree_node(tree, id);
    while (!node->active && node->children == 0 && id != tree->root) {
        const kb_id parent = node->parent;
        tree->cost_sum -= node->cost;
        node->in_use = 0;
        kb_pool_release(&tree->nodes, id);

        id = parent;
        node = kb_tree_node(tree, id);
        node->children--;
    }
}

void kb_tree_retire(kb_tree *tree, kb_id id)
{
    kb_tree_node(tree, id)->active = 0;
    free_inactive_leaves(tree, id);
}

void kb_tree_release(kb_tree *tree, kb_id id)
{
    kb_tree_node(tree, id)->children--;
    free_inactive_leaves(tree, id);
}

static void set_edge(kb_plan *plan, size_t edge, const double *control, double duration,
                     const double *state)
{
    memcpy(kb_plan_control(plan, edge), control, plan->control_size * sizeof *control);
    memcpy(kb_plan_state(plan, edge), state, plan->state_size * sizeof *state);
    plan->durations[edge] = duration;
}

kb_status kb_tree_plan(const kb_tree *tree, const kb_edge *edge, kb_plan *plan, kb_error *error)
{
    size_t depth = 0;
    for (kb_id id = edge->tag; id != tree->root; id = kb_tree_node(tree, id)->parent)
        depth++;
    KB_TRY(kb_plan_reset(plan, depth + 1, tree->control_size, tree->state_size, error));

    plan->cost = kb_tree_node(tree, edge->tag)->cost + edge->arrival.cost;
    memcpy(plan->start, kb_tree_node(tree, tree->root)->state, tree->state_size * sizeof(double));
    set_edge(plan, depth, edge->control, edge->arrival.duration, edge->arrival.state);
    for (kb_id id = edge->tag; depth-- > 0;) {
        const kb_node *node = kb_tree_node(tree, id);
        set_edge(plan, depth, kb_tree_control(tree, id), node->duration, node->state);
        id = node->parent;
    }
    return KB_OK;
}

void kb_tree_list(const kb_tree *tree, kb_branch_visitor *visit, void *context)
{
    for (kb_id id = 0; id < tree->nodes.issued; id++) {
        const kb_node *node = kb_tree_node(tree, id);
        if (!node->in_use)
            continue;
        const kb_branch branch = {
            .from = id == tree->root ? NULL : kb_tree_node(tree, node->parent)->state,
            .control = kb_tree_control(tree, id),
            .duration = node->duration,
            .to = node->state,
            .cost = node->cost,
            .active = node->active,
        };
        visit(context, &branch);
    }
}
