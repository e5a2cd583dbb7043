#include "figures/scenes/view_rows.h"

#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static const char *svg_of(kb_view *panels, size_t count)
{
    kb_view_rows rows = {.view_count = count};
    memcpy(rows.views, panels, count * sizeof *panels);
    kb_drawing drawing = {0};
    assert_succeeds(kb_view_rows_draw(&rows, &(kb_look){.title = AWKWARD_NAME}, &drawing, &error));
    const char *svg = formatted("%s", drawing.image.data);
    kb_drawing_free(&drawing);
    for (size_t i = 0; i < count; i++)
        kb_view_free(&panels[i]);
    return svg;
}

/* Of the line from (1, 1) to (2, 2), as drawn. */
static double slope(bool equal_aspect)
{
    kb_view panel = {.x = {"x", 0, 40}, .y = {"y", 0, 4}, .equal_aspect = equal_aspect};
    kb_strokes_add(&panel.layers[KB_LAYER_PLAN], 1, 1);
    kb_strokes_add(&panel.layers[KB_LAYER_PLAN], 2, 2);
    const char *line = strstr(strstr(svg_of(&panel, 1), "gnuplot_plot_6b"), "d='M");
    char *at = strchr(line, 'M');
    double ends[4];
    for (int i = 0; i < 4; i++)
        ends[i] = strtod(at + strcspn(at, "0123456789"), &at);
    return (ends[1] - ends[3]) / (ends[2] - ends[0]);
}

Test(view, equal_aspect_keeps_angles)
{
    cr_assert_float_eq(slope(true), 1, 0.02);
    cr_assert_gt(slope(false), 5);
}

Test(view, shows_each_panel_and_only_the_layers_in_use)
{
    kb_view panels[] = {{"top", {"x (m)"}, {"y (m)"}, true}, {"side", {"x (m)"}, {"z (m)"}}};
    for (int i = 0; i < 2; i++) {
        kb_strokes *obstacles = &panels[0].layers[KB_LAYER_OBSTACLES];
        kb_strokes_add(obstacles, 2 * i, 0);
        kb_strokes_add(obstacles, 2 * i + 1, 0);
        kb_strokes_add(obstacles, 2 * i, 1);
        kb_strokes_end(obstacles);
        kb_strokes_end(obstacles);
    }
    kb_strokes_add(&panels[1].layers[KB_LAYER_START], 5, 5);

    const char *svg = svg_of(panels, 2);
    const char *texts[] = {"top", "side", "y (m)", "z (m)", "obstacles", "start", NULL};
    for (const char **text = texts; *text; text++)
        assert_contains(svg, formatted(">%s<", *text));
    assert_contains(svg, ">a_b^2 \"x\" `id` &lt;b>é&lt;/b> 50% =1+1<");
    cr_assert_null(strstr(svg, ">tree<"));

    int triangles = 0;
    for (const char *at = strstr(svg, "gnuplot_plot_2"); (at = strstr(at + 1, "<polygon"));)
        triangles++;
    cr_assert_eq(triangles, 2);
}
