#include "core/geometry/terrain.h"

#include "core/base/random.h"
#include "core/geometry/relief.h"
#include "support/extremes.h"

#include <criterion/criterion.h>

Test(terrain, a_cell_is_cut_from_south_west_to_north_east)
{
    float heights[] = {0, 0, 0, 8};
    const kb_terrain terrain = {2, 2, {10, 20}, {2, 4}, heights};
    cr_assert_eq(kb_terrain_height(&terrain, 11, 22), 4); /* the other diagonal gives 0 */
    cr_assert_eq(kb_terrain_height(&terrain, 11.5, 21), 2);
    cr_assert_eq(kb_terrain_height(&terrain, 10.5, 23), 2);
    cr_assert_eq(kb_terrain_height(&terrain, 99, 99), 8);
}

Test(terrain, heights_lie_on_the_triangles_that_engines_mesh)
{
    float heights[12];
    kb_random random = kb_random_seeded(1, 0);
    for (size_t i = 0; i < 12; i++)
        heights[i] = (float)kb_random_between(&random, -5, 5);
    const kb_terrain terrain = {4, 3, {-1, 7}, {0.5, 2}, heights};
    for (size_t i = 0; i < 12; i++) {
        static const double weights[3] = {0.2, 0.3, 0.5};
        size_t corners[3];
        double v[3][3], inside[3] = {0};
        kb_terrain_triangle(&terrain, i / 2 % 3, i / 6, i % 2, corners);
        for (size_t k = 0; k < 3; k++) {
            kb_terrain_vertex(&terrain, corners[k], v[k]);
            for (size_t axis = 0; axis < 3; axis++)
                inside[axis] += weights[k] * v[k][axis];
        }
        cr_assert_float_eq(kb_terrain_height(&terrain, inside[0], inside[1]), inside[2], 1e-12);
        cr_assert_gt((v[1][0] - v[0][0]) * (v[2][1] - v[0][1]),
                     (v[2][0] - v[0][0]) * (v[1][1] - v[0][1]));
    }
}

Test(terrain, an_unknown_sample_makes_holes_of_its_cells_until_it_is_filled)
{
    float heights[25];
    for (size_t i = 0; i < 25; i++)
        heights[i] = (float)(100 + i);
    heights[6] = NAN;
    kb_terrain terrain = {5, 5, {0, 0}, {1, 1}, heights};
    kb_terrain_measure(&terrain);
    cr_assert(terrain.lowest == 100 && terrain.highest == 124 && terrain.unknown_count == 1);
    cr_assert(isnan(kb_terrain_height(&terrain, 1.9, 0.1)));
    cr_assert_eq(kb_terrain_hole_distance(&terrain, 0.5, 1.5, 9), 0);
    cr_assert_float_eq(kb_terrain_hole_distance(&terrain, 2.6, 2.8, 9), 1, 1e-12);
    cr_assert_eq(kb_terrain_hole_distance(&terrain, 2.6, 2.8, 0.5), 0.5);

    cr_assert(kb_terrain_fill(&terrain));
    cr_assert(heights[6] == 106 && terrain.unknown_count == 0);
}

Test(terrain, filling_reaches_every_sample_from_a_single_known_one)
{
    float heights[63];
    for (size_t i = 0; i < 63; i++)
        heights[i] = i == 40 ? 1500 : NAN;
    kb_terrain terrain = {9, 7, {0, 0}, {1, 1}, heights};
    kb_terrain_measure(&terrain);
    cr_assert(kb_terrain_fill(&terrain));
    cr_assert(terrain.lowest == 1500 && terrain.highest == 1500 && terrain.unknown_count == 0);
}

Test(relief, noise_is_smooth_centred_and_within_its_amplitude)
{
    const kb_perlin noise = {7, 2, 5, 1, 0.5}, other = {8, 2, 5, 1, 0.5};
    kb_random random = kb_random_seeded(2, 0);
    double sum = 0, most = 0, product = 0;
    for (int i = 0; i < 20000; i++) {
        const double x = kb_random_between(&random, -500, 500),
                     y = kb_random_between(&random, -500, 500);
        const double height = kb_perlin_height(&noise, x, y);
        cr_assert_float_eq(kb_perlin_height(&noise, x + 0.01, y + 0.01), height, 0.03);
        sum += height;
        most = greater(most, fabs(height));
        product += height * kb_perlin_height(&other, x, y);
    }
    cr_assert(most <= 2 && most > 1.6);
    cr_assert(fabs(sum) / 20000 < 0.03 && fabs(product) / 20000 < 0.03);
}

/* Stored problems name their terrain by its seed. */
Test(relief, a_seed_keeps_its_noise_to_the_bit)
{
    const double height = kb_perlin_height(&(kb_perlin){1, 2, 16, 3, 0.5}, 3.25, -7.5);
    cr_assert_eq(height, -0x1.119366ffe0982p-1, "%a", height);
}

Test(relief, a_crater_has_its_depth_its_rim_and_its_stated_slope)
{
    const kb_crater crater = {{3, 4}, 8, 3, 1};
    cr_assert_eq(kb_crater_height(&crater, 3, 4), -3);
    cr_assert_eq(kb_crater_height(&crater, 3, 12), 1);
    cr_assert_eq(kb_crater_height(&crater, -9, 4), 0);
    cr_assert_float_eq((kb_crater_height(&crater, 7.001, 4) - kb_crater_height(&crater, 6.999, 4)) /
                           0.002,
                       0.75, 1e-6);
}
