/* What was compiled against release 0.1.0 (tests/released/), with today's library and program. The
 * expected lines are those that the release printed. */
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(released, .init = sandbox_enter, .fini = sandbox_leave);

static void run_examples(const char *age)
{
    const char *built = formatted("%s/tests/released/%s", build_folder(), age);
    const outcome copied = shell("cp '%s_boat.so' boat.so && cp '%s_planner.so' planner.so && "
                                 "cp '%s/tests/released/river.yaml' .",
                                 built, built, KB_TEST_SOURCE);
    assert_exit(copied, 0);

    const outcome program = shell("'%s_program' river.yaml", built);
    assert_exit(program, 0);
    assert_contains(program.out, "thrust =  0.794 for 0.45 s\nvalid, cost 16.45\n");

    const outcome plan = shell("kinobench solve river.yaml --plugin planner.so -p greedy-rrt "
                               "--seed 7 --iterations 4000 -o -");
    assert_exit(plan, 0);
    assert_contains(plan.out, "[0.7883557864526636, 0.7869513642324752], \"duration\": 0.5}]}");
}

Test(released, programs_and_plugins_run_without_being_compiled_again)
{
    run_examples("old");
}

Test(released, their_sources_compile_against_todays_headers)
{
    run_examples("rebuilt");
}
