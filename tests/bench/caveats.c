#include "core/base/array.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(caveats, .init = sandbox_enter, .fini = sandbox_leave);

/* Beside `rrt`, a program that knows a plan of two edges, and claims `progress` for it. */
static const char *run_beside_rrt(const char *budget, const char *progress, int start)
{
    write_file("known.sh",
               formatted("read task; echo '{\"progress\": {%s}, \"plan\": {\"edges\": [%s]}}'",
                         progress,
                         start == 0 ? ""
                                    : "{\"control\": [1], \"duration\": 1}, "
                                      "{\"control\": [-1], \"duration\": 1}"));
    write_file(
        "s.yaml",
        formatted("{problems: [{use: double-integrator-origin, start: [%d, 0]}], "
                  "planners: [rrt, {name: known, command: [sh, known.sh]}], runs: 1, budget: {%s}}",
                  start, budget));
    const outcome run = shell("rm -f s.db; kinobench run s.yaml -o s.db -j 1");
    assert_exit(run, 0);
    assert_contains(shell("kinobench summary s.db --planner known").out, " 1/1 ");
    return run.err;
}

Test(caveats, a_budget_that_did_not_bind_is_named_wherever_results_are_shown)
{
    const char *words = "known reported plans with no steps";
    assert_contains(run_beside_rrt("steps: 500", "", -1), words);
    const char *commands[] = {"summary s.db", "compare s.db known rrt", "regress s.db s.db",
                              "plot s.db success -o s.svg", "report s.db -o r.html"};
    for (size_t i = 0; i < KB_COUNT(commands); i++)
        assert_contains(shell("kinobench %s", commands[i]).err, words);
    assert_contains(read_file("r.html"), words);
    cr_assert_null(strstr(shell("kinobench summary s.db --planner rrt").err, "did not bind"));
}

Test(caveats, a_budget_binds_a_planner_that_counts_what_it_limits)
{
    assert_contains(run_beside_rrt("steps: 500", "\"iterations\": 9, \"steps\": 1", -1),
                    "budget of steps did not bind");
    assert_contains(run_beside_rrt("iterations: 50", "\"steps\": 400", -1),
                    "known reported plans with 0 iterations");
    cr_assert_null(strstr(run_beside_rrt("steps: 500", "\"steps\": 400", -1), "did not bind"));
    cr_assert_null(
        strstr(run_beside_rrt("iterations: 50", "\"iterations\": 1", -1), "did not bind"));
    cr_assert_null(strstr(run_beside_rrt("steps: 500, iterations: 50", "", 0), "did not bind"));
}
