/* A suite's `execute:`, from the file to the tables and the figures. */
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define HEAD                                                                                       \
    "name: s\nruns: 8\nbudget: {iterations: 3000}\nplanners: [rrt, sst]\nproblems:\n"              \
    "- {use: double-integrator-origin, name: line, start: [2, 0], goal: {radius: 0.2}}\n"
#define TRIALS                                                                                     \
    "execute:\n- none\n- {name: shaken, controller: none, noise: {sweep: [0.2, 0.05]}, trials: "   \
    "10}\n"

TestSuite(robustness, .init = sandbox_enter, .fini = sandbox_leave);

static void run(const char *suite)
{
    write_file("s.yaml", suite);
    output_of("kinobench run s.yaml -j 1");
}

static double number(const char *sql)
{
    write_file("query.sql", sql);
    return strtod(output_of("sqlite3 s.db < query.sql"), NULL);
}

Test(robustness, a_runs_trials_are_those_of_the_command_with_its_seed)
{
    run(HEAD TRIALS);
    cr_assert_eq(number("SELECT sum(value) FROM measurements WHERE name = 'execute_none_arrived'"),
                 number("SELECT count(*) FROM runs WHERE status = 'solved'"));
    write_file("line.yaml", "{use: double-integrator-origin, name: line, start: [2, 0], goal: "
                            "{radius: 0.2}}");
    const char *json = output_of(
        "sqlite3 s.db 'SELECT json FROM plans WHERE run_id = 5' > plan.json && kinobench execute "
        "line.yaml plan.json --controller none --noise 0.2 --trials 10 --json --seed "
        "$(sqlite3 s.db 'SELECT seed FROM runs WHERE id = 5') || true");
    assert_contains(json, formatted("\"succeeded\": %.0f,",
                                    number("SELECT 10 * value FROM measurements WHERE run_id = 5 "
                                           "AND name = 'execute_shaken[noise=0.2]_arrived'")));
    const double error = strtod(strstr(json, "\"tracking_error\":") + 17, NULL);
    cr_assert_gt(error, 0);
    cr_assert_float_eq(error,
                       number("SELECT value FROM measurements WHERE run_id = 5 AND name = "
                              "'execute_shaken[noise=0.2]_tracking_error'"),
                       1e-12);
}

Test(robustness, trials_change_no_plan_and_come_back_from_an_export)
{
    static const char costs[] = "SELECT sum(cost * iterations) FROM runs";
    run(HEAD);
    const double without = number(costs);
    write_file("s.yaml", HEAD TRIALS);
    assert_contains(output_of("kinobench run s.yaml --dry-run"), "changed: execute");
    output_of("rm s.db");
    run(HEAD TRIALS);
    cr_assert_eq(number(costs), without);
    output_of("kinobench export s.db --suite frozen && kinobench run frozen/s.yaml -o s.db");
    cr_assert_eq(number("SELECT count(*) FROM runs"), 16);
    assert_contains(output_of("kinobench rerun s.db 3"), "identical");
}

/* Eight plans that all arrive, of a thousand trials each, are eight observations. Clopper and
 * Pearson's lower end for them is 0.025^(1/8), and two samples of eight that do not overlap have
 * Mann and Whitney's p of 2 / C(16, 8), doubled for the two measures. */
Test(robustness, a_plan_is_one_observation_in_intervals_and_tests)
{
    run(HEAD "execute: {name: a, controller: none, trials: 1000}\n");
    number(
        "UPDATE stored_measurements SET value = 0.25 WHERE name = 'execute_a_arrived' AND run_id "
        "IN (SELECT id FROM runs WHERE planner = 'sst')");
    const char *summary = output_of("kinobench summary s.db --execute --format csv");
    assert_contains(summary, "line,a,rrt,8,1,0.630583352");
    assert_contains(summary, "line,a,sst,8,0.25,0.031854026");
    assert_contains(output_of("kinobench summary s.db"), "100% (63-100)");
    assert_contains(output_of("kinobench compare s.db sst rrt --execute --format csv"),
                    "line,a,arrived,sst,0.25,rrt,1,0.0003108003");
    const char *verdict = "the plans of rrt arrive more often than those of sst (100% against 25%)";
    assert_contains(output_of("kinobench compare s.db sst rrt | tr '\\n' ' '"), verdict);
    assert_contains(output_of("kinobench report s.db -o r.html >/dev/null && cat r.html"), verdict);
    cr_assert_null(strstr(output_of("kinobench summary s.db --format csv"), "arrived"));
    assert_exit(shell("kinobench summary s.db --execute --at iterations=100"), 2);
}

Test(robustness, the_figures_have_each_size_in_order_and_each_planner)
{
    run(HEAD TRIALS);
    const char *script =
        output_of("kinobench plot s.db robustness -o r.svg --keep >/dev/null && cat r.dat");
    const double share =
        number("SELECT 100 * avg(value) FROM measurements JOIN runs ON id = run_id "
               "WHERE planner = 'rrt' AND name LIKE '%=0.05]_arrived'");
    assert_contains(script, formatted("\n0.05 %.7g ", share));
    cr_assert_lt(strstr(script, "\n0.05 "), strstr(script, "\n0.2 "));
    assert_contains(output_of("COLUMNS=100 kinobench plot s.db tradeoff --trials none"),
                    "line: none");
    const outcome unknown = shell("kinobench plot s.db tradeoff --trials gusts");
    assert_exit(unknown, 2);
    assert_contains(unknown.err, "matches no set of trials");
}

Test(robustness, a_set_that_cannot_be_tried_stops_the_suite_before_it_begins)
{
    static const char *const cases[][2] = {
        {"execute: {nosie: 0.1}", "s.yaml:7:11: "},
        {"execute: {parameters: {wheelbase: +5%}}", "s.yaml:7:24: "},
        {"execute: {engine: ode}", "in the trials on line"},
        {"execute: {problems: lime}", "s.yaml:7:21: \"lime\" matches none"},
        {"execute: [lqr, {noise: 0.1}]", "labelled \"lqr\""}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("s.yaml", formatted(HEAD "%s\n", cases[i][0]));
        const outcome result = shell("kinobench run s.yaml");
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
        cr_assert_not(file_exists("s.db"));
    }
}

Test(robustness, a_set_is_tried_on_the_problems_that_it_names)
{
    run("name: s\nruns: 1\nbudget: {iterations: 20000}\nplanners: [rrt]\n"
        "problems: [pendulum-swingup, double-integrator-origin]\n"
        "execute: {parameters: {mass: +-5%}, trials: 2, problems: pend*}\n");
    cr_assert_str_eq(output_of("sqlite3 s.db \"SELECT problem FROM runs JOIN measurements ON id = "
                               "run_id WHERE name = 'execute_lqr_arrived'\""),
                     "pendulum-swingup\n");
    output_of("kinobench run s.yaml --only 'double*' -o part.db && kinobench export part.db "
              "--suite frozen && kinobench run frozen/s.yaml --dry-run");
}
