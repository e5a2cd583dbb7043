#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const kb_metric *metric_of(const char *problem)
{
    return &test_problem(problem)->problem.metric;
}

Test(metrics, manhattan_sums_the_weighted_differences_the_short_way_round)
{
    const kb_metric *metric =
        metric_of("{use: pendulum-swingup, metric: {name: manhattan, weights: [2, 0.5]}}");
    cr_assert_float_eq(kb_metric_distance(metric, (double[]){3, 1}, (double[]){-3, -2}),
                       2 * (2 * M_PI - 6) + 1.5, 1e-14);
}

/* The tip's bearing and reach from its coordinates, a moment after the state. */
static void locate_tip(const double *x, double lower, double moment, double *bearing, double *reach)
{
    const double first = x[0] + moment * x[2], second = first + x[1] + moment * x[3];
    const double right = sin(first) + lower * sin(second), down = cos(first) + lower * cos(second);
    *bearing = atan2(right, down);
    *reach = hypot(right, down);
}

static double tip_rate(const double *x, double lower)
{
    double before, after, reach;
    locate_tip(x, lower, -1e-6, &before, &reach);
    locate_tip(x, lower, 1e-6, &after, &reach);
    return remainder(after - before, 2 * M_PI) / 2e-6;
}

Test(metrics, the_end_effectors_follows_the_acrobots_tip)
{
    for (int halves = 1; halves <= 3; halves++) {
        const double lower = halves / 2.0;
        const kb_problem *problem =
            &test_problem(
                 formatted("{use: acrobot-obstacles, world: null, parameters: {length2: %g}}",
                           lower))
                 ->problem;
        kb_random random = kb_random_seeded(1, 0);
        for (int i = 0; i < 100; i++) {
            double a[4], b[4], bearings[2], reaches[2];
            kb_space_sample(&problem->states, &random, a);
            kb_space_sample(&problem->states, &random, b);
            locate_tip(a, lower, 0, &bearings[0], &reaches[0]);
            locate_tip(b, lower, 0, &bearings[1], &reaches[1]);
            const double expected = fabs(remainder(bearings[0] - bearings[1], 2 * M_PI)) +
                                    fabs(reaches[0] - reaches[1]) +
                                    fabs(tip_rate(a, lower) - tip_rate(b, lower));
            cr_assert_float_eq(kb_metric_distance(&problem->metric, a, b), expected, 1e-5);
        }
    }
}

Test(metrics, the_end_effectors_is_finite_with_the_tip_on_the_shoulder)
{
    const double folded[] = {0, M_PI, 0, 6}, hanging[4] = {0};
    cr_assert_leq(kb_metric_distance(metric_of("acrobot-obstacles"), folded, hanging), M_PI + 5);
}

Test(metrics, travel_time_is_distance_over_mean_speed_and_finite_at_rest)
{
    const kb_metric *metric = metric_of("sparse-rrt-car");
    const double reversing[] = {1, 1, 2, -0.5, 0.3}, driving[] = {4, 5, 0, 2, 0};
    cr_assert_float_eq(kb_metric_distance(metric, reversing, driving), 5 / 1.25, 1e-14);
    cr_assert_float_eq(kb_metric_distance(metric, (double[5]){0}, (double[5]){3, 4}), 5 / 0.1,
                       1e-12);
}
