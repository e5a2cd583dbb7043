/* A result against two swept parameters: a panel for each problem and planner that has both. */
#include "figures/charts/chart.h"
#include "figures/charts/swept.h"
#include "figures/scenes/field.h"
#include "results/statistics/quantity.h"

#include <math.h>

static bool share_a_panel(const kb_swept *swept, const kb_swept_point *a, const kb_swept_point *b)
{
    return kb_swept_varies(swept, a) && kb_swept_varies(swept, b) &&
           strcmp(a->problem, b->problem) == 0 && strcmp(a->planner, b->planner) == 0;
}

static bool opens_a_panel(const kb_swept *swept, const kb_swept_point *point)
{
    for (const kb_swept_point *earlier = point; earlier-- > swept->points;) {
        if (share_a_panel(swept, earlier, point))
            return false;
    }
    return kb_swept_varies(swept, point);
}

/* The panels of one problem share their colours. */
static kb_range colour_range(const kb_figure *figure, const kb_swept *swept, const char *problem)
{
    kb_range range = figure->options->colour_range;
    if (range.min < range.max)
        return range;
    range = kb_range_empty();
    for (const kb_swept_point *point = swept->points; point < swept->points + swept->count;
         point++) {
        if (kb_swept_varies(swept, point) && strcmp(point->problem, problem) == 0)
            kb_range_include(&range, point->estimate.value);
    }
    return range.min < range.max ? range : kb_range_padded(range);
}

static void add_cell(kb_text *script, const kb_swept *swept, const kb_swept_point *point,
                     kb_range colours)
{
    const double value = point->estimate.value;
    kb_text_printf(script, "%zu %zu ", kb_swept_place(&swept->axes[0], point->texts[0]),
                   kb_swept_place(&swept->axes[1], point->texts[1]));
    if (!isfinite(value)) {
        kb_text_printf(script, "NaN %s 0\n", isnan(value) ? "-" : "unsolved");
        return;
    }
    kb_text_printf(script, "%.7g ", value);
    kb_axis_number(script, value, 3, fabs(value) >= 1000);
    kb_text_printf(script, " %d\n", value < colours.min + 0.6 * (colours.max - colours.min));
}

static void add_panel(kb_panel_grid *grid, const kb_figure *figure, const kb_swept *swept,
                      const kb_swept_point *first)
{
    const kb_figure_options *options = figure->options;
    const kb_swept_axis *x = &swept->axes[0], *y = &swept->axes[1];
    kb_text *script = grid->script, title = {0};
    kb_text_printf(&title, "%s on %s", kb_title_of(&options->planner_titles, first->planner),
                   kb_title_of(&options->problem_titles, first->problem));
    kb_panel panel = {.title = title.data,
                      .x_label = x->key,
                      .y_label = y->key,
                      .x = {-0.5, (double)x->count - 0.5},
                      .y = {-0.5, (double)y->count - 0.5},
                      .x_tics = {.names = x->texts, .name_count = x->count},
                      .y_tics = {.names = y->texts, .name_count = y->count}};
    kb_panel_grid_next(grid, &panel);
    script->failed |= title.failed;
    kb_text_free(&title);

    const kb_range colours = colour_range(figure, swept, first->problem);
    const kb_quantity_label label =
        kb_label_estimate(kb_figure_quantity(figure), options->mean, first->series);
    kb_axis_write(script, "cb", colours, (kb_tics){0}, panel.height / 0.3);
    if (!kb_figure_is_text(options->look.format))
        kb_colour_bar_write(script, label.text, panel.height);
    kb_gnuplot_number(
        script, "cell_points",
        fmin(7, fmin(14 * panel.width / (double)x->count, 50 * panel.height / (double)y->count)));
    kb_text_printf(script, "$cells << END\n");
    for (const kb_swept_point *point = first; point < swept->points + swept->count; point++) {
        if (share_a_panel(swept, first, point))
            add_cell(script, swept, point, colours);
    }
    kb_text_printf(script, "END\n");
    kb_gnuplot_template(script, "heat_map.gp");
}

kb_status kb_heat_map_draw(const kb_figure *figure, const kb_swept *swept, kb_drawing *drawing,
                           kb_error *error)
{
    kb_panel_grid grid = {&drawing->script, .aspect = 0.8, .right = KB_COLOUR_BAR_ROOM + 0.12};
    for (size_t i = 0; i < swept->count; i++)
        grid.panel_count += opens_a_panel(swept, &swept->points[i]);
    kb_panel_grid_begin(&grid, &figure->options->look, "field_styles.gp", NULL, 0);
    for (size_t i = 0; i < swept->count; i++) {
        if (opens_a_panel(swept, &swept->points[i]))
            add_panel(&grid, figure, swept, &swept->points[i]);
    }
    return kb_layout_finish(drawing, error);
}
