/* The keys of a robot by its equations, and what is said of a slip in them. */
#include "core/base/array.h"
#include "problems/problem.h"
#include "support/equation_robots.h"
#include "support/planning.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

#define SKATER KB_TEST_SOURCE "/examples/skater.yaml"

static const char *refusal_of(const char *text)
{
    kb_resolved_problem *resolved;
    kb_error error;
    cr_assert_eq(kb_problem_parse(text, NULL, &resolved, &error), KB_BAD_INPUT, "%s", text);
    return formatted("%s", error.message);
}

/* The lines begin at line 4. */
static const char *refusal_of_rate(const char *lines)
{
    return refusal_of(formatted("use: " SKATER "\nrobot:\n  equations:\n%s\n", lines));
}

Test(equation_keys, a_slip_names_its_line_and_column_in_every_style_of_scalar)
{
    const char *const cases[][2] = {
        {"    v: a - darg * v", "4:12"},
        {"    v: 'a - darg * v'", "4:13"},
        {"    v: \"a\\t-\\x20\\u0076 * darg\"", "4:26"},
        {"    v: a\n      - v *\n\n       darg", "7:8"},
        {"    v: \"a - \\\n      darg\"", "5:7"},
        {"    v: >-  # darg\n      a -\n      v * darg\n", "6:11"},
        {"    v: |\n      a\n        - darg\n", "6:11"},
        {"    v: &rate !!str a - darg", "4:24"},
        {"    let: {θ: 'π'}\n    v: \"θ − darg\"", "5:13"},
        {"    {x: 0, v: darg}", "4:15"},
        {"    v: 'a -\r\n      darg'\r", "5:7"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++)
        cr_expect_str_eq(
            refusal_of_rate(cases[i][0]),
            formatted("problem:%s: unknown name \"darg\"; did you mean \"drag\"?", cases[i][1]));
}

Test(equation_keys, a_slip_in_an_expression_says_what_to_write)
{
    const char *const cases[][2] = {
        {"    v: coss(a)", "4:8: unknown function \"coss\"; did you mean \"cos\"?"},
        {"    v: 2 a", "4:10: expected an operator, not \"a\"; a product needs its *"},
        {"    v: drag (a + 1)", "4:8: \"drag\" is no function"},
        {"    v: a +", "4:11: expected a number, a name or \"(\", but the expression ends"},
        {"    v: sin(a", "4:11: this \"(\" is never closed"},
        {"    v: a)", "4:9: expected an operator, not \")\""},
        {"    v: atan2(a)", "4:8: atan2 takes 2 arguments, not 1"},
        {"    v: 1.2.3", "4:8: expected a finite number"},
        {"    v: sin(t)", "add a state whose rate is 1"},
        {"    v: 'a > 0 ? 1 : 0'", "where(test, a, b)"},
        {"    v: - a", "4:8: block sequence entries are not allowed in this context; a minus"},
        {"    v:\n      - a", "a minus sign that comes first"},
        {"    {v: max(a, 0), x: max(v, 0)}", "4:9: inside {}, a comma ends the value \"max(a\""},
        {"    v: world_x(1, 0, 0)", "needs a state that is an attitude"},
        {"    v: 1 / (drag - 0.1)", "4:8: the rate of v is never finite"},
        {"    v: null", "the equations give no rate for v"},
        {"    thetta: w", "did you mean \"theta\"?"},
        {"    let: {p: 1 + q, q: 2 * p}", "4:28: \"p\" is defined in terms of itself"},
        {"    let: {drag: 1}", "4:11: \"drag\" is a parameter already"},
        {"    let: {m: 1, M: 2}", "differ only in case"},
        {"    let: {my-term: 1}", "cannot be called \"my-term\""},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++)
        cr_expect(strstr(refusal_of_rate(cases[i][0]), cases[i][1]), "%s: %s", cases[i][0],
                  refusal_of_rate(cases[i][0]));
    char deep[1001] = {0};
    assert_contains(refusal_of_rate(formatted("    v: %s", (char *)memset(deep, '(', 1000))),
                    "nested past the limit of 256");
}

Test(equation_keys, spaces_and_shapes_that_cannot_work_are_refused)
{
    const char *const cases[][2] = {
        {"states: {v: [2, 1]}", "the lower bound comes first"},
        {"states: {v: [0, a]}", "must be constant"},
        {"states: {v: [0, inf]}", "must be finite"},
        {"states: {v: angel}", "did you mean \"angle\"?"},
        {"states: {v: position}", "a position comes first"},
        {"states: {y: [0, 1]}", "along a line, give x its bounds"},
        {"states: {t: [0, 1]}", "cannot be called \"t\""},
        {"controls: {w: angle}", "needs its bounds"},
        {"controls: {v: [0, 1]}", "\"v\" is a state already"},
        {"parameters: {drag: 2 * a}", "goes under \"let\""},
        {"shap: {}", "did you mean \"shape\"?"},
        {"shape: {center: [x + a, y]}", "depends on the control a"},
        {"shape: {center: [max(x, 0), y]}", "put an expression that has a comma in quotes"},
        {"shape: {center: [x + sign(v), y]}", "may jump, or move without bound, as v changes"},
        {"shape: {offset: [1, 0], yaw: theta / 2}", "jumps when the angle theta wraps"},
        {"shape: {radius: v}", "must be constant"},
        {"shape: {type: box}", "a box has no radius"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const char *said = refusal_of(formatted("{use: " SKATER ", robot: {%s}}", cases[i][0]));
        cr_expect(strstr(said, cases[i][1]), "%s: %s", cases[i][0], said);
    }
    assert_contains(refusal_of("{use: " SKATER ", parameters: {darg: 1}}"),
                    "unknown parameter \"darg\" for skater; did you mean \"drag\"?");
}

Test(equation_keys, names_that_yaml_takes_for_switches_are_names)
{
    const kb_resolved_problem *resolved = test_problem(
        "{robot: {parameters: {no: 2, e: 3}, states: {y: [-9, 9], n: [-9, 9], on: [-no^2, 9]},"
        " controls: {off: [0, 1]}, equations: {y: -off, n: no, on: e}},"
        " start: {n: 1}, goal: {state: {on: 9}, radius: 1}}");
    const kb_edge *edge = propagate_from_start(resolved, (double[]){1}, 1);
    cr_expect(fabs(edge->to[0] + 1) + fabs(edge->to[1] - 3) + fabs(edge->to[2] - 3) < 1e-12);
    cr_expect_eq(resolved->problem.states.coordinates[2].min, -4);
}

Test(equation_keys, the_hash_follows_the_meaning_and_not_the_layout)
{
    const uint64_t hash = test_problem(SKATER)->hash;
    cr_expect_eq(hash, test_problem(test_problem(SKATER)->json)->hash);
    cr_expect_eq(hash, test_problem("{use: " SKATER ", robot: {shape: {radius: 0.30},"
                                    " equations: {v: \"a  - drag\\n * v\"}}}")
                           ->hash);
    cr_expect_neq(hash, test_problem("{use: " SKATER ", robot: {equations: {v: a}}}")->hash);
    const uint64_t other = test_problem("{use: " SKATER ", parameters: {drag: 0.2}}")->hash;
    cr_expect_neq(hash, other);
    cr_expect_eq(other, test_problem("{use: " SKATER ", robot: {parameters: {drag: 0.2}}}")->hash);
}

Test(equation_keys, a_family_draws_worlds_for_it)
{
    const char *text = "{use: 'car-forest#%d', parameters: null, metric: null, robot: " BOX_CAR "}";
    const kb_resolved_problem *own = test_problem(formatted(text, 3));
    const kb_resolved_problem *built_in = test_problem("car-forest#3");
    cr_expect_arr_eq(own->problem.start, built_in->problem.start, sizeof own->problem.start);
    cr_expect_eq(own->world.obstacle_count, built_in->world.obstacle_count);
    cr_expect_neq(own->hash, test_problem(formatted(text, 4))->hash);
}

TestSuite(equation_suites, .init = sandbox_enter, .fini = sandbox_leave);

Test(equation_suites, a_sweep_is_rerun_from_the_database_alone)
{
    write_file("skater.yaml", read_file(SKATER));
    write_file("s.yaml", "{problems: [{use: skater.yaml, parameters: {drag: {sweep: [0, 0.3]}}}],"
                         " planners: [dirt], runs: 1, budget: {iterations: 5000}}");
    assert_exit(shell("kinobench run s.yaml && rm s.yaml skater.yaml"), 0);
    cr_expect_str_eq(queried("s.db", "SELECT count(DISTINCT cost) FROM runs"), "2\n");
    assert_exit(shell("kinobench rerun s.db 1 && kinobench rerun s.db 2"), 0);
}
