#include "core/search/lattice.h"
#include "physics/checker/separation.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const char forest[] =
    "{robot: ugv, start: [4, 4, 0], goal: {state: {x: 26, y: 16}, radius: 1},"
    " world: {min: [0, 0], max: [30.1, 20.1], forest: {seed: 3}, terrain: {perlin: {amplitude: 1}},"
    "         obstacles: [{type: box, center: [15, 3], size: [6, 0.1], yaw: 0.6}]}}";

/* Of one edge on a slope of 0.3, which is half the ugv's limit, towards a goal that it meets. */
static kb_verdict verdict_of(double speed, double turn_rate, double seconds)
{
    const kb_resolved_problem *slope =
        test_problem("{robot: ugv, start: [5, 5, 0], goal: {state: {x: 10}, radius: 8},"
                     " world: {min: [0, 0], max: [20, 10], terrain: {slope: [0.18, 0.24]},"
                     "         obstacles: [{type: cylinder, center: [12, 5], radius: 1}]}, "
                     " parameters: {max_turn_rate: 3}}");
    return verdict_on(slope, plan_of_one_edge(slope, (double[]){speed, turn_rate}, seconds));
}

Test(ugv, the_checker_holds_it_to_the_slope_the_curve_and_the_obstacles)
{
    cr_assert_float_eq(verdict_of(1.49, 0, 2).cost, 2, 1e-12);
    assert_contains(verdict_of(1.51, 0, 2).reason, "on a slope that allows 1.49");
    cr_assert(verdict_of(1, 1.99, 2).valid);
    assert_contains(verdict_of(1, 2.01, 2).reason, "too fast for its curve");
    cr_assert(verdict_of(1, 0, 5.29).valid);
    assert_contains(verdict_of(1, 0, 5.31).reason, "collision with obstacle 1");
}

Test(ugv, a_cell_is_open_only_with_room_to_spare_and_blocked_only_without)
{
    const kb_resolved_problem *resolved = test_problem(forest);
    const kb_cost_map *map = kb_driving_of(test_simulator(resolved))->map;
    kb_random random = kb_random_seeded(1, 0);
    int open = 0, blocked = 0;
    for (int i = 0; i < 20000; i++) {
        const kb_pose at = {.x = kb_random_between(&random, 0, 30.1),
                            .y = kb_random_between(&random, 0, 20.1),
                            .cos = 1};
        const double room =
            kb_separation_of(&resolved->world, &resolved->robot.shape, &at).distance;
        if (map->limit[kb_cost_map_index(map, at.x, at.y)] > 0)
            cr_assert_gt(room, 0.1);
        else
            cr_assert_lt(room, 0.11 + 2 * sqrt(0.08));
        open += room > 0.7;
        blocked += room < 0;
    }
    cr_assert(open > 2000 && blocked > 2000);
}

Test(ugv, inflating_a_window_gives_what_inflating_the_whole_map_does)
{
    const kb_resolved_problem *resolved = test_problem(forest);
    const kb_cost_map *whole = kb_driving_of(test_simulator(resolved))->map;
    kb_cost_map map;
    kb_error error;
    assert_ok(kb_cost_map_create(&map, &resolved->world, whole->footprint, &error), error);
    kb_cost_map_survey(&map, &resolved->world);
    for (int column = 0; column < 12; column++) {
        for (int row = 0; row < 8; row++)
            kb_cost_map_inflate(&map, kb_cost_map_around(&map, 2.9 * column, 2.9 * row, 1.5));
    }
    cr_assert_arr_eq(map.limit, whole->limit, map.columns * map.rows);
    kb_cost_map_free(&map);
}

Test(ugv, planners_that_only_propagate_find_plans_that_pass_the_checker)
{
    test_planner *planner = start_planner(forest, "sst", 1);
    advance_to(planner, 60000);
    cr_assert(best_cost(planner) > (sqrt(22 * 22 + 12 * 12) - 1) / 3 &&
              isfinite(best_cost(planner)));
}
