/* The helicopter and its routes, as a user meets them. */
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(routes, .init = sandbox_enter, .fini = sandbox_leave);

static const char *answer(const char *sql)
{
    const outcome result = shell("kinobench query r.db \"%s\" --format csv | tail -n +2", sql);
    assert_exit(result, 0);
    return result.out;
}

/* A ridge of 500 m across a plain, in an elevation file. */
static void write_ridge(void)
{
    write_file("ridge.asc", "ncols 7\nnrows 5\nxllcenter 0\nyllcenter 0\ncellsize 1000\n"
                            "0 0 0 0 0 0 0\n0 0 0 500 0 0 0\n0 0 0 500 0 0 0\n"
                            "0 0 0 500 0 0 0\n0 0 0 0 0 0 0\n");
    write_file("ridge.yaml",
               "robot: helicopter\nworld: {terrain: {file: ridge.asc}}\n"
               "start: [1000, 2000, 1500, 0]\ngoals:\n"
               "  - {state: {x: 5000, y: 1000, z: 60}, radius: 50}\n"
               "  - {state: {x: 5000, y: 3000, z: 60}, radius: 50, terminal_cost: 9}\n");
}

Test(routes, over_an_elevation_file_are_stored_by_rank_repeated_and_drawn)
{
    write_ridge();
    write_file("s.yaml", "{problems: ./ridge.yaml, runs: 1, budget: {iterations: 500},"
                         " planners: [{use: rrt-star-ar, routes: 3}, rrt-star]}");
    assert_exit(shell("kinobench run s.yaml -o r.db -j 1"), 0);
    cr_assert_str_eq(
        answer("SELECT group_concat(rank, ' '), min(json_extract(json, '$.cost')) = cost FROM plans"
               " JOIN runs ON id = run_id GROUP BY planner ORDER BY planner"),
        "1,1\n1 2 3,1\n");
    write_file("third.json", shell("kinobench query r.db 'SELECT json FROM plans WHERE rank = 3'"
                                   " --format csv | sed '1d; s/^\"//; s/\"$//; s/\"\"/\"/g'")
                                 .out);
    assert_contains(shell("kinobench check ridge.yaml third.json").out, "(risk)");

    assert_exit(shell("rm ridge.*; kinobench rerun r.db 1 && kinobench rerun r.db 2"), 0);
    assert_exit(shell("kinobench plot r.db routes -o r.svg"), 0);
    const char *svg = read_file("r.svg");
    assert_contains(svg, ">rrt-star-ar: 3 routes, cost ");
    assert_contains(svg, ">rrt-star: 1 route, cost ");
    assert_contains(svg, ">alternates<");
    assert_contains(svg, "<image");
    assert_exit(shell("kinobench plot r.db routes --view states"), 2);
}

Test(routes, a_failure_point_with_no_zone_in_reach_is_unsolved_with_that_reason)
{
    write_ridge();
    const char *planners[] = {"rrt-star-ar", "sst"};
    for (size_t i = 0; i < 2; i++) {
        const outcome result = shell(
            "kinobench solve ridge.yaml -p %s --set start.z=700 --iterations 100", planners[i]);
        assert_exit(result, 1);
        assert_contains(result.out, "unsolved\n  no landing zone is in reach");
    }
    cr_assert_null(strstr(shell("kinobench solve ridge.yaml --iterations 1").out, "in reach"));
}

Test(routes, along_the_descent_a_reused_tree_never_loses_its_plan)
{
    write_file("s.yaml", "{problems: [{use: helicopter-mountains#2,"
                         "  episode: {period: 20s, cycle_iterations: 100}}],"
                         " planners: [{use: rrt-star-ar, reuse: {sweep: [false, true]}}],"
                         " runs: 1, budget: {iterations: 10000}}");
    assert_exit(shell("kinobench run s.yaml -o r.db -j 1"), 0);
    cr_assert_str_eq(
        answer("SELECT status, count(*) > 3, min(coalesce(new_cost < old_cost + 1e-6, 0))"
               " FROM runs JOIN cycles ON run_id = id WHERE cycle > 1"
               " GROUP BY planner ORDER BY planner"),
        "solved,1,0\nsolved,1,1\n");
}

Test(routes, what_cannot_work_is_refused_with_its_cause)
{
    const char *cases[][2] = {
        {"car-walls -p rrt-star", "needs the capability \"steering\""},
        {"car-walls --set cost=risk", "risk is for the helicopter"},
        {"car-walls --set routes=17", "routes"},
        {"ridge.yaml --engine ode", "no rigid bodies"},
        {"ridge.yaml --set parameters.min_descent=0.6", "must not be above max_descent"},
        {"helicopter-mountains --set generate.goal.x=1", "a family that draws its goal"},
    };
    write_ridge();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = shell("kinobench solve %s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

Test(routes, a_family_keeps_its_listed_goals_clear_and_its_starts_away_from_them)
{
    for (int instance = 1; instance <= 8; instance++) {
        const kb_problem *problem =
            &test_problem(
                 formatted("{robot: car, world: {min: [0, 0], max: [20, 20]}, instance: %d, goals:"
                           " [{state: {x: 4, y: 4}, radius: 1}, {state: {x: 16, y: 9}, radius: 1}],"
                           " generate: {min_distance: 9,"
                           "  obstacles: [{type: cylinder, count: 8, radius: 2}]}}",
                           instance))
                 ->problem;
        cr_assert(problem->goal_count == 2 && problem->goals[1].state[0] == 16);
        for (const kb_goal *goal = problem->goals; goal < problem->goals + 2; goal++) {
            const double x = goal->state[0], y = goal->state[1];
            cr_assert_geq(hypot(problem->start[0] - x, problem->start[1] - y), 9);
            for (size_t i = 0; i < 8; i++) {
                const double *centre = problem->world->obstacles[i].center;
                cr_assert_gt(hypot(centre[0] - x, centre[1] - y), 2.3);
            }
        }
    }
}
