#include "core/search/metric.h"

#include <criterion/criterion.h>

/* x, heading, then an attitude. */
static kb_space mixed_space(void)
{
    kb_space space = {0};
    kb_space_add(&space, "x", "m", -1, 1, 2);
    kb_space_add_angle(&space, "heading", 0.5);
    kb_space_add_attitude(&space, 3);
    return space;
}

static const double rest[] = {0, 0, 1, 0, 0, 0};

Test(metric, weights_multiply_the_differences)
{
    const kb_space space = mixed_space();
    const kb_metric metric = kb_metric_weighted(&space, NULL);
    const double moved[] = {1, 2, cos(0.25), 0, sin(0.25), 0};
    cr_assert_float_eq(kb_metric_distance(&metric, rest, moved), sqrt(4 + 1 + 2.25), 1e-14);
}

Test(metric, angles_differ_the_short_way_round)
{
    const kb_space space = mixed_space();
    const kb_metric metric = kb_metric_weighted(&space, NULL);
    const double a[] = {0, 3, 1, 0, 0, 0}, b[] = {0, -3, 1, 0, 0, 0};
    cr_assert_float_eq(kb_metric_distance(&metric, a, b), KB_PI - 3, 1e-14);
}

Test(metric, opposite_quaternions_are_one_attitude)
{
    const kb_space space = mixed_space();
    const kb_metric metric = kb_metric_weighted(&space, NULL);
    cr_assert_eq(kb_metric_distance(&metric, rest, (double[]){0, 0, -1, 0, 0, 0}), 0);
    cr_assert_float_eq(kb_metric_distance(&metric, rest, (double[]){0, 0, 0, 1, 0, 0}), 3 * KB_PI,
                       1e-14);
}

Test(metric, a_weight_of_zero_leaves_a_coordinate_out)
{
    const kb_space space = mixed_space();
    const double turned[] = {0, 1, 0, 0, 0, 1};
    const kb_metric position = kb_metric_weighted(&space, (double[]){1, 0, 0, 1, 1, 1});
    cr_assert_eq(kb_metric_distance(&position, rest, turned), 0);
    cr_assert(kb_metric_alike(&position, rest, turned));

    const kb_metric attitude = kb_metric_weighted(&space, (double[]){0, 0, 1, 0, 0, 0});
    cr_assert_not(kb_metric_alike(&attitude, (double[]){0, 0, 0, 0, 1, 0}, turned));
}

/* As the comments of kb_key_map define it. */
static double key_distance(const kb_key_map *map, const kb_probe *probe, const float *key)
{
    double sum = 0, direct = 0, opposed = 0;
    for (size_t axis = 0; axis < map->size; axis++) {
        const double square = pow(key[axis] - probe->key[axis], 2);
        const double mirrored = pow(key[axis] - probe->image[axis], 2);
        if (axis < map->attitude_end) {
            direct += square;
            opposed += mirrored;
        } else {
            sum += axis < map->straight_end ? square : fmin(square, mirrored);
        }
    }
    const double chord = fmin(direct, opposed);
    return sqrt(sum + chord * KB_ARC(fmin(map->curvature * chord, KB_MAX_BEND)));
}

Test(metric, keys_bound_the_distance_closely_from_below)
{
    const kb_space space = mixed_space();
    const kb_metric metric = kb_metric_weighted(&space, NULL);
    const kb_key_map map = kb_key_map_of(&metric, rest);
    kb_random random = kb_random_seeded(3, 0);
    for (int i = 0; i < 2000; i++) {
        double a[6], b[6];
        float key[KB_MAX_COORDINATES];
        kb_probe probe;
        kb_space_sample(&space, &random, a);
        kb_space_sample(&space, &random, b);
        kb_probe_of(&map, a, &probe);
        kb_key_of(&map, b, key);
        const double distance = kb_metric_distance(&metric, a, b);
        const double bound = key_distance(&map, &probe, key);
        cr_assert(bound <= kb_probe_reach(&probe, distance) && bound > 0.998 * distance,
                  "%g bounds %g", bound, distance);
    }
}
