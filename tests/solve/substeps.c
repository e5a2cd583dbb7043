/* The keys `substeps` and `step_order`, and replays at a tenth of the step. */
#include "support/engines.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <math.h>

/* With no thrust, n steps of the engines' semi-implicit Euler fall g t² / 2 × (1 + 1 / n) in a time
 * t. In one step of 0.4 s that is 1.57 m, which reaches this goal; the true 0.78 m does not. */
static void enter(void)
{
    sandbox_enter();
    write_file("fall.yaml", "{robot: quadrotor, parameters: {max_thrust: 1e-9, max_speed: 5}, "
                            "world: {min: [0, 0, 0], max: [4, 4, 4]}, time_step: 0.4, "
                            "edge_steps: 1, start: {x: 2, y: 2, z: 3}, "
                            "goal: {state: {z: 1.43}, radius: 0.1}}");
}

TestSuite(substeps, .init = enter, .fini = sandbox_leave);

static double fall_in(const char *engine, unsigned substeps, double seconds)
{
    write_file("p.yaml", formatted("{use: fall.yaml, engine: %s, substeps: %u}", engine, substeps));
    const outcome result =
        shell("printf 'duration,thrust1,thrust2,thrust3,thrust4\\n%g,0,0,0,0\\n' | kinobench "
              "simulate p.yaml - | tail -1 | "
              "cut -d, -f4",
              seconds);
    return 3 - strtod(result.out, NULL);
}

TestOnEngines(substeps, split_each_step_and_a_part_of_one)
{
    const double g = 9.81;
    cr_assert_float_eq(fall_in(engine, 1, 0.4), g * 0.08 * 2, 1e-5);
    cr_assert_float_eq(fall_in(engine, 8, 0.4), g * 0.08 * (1 + 1.0 / 8), 1e-5);
    cr_assert_float_eq(fall_in(engine, 8, 0.2), g * 0.02 * (1 + 1.0 / 4), 1e-5);
}

TestOnEngines(substeps, solve_warns_of_a_plan_that_is_an_artefact_of_the_step)
{
    outcome result =
        shell("kinobench solve fall.yaml --engine %s --iterations 5 -o p.json", engine);
    assert_exit(result, 0);
    assert_contains(result.err, "at a tenth of the step, where it drifts 0.71 m");
    assert_exit(shell("kinobench check fall.yaml p.json --engine %s", engine), 0);
    result = shell("kinobench check fall.yaml p.json --engine %s --fine", engine);
    assert_exit(result, 1);
    assert_contains(result.out, "outside the goal");

    result = shell("kinobench solve fall.yaml --engine %s --iterations 5 --set substeps=20 "
                   "--set goal.state.z=2.2",
                   engine);
    assert_exit(result, 0);
    cr_assert_null(strstr(result.err, "tenth"), "%s", result.err);
}

Test(substeps, summaries_and_the_report_count_the_plans_that_fail_at_a_fine_step)
{
    write_file("s.yaml",
               "{planners: [rrt], runs: 3, budget: {iterations: 5}, replay: fine, problems: ["
               "{use: fall.yaml, name: coarse, engine: ode}, "
               "{use: fall.yaml, name: split, engine: ode, substeps: 20, goal: {state: {z: 2.2}}},"
               "{use: fall.yaml, name: exact, goal: {state: {z: 2.2}}}]}");
    const outcome result = shell("kinobench run s.yaml -o r.db");
    assert_contains(result.out, "3/3 fail at a fine step");
    assert_contains(result.out, "0/3 fail at a fine step");
    cr_assert_str_eq(shell("kinobench summary r.db --format csv | tr -d '\\r' | "
                           "awk -F, '{print $1, $21, $22}'")
                         .out,
                     "problem fine_plans fine_failed\ncoarse 3 3\nsplit 3 0\nexact 3 0\n");
    assert_contains(shell("kinobench summary r.db --format latex").out, "fine step & 3 of 3");
    assert_contains(shell("kinobench report r.db -o r.html && cat r.html").out, "\"fineFailed\":3");
    assert_contains(shell("kinobench export r.db --suite again && cat again/*.yaml").out, "fine");
}

Test(substeps, change_the_experiment_only_where_they_change_the_run)
{
    write_file("s.yaml", "{planners: [rrt], runs: 1, budget: {iterations: 1}, problems: "
                         "[{use: fall.yaml, engine: {sweep: [analytic, ode]}, "
                         "substeps: {sweep: [1, 2]}}, {use: fall.yaml, engine: ode}]}");
    assert_contains(shell("kinobench run s.yaml -o r.db").err, "substeps has no effect");
    cr_assert_str_eq(
        answer("r.db", "SELECT engine, count(DISTINCT experiment) FROM runs GROUP BY 1"),
        "analytic,1\node,2\n");
    const outcome result = shell("kinobench solve fall.yaml --set substeps=0");
    assert_exit(result, 2);
    assert_contains(result.err, "substeps: must be from 1");
}

/* The speed passes 0.4 rad/s at the bottom of the swing, and is below that at both ends. */
TestOnEngines(substeps, a_bound_holds_after_each)
{
    write_file("swing.yaml",
               formatted("{robot: pendulum, engine: %s, time_step: 0.8, substeps: 50, parameters: "
                         "{max_speed: 0.4}, start: {theta: -1.37}, "
                         "goal: {state: {theta: -pi/2}, radius: 1}}",
                         engine));
    write_file("p.json", "{\"edges\": [{\"control\": [0], \"duration\": 0.8}]}");
    const outcome result = shell("kinobench check swing.yaml p.json");
    assert_exit(result, 1);
    assert_contains(result.out, "out of bounds: omega");
}

/* How far u.csv ends from where the equations take it. Squares are compared, since a quaternion and
 * its negative are one attitude. */
static double gap_from_equations(const char *robot, const char *engine, unsigned order, double step)
{
    write_file("e.yaml", formatted("{use: %s, time_step: 0.0005}", robot));
    write_file("p.yaml", formatted("{use: %s, engine: %s, time_step: %g, step_order: %u}", robot,
                                   engine, step, order));
    const outcome result =
        shell("for p in e p; do kinobench simulate $p.yaml u.csv | tail -1; done | awk -F, "
              "'NR == 1 {split($0, a)} NR == 2 {for (i = 1; i <= NF; i++) {d = a[i] * a[i] - $i * "
              "$i; sum += d < 0 ? -d : d}; print sum}'");
    char *end;
    const double gap = strtod(result.out, &end);
    cr_assert(end != result.out && isfinite(gap), "%s", result.err);
    return gap;
}

TestOnEngines(substeps, a_higher_step_order_follows_the_equations_more_closely)
{
    const char *const cases[][2] = {
        {"pendulum-swingup", "duration,torque\n0.6,-1\n0.9,1\n1,-1\n"},
        {"acrobot-swingup", "duration,torque\n1,4\n0.6,-4\n"},
        {"quadrotor-window",
         "duration,thrust1,thrust2,thrust3,thrust4\n0.3,3,2.5,2,2.2\n1.5,2,2,2,2\n"}};
    for (size_t i = 0; i < 3; i++) {
        write_file("u.csv", cases[i][1]);
        const double first = gap_from_equations(cases[i][0], engine, 1, 0.01);
        const double second = gap_from_equations(cases[i][0], engine, 2, 0.01);
        const double third = gap_from_equations(cases[i][0], engine, 3, 0.01);
        const double halved = gap_from_equations(cases[i][0], engine, 2, 0.005);
        /* Halving the step of a method of the second order divides its error by about 4. ODE
         * holds joints by constraints, which cost it part of an order on a chain of links. */
        const double gain = i == 1 && strcmp(engine, "ode") == 0 ? 2 : 3;
        cr_expect(second < first && halved < second / gain && third < first / 20,
                  "%s: %g, %g (%g), %g", cases[i][0], first, second, halved, third);
    }
}

TestOnEngines(substeps, a_plan_of_a_higher_step_order_passes_its_check)
{
    const outcome result = shell("kinobench solve fall.yaml --engine %s --set step_order=4 "
                                 "--set goal.state.z=2.2 --set goal.radius=0.02 --iterations 5",
                                 engine);
    assert_exit(result, 0);
    cr_assert_str_empty(result.err);
    assert_contains(shell("kinobench solve rover-hills --set step_order=2").err, "use substeps");
}
