#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static void write_problem(void)
{
    sandbox_enter();
    write_file("line.yaml", "robot: double-integrator\ntime_step: 0.25\nstart: [1, 0]\n"
                            "goal: {state: [4, 0], radius: 0.1}\n");
}

TestSuite(simulate_command, .init = write_problem, .fini = sandbox_leave);

static outcome simulate(const char *problem, const char *controls)
{
    write_file("controls.csv", controls);
    return shell("cat controls.csv | kinobench simulate %s -", problem);
}

static void assert_row(const char **at, double t, double x, double v)
{
    const double expected[] = {t, x, v};
    for (int i = 0; i < 3; i++) {
        char *end = NULL;
        cr_assert_float_eq(strtod(*at, &end), expected[i], 1e-12, "at %s", *at);
        cr_assert_eq(*end, i < 2 ? ',' : '\n');
        *at = end + 1;
    }
}

Test(simulate_command, prints_a_row_a_step_of_the_closed_form)
{
    const outcome result = simulate("line.yaml", "duration,a\n0.6,1\n0,1\n0.25,-1\n");
    assert_exit(result, 0);
    cr_assert_str_empty(result.err);
    cr_assert_eq(strncmp(result.out, "t,x,v\n", 6), 0);
    const char *at = result.out + 6;
    const double times[] = {0, 0.25, 0.5, 0.6};
    for (int i = 0; i < 4; i++)
        assert_row(&at, times[i], 1 + times[i] * times[i] / 2, times[i]);
    assert_row(&at, 0.85, 1.18 + 0.6 * 0.25 - 0.25 * 0.25 / 2, 0.35);
    cr_assert_str_empty(at);
}

Test(simulate_command, goes_on_past_a_bound_and_warns_once)
{
    const outcome result = simulate("line.yaml", "duration,a\n1,1\n5,1\n1,2\n");
    assert_exit(result, 0);
    assert_contains(result.err, "invalid from t = 4.25 s, in row 2"); /* 1 + t²/2 passes 10 */
    cr_assert_str_eq(strchr(result.err, '\n'), "\n");
    const char *at = strstr(result.out, "\n7,") + 1;
    assert_row(&at, 7, 26, 8);
}

Test(simulate_command, a_control_past_its_limit_is_applied_as_given)
{
    const outcome result = simulate("line.yaml", "duration,a\n1,3\n");
    assert_exit(result, 0);
    assert_contains(result.err, "from t = 0 s, in row 1 of the controls: the control a is 3");
    const char *at = strstr(result.out, "\n1,") + 1;
    assert_row(&at, 1, 2.5, 3);
}

Test(simulate_command, drives_through_a_wall_and_names_it)
{
    write_file("wall.yaml", "robot: car\nstart: [2, 5, 0, 1, 0]\n"
                            "goal: {state: {x: 8, y: 5}, radius: 0.5}\n"
                            "world: {min: [0, 0], max: [10, 10],\n"
                            "  obstacles: [{type: box, center: [5, 5], size: [0.001, 4]}]}\n");
    const outcome result = simulate("wall.yaml", "duration,a,steer_rate\n6,0,0\n");
    assert_exit(result, 0);
    assert_contains(result.err, "obstacle 1");
    cr_assert_float_eq(strtod(strstr(result.out, "\n6,") + 3, NULL), 8, 1e-9);
}

Test(simulate_command, a_bad_row_prints_no_motion)
{
    const outcome result = simulate("line.yaml", "duration,a\n1,1\n1,nan\n");
    assert_exit(result, 2);
    assert_contains(result.err, ":3:3: a: ");
    cr_assert_str_empty(result.out);
}

Test(simulate_command, a_full_disk_ends_a_long_motion)
{
    write_file("long.csv", "duration,a\n2e7,0\n");
    const outcome result = shell("kinobench simulate line.yaml long.csv >/dev/full");
    assert_exit(result, 3);
}
