/* OMPL's planners, through their plugin. Without it these are skipped, except in CI. */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define CONTROL "ompl-sst, ompl-rrt, ompl-est, ompl-kpiece"

/* From rest at 0 to within 0.3 of rest at 1, which takes over 1.3 s. */
#define MASS                                                                                       \
    "name: mass, robot: double-integrator, time_step: 0.02, edge_steps: [5, 25], start: [0, 0], "  \
    "parameters: {max_position: 2, max_speed: 2}"
#define AT_ONE "goal: {state: [1, 0], radius: 0.3}"

TestSuite(ompl_planners, .init = sandbox_enter, .fini = sandbox_leave);

static outcome run_suite(const char *problem, const char *planners, const char *rest)
{
    const char *ci = getenv("CI");
    if (!(ci && strcmp(ci, "true") == 0) && shell("kinobench show ompl-sst").code != 0)
        cr_skip_test("the OMPL plugin was not built");
    write_file("s.yaml", formatted("problems: [{%s}]\nplanners: [%s]\nruns: 1\n%s\n", problem,
                                   planners, rest));
    const outcome result = shell("rm -f s.db; kinobench run s.yaml -o s.db -j 1");
    assert_exit(result, 0);
    return result;
}

Test(ompl_planners, each_solves_within_its_budget_and_logs_every_improvement)
{
    run_suite(MASS ", " AT_ONE, CONTROL, "budget: {iterations: 3001}");
    cr_assert_str_eq(answer("s.db", "SELECT count(*) FROM runs WHERE status = 'solved' AND "
                                    "cost > 1.3 AND iterations = 3001 AND NOT repeatable AND "
                                    "nodes > 100 AND steps BETWEEN 10 * 3001 AND 20 * 3001"),
                     "4\n");
    cr_assert_str_eq(
        answer("s.db", "SELECT count(*) FROM runs JOIN measurements ON run_id = id WHERE name = "
                       "'setup_seconds' AND value BETWEEN 1e-9 AND first_seconds"),
        "4\n");
    cr_assert_str_eq(answer("s.db", "SELECT count(*) > 1, min(i.cost) = r.cost, r.cost < 2.5 "
                                    "FROM runs r JOIN improvements i ON run_id = id "
                                    "WHERE planner = 'ompl-sst'"),
                     "1,1,1\n");
    cr_assert_str_eq(
        answer("s.db",
               "SELECT DISTINCT round(json_extract(value, '$.duration'), 9) BETWEEN 0.1 AND 0.5 "
               "FROM runs JOIN plans ON run_id = runs.id, json_each(plans.json, "
               "'$.edges') WHERE planner != 'ompl-kpiece'"),
        "1\n");
}

/* Every whole number of steps from 5 to 25 is as likely, so their mean is 15, give or take 0.1. */
Test(ompl_planners, sst_draws_the_problems_edge_lengths_and_measures_by_its_metric)
{
    run_suite(MASS ", " AT_ONE ", metric: {weights: [0.001, 0.001]}",
              "{use: ompl-sst, pruning_radius: 0.1, selection_radius: 0.2}",
              "budget: {iterations: 4000}");
    cr_assert_str_eq(answer("s.db", "SELECT nodes, abs(steps / 4000.0 - 15) < 0.4 FROM runs"),
                     "1,1\n");
}

/* The least effort of a plan that takes T seconds is about 3 / T^3, so a frugal plan is a slow one.
 */
Test(ompl_planners, sst_lowers_the_problems_cost)
{
    run_suite(MASS ", goal: {state: {x: 1}, radius: 0.1}, cost: {sweep: [time, effort]}",
              "{use: ompl-sst, pruning_radius: 0.03, selection_radius: 0.1}",
              "budget: {iterations: 6000}");
    cr_assert_str_eq(answer("s.db", "SELECT sum(json_extract(value, '$.duration')) > 1.8, "
                                    "sum(json_extract(value, '$.duration') * "
                                    "pow(json_extract(value, '$.control[0]'), 2)) < 0.6 "
                                    "FROM plans, json_each(plans.json, '$.edges') GROUP BY run_id"),
                     "0,0\n1,1\n");
}

Test(ompl_planners, a_further_goal_wins_by_its_terminal_cost)
{
    run_suite(MASS ", goals: [{state: {x: 0.3}, radius: 0.1, terminal_cost: 100}, "
                   "{state: {x: 1.5}, radius: 0.3}]",
              CONTROL, "budget: {iterations: 1500}");
    cr_assert_str_eq(answer("s.db", "SELECT count(*) FROM runs WHERE cost < 100"), "4\n");
    cr_assert_str_eq(answer("s.db", "SELECT first_cost > 100 FROM runs WHERE id = 1"), "1\n");
}

Test(ompl_planners, a_start_in_the_goal_gets_the_empty_plan)
{
    run_suite(MASS ", goal: {state: [0, 0], radius: 0.1}", CONTROL, "budget: {iterations: 10}");
    cr_assert_str_eq(answer("s.db", "SELECT DISTINCT status, cost = 0 FROM runs"), "solved,1\n");
}

Test(ompl_planners, their_plans_pass_among_obstacles_and_on_an_engine)
{
    run_suite("use: car-walls, goal: {state: {x: 2, y: 4}, radius: 1}, "
              "engine: {sweep: [analytic, ode]}",
              CONTROL, "budget: {iterations: 2000, stop: first}");
    cr_assert_str_eq(answer("s.db", "SELECT status, count(*) FROM runs GROUP BY 1"), "solved,8\n");
}

Test(ompl_planners, a_run_follows_its_seed_and_its_tree_can_be_drawn)
{
    run_suite(MASS ", " AT_ONE, CONTROL, "budget: {iterations: 300}");
    assert_exit(shell("kinobench run s.yaml -o s.db --runs 2"), 0);
    cr_assert_str_eq(answer("s.db", "SELECT count(DISTINCT planner || steps) FROM runs"), "8\n");
    for (int run = 1; run <= 4; run++) {
        const outcome again = shell("kinobench rerun s.db %d --plot tree.svg", run);
        assert_exit(again, 0);
        assert_contains(again.out, "bit-identical");
    }
}

#define NOTE "ompl-rrt propagated one edge at a time"

Test(ompl_planners, results_say_when_they_stand_beside_batched_planners)
{
    const outcome mixed = run_suite(MASS ", " AT_ONE, "rrt, ompl-rrt", "budget: {iterations: 50}");
    assert_contains(mixed.err, NOTE);
    assert_contains(shell("kinobench summary s.db").err, NOTE);
    assert_exit(shell("kinobench report s.db -o r.html"), 0);
    assert_contains(read_file("r.html"), NOTE);
    cr_assert_not(strstr(shell("kinobench summary s.db --planner 'ompl-*'").err, NOTE));

    const outcome alike =
        run_suite(MASS ", " AT_ONE, "rrt, ompl-rrt", "budget: {iterations: 50}\nbatch: 1");
    cr_assert_not(strstr(alike.err, NOTE));
}

#define GEOMETRIC                                                                                  \
    "ompl-geometric-rrt, ompl-rrt-connect, ompl-rrt-star, {use: ompl-fmt, num_samples: 200}, "     \
    "ompl-geometric-kpiece, ompl-biest, ompl-bitrrt"

/* The straight line between the start and the goal is 1.88 long, and passes through the box. */
Test(ompl_planners, each_geometric_one_takes_an_arm_round_a_box_and_is_measured_like_ours)
{
    run_suite("use: arm-single-box", GEOMETRIC, "budget: {iterations: 3000}");
    cr_assert_str_eq(
        answer("s.db",
               "SELECT count(*) FROM runs WHERE status = 'solved' AND cost > 1.9 AND nodes > 2 "
               "AND steps > iterations AND 2 = (SELECT count(*) FROM measurements WHERE run_id = "
               "id AND "
               "(name = 'collision_checks' AND value = steps OR name = 'useful_ratio' AND value > "
               "0))"),
        "7\n");
    cr_assert_str_eq(
        answer("s.db", "SELECT planner, cost < first_cost FROM runs WHERE iterations = 3000"),
        "ompl-rrt-star,1\n");
    for (int run = 1; run <= 7; run++)
        assert_contains(shell("kinobench rerun s.db %d", run).out, "bit-identical");
    assert_exit(
        shell("kinobench solve arm-single-box -p ompl-biest --iterations 3000 --plot t.svg"), 0);
}

Test(ompl_planners, range_bounds_a_line_and_ompls_own_test_of_it_keeps_the_resolution)
{
    run_suite("use: arm-single-box",
              "{use: ompl-rrt-connect, range: 0.5, motions: {sweep: [ours, ompl]}}",
              "budget: {iterations: 20000}");
    cr_assert_str_eq(answer("s.db",
                            "SELECT count(*), count(DISTINCT steps), max(steps) < 2 * min(steps), "
                            "min(json_array_length(json, '$.edges') >= cost / 0.5) "
                            "FROM runs JOIN plans ON run_id = id WHERE status = 'solved'"),
                     "2,2,1,1\n");
}

Test(ompl_planners, a_goal_in_collision_ends_a_search_from_both_ends_at_once)
{
    run_suite("use: arm-single-box, goal: {state: [-0.16, -1, 1.5, -2.08, -1.57, 0]}",
              "ompl-rrt-connect, ompl-biest, ompl-bitrrt", "budget: {iterations: 100}");
    cr_assert_str_eq(answer("s.db", "SELECT DISTINCT status, iterations FROM runs"),
                     "unsolved,0\n");

    const outcome refused = shell("kinobench solve car-walls -p ompl-rrt-connect");
    assert_exit(refused, 2);
    assert_contains(refused.err, "needs the capability \"lines\"");
}

/* A chain of joints of one type, with a ball at its end, which has 1 to go on each. */
static const char *chain(int joints, const char *type)
{
    const char *links = "<link name='l0'/>", *start = "", *goal = "";
    for (int i = 1; i <= joints; i++) {
        links = formatted("%s<link name='l%d'>%s</link><joint name='j%d' type='%s'>"
                          "<parent link='l%d'/><child link='l%d'/><axis xyz='%s'/>"
                          "<limit lower='-2' upper='2' effort='1' velocity='1'/></joint>",
                          links, i,
                          i < joints ? ""
                                     : "<collision><origin xyz='1 0 0'/><geometry><sphere "
                                       "radius='0.1'/></geometry></collision>",
                          i, type, i - 1, i, i == 1 ? "0 0 1" : "0 1 0");
        start = formatted("%s0, ", start);
        goal = formatted("%s1, ", goal);
    }
    write_file("chain.urdf", formatted("<robot name='chain'>%s</robot>", links));
    return formatted(
        "name: chain, robot: arm, arm: ./chain.urdf, world: {min: [-5, -5, -5], max: [5, 5, 5]}, "
        "start: [%s], goal: {state: [%s], radius: 0.01}",
        start, goal);
}

Test(ompl_planners, a_process_that_repeats_a_geometric_run_exits_cleanly)
{
    run_suite("use: arm-plane", "ompl-geometric-rrt", "budget: {iterations: 200}");
    assert_exit(shell("kinobench plot s.db checks -o f.svg"), 0);
}

Test(ompl_planners, each_geometric_one_solves_arms_of_one_or_two_joints)
{
    const char *types[] = {"revolute", "continuous", "prismatic"};
    for (int i = 0; i < 6; i++) {
        run_suite(chain(1 + i % 2, types[i / 2]), GEOMETRIC,
                  "budget: {iterations: 1500, stop: first}");
        cr_assert_str_eq(answer("s.db", "SELECT status, count(*) FROM runs GROUP BY 1"),
                         "solved,7\n");
    }
}
