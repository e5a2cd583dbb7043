#include "support/extremes.h"
#include "support/sandbox.h"
#include "support/trees.h"

#include <criterion/criterion.h>
#include <stdlib.h>

Test(ao_rrt, comes_within_five_percent_of_the_double_integrators_least_time)
{
    assert_nears_least_time("ao-rrt", 1.05, 400000);
}

Test(ao_rrt, keeps_no_node_that_its_bound_excludes)
{
    for (int terminal = 0; terminal <= 3; terminal += 3) {
        test_planner *planner = start_planner(
            formatted("{use: sparse-rrt-pendulum, goal: {radius: 0.5, terminal_cost: %d}}",
                      terminal),
            "ao-rrt", 1);
        double costliest = 0;
        for (uint64_t n = 16, revision = 0; n <= 16000; n += 16) {
            advance_to(planner, n);
            if (planner->report.revision == revision && n < 16000)
                continue;
            revision = planner->report.revision;
            const test_tree tree = tree_of(planner);
            costliest = 0;
            for (size_t i = 0; i < tree.count; i++)
                costliest = greater(costliest, tree.branches[i].cost);
            cr_assert_lt(costliest, best_cost(planner) - terminal);
            cr_assert_eq(tree.active, tree.count);
            free(tree.branches);
        }
        cr_assert_geq(planner->report.revision, 3);
        cr_assert_gt(costliest, 0.99 * (best_cost(planner) - terminal));
        assert_tree_follows_its_edges(planner);
    }
}
