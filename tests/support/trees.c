#include "support/trees.h"

#include "core/base/array.h"
#include "core/base/sort.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static void list_branch(void *context, const kb_branch *branch)
{
    test_tree *tree = context;
    if (!KB_RESERVE(tree->branches, tree->capacity, tree->count + 1))
        abort();
    tree->branches[tree->count++] = *branch;
}

static int by_address(const void *first, const void *second)
{
    const uintptr_t a = (uintptr_t)((const kb_branch *)first)->to;
    const uintptr_t b = (uintptr_t)((const kb_branch *)second)->to;
    return KB_ORDER(a, b);
}

/* Of any node but the root. */
static const kb_branch *parent_of(const test_tree *tree, const kb_branch *node)
{
    const kb_branch *parent = bsearch(&(kb_branch){.to = node->from}, tree->branches, tree->count,
                                      sizeof *node, by_address);
    if (!parent)
        cr_assert_fail("a node's parent is not in the tree");
    return parent;
}

test_tree tree_of(const test_planner *planner)
{
    test_tree tree = {0};
    planner->experiment->algorithm->list_tree(planner->object, list_branch, &tree);
    qsort(tree.branches, tree.count, sizeof *tree.branches, by_address);
    bool *has_child = calloc(tree.count, sizeof *has_child);
    for (size_t i = 0; i < tree.count; i++) {
        if (tree.branches[i].from)
            has_child[parent_of(&tree, &tree.branches[i]) - tree.branches] = true;
    }
    for (size_t i = 0; i < tree.count; i++) {
        tree.active += tree.branches[i].active;
        tree.inactive_leaves += !tree.branches[i].active && !has_child[i];
    }
    free(has_child);
    return tree;
}

void assert_tree_follows_its_edges(const test_planner *planner)
{
    kb_simulator *simulator = test_simulator(planner->experiment->problem);
    kb_edges *edges = test_edges(simulator, 1);
    kb_edge *edge = edges->edge;
    const test_tree tree = tree_of(planner);
    size_t roots = 0, wrong = 0;
    for (const kb_branch *node = tree.branches; node < tree.branches + tree.count; node++) {
        roots += !node->from;
        if (!node->from)
            continue;
        edge->from = node->from;
        edge->duration = node->duration;
        memcpy(edge->control, node->control, simulator->problem->controls.size * sizeof(double));
        kb_propagate(simulator, edges);
        wrong += !edge->valid || node->cost != parent_of(&tree, node)->cost + edge->cost ||
                 memcmp(edge->to, node->to, simulator->state_size * sizeof(double)) != 0;
    }
    cr_assert(roots == 1 && wrong == 0, "%zu roots, and %zu of %zu nodes astray", roots, wrong,
              tree.count);
    free(tree.branches);
}

void assert_nears_least_time(const char *planner, double factor, uint64_t most)
{
    const double least = double_integrator_least_time(-5, 0, 0.1);
    for (uint64_t seed = 1; seed <= 3; seed++) {
        test_planner *run = start_planner("double-integrator-origin", planner, seed);
        for (uint64_t n = 16000; n <= most && best_cost(run) > factor * least; n += 16000)
            advance_to(run, n);
        cr_assert(best_cost(run) >= least && best_cost(run) <= factor * least, "%s: %g against %g",
                  planner, best_cost(run), least);
    }
}
