#include "core/array.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

Test(sst, comes_within_five_percent_of_the_double_integrators_least_time)
{
    const double least = double_integrator_least_time(-5, 0, 0.1);
    for (uint64_t seed = 1; seed <= 3; seed++) {
        test_planner *planner = start_planner("double-integrator-origin", "sst", seed);
        for (uint64_t n = 1; n <= 25 && best_cost(planner) > 1.05 * least; n++)
            advance_to(planner, n * 16000);
        cr_assert(best_cost(planner) >= least && best_cost(planner) <= 1.05 * least,
                  "%g against %g", best_cost(planner), least);
    }
}

typedef struct listing {
    kb_branch *branches;
    size_t count, capacity;
} listing;

static void list_branch(void *context, const kb_branch *branch)
{
    listing *tree = context;
    cr_assert(KB_RESERVE(tree->branches, tree->capacity, tree->count + 1));
    tree->branches[tree->count++] = *branch;
}

static bool has_child(const listing *tree, const kb_branch *node)
{
    for (size_t i = 0; i < tree->count; i++) {
        if (tree->branches[i].from == node->to)
            return true;
    }
    return false;
}

Test(sst, pruning_keeps_one_active_node_per_witness_and_no_inactive_leaf)
{
    for (int batch = 1; batch <= 64; batch *= 8) {
        test_planner *planner = start_planner(
            "pendulum-swingup", formatted("{use: sst, pruning_radius: 0.3, batch: %d}", batch), 2);
        advance_to(planner, 20000);
        listing tree = {0};
        planner->experiment->algorithm->list_tree(planner->object, list_branch, &tree);

        size_t active = 0, inactive_leaves = 0;
        for (size_t i = 0; i < tree.count; i++) {
            active += tree.branches[i].active;
            inactive_leaves += !tree.branches[i].active && !has_child(&tree, &tree.branches[i]);
        }
        cr_assert_eq(active, measured(planner, "witnesses"));
        cr_assert_eq(active, measured(planner, "active_nodes"));
        cr_assert_eq(inactive_leaves, 0);
        cr_assert(active < tree.count && tree.count < 2 * active);

        /* Discs of half the radius round the witnesses cannot overlap. */
        cr_assert_lt(active * M_PI * 0.15 * 0.15, 2 * M_PI * (14 + 0.3));
        free(tree.branches);
    }
}

Test(sst, with_both_radii_zero_it_is_rrt)
{
    test_planner *sst =
        start_planner("car-walls", "{use: sst, selection_radius: 0, pruning_radius: 0}", 3);
    test_planner *rrt = start_planner("car-walls", "rrt", 3);
    advance_to(sst, 5000);
    advance_to(rrt, 5000);
    cr_assert_eq(sst->report.nodes, rrt->report.nodes);
    cr_assert_eq(sst->report.mean_node_cost, rrt->report.mean_node_cost);
}

/* The same task in millimetres and in kilometres, with no hints. */
Test(sst, default_radii_follow_the_scale_of_the_problem)
{
    for (int power = -3; power <= 3; power += 6) {
        const double unit = pow(10, power);
        test_planner *planner = start_planner(
            formatted(
                "{robot: double-integrator, start: [%g, 0], goal: {state: [0, 0], radius: %g},"
                " parameters: {max_acceleration: %g, max_position: %g, max_speed: %g}}",
                -5 * unit, 0.2 * unit, unit, 10 * unit, 10 * unit),
            "sst", 1);
        advance_to(planner, 60000);
        cr_assert_lt(best_cost(planner), 1.25 * double_integrator_least_time(-5, 0, 0.2));
        cr_assert_lt(planner->report.nodes, 20000);
    }
}
