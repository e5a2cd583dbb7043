#include "core/search/space.h"

#include <criterion/criterion.h>

Test(space, attitudes_differ_by_their_angle_of_rotation)
{
    const double level[4] = {1, 0, 0, 0};
    for (int i = 0; i <= 62; i++) {
        const double angle = 0.1 * i, half = sin(angle / 2);
        const double turned[4] = {cos(angle / 2), 0.6 * half, 0, 0.8 * half};
        cr_assert_float_eq(kb_attitude_angle(level, turned), fmin(angle, 2 * M_PI - angle), 1e-14);
    }
}

/* Over all rotations the angle has the density (1 − cos θ)/π, and so the mean π/2 + 2/π. */
Test(space, samples_are_uniform_over_bounds_and_rotations)
{
    enum { SAMPLES = 100000 };
    kb_space space = {0};
    kb_space_add(&space, "x", "m", 2, 6, 1);
    kb_space_add_attitude(&space, 1);
    kb_random random = kb_random_seeded(3, 0);
    double point[5], mean = 0, squares = 0, angles = 0;
    int outside = 0;
    for (int i = 0; i < SAMPLES; i++) {
        kb_space_sample(&space, &random, point);
        outside += kb_space_violation(&space, point) >= 0;
        mean += point[0] / SAMPLES;
        squares += (point[0] - 4) * (point[0] - 4) / SAMPLES;
        angles += kb_attitude_angle(point + 1, (double[]){1, 0, 0, 0}) / SAMPLES;
    }
    cr_assert_eq(outside, 0);
    cr_assert_float_eq(mean, 4, 0.02);
    cr_assert_float_eq(squares, 16.0 / 12, 0.02);
    cr_assert_float_eq(angles, M_PI / 2 + 2 / M_PI, 0.01);
}

/* Stored seeds mean the same runs in every release only while these hold. */
Test(space, the_generator_is_xoshiro256_plus_plus)
{
    kb_random random = {{1, 2, 3, 4}};
    cr_assert_eq(kb_random_bits(&random), 41943041);
    cr_assert_eq(kb_random_bits(&random), 58720359);
    cr_assert_eq(kb_random_bits(&random), 3588806011781223);
}

Test(space, a_bound_is_inside_and_what_is_not_a_number_is_outside)
{
    kb_space space = {0};
    kb_space_add(&space, "x", "m", 2, 6, 1);
    kb_space_add_angle(&space, "heading", 1);
    cr_assert_eq(kb_space_violation(&space, (double[]){6, 100}), -1);
    cr_assert_eq(kb_space_violation(&space, (double[]){6.001, 0}), 0);
    cr_assert_eq(kb_space_violation(&space, (double[]){NAN, 0}), 0);
    cr_assert_eq(kb_space_violation(&space, (double[]){2, NAN}), 1);
    cr_assert_eq(kb_space_violation(&space, (double[]){2, INFINITY}), 1);
}
