#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(list, .init = sandbox_enter, .fini = sandbox_leave);

Test(list, gives_every_kind_with_a_summary)
{
    const outcome result = shell("kinobench list --format csv");
    assert_exit(result, 0);
    assert_contains(result.out, "robot,car,");
    assert_contains(result.out, "problem,car-walls,A round car");
    assert_contains(result.out, "planner,sst,");
    assert_contains(result.out, "suite,quick,");
    assert_contains(result.out, "engine,analytic,");
    cr_assert_null(strstr(result.out, ",\n"), "a summary is missing:\n%s", result.out);
}

Test(list, gives_names_that_show_takes)
{
    assert_exit(shell("for name in $(kinobench list --format csv | sed 1d | cut -d, -f2); do "
                      "kinobench show $name || exit 1; done"),
                0);
}

Test(list, takes_one_kind_in_the_singular_or_the_plural)
{
    const outcome result = shell("kinobench list planners");
    assert_contains(result.out, "rrt");
    cr_assert_null(strstr(result.out, "car-walls"));
    cr_assert_str_eq(shell("kinobench list planner").out, result.out);

    const outcome unknown = shell("kinobench list planers");
    assert_exit(unknown, 2);
    assert_contains(unknown.err, "did you mean \"planners\"?");
}
