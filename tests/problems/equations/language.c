/* Expressions, against the C library and C's own operators. */
#include "core/base/array.h"
#include "core/base/isa.h"
#include "models/equations/equations.h"
#include "models/equations/intervals.h"
#include "problems/problem.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

/* The rate of s is the expression, in the states a, b and c, which stand still. */
static const kb_resolved_problem *with_rate(const char *expression)
{
    return test_problem(formatted(
        "{robot: {states: {a: [-1e9, 1e9], b: [-1e9, 1e9], c: [-1e9, 1e9], s: [-1e9, 1e9]},"
        " controls: {u: [0, 1]}, equations: {a: 0, b: 0, c: 0, s: \"%s\"}},"
        " start: {}, goal: {state: {s: 1e9}, radius: 1}}",
        expression));
}

static double rate_at(const kb_resolved_problem *resolved, double a, double b, double c)
{
    double rates[4];
    resolved->robot.model->derivative(resolved->robot.constants, (double[]){a, b, c, 0},
                                      (double[]){0}, rates);
    return rates[3];
}

// clang-format off
#define EACH_CASE(X)                                                                               \
    X("sin(a) + 2 + cos(a)", sin(a) + 2 + cos(a)) X("tan(a / 3)", tan(a / 3))                      \
    X("asin(a / 3)", asin(a / 3)) X("acos(a / 3)", acos(a / 3)) X("atan(a * b)", atan(a * b))      \
    X("atan2(a, b)", atan2(a, b)) X("sinh(a)", sinh(a)) X("cosh(a)", cosh(a))                      \
    X("tanh(a^5)", tanh(pow(a, 5))) X("exp(100 * a)", exp(100 * a))                                \
    X("expm1(a^9 / 1e4)", expm1(pow(a, 9) / 1e4)) X("log(a)", log(a)) X("log2(a)", log2(a))        \
    X("log10(a)", log10(a)) X("log1p(a / 1e9)", log1p(a / 1e9)) X("pow(a, b)", pow(a, b))          \
    X("a ** round(b)", pow(a, rint(b))) X("a^-3", pow(a, -3)) X("a^0.5", sqrt(a))                  \
    X("abs(a)^2.5", pow(fabs(a), 2.5)) X("cbrt(a)", cbrt(a)) X("square(a)", a * a)                 \
    X("hypot(a, b, c)", hypot(hypot(a, b), c)) X("sign(a)", (a > 0) - (a < 0))                     \
    X("copysign(a, b)", copysign(a, b)) X("min(a, b, c)", fmin(fmin(a, b), c))                     \
    X("max(a, b)", fmax(a, b)) X("clamp(a, -1, 0.5)", fmin(fmax(a, -1), 0.5))                      \
    X("floor(a)", floor(a)) X("ceil(a)", ceil(a)) X("trunc(a)", trunc(a))                          \
    X("10 + a % b", 10 + (a - b * floor(a / b))) X("10 + fmod(a, b)", 10 + fmod(a, b))             \
    X("a // b", floor(a / b)) X("10 + wrap(3 * a)", 10 + remainder(3 * a, 2 * M_PI))               \
    X("degrees(a) * radians(b)", a * b) X("90deg * np.abs(a)", M_PI / 2 * fabs(a))                 \
    X("where(a > b, c, 1 / c)", a > b ? c : 1 / c)                                                 \
    X("a if a < b else b if c <= 0 else c", a < b ? a : c <= 0 ? b : c)                            \
    X("a < b < c", a < b && b < c) X("not a >= b or c > 0 and b > 0", a < b || (c > 0 && b > 0))   \
    X("(a > 0) & ~(b > 0)", a > 0 && b <= 0) X("floor(a) != floor(b)", floor(a) != floor(b))       \
    X("-a**2", -(a * a)) X("2^-a^2", pow(2, -(a * a))) X("a - b - c", a - b - c)                   \
    X("a / b * c", a / b * c) X("a * b - c", a * b - c) X("c - a * b", c - a * b)                  \
    X("c - 3 * a", c - 3 * a) X("3 * a - c", 3 * a - c) X("a * b + 2", a * b + 2)                  \
    X("2 * a + 3 * b", 2 * a + 3 * b) X("1 - a + -b", 1 - a + -b) X("min(a, inf) * 1 + 0", a)
// clang-format on

#define TEXT(text, value) text,
static const char *const cases[] = {EACH_CASE(TEXT)};

static double truth(size_t index, double a, double b, double c)
{
#define VALUE(text, value) value,
    const double values[] = {EACH_CASE(VALUE)};
    return values[index];
}

static double draw(kb_random *random)
{
    return 6 * kb_random_unit(random) - 3;
}

Test(language, every_operator_and_function_agrees_with_c)
{
    kb_random random = kb_random_seeded(1, 0);
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_resolved_problem *resolved = with_rate(cases[i]);
        for (int trial = 0; trial < 300; trial++) {
            const double a = draw(&random), b = draw(&random), c = draw(&random);
            const double own = rate_at(resolved, a, b, c), expected = truth(i, a, b, c);
            if (!(fabs(own - expected) <= 2e-14 * fabs(expected)) &&
                !(isnan(own) && isnan(expected)))
                cr_assert_fail("%s at %g, %g, %g: %.17g, not %.17g", cases[i], a, b, c, own,
                               expected);
        }
    }
}

Test(language, functions_hold_at_the_ends_of_their_range)
{
    const double points[] = {0,   5e-324, 1e-310, 1e-300,     0.5,   1,
                             2.5, 709,    745,    1e15 + 0.5, 1e300, INFINITY};
    double (*const truths[])(double) = {exp, expm1, log, tanh, atan, floor, rint};
    const char *const texts[] = {"exp(a)",  "expm1(a)", "log(a)",  "tanh(a)",
                                 "atan(a)", "floor(a)", "round(a)"};
    for (size_t i = 0; i < KB_COUNT(texts); i++) {
        const kb_resolved_problem *resolved = with_rate(texts[i]);
        cr_expect(isnan(rate_at(resolved, NAN, 0, 0)), "%s", texts[i]);
        for (size_t k = 0; k < 2 * KB_COUNT(points); k++) {
            const double a = k % 2 ? -points[k / 2] : points[k / 2];
            const double own = rate_at(resolved, a, 0, 0), expected = truths[i](a);
            cr_expect(own == expected || (isnan(own) && isnan(expected)) ||
                          fabs(own - expected) <= 1e-15 * fabs(expected) + 1e-323,
                      "%s at %g: %.17g, not %.17g", texts[i], a, own, expected);
        }
    }
}

Test(language, the_lanes_give_the_checkers_bits_on_every_instruction_set)
{
    enum { EDGES = 19 };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_resolved_problem *resolved = with_rate(formatted("tanh(%s)", cases[i]));
        kb_replay *replay = test_replay(resolved);
        for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
            setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
            kb_simulator *simulator = test_simulator(resolved);
            kb_edges *edges = test_edges(simulator, EDGES);
            kb_random random = kb_random_seeded(2, i);
            double starts[EDGES][4] = {{0}};
            for (size_t k = 0; k < EDGES; k++) {
                for (size_t c = 0; c < 3; c++)
                    starts[k][c] = draw(&random);
                edges->edge[k].from = starts[k];
                kb_edge_randomize(&edges->edge[k], &resolved->problem, &random);
            }
            edges->count = EDGES;
            kb_propagate(simulator, edges);
            for (const kb_edge *edge = edges->edge; edge < edges->edge + EDGES; edge++) {
                memcpy(replay->state, edge->from, sizeof *starts);
                kb_replay_hold(replay, edge->control, edge->duration);
                while (kb_replay_step(replay)) {
                }
                if (edge->valid ? edge->to[3] != replay->state[3] : !isnan(replay->state[3]))
                    cr_assert_fail("%s on %s", cases[i], kb_isa_name(isa));
            }
        }
    }
}

/* Against differences along a random direction, in a random box. */
Test(language, intervals_hold_every_value_and_slope)
{
    kb_random random = kb_random_seeded(3, 0);
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_resolved_problem *resolved = with_rate(cases[i]);
        const kb_equations *equations = kb_equations_of(resolved->robot.model);
        for (int trial = 0; trial < 1000; trial++) {
            kb_interval inputs[KB_MAX_INPUTS] = {{0}}, terms[100];
            double p[3], q[3];
            for (size_t k = 0; k < 3; k++) {
                const double min = draw(&random), width = pow(10, draw(&random) / 3 - 0.5);
                inputs[k] = (kb_interval){min, min + width, (double)kb_random_below(&random, 2)};
                p[k] = min + width * (0.001 + 0.998 * kb_random_unit(&random));
                q[k] = p[k] + 1e-5 * inputs[k].change * draw(&random) / 3;
            }
            cr_assert_leq(equations->graph.count, KB_COUNT(terms));
            kb_intervals_of(&equations->graph, inputs, terms);
            const kb_interval bound = terms[equations->rates[3]];
            const double value = rate_at(resolved, p[0], p[1], p[2]),
                         slip = 1e-12 * fabs(value) + 1e-15;
            const double change = fabs(rate_at(resolved, q[0], q[1], q[2]) - value);
            if (value < bound.min - slip || value > bound.max + slip ||
                change > 1e-5 * bound.change + slip)
                cr_assert_fail("%s at %g, %g, %g: %g, changing by %g; not in [%g, %g], %g",
                               cases[i], p[0], p[1], p[2], value, change * 1e5, bound.min,
                               bound.max, bound.change);
        }
    }
}

Test(language, equal_terms_are_computed_once_and_constants_never)
{
    const kb_equations *equations = kb_equations_of(
        with_rate("sqrt(2 + 2) * cos(a + b) * sin(b + a) + cos(a + b)")->robot.model);
    /* The sum, its sine and cosine, a product, a product with a sum, and the other rates' 0. */
    cr_expect_eq(equations->derivative.length, 5);
}

Test(language, thousands_of_shared_terms_need_under_a_hundred_registers)
{
    kb_text text = {0};
    kb_text_printf(&text, "start: {}\ngoal: {state: [1], radius: 0.1}\nrobot:\n"
                          "  states: {x: [-9, 9]}\n  controls: {u: [-1, 1]}\n"
                          "  equations: {x: t5000}\n  let:\n    t0: u\n");
    double expected = 0.25, rate = 0;
    for (int i = 1; i <= 5000; i++) {
        kb_text_printf(&text, "    t%d: t%d * 0.999 + x / %d\n", i, i - 1, i);
        expected = expected * 0.999 + 2.0 / i;
    }
    const kb_robot *robot = &test_problem(text.data)->robot;
    kb_text_free(&text);
    robot->model->derivative(robot->constants, (double[]){2}, (double[]){0.25}, &rate);
    cr_expect_eq(rate, expected);
    cr_expect_leq(kb_equations_of(robot->model)->derivative.register_count, 100);
}
