#include "core/search/tree.h"

#include "support/planning.h"

#include <criterion/criterion.h>

static kb_tree tree;

static void plant(void)
{
    kb_error error;
    assert_ok(kb_tree_create(&tree, test_simulator(test_problem("pendulum-swingup")), 0, &error),
              error);
}

static void fell(void)
{
    kb_tree_free(&tree);
}

TestSuite(tree, .init = plant, .fini = fell);

static kb_id add(kb_id parent, double cost)
{
    const kb_edge edge = {.tag = parent,
                          .control = &cost,
                          .duration = 2 * cost,
                          .to = (double[]){cost, 0},
                          .cost = cost};
    kb_id id;
    kb_error error;
    assert_ok(kb_tree_add(&tree, &edge, &id, &error), error);
    return id;
}

Test(tree, retiring_a_leaf_frees_its_inactive_ancestors_and_reuses_them)
{
    const kb_id fork = add(tree.root, 1), middle = add(fork, 2), leaf = add(middle, 4);
    const kb_id sibling = add(fork, 8);
    kb_tree_retire(&tree, fork);
    kb_tree_retire(&tree, middle);
    cr_assert_eq(tree.nodes.count, 5);

    kb_tree_retire(&tree, leaf);
    cr_assert_eq(tree.nodes.count, 3);
    cr_assert_eq(tree.cost_sum, 1 + 9);
    cr_assert_eq(add(sibling, 1), middle);
    cr_assert_eq(add(sibling, 1), leaf);
}

Test(tree, a_held_node_outlives_its_retirement)
{
    const kb_id held = add(tree.root, 1);
    kb_tree_hold(&tree, held);
    kb_tree_retire(&tree, held);
    cr_assert_eq(tree.nodes.count, 2);
    kb_tree_release(&tree, held);
    cr_assert_eq(tree.nodes.count, 1);
}

Test(tree, a_plan_runs_from_the_root_to_an_arrival)
{
    const kb_edge last = {.tag = add(add(tree.root, 1), 2),
                          .control = (double[]){-1},
                          .duration = 9,
                          .arrival = {4, 5, (double[]){6, 7}}};
    kb_plan plan = {0};
    kb_error error;
    assert_ok(kb_tree_plan(&tree, &last, &plan, &error), error);
    cr_assert(plan.edge_count == 3 && plan.cost == 7);
    cr_assert_arr_eq(plan.controls, ((double[]){1, 2, -1}), 3 * sizeof(double));
    cr_assert_arr_eq(plan.durations, ((double[]){2, 4, 5}), 3 * sizeof(double));
    cr_assert_arr_eq(plan.states, ((double[]){1, 0, 2, 0, 6, 7}), 6 * sizeof(double));
    kb_plan_free(&plan);
}
