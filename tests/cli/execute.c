#include "support/engines.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(execute, .init = sandbox_with_plugins, .fini = sandbox_leave);

static void plan_for_the_car(void)
{
    output_of("kinobench solve car-walls -p kinopt --iterations 60000 --set margins=0.1 "
              "--set clearance=0.1 -o plan.json");
}

Test(execute, feedback_brings_home_a_car_that_fails_in_open_loop)
{
    plan_for_the_car();
    const char *command =
        "kinobench execute car-walls plan.json --set wheelbase=+-10% --noise 0.02 "
        "--trials 8";
    const outcome open = shell("%s --controller none", command);
    assert_exit(open, 1);
    assert_contains(open.out, "open loop on car-walls: 0 of 8 arrived");
    assert_contains(open.out, "trial 1, wheelbase ");
    assert_contains(open.out, "and 3 more failed");
    const outcome closed = shell("%s --json", command);
    assert_exit(closed, 0);
    assert_contains(closed.out, "\"trials\": 8, \"succeeded\": 8");

    const char *spelt_out =
        "kinobench execute car-walls plan.json --json --set noise=0.02 --set "
        "'parameters.wheelbase=[-10%, +10%]' --set controller.use=lqr --trials 8";
    cr_expect_str_eq(output_of(spelt_out), closed.out);
}

TestOnEngines(execute, the_engine_changes_only_the_true_robot)
{
    plan_for_the_car();
    const outcome done = shell("kinobench execute car-walls plan.json --engine %s", engine);
    assert_exit(done, 0);
    cr_expect_str_empty(done.err);
    cr_expect_null(strstr(done.out, "tracking error   0 m"));
}

Test(execute, drives_a_plugins_robot_in_another_current)
{
    output_of("kinobench solve river.yaml -p kinopt --iterations 60000 --set margins=0.2 "
              "--set clearance=0.2 -o plan.json");
    const char *command = "kinobench execute river.yaml plan.json --set current=+10%";
    assert_exit(shell("%s --controller none", command), 1);
    const outcome closed = shell("%s", command);
    assert_exit(closed, 0);
}

Test(execute, refuses_bad_input)
{
    write_file("plan.json", "{\"format\": 1, \"edges\": [{\"control\": [0, 0], \"duration\": 1}]}");
    static const char *const cases[][2] = {
        {"--set wheelbse=1", "did you mean \"wheelbase\""},
        {"--noise lots", "--noise"},
        {"--controller pid", "unknown controller"},
        {"--controller none --set controller.effort=2", "unknown parameter \"effort\" for none"},
        {"--trials 0", "trials: must be from 1"},
    };
    assert_contains(shell("kinobench execute car-walls plan.json").err,
                    "the plan is invalid on the model itself");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome refused = shell("kinobench execute car-walls plan.json %s", cases[i][0]);
        assert_exit(refused, 2);
        assert_contains(refused.err, cases[i][1]);
    }
}
