#include "figures/scenes/shading.h"

#include "core/base/trig.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* A ridge 4 m high along y = 5, on ground 10 m square, with a hole in its north-east corner. */
static float heights[] = {0, 0, 0, 4, 4, 4, 0, 0, NAN};
static const kb_terrain ridge = {3, 3, {0, 0}, {5, 5}, heights, 0, 4, 1};
static const kb_world world = {.dimensions = 3, .max = {10, 10, 9}, .terrain = &ridge};

static kb_canvas draw_ridge(double elevation)
{
    const kb_view_axis axis = {NULL, 0, 10};
    const kb_shading shading = kb_shading_make(&world, kb_range_empty());
    kb_canvas canvas;
    kb_error error;
    cr_assert_eq(
        kb_canvas_create(&canvas, kb_camera_make(0, elevation, 1), &axis, &axis, 200, 200, &error),
        KB_OK);
    kb_shade_ground(&shading, &canvas);
    return canvas;
}

Test(render, a_ridge_hides_what_is_under_the_line_of_sight)
{
    /* At y = 9 the line over the crest is at 4 - 4 tan(20 degrees) = 2.54. */
    kb_canvas canvas = draw_ridge(20 * KB_PI / 180);
    cr_assert(kb_canvas_hides(&canvas, (double[]){2, 9, 2.4}));
    cr_assert_not(kb_canvas_hides(&canvas, (double[]){2, 9, 2.7}));
    cr_assert_not(kb_canvas_hides(&canvas, (double[]){2, 2.5, 2})); /* on the near slope */
    kb_canvas_free(&canvas);
}

Test(render, from_above_the_north_slope_is_lit_and_a_hole_is_white)
{
    kb_canvas canvas = draw_ridge(KB_PI / 2);
    kb_bitmap bitmap;
    kb_error error;
    cr_assert_eq(kb_canvas_to_bitmap(&canvas, &bitmap, &error), KB_OK);
    cr_assert_gt(bitmap.pixels[196 * 200 + 5][0], bitmap.pixels[3 * 200 + 5][0]);
    cr_assert_arr_eq(bitmap.pixels[150 * 200 + 150], "\xff\xff\xff", 3);
    cr_assert_lt(bitmap.pixels[50 * 200 + 150][2], 230);
    free(bitmap.pixels);
    kb_canvas_free(&canvas);
}
