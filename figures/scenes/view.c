#include "figures/scenes/view.h"

#include "core/base/array.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Of a panel's axes, in inches. */
static const double tallest = 3.4, widest = 5.2, narrowest = 1.2, free_width = 4;

/* Each is a legend's entry and a block of data in view.gp; its line style is its index plus 1. */
static const char *const layer_names[KB_LAYER_OVERLAYS] = {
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

void kb_view_add_patch(kb_view *view, const kb_point *corners, size_t count, unsigned fill,
                       unsigned border)
{
    if (!KB_RESERVE(view->patches, view->patch_capacity, view->patch_count + 1)) {
        view->corners.failed = true;
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (isfinite(corners[i].x + corners[i].y))
            kb_strokes_add(&view->corners, corners[i].x, corners[i].y);
    }
    view->patches[view->patch_count++] = (kb_patch){view->corners.count, fill, border};
}

void kb_view_keep_patches(kb_view *view, size_t count)
{
    view->patch_count = count < view->patch_count ? count : view->patch_count;
    view->corners.count = view->patch_count > 0 ? view->patches[view->patch_count - 1].end : 0;
}

void kb_view_free(kb_view *view)
{
    free(view->patches);
    free(view->corners.points);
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
    for (int layer = 0; layer <= KB_LAYER_COUNT; layer++) {
        const kb_strokes *strokes = layer < KB_LAYER_COUNT ? &view->layers[layer] : &view->corners;
        for (size_t i = 0; i < strokes->count; i++) {
            kb_range_include(&x, strokes->points[i].x);
            kb_range_include(&y, strokes->points[i].y);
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

static void add_labels(kb_text *script, const kb_view *view)
{
    for (size_t i = 0; i < view->label_count; i++) {
        kb_gnuplot_text(script, "mark", view->labels[i].text);
        kb_gnuplot_number(script, "mark_x", view->labels[i].centre.x);
        kb_gnuplot_number(script, "mark_y", view->labels[i].centre.y);
        kb_gnuplot_template(script, "view_label.gp");
    }
}

static void add_patches(kb_text *script, const kb_view *view)
{
    for (size_t i = 0, first = 0; i < view->patch_count; first = view->patches[i++].end) {
        const kb_patch *patch = &view->patches[i];
        if (patch->end < first + 4)
            continue;
        kb_text_printf(script, "set object %zu polygon", i + 1);
        for (size_t k = first; k < patch->end; k++)
            kb_text_printf(script, " %s %.9g,%.9g", k == first ? "from" : "to",
                           view->corners.points[k].x, view->corners.points[k].y);
        kb_text_printf(script, " front fc rgb \"#%06X\" fs solid border rgb \"#%06X\" lw 0.35\n",
                       patch->fill, patch->border);
    }
    script->failed |= view->corners.failed;
}

/* As the blocks $overlay_a, $overlay_b and so on. Gives how many planners they are of. */
static size_t add_overlays(kb_text *script, const kb_view *view)
{
    size_t count = KB_MAX_OVERLAYS;
    while (count > 0 && view->layers[kb_overlay_layer(count - 1)].count == 0 &&
           view->layers[kb_overlay_layer(count - 1) - 1].count == 0)
        count--;
    for (size_t i = 0; i < 2 * count; i++) {
        char name[16];
        snprintf(name, sizeof name, "%s_%c", i % 2 ? "overlay" : "hidden", (int)('a' + i / 2));
        kb_strokes_write(script, name, &view->layers[KB_LAYER_OVERLAYS + i]);
    }
    return count;
}

size_t kb_view_legend(const kb_view *views, size_t view_count, kb_legend_entry *legend)
{
    size_t count = 0;
    for (size_t layer = KB_LAYER_OVERLAYS; layer-- > 0;) {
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
    for (int layer = 0; layer < KB_LAYER_OVERLAYS; layer++)
        kb_strokes_write(script, layer_names[layer], &view->layers[layer]);
    kb_gnuplot_integer(script, "overlays", add_overlays(script, view));
    kb_gnuplot_integer(script, "obstacle_look", view->obstacles);
    kb_gnuplot_integer(script, "patches_on_top", view->patches_on_top);
    if (!as_text)
        add_patches(script, view);
    place_backdrop(script, view);
    kb_gnuplot_number(script, "own_frame", view->own_frame);
    kb_strokes_write(script, "frame", &view->frame);
    add_labels(script, view);
    kb_gnuplot_template(script, as_text ? "view_text.gp" : "view.gp");
    if (backdrop->pixels && !as_text)
        kb_text_append(script, backdrop->pixels,
                       backdrop->columns * backdrop->rows * sizeof *backdrop->pixels);
    if (!as_text)
        kb_gnuplot_template(script, "view_lines.gp");
    kb_gnuplot_template(script, "view_end.gp");
}
