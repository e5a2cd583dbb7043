#include "core/base/array.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(plugin_planners, .init = sandbox_with_plugins, .fini = sandbox_leave);

Test(plugin_planners, a_twin_of_rrt_gives_its_runs_to_the_bit)
{
    write_file("s.yaml", "plugins: twins.so\nplanners: [rrt, twin-rrt]\nruns: 2\n"
                         "budget: {iterations: 700}\nproblems:\n"
                         "  - {use: double-integrator-origin, name: a, goal: {radius: 1}}\n"
                         "  - {use: pendulum-swingup, name: b, goal: {radius: 1.5}, cost: effort}");
    assert_exit(shell("kinobench run s.yaml -j 1"), 0);
    const char *sql = "SELECT problem, cost, first_cost, iterations, steps, nodes, goal_distance, "
                      "repeatable, (SELECT json FROM plans WHERE run_id = id) FROM runs "
                      "WHERE planner = '%s' ORDER BY problem, trial";
    assert_contains(queried("s.db", formatted(sql, "rrt")), "edges");
    cr_expect_str_eq(queried("s.db", formatted(sql, "twin-rrt")),
                     queried("s.db", formatted(sql, "rrt")));
    cr_expect_str_eq(queried("s.db", "SELECT DISTINCT name, value FROM measurements WHERE name != "
                                     "'outside_share' ORDER BY 2"),
                     "radius,1\nradius,1.5\n");
}

Test(plugin_planners, take_hints_sweeps_and_ablation_from_a_problems_own_plugin)
{
    write_file("p.yaml", "{use: pendulum-swingup, plugins: [twins.so], hints: {twin_bias: 0.5}}");
    write_file("s.yaml", "problems: [p.yaml]\nruns: 1\nbudget: {iterations: 20}\nplanners:\n"
                         "  - {use: twin-rrt, batch: {sweep: [1, 2]}, ablate: [twin_bias]}");
    assert_exit(shell("kinobench run s.yaml -j 1"), 0);
    cr_expect_str_eq(
        queried("s.db",
                "SELECT json_extract(planner_parameters, '$.twin_bias') FROM runs ORDER BY 1"),
        "0\n0\n0.5\n0.5\n");
    assert_exit(shell("kinobench rerun s.db 1"), 0);
    assert_contains(shell("kinobench solve p.yaml -p twin-rrt --iterations 20 --json").out,
                    "twin_bias");
    assert_contains(shell("kinobench show twin-rrt --plugin twins.so").out, "batch: null");
}

static outcome run_fixed(const char *fault)
{
    write_file("s.yaml", "problems: {robot: double-integrator, start: [-1, 0], goal: {state: [0, "
                         "0], radius: 0.01}}\n"
                         "plugins: [faulty.so]\nplanners: fixed\nruns: 1\nbudget: {iterations: 3}");
    return shell("FAULT=%s kinobench run s.yaml -o %s.db", fault, fault);
}

Test(plugin_planners, ranked_plans_get_the_checkers_costs_and_a_run_may_be_unrepeatable)
{
    assert_exit(run_fixed("none"), 0);
    cr_expect_str_eq(queried("none.db", "SELECT status, cost, repeatable FROM runs"),
                     "solved,2,0\n");
    cr_expect_str_eq(queried("none.db", "SELECT rank, json_extract(json, '$.cost') FROM plans"),
                     "1,2\n2,3\n");
}

Test(plugin_planners, members_past_the_size_that_a_plugin_was_compiled_with_are_not_read)
{
    assert_contains(run_fixed("needs").err, "needs the capability \"wings\"");
    assert_exit(run_fixed("older"), 0);
    cr_expect_str_eq(queried("older.db", "SELECT status, repeatable FROM runs"), "solved,1\n");
}

Test(plugin_planners, one_that_misbehaves_costs_its_run_and_is_told_why)
{
    static const char *const cases[][3] = {
        {"lies", "invalid", "failed its check"},  {"aborts", "crashed", ""},
        {"silent", "crashed", "gave no message"}, {"duration", "crashed", "a duration is above 0"},
        {"batch", "crashed", "limit of 1024"},    {"measure", "crashed", "a measurement is named"},
        {"rank", "crashed", "ranks go up from 0"}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        assert_exit(run_fixed(cases[i][0]), 1);
        const char *row =
            queried(formatted("%s.db", cases[i][0]), "SELECT status, message FROM runs");
        cr_expect(strstr(row, cases[i][1]) == row && strstr(row, cases[i][2]), "%s", row);
    }
}

static void run_episode(const char *problem, const char *planner)
{
    write_file("s.yaml", formatted("plugins: straight.so\nplanners: [%s]\nproblems: [%s]\n"
                                   "runs: 1\nbudget: {iterations: 1000}",
                                   planner, problem));
    assert_exit(shell("kinobench run s.yaml -j 1"), 0);
}

/* One joint turns by 1 rad, so what is left of the plan shrinks evenly from 1. */
Test(plugin_planners, one_finds_a_capability_and_is_rerooted_under_the_selector)
{
    run_episode(
        "{robot: arm, cost: distance, start: [0, -1.5, 0, 0, 0, 0], episode: {period: 0.1s},"
        " goal: {state: [1, -1.5, 0, 0, 0, 0], radius: 0.01}}",
        "{use: tseasl+straight, alpha: 0.5}");
    cr_expect_str_eq(queried("s.db", "SELECT status, round(cost, 1) FROM runs"), "solved,1\n");
    cr_expect_str_eq(queried("s.db", "SELECT nodes, choice, round(new_cost, 2) FROM cycles"),
                     "0,new,1\n1,kept,0.69\n2,kept,0.37\n3,kept,0.06\n");
    assert_exit(shell("rm straight.so && kinobench rerun s.db 1"), 0);
}

Test(plugin_planners, one_is_told_of_each_new_world_and_plans_in_it)
{
    run_episode("{robot: ugv, start: [2, 3, 0], goal: {state: {x: 14, y: 3}, radius: 1},"
                " world: {min: [0, 0], max: [16, 6],"
                " obstacles: [{type: box, center: [10, 3], size: [1, 6]}]},"
                " episode: {sensor_range: 4, following_error: 0, time_limit: 6s}}",
                "straight");
    cr_expect_str_eq(
        queried("s.db", "SELECT count(*), count(DISTINCT nodes), max(nodes) FROM cycles"),
        "12,12,11011\n");
    cr_expect_str_eq(queried("s.db", "SELECT DISTINCT choice FROM cycles"), "new\nnone\n");
    assert_contains(queried("s.db", "SELECT message FROM runs"), "time_limit");
}
