/* Warnings of set-ups that waste a night. Each is held against what the runs then do. */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

TestSuite(pitfalls, .init = sandbox_enter, .fini = sandbox_leave);

static const char *warnings_for(const char *problem, const char *planner)
{
    write_file("s.yaml", formatted("problems: [%s]\nplanners: [%s]\n", problem, planner));
    const outcome result = shell("kinobench run s.yaml -j 1 --dry-run");
    assert_exit(result, 0);
    return result.err;
}

Test(pitfalls, the_quick_suite_has_none)
{
    cr_assert_str_eq(shell("kinobench run quick --dry-run").err, "");
}

/* From rest, full acceleration for 2 s ends at x = 2 and v = 2, which is 2.83 away. */
Test(pitfalls, a_radius_is_named_only_if_the_tree_then_stays_at_its_root)
{
    write_file("s.yaml", "problems: [double-integrator-origin]\nruns: 6\n"
                         "planners: [{use: sst, pruning_radius: {sweep: [2.5, 2.9]}}]\n"
                         "budget: {iterations: 3000}\n");
    const outcome result = shell("kinobench run s.yaml -j 1");
    assert_contains(result.err, "sst[pruning_radius=2.9] on double-integrator-origin: no edge");
    assert_contains(result.err, "the furthest ended 2.8 away");
    cr_assert_null(strstr(result.err, "=2.5] on"));
    cr_assert_lt(strstr(result.err, "no edge"), strstr(result.err, "runs to do"));
    cr_assert_str_eq(answer("s.db", "SELECT max(nodes) > 1 FROM runs GROUP BY planner"), "1\n0\n");
    cr_assert_null(strstr(shell("kinobench run s.yaml").err, "no edge"), "nothing is left to run");
}

#define IN_WALL(radius) "{use: car-walls, goal: {state: {x: 10, y: 13}, radius: " #radius "}}"

/* The wall is 1 m thick and the car's radius 0.3 m, so its centre stays 0.8 m from the goal's. */
Test(pitfalls, a_goal_is_named_only_if_the_robot_fits_nowhere_in_it)
{
    assert_contains(warnings_for(IN_WALL(0.75), "rrt"),
                    "car-walls: goal 1 seems to have no room for the robot, which at its centre");
    assert_contains(warnings_for(IN_WALL(0.75), "rrt"), "obstacle 2");
    cr_assert_str_eq(warnings_for(IN_WALL(0.9), "rrt"), "");
    assert_contains(warnings_for("{use: pendulum-swingup, goal: {state: {omega: 9}}}", "rrt"),
                    "omega is 9, outside [-7, 7]");
}

Test(pitfalls, a_step_that_rk4_takes_well_is_too_coarse_for_ode)
{
    const char *coarse = "use: quadrotor-window, time_step: 0.1, edge_steps: [2, 8]";
    cr_assert_str_eq(warnings_for(formatted("{%s}", coarse), "rrt"), "");
    assert_contains(warnings_for(formatted("{%s, engine: ode}", coarse), "rrt"),
                    "a time_step of 0.1 s is too coarse for this robot on ode");
    cr_assert_str_eq(warnings_for("{use: quadrotor-window, engine: ode}", "rrt"), "");
}

Test(pitfalls, workers_and_runs_are_counted)
{
    write_file("s.yaml", "problems: [pendulum-swingup]\nplanners: [rrt]\n");
    assert_contains(shell("kinobench run s.yaml --dry-run --runs 4096 -j 4096").err,
                    "-j is 4096, and the physical cores at hand are");
    assert_contains(shell("kinobench run s.yaml --dry-run --runs 5").err,
                    "runs is 5, and a median has no 95% interval with under 6");
    cr_assert_str_eq(shell("kinobench run s.yaml --dry-run --runs 6").err, "");
}

Test(pitfalls, a_sweep_does_not_bury_the_terminal)
{
    const char *err = warnings_for("car-walls", "{use: sst, pruning_radius: {sweep: [11, 12, 13, "
                                                "14, 15, 16, 17, 18, 19, 20, 21, 22]}}");
    assert_contains(err, "=20] on");
    cr_assert_null(strstr(err, "=21] on"));
    assert_contains(err, "there are more such warnings");
}

Test(pitfalls, solve_says_why_it_found_no_plan)
{
    const outcome result =
        shell("kinobench solve car-walls --set pruning_radius=5 --iterations 100 --json");
    assert_exit(result, 1);
    assert_contains(result.err, "no edge from the start seems to leave the pruning_radius of 5");
}
