#include "solve/execution/trials.h"
#include "support/planning.h"

#include <criterion/criterion.h>

static void begin(kb_feedback *feedback, const kb_resolved_problem *resolved, const kb_plan *plan,
                  const char *controller)
{
    kb_document document = {0};
    const kb_yaml *value;
    kb_feedback_choice choice;
    kb_error error;
    assert_ok(kb_document_parse(&document, "test", controller, strlen(controller), &value, &error),
              error);
    assert_ok(kb_read_feedback(value, &choice, &error), error);
    assert_ok(kb_feedback_init(feedback, resolved, plan, &choice, &error), error);
    kb_document_free(&document);
}

static const char *const line = "{robot: double-integrator, time_step: 0.002, start: [-5, 1], "
                                "goal: {state: [5, 1], radius: 1}}";

/* x' = Ax + Bu exactly, with A = [1 h; 0 1] and B = [h²/2; h]. */
Test(lqr, has_the_gains_of_the_riccati_recursion_of_a_linear_system)
{
    const kb_resolved_problem *resolved = test_problem(line);
    kb_feedback f;
    begin(&f, resolved, plan_of_one_edge(resolved, (double[]){0}, 10),
          "{pace: 0, period: 0.05, effort: 3}");
    cr_assert_eq(f.periods.end, 200);
    const double h = 0.05, b[] = {h * h / 2, h}, r = 3 * h;
    double xx = 0, xv = 0, vv = 0, q[2];
    for (size_t k = f.periods.end; k-- > 0;) {
        kb_lqr_state_weights(&f.lqr, &f.nominal, &f.periods, k, q);
        xx += q[0];
        vv += q[1];
        const double pb[] = {xx * b[0] + xv * b[1], xv * b[0] + vv * b[1]};
        const double bpa[] = {pb[0], h * pb[0] + pb[1]}, s = r + b[0] * pb[0] + b[1] * pb[1];
        for (size_t i = 0; i < 2; i++)
            cr_assert_float_eq(f.lqr.gains[2 * k + i], bpa[i] / s, 1e-6 * bpa[i] / s, "at %zu", k);
        vv += h * h * xx + 2 * h * xv - bpa[1] * bpa[1] / s;
        xv += h * xx - bpa[0] * bpa[1] / s;
        xx -= bpa[0] * bpa[0] / s;
    }
    kb_feedback_free(&f);
}

/* For x'' = u, the algebraic Riccati equation gives K = [√(q₁/r), √(q₂/r + 2√(q₁/r))]. */
Test(lqr, far_from_the_end_has_the_closed_form_of_the_steady_state)
{
    const kb_resolved_problem *resolved =
        test_problem("{robot: double-integrator, time_step: 0.002, start: [-4, 0], goal: {state: "
                     "[5, 0], radius: 1}}");
    kb_feedback f;
    begin(&f, resolved, plan_of_one_edge(resolved, (double[]){0}, 60), "{pace: 0, effort: 25}");
    const double first = 1 / (5 * f.lqr.tolerances[0]), damping = 1 / (5 * f.lqr.tolerances[1]);
    const double second = sqrt(damping * damping + 2 * first);
    double control;
    kb_feedback_control(&f, 1, 0.002, (double[]){-4 + 0.01, 0}, &control);
    cr_expect_float_eq(control, -0.01 * first, 0.01 * 0.01 * first);
    kb_feedback_control(&f, 1, 0.002, (double[]){-4, -0.01}, &control);
    cr_expect_float_eq(control, 0.01 * second, 0.01 * 0.01 * second);
    kb_feedback_free(&f);
}

Test(controllers, keep_to_the_whole_limits_and_not_to_the_margins)
{
    const kb_resolved_problem *resolved =
        test_problem("{robot: double-integrator, start: [-5, 1], goal: {state: [5, 1], radius: 1}, "
                     "margins: 0.5}");
    for (int i = 0; i < 2; i++) {
        kb_feedback f;
        double control;
        begin(&f, resolved, plan_of_one_edge(resolved, (double[]){0}, 10), i ? "lqr" : "mppi");
        kb_feedback_reset(&f, kb_random_seeded(1, 0));
        kb_feedback_control(&f, 0, 0.02, (double[]){-5, 4}, &control);
        cr_expect_eq(control, -1);
        kb_feedback_control(&f, 0, 0.02, (double[]){-5, -2}, &control);
        cr_expect_eq(control, 1);
        kb_feedback_free(&f);
    }
}

/* The least of (u - w)' H (u - w) over the box, by a grid. */
Test(lqr, gives_up_the_cheapest_part_of_a_correction_that_passes_a_limit)
{
    double curvature[] = {4, -3, -3, 4}, inputs[] = {2, 0.5}, least = INFINITY, best = NAN;
    const kb_lqr lqr = {.inputs = 2, .min = {-1, -1}, .max = {1, 1}, .curvatures = curvature};
    for (int i = 0; i < 201 * 201; i++) {
        const int row = i / 201, column = i % 201;
        const double a = row / 100.0 - 1 - 2, b = column / 100.0 - 1 - 0.5;
        const double cost = 4 * a * a - 6 * a * b + 4 * b * b;
        best = cost < least ? b + 0.5 : best;
        least = fmin(least, cost);
    }
    kb_lqr_limit(&lqr, 0, inputs);
    cr_expect_eq(inputs[0], 1);
    cr_expect_float_eq(inputs[1], best, 1e-9);
}
