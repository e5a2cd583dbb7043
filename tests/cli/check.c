#include "core/base/array.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* Full thrust for 2 s and full braking for 2 s take a double integrator 4 m, to rest. */
static void write_samples(void)
{
    sandbox_enter();
    write_file("line.yaml", "name: line\nrobot: double-integrator\nstart: [0, 0]\n"
                            "goal: {state: [4, 0], radius: 0.1}\n");
    write_file("good.json",
               "{\"format\": 1, \"problem\": \"line\", \"robot\": \"double-integrator\",\n"
               " \"engine\": \"analytic\", \"cost\": 4,\n"
               " \"start\": [0, 0],\n"
               " \"edges\": [\n"
               "  {\"control\": [1], \"duration\": 2, \"state\": [2, 2]},\n"
               "  {\"control\": [-1], \"duration\": 2.0, \"state\": [4, 0]}]}\n");
}

TestSuite(check_command, .init = write_samples, .fini = sandbox_leave);

static outcome check_edited(const char *edit)
{
    return shell("sed '%s' good.json >plan.json && kinobench check line.yaml plan.json", edit);
}

Test(check_command, a_plan_from_the_closed_form_is_valid)
{
    const outcome result = shell("kinobench check line.yaml - <good.json");
    assert_exit(result, 0);
    cr_assert_str_eq(result.out, "valid: cost 4 (time), 2 edges, 4 s\n");
    cr_assert_str_empty(result.err);
}

Test(check_command, controls_and_durations_are_enough)
{
    write_file("bare.json", "{\"edges\": [{\"control\": [1], \"duration\": 2},"
                            " {\"control\": [-1], \"duration\": 1.995}]}");
    const outcome result = shell("kinobench check line.yaml bare.json");
    assert_exit(result, 0);
    assert_contains(result.out, "valid: cost 3.995 ");
}

Test(check_command, a_tampered_plan_is_invalid_with_where_and_why)
{
    const char *const cases[][3] = {
        {"s/cost\": 4/cost\": 3.9/", "at t = 4 s", "claims a cost of 3.9"},
        {"s/\\[0, 0/[0.5, 0/", "at t = 0 s", "start"},
        {"s/\\[2, 2/[2.1, 2/", "edge 1 of 2, at t = 2 s", "x = 2.1"},
        {"s/\\[-1/[-1.001/", "edge 2 of 2, at t = 2 s", "outside its limits"},
        {"s/2\\.0/-2/", "edge 2 of 2", "negative"},
        {"s/2\\.0/1e300/", "edge 2 of 2", "limit"},
        {"s/2\\.0/20/", "edge 2 of 2, at t = 9.", "bound"},
        {"6d; 5s/},/}]}/", "at t = 2 s", "outside the goal"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const outcome result = check_edited(cases[i][0]);
        assert_exit(result, 1);
        cr_assert_eq(strncmp(result.out, "invalid: ", 9), 0);
        assert_contains(result.out, cases[i][1]);
        assert_contains(result.out, cases[i][2]);
    }
}

Test(check_command, what_is_no_plan_is_bad_input_with_its_line)
{
    const char *const cases[][3] = {
        {"s/format\": 1/format\": 2, \"new\": 0/", "plan.json:1:", "needs a newer release"},
        {"s/double-integrator/car/", "plan.json:1:", "for the robot \"car\""},
        {"s/\\[-1/[-1, 0/", "plan.json:6:", "expected 1 number, but found 2"},
        {"s/\\[2, 2/[2/", "plan.json:5:", "expected 2 numbers, but found 1"},
        {"s/\\[2, 2/[NaN, 2/", "plan.json:5:", "NaN"},
        {"s/cost\": 4/cost\": 1e999/", "plan.json:2:", "cost"},
        {"6s/duration/duraton/", "plan.json:6:", "did you mean \"duration\"?"},
        {"s/\"duration\": 2,//", "plan.json:5:", "needs \"duration\""},
        {"5s/state/engine_state/", "plan.json:5:", "needs \"state\" beside it"},
        {"s/\"cost\": 4/&, &/", "plan.json:2:", "duplicate key"},
        {"6d", "plan.json:", "expected"},
        {"d", "plan.json:1:", "empty"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const outcome result = check_edited(cases[i][0]);
        assert_exit(result, 2);
        cr_assert_str_empty(result.out);
        assert_contains(result.err, cases[i][1]);
        assert_contains(result.err, cases[i][2]);
    }
}

Test(check_command, another_engines_plan_is_judged_by_its_controls)
{
    outcome result = check_edited("s/analytic/ode/; s/\\[2, 2/[2.1, 2/; s/cost\": 4/cost\": 1/");
    assert_exit(result, 0);
    assert_contains(result.out, "cost 4 ");
    assert_contains(result.err, "made on ode and is replayed on analytic");
    result = check_edited("s/analytic/ode/; s/2\\.0/1/");
    assert_exit(result, 1);
}

Test(check_command, a_missing_file_or_a_misspelt_engine_is_bad_input)
{
    outcome result = shell("kinobench check line.yaml nowhere.json");
    assert_exit(result, 2);
    assert_contains(result.err, "nowhere.json");
    result = shell("kinobench check line.yaml good.json --engine analytc");
    assert_exit(result, 2);
    assert_contains(result.err, "did you mean \"analytic\"?");
}

Test(check_command, standard_input_may_be_a_socket)
{
    const char *plan = read_file("good.json");
    int ends[2];
    cr_assert_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    cr_assert_eq(write(ends[1], plan, strlen(plan)), (ssize_t)strlen(plan));
    close(ends[1]);
    cr_assert_eq(dup2(ends[0], 42), 42); /* sh names no descriptor past 9, and bash does */
    assert_exit(shell("bash -c 'kinobench check line.yaml - <&42'"), 0);
}
