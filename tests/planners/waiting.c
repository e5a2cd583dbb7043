/* Among obstacles that move, the best plan may be to wait. */
#include "support/moving.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static void expect_waits(const char *planner, double within)
{
    test_planner *p = start_planner("{" SHUT_DOOR "}", planner, 1);
    advance_to(p, 30000);
    cr_expect(best_cost(p) >= SHUT_DOOR_SECONDS && best_cost(p) <= within * SHUT_DOOR_SECONDS,
              "%s: %g", planner, best_cost(p));
}

Test(waiting, planners_that_prune_wait_for_a_door_and_near_the_least_time)
{
    const char *const planners[] = {"sst",        "sst-star", "isst",     "dirt",
                                    "sparse-rrt", "ao-rrt",   "cell-tree"};
    for (size_t i = 0; i < sizeof planners / sizeof *planners; i++)
        expect_waits(planners[i], 1.25);
}

Test(waiting, the_other_tree_planners_wait_too)
{
    const char *const planners[] = {"rrt", "rrt-drain", "rrt-best-near", "rrt-star-shooting"};
    for (size_t i = 0; i < sizeof planners / sizeof *planners; i++)
        expect_waits(planners[i], 10);
}

Test(waiting, survives_a_pruning_radius_that_is_half_the_corridors_width)
{
    expect_waits("{use: sst, pruning_radius: 0.35, selection_radius: 0.5}", 2);
    expect_waits("{use: isst, pruning_radius: 0.35}", 2);
}

Test(waiting, costs_no_distance)
{
    test_planner *p = start_planner("{" SHUT_DOOR ", cost: distance}", "sst", 1);
    advance_to(p, 50000);
    cr_expect(best_cost(p) >= 2.5 && best_cost(p) < 5, "%g", best_cost(p));
}

Test(waiting, the_built_in_problems_are_solved)
{
    const char *const problems[] = {"car-crossing", "quadrotor-gate"};
    for (size_t i = 0; i < 2; i++) {
        test_planner *p = start_planner(problems[i], "dirt", 1);
        advance_to(p, 30000);
        cr_expect(best_cost(p) < INFINITY, "%s", problems[i]);
    }
}
