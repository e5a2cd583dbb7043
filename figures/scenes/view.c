#include "figures/scenes/view.h"

#include "core/base/array.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Of a panel's axes, in inches. */
static const double tallest = 3.4, widest = 5.2, narrowest = 1.2, free_width = 4;

/* Each is a legend's entry and a block of data in view.gp; its line style is its index plus 1. */
static const char *const layer_names[KB_LAYER_COUNT] = {
    [KB_LAYER_TREE] = "tree",
    [KB_LAYER_OBSTACLES] = "obstacles",
    [KB_LAYER_ROBOT] = "robot",
    [KB_LAYER_GOAL] = "goal",
    [KB_LAYER_HIDDEN_PLAN] = "hidden",
    [KB_LAYER_PLAN] = "plan",
    [KB_LAYER_START] = "start",
    [KB_LAYER_ALTERNATES] = "alternates",
    [KB_LAYER_TRACKS] = "tracks",
    [KB_LAYER_MOVING] = "moving",
    [KB_LAYER_VIA] = "via",
};

void kb_view_add_label(kb_view *view, kb_point centre, const char *text)
{
    if (!KB_RESERVE(view->labels, view->label_capacity, view->label_count + 1)) {
        view->frame.failed = true;
        return;
    }
    kb_view_label *label = &view->labels[view->label_count++];
    label->centre = centre;
    snprintf(label->text, sizeof label->text, "%s", text);
}

void kb_view_free(kb_view *view)
{
    for (int layer = 0; layer < KB_LAYER_COUNT; layer++)
        free(view->layers[layer].points);
    free(view->backdrop.pixels);
    free(view->frame.points);
    free(view->labels);
    *view = (kb_view){0};
}

static kb_range range_of(const kb_view_axis *axis, kb_range geometry)
{
    if (isfinite(axis->min) && isfinite(axis->max) && axis->min < axis->max)
        return (kb_range){axis->min, axis->max};
    return kb_range_padded(geometry);
}

/* The length of an axis at that scale. One that would be too short to read shows more instead. */
static double fit_axis(kb_range *range, double inches_per_unit)
{
    const double length = (range->max - range->min) * inches_per_unit;
    const double extra = fmax(0, narrowest - length) / inches_per_unit / 2;
    *range = (kb_range){range->min - extra, range->max + extra};
    return fmax(length, narrowest);
}

kb_panel kb_view_lay_out(const kb_view *view)
{
    kb_range x = kb_range_empty(), y = kb_range_empty();
    for (int layer = 0; layer < KB_LAYER_COUNT; layer++) {
        for (size_t i = 0; i < view->layers[layer].count; i++) {
            kb_range_include(&x, view->layers[layer].points[i].x);
            kb_range_include(&y, view->layers[layer].points[i].y);
        }
    }
    kb_panel panel = {.width = free_width,
                      .height = tallest,
                      .title = view->title,
                      .x_tics.hidden = view->own_frame,
                      .y_tics.hidden = view->own_frame,
                      .x_label = view->x.label,
                      .y_label = view->y.label,
                      .x = range_of(&view->x, x),
                      .y = range_of(&view->y, y)};
    if (view->equal_aspect) {
        const double scale =
            fmin(widest / (panel.x.max - panel.x.min), tallest / (panel.y.max - panel.y.min));
        panel.width = fit_axis(&panel.x, scale);
        panel.height = fit_axis(&panel.y, scale);
    }
    return panel;
}

static void place_backdrop(kb_text *script, const kb_view *view)
{
    const kb_bitmap *bitmap = &view->backdrop;
    kb_gnuplot_number(script, "pixel_columns", (double)bitmap->columns);
    if (bitmap->columns == 0)
        return;
    const double width = (view->x.max - view->x.min) / (double)bitmap->columns;
    const double height = (view->y.max - view->y.min) / (double)bitmap->rows;
    kb_gnuplot_number(script, "pixel_rows", (double)bitmap->rows);
    kb_gnuplot_number(script, "pixel_width", width);
    kb_gnuplot_number(script, "pixel_height", height);
    kb_gnuplot_number(script, "pixel_x", view->x.min + width / 2);
    kb_gnuplot_number(script, "pixel_y", view->y.min + height / 2);
}

static void add_frame(kb_text *script, const kb_view *view)
{
    kb_gnuplot_number(script, "own_frame", view->own_frame);
    kb_strokes_write(script, "frame", &view->frame);
    for (size_t i = 0; i < view->label_count; i++) {
        kb_gnuplot_text(script, "mark", view->labels[i].text);
        kb_gnuplot_number(script, "mark_x", view->labels[i].centre.x);
        kb_gnuplot_number(script, "mark_y", view->labels[i].centre.y);
        kb_gnuplot_template(script, "view_label.gp");
    }
}

size_t kb_view_legend(const kb_view *views, size_t view_count, kb_legend_entry *legend)
{
    size_t count = 0;
    for (size_t layer = KB_LAYER_COUNT; layer-- > 0;) {
        bool used = false;
        for (size_t i = 0; i < view_count; i++)
            used |= views[i].layers[layer].count > 0;
        if (used)
            legend[count++] =
                (kb_legend_entry){layer_names[layer], layer + 1, layer == KB_LAYER_START};
    }
    return count;
}

void kb_view_write(kb_text *script, const kb_view *view, const kb_panel *place, bool as_text)
{
    const kb_bitmap *backdrop = &view->backdrop;
    kb_layout_panel(script, place);
    for (int layer = 0; layer < KB_LAYER_COUNT; layer++)
        kb_strokes_write(script, layer_names[layer], &view->layers[layer]);
    place_backdrop(script, view);
    add_frame(script, view);
    kb_gnuplot_template(script, as_text ? "view_text.gp" : "view.gp");
    if (backdrop->pixels && !as_text)
        kb_text_append(script, backdrop->pixels,
                       backdrop->columns * backdrop->rows * sizeof *backdrop->pixels);
    kb_gnuplot_template(script, "view_end.gp");
}
