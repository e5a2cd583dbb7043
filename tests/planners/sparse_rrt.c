#include "core/base/array.h"
#include "planners/search.h"
#include "support/extremes.h"
#include "support/sandbox.h"
#include "support/trees.h"

#include <criterion/criterion.h>
#include <stdlib.h>

Test(sparse_rrt, comes_within_five_percent_of_the_double_integrators_least_time)
{
    assert_nears_least_time("sparse-rrt", 1.05, 400000);
    assert_nears_least_time("rrt-best-near", 1.05, 400000);
}

/* The least distance between two active nodes, or between the ends of an edge. */
static double least_spacing(const test_tree *tree, const kb_metric *metric)
{
    double least = INFINITY;
    for (const kb_branch *a = tree->branches; a < tree->branches + tree->count; a++) {
        if (a->from)
            least = lesser(least, kb_metric_distance(metric, a->from, a->to));
        for (const kb_branch *b = tree->branches; a->active && b < a; b++) {
            if (b->active)
                least = lesser(least, kb_metric_distance(metric, a->to, b->to));
        }
    }
    return least;
}

Test(sparse_rrt, drain_spaces_the_active_nodes_and_leaves_no_inactive_leaf)
{
    static const char *const problems[] = {"sparse-rrt-double-integrator", "sparse-rrt-pendulum",
                                           "acrobot-obstacles", "sparse-rrt-car"};
    for (size_t i = 0; i < 2 * KB_COUNT(problems); i++) {
        test_planner *planner =
            start_planner(problems[i / 2],
                          formatted("{use: %s, pruning_radius: 0.4, batch: %d}",
                                    i % 2 ? "sparse-rrt" : "rrt-drain", 1 << 3 * (i % 3)),
                          i);
        advance_to(planner, 6000);
        const test_tree tree = tree_of(planner);
        const double spacing = least_spacing(&tree, &planner->simulator->problem->metric);
        cr_assert(spacing > 0.4 && spacing < 0.42, "%g on %s", spacing, problems[i / 2]);
        cr_assert_eq(tree.active, measured(planner, "active_nodes"));
        cr_assert_eq(tree.inactive_leaves, 0);
        cr_assert_lt(tree.active, tree.count);
        assert_tree_follows_its_edges(planner);
        free(tree.branches);
    }
}

static bool has_cheaper_node_near(const test_tree *tree, const kb_metric *metric,
                                  const double *state, double cost)
{
    for (const kb_branch *node = tree->branches; node < tree->branches + tree->count; node++) {
        if (node->active && node->cost <= cost && kb_metric_distance(metric, node->to, state) <= 1)
            return true;
    }
    return false;
}

Test(sparse_rrt, drain_gives_up_a_node_only_for_a_cheaper_one_nearby)
{
    enum { MOST = 400 };
    test_planner *planner =
        start_planner("pendulum-swingup", "{use: sparse-rrt, pruning_radius: 1, batch: 1}", 1);
    double before[MOST][3];
    size_t count = 0;
    for (uint64_t n = 1; n <= 1000; n++) {
        advance_to(planner, n);
        const test_tree tree = tree_of(planner);
        while (count > 0) {
            const double *old = before[--count];
            if (!has_cheaper_node_near(&tree, &planner->simulator->problem->metric, old, old[2]))
                cr_assert_fail("a node of cost %g was lost", old[2]);
        }
        for (size_t i = 0; i < tree.count && count < MOST; i++) {
            if (!tree.branches[i].active)
                continue;
            memcpy(before[count], tree.branches[i].to, 2 * sizeof(double));
            before[count++][2] = tree.branches[i].cost;
        }
        free(tree.branches);
    }
}

/* Most edges are too short for this radius. Retries spend the iterations on nodes whose edges are,
 * so fewer become extensions than if each failure drew a new sample. */
Test(sparse_rrt, propagate_retries_a_node_whose_edge_stays_in_its_ball)
{
    double extensions[2];
    for (int i = 0; i < 2; i++) {
        test_planner *planner = start_planner(
            "double-integrator-origin",
            formatted("{use: rrt-drain, pruning_radius: 2, max_tries: %d}", i ? 1000 : 1), 1);
        advance_to(planner, 20000);
        extensions[i] = measured(planner, "extensions");
    }
    cr_assert(extensions[1] > 0 && extensions[1] < 0.8 * extensions[0], "%g against %g",
              extensions[1], extensions[0]);
}

Test(sparse_rrt, a_run_ends_at_exactly_its_extensions)
{
    static const char *const names[] = {"sparse-rrt", "rrt-best-near", "rrt-drain",
                                        "rrt-star-shooting"};
    for (size_t i = 0; i < KB_COUNT(names); i++) {
        test_planner *planner =
            start_planner("car-maze", formatted("{use: %s, max_extensions: 333}", names[i]), 1);
        advance_to(planner, 1000000);
        cr_assert_eq(measured(planner, "extensions"), 333);
        cr_assert(planner->report.iterations > 333 && planner->report.iterations < 100000);
    }
}

/* No edge can leave a ball so large. */
Test(sparse_rrt, a_node_gets_exactly_max_tries_edges_before_the_next_sample)
{
    test_planner *planner =
        start_planner("double-integrator-origin",
                      "{use: rrt-drain, pruning_radius: 1000, max_tries: 3, batch: 1}", 1);
    const kb_search *search = planner->object;
    for (uint64_t n = 0; n < 12; n++) {
        const uint64_t before = search->sample_random.state[0];
        advance_to(planner, n + 1);
        cr_assert_eq(search->sample_random.state[0] != before, n % 3 == 0);
    }
}
