#include "core/base/array.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(plugin_parts, .init = sandbox_with_plugins, .fini = sandbox_leave);

#define SOLVE "kinobench solve car-walls --plugin parts.so --iterations 200 -p "

Test(plugin_parts, that_keep_the_planners_own_answers_give_its_runs_to_the_bit)
{
    write_file(
        "s.yaml",
        "plugins: parts.so\nruns: 1\nbudget: {iterations: 5003}\n"
        "problems: {use: car-walls, goal: {radius: 6}}\nplanners:\n"
        "  - {use: {sweep: [rrt, sst, isst, dirt]}}\n"
        "  - {use: {sweep: [rrt, sst]}, controls: own-controls, states: own-states}\n"
        "  - {use: {sweep: [isst, dirt]}, controls: own-controls, heuristic: own-heuristic}");
    assert_exit(shell("kinobench run s.yaml -j 1"), 0);
    const char *sql = "SELECT algorithm, cost, iterations, steps, nodes, goal_distance, (SELECT "
                      "json FROM plans WHERE run_id = id) FROM runs WHERE planner %s algorithm "
                      "ORDER BY algorithm";
    assert_contains(queried("s.db", formatted(sql, "=")), "edges");
    cr_expect_str_eq(queried("s.db", formatted(sql, "!=")), queried("s.db", formatted(sql, "=")));
    cr_expect_str_eq(queried("s.db", "SELECT count(*), sum(planner = algorithm) FROM runs JOIN "
                                     "measurements ON run_id = id WHERE name = 'outside_share' "
                                     "AND value > 0 AND value <= 1"),
                     "4,0\n");
    assert_contains(queried("s.db", "SELECT planner FROM runs"),
                    "dirt[controls=own-controls,heuristic=own-heuristic]");
}

Test(plugin_parts, are_stored_and_exported_with_their_runs)
{
    write_file("s.yaml", "plugins: part.so\nruns: 1\nbudget: {iterations: 3000}\n"
                         "problems: {use: pendulum-swingup, goal: {radius: 1}}\n"
                         "planners: {use: sst, controls: bang-bang}");
    assert_exit(shell("kinobench run s.yaml && rm part.so"), 0);
    cr_expect_str_eq(queried("s.db", "SELECT count(DISTINCT abs(value)) FROM plans, "
                                     "json_tree(plans.json) WHERE path LIKE '%.control'"),
                     "1\n");
    assert_contains(shell("kinobench rerun s.db 1").out, "bit-identical");
    assert_exit(shell("kinobench export s.db --suite out && kinobench run out/s.yaml -o s.db"), 0);
    cr_expect_str_eq(queried("s.db", "SELECT count(*) FROM stored_runs"), "1\n");
}

Test(plugin_parts, a_bad_answer_ends_the_run_and_is_named)
{
    static const char *const cases[][3] = {
        {"ANSWER=nan", "rrt --set controls=own-controls", "controls: own-controls: in row 15,"},
        {"ANSWER=99", "dirt --set controls=own-controls", "is 99, outside ["},
        {"DURATION=0", "sst --set controls=own-controls", "the duration is 0 s"},
        {"DURATION=inf", "isst --set controls=own-controls", "the duration is infinite"},
        {"ANSWER=nan", "rrt --set states=own-states", "x is NaN"},
        {"ANSWER=-1e6", "dirt --set states=own-states", "outside ["},
        {"ANSWER=nan", "isst --set states=own-states --set open_sets=false", "x is NaN"},
        {"ANSWER=-1", "dirt --set heuristic=own-heuristic", "below 0"},
        {"ANSWER=nan", "isst --set heuristic=own-heuristic", "the estimate is NaN"},
        {"ANSWER=inf", "isst --set heuristic=own-heuristic", "of the start is infinite"},
        {"FAIL=1", "sst --set states=own-states", "the third call fails"}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const outcome result = shell("%s " SOLVE "%s", cases[i][0], cases[i][1]);
        assert_exit(result, 1);
        assert_contains(result.out, "crashed");
        assert_contains(result.out, cases[i][2]);
    }
}

Test(plugin_parts, one_that_would_never_be_asked_is_refused)
{
    static const char *const cases[][2] = {
        {"rrt --set heuristic=own-heuristic", "these have: isst, dirt"},
        {"ao-rrt --set controls=own-controls", "no part \"controls\""},
        {"isst --set states=own-states", "add open_sets: false"},
        {"rrt --set controls=own-states", "is for \"states\""},
        {"rrt --set controls=own-control", "did you mean \"own-controls\""}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const outcome result = shell(SOLVE "%s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}
