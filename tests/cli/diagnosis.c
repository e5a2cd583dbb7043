#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(diagnosis, .init = sandbox_enter, .fini = sandbox_leave);

/* The number that follows the first `opening` in a text. */
static double number_after(const char *text, const char *opening)
{
    const char *at = strstr(text, opening);
    cr_assert(at, "no %s in %s", opening, text);
    return strtod(at + strlen(opening), NULL);
}

static const char *unsolved(const char *problem, const char *options)
{
    write_file("p.yaml", problem);
    const outcome result = shell("kinobench solve p.yaml %s", options);
    assert_exit(result, 1);
    return result.out;
}

/* From rest, an edge of 2 s passes v = 0.1 unless |a| < 0.05. So do 95% of the first batch. */
Test(diagnosis, a_share_is_that_of_the_closed_form)
{
    const char *out =
        unsolved("{robot: car, start: {x: 0}, goal: {state: {x: 90}, radius: 1}, edge_steps: 100,"
                 " parameters: {min_speed: -0.1, max_speed: 0.1, max_steer_rate: 0.1}}",
                 "-p rrt --set batch=1024 --iterations 1024 --json");
    cr_expect_eq(number_after(out, "\"edges\": "), 1024);
    cr_expect_float_eq(number_after(out, "\"kind\": \"bound\", \"what\": \"v\", \"share\": "), 0.95,
                       0.02);
    cr_expect_eq(number_after(out, "\"pruned\": "), 0);
    assert_contains(out, "widen the limit on v");
}

static const char *const walled =
    "{robot: car, start: {x: 2, y: 2}, goal: {state: {x: 8, y: 2}, radius: 0.5}, engine: %s,"
    " world: {min: [0, 0], max: [10, 20], obstacles: [{type: sphere, center: [9, 19], radius: 0.1},"
    " {type: box, center: [3.5, %g], size: [1, 20]}]}}";

TestOnEngines(diagnosis, names_the_obstacle_and_a_closed_way)
{
    const char *out = unsolved(formatted(walled, engine, 10.0), "--iterations 60");
    assert_contains(out, "% of edges hit obstacle 2 (a box)");
    assert_contains(out, "no way through free space");
}

/* Round the wall's end at y = 16 it is over 28 m, where a straight line is 5.5 m. */
Test(diagnosis, the_way_left_goes_round_a_wall)
{
    for (size_t informed = 0; informed < 2; informed++) {
        const char *out =
            unsolved(formatted(walled, "analytic", 6.0),
                     informed ? "-p dirt --iterations 9 --json" : "--iterations 9 --json");
        cr_expect_leq(number_after(out, "\"goal_distance\": "), 5.5);
        cr_expect_float_eq(number_after(out, "\"start_path_distance\": "), 31, 2.5);
        cr_expect_float_eq(number_after(out, "\"goal_path_distance\": "), 30, 3.5);
    }
}

Test(diagnosis, blames_a_pruning_radius_that_stops_the_tree)
{
    const char *out =
        unsolved("use: pendulum-swingup", "--iterations 20000 --set pruning_radius=2");
    assert_contains(out, "100% of edges are valid, but pruned");
    assert_contains(out, "--set pruning_radius=1");
}

Test(diagnosis, blames_a_region_only_once_the_search_has_come_to_it)
{
    static const char trip[] =
        "{robot: car, world: {min: [0, 0], max: [40, 6]}, start: {x: 2, y: 3}, goal: {state: {x: "
        "2, "
        "y: 3}, radius: 1}, via: [{state: {x: 4, y: 3}, radius: 1}, {state: %s, radius: 0.001}]}";
    assert_contains(unsolved(formatted(trip, "{x: 9, y: 3, v: 0}"), "-p dirt --iterations 5000"),
                    "comes to via region 2, but does not pass it");
    const char *far = unsolved(formatted(trip, "{x: 38, y: 3}"), "-p dirt --iterations 100");
    cr_expect(strstr(far, "1 of 2 regions passed") && !strstr(far, "comes to"), "%s", far);
}

Test(diagnosis, counts_the_lines_of_a_geometric_planner)
{
    assert_contains(unsolved("use: arm-bookshelf", "-p rrt-connect --iterations 30"),
                    "% of edges hit obstacle ");
}

Test(diagnosis, a_suite_measures_the_way_left_and_rerun_tells_the_causes)
{
    write_file("s.yaml",
               "{problems: [car-maze], planners: [dirt], runs: 1, budget: {iterations: 300}}");
    assert_exit(shell("kinobench run s.yaml -o s.db"), 0);
    const outcome left =
        shell("kinobench query s.db --format json \"SELECT value FROM measurements "
              "WHERE name = 'goal_path_distance'\"");
    cr_expect_gt(number_after(left.out, "\"value\": "), 10);
    const outcome again = shell("kinobench rerun s.db 1");
    assert_contains(again.out, "bit-identical");
    assert_contains(again.out, "% of edges ");
}
