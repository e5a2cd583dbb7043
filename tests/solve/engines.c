/* The rigid-body engines, as a user meets them. */
#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static void enter(void)
{
    sandbox_enter();
    write_file("near.yaml", "{robot: car, edge_steps: [10, 25], start: {x: 0, y: 0, v: 1}, "
                            "goal: {state: {x: 2, y: 0}, radius: 0.7}}");
}

TestSuite(engines, .init = enter, .fini = sandbox_leave);

Test(engines, a_robot_that_an_engine_cannot_move_is_refused)
{
    outcome result = shell("kinobench solve double-integrator-origin --engine ode");
    assert_exit(result, 2);
    assert_contains(result.err, "no rigid bodies for ode");
    result = shell("kinobench solve rover-hills --engine analytic");
    assert_exit(result, 2);
    assert_contains(result.err, "no equations");
    result = shell("kinobench solve pendulum-swingup --engine ode --set parameters.mass=1e-30");
    assert_exit(result, 2);
    assert_contains(result.err, "needs at least");
}

Test(engines, without_bullet_the_rest_works_and_asking_for_it_exits_3)
{
    assert_exit(shell("mkdir -p alone/bin && cp '%s' alone/bin/", KB_TEST_PROGRAM), 0);
    const char *program = "env -u KINOBENCH_BULLET_MODULE alone/bin/kinobench";
    assert_contains(shell("%s list engines", program).out, "KINOBENCH_BULLET_ROOT");
    assert_exit(shell("%s solve near.yaml --engine ode --iterations 60", program), 0);
    const outcome result = shell("%s solve near.yaml --engine bullet", program);
    assert_exit(result, 3);
    assert_contains(result.err, "micromamba");

    write_file("suite.yaml", "{problems: [near.yaml], planners: [rrt], replay: [bullet]}");
    assert_exit(shell("%s run suite.yaml -o r.db", program), 3);
    assert_exit(
        shell("KINOBENCH_BULLET_MODULE=near.yaml kinobench solve near.yaml --engine bullet"), 3);
}

Test(engines, the_bullet_module_is_found_beside_an_installed_program)
{
    require_engine("bullet");
    const outcome result = shell("mkdir -p moved/bin && cp '%s' moved/bin/ && cp -r \"$(dirname "
                                 "'%s')/lib\" moved/ && moved/bin/kinobench list engines",
                                 KB_TEST_PROGRAM, KB_TEST_PROGRAM);
    assert_contains(result.out, "in Bullet (version ");
}

TestOnEngines(engines, a_plan_is_drawn_checked_and_tried_on_another_engine)
{
    assert_exit(
        shell("kinobench solve near.yaml --engine %s --iterations 60 -o plan.json --plot plan.svg",
              engine),
        0);
    cr_assert(file_exists("plan.svg"));
    assert_contains(read_file("plan.json"), "engine_state");
    assert_exit(shell("kinobench check near.yaml plan.json --engine %s", engine), 0);

    assert_contains(shell("kinobench check near.yaml plan.json --engine analytic").out,
                    "drifts at most 0.0");
}

TestOnEngines(engines, a_plan_that_needs_grip_fails_on_ice_and_says_where)
{
    write_file("ice.yaml", "{use: near.yaml, parameters: {friction: 0.01}, start: {v: 0}}");
    write_file("plan.json", "{engine: analytic, edges: ["
                            "{control: [0, 0], duration: 1, state: [0, 0, 0, 0, 0]},"
                            "{control: [0.9, 0], duration: 2, state: [1.8, 0, 0, 1.8, 0]}]}");
    assert_exit(shell("kinobench check ice.yaml plan.json"), 0);
    const outcome result = shell("kinobench check ice.yaml plan.json --engine %s", engine);
    assert_exit(result, 1);
    assert_contains(result.out, "outside the goal");
    assert_contains(result.out, "in edge 2 of 2, by t = 3 s, and drifts at most 1.7");
}

TestOnEngines(engines, a_blow_up_ends_a_simulation_and_leaves_its_csv_clean)
{
    const outcome result =
        shell("printf 'duration,left,right\\n0.04,1,1\\n1,1e200,0\\n1,0,0\\n' | kinobench simulate "
              "rover-hills - --engine %s | cut -d, -f1",
              engine);
    cr_assert_str_eq(result.out, "t\n0\n0.02\n0.04\n");
    assert_contains(result.err, "blown up");
}

TestOnEngines(engines, a_suite_records_blow_ups_drift_replays_and_versions)
{
    write_file("suite.yaml",
               formatted("{problems: [{use: near.yaml, engine: %s}, {use: "
                         "double-integrator-origin, goal: {radius: 4.9}}], "
                         "planners: [rrt], runs: 1, budget: {iterations: 200, stop: first}, "
                         "replay: [analytic, %s]}",
                         engine, engine));
    assert_exit(shell("kinobench run suite.yaml -o r.db"), 0);
    const char *rows =
        shell("sqlite3 r.db 'SELECT robot, name, value > 0 FROM runs JOIN measurements "
              "ON run_id = id; SELECT engines FROM builds'")
            .out;
    assert_contains(rows, "car|blowups|0");
    assert_contains(rows, "car|open_loop_drift|");
    assert_contains(rows, "car|replay_analytic_drift|1");
    assert_contains(rows, formatted("car|replay_%s_valid|1", engine));
    assert_contains(rows, "double-integrator|replay_analytic_valid|1");
    cr_assert_null(strstr(rows, formatted("double-integrator|replay_%s", engine)));
    assert_contains(rows, formatted("\"%s\":", engine));
    assert_exit(shell("kinobench rerun r.db 1 && kinobench rerun r.db 2"), 0);
}
