#include "figures/pictures/scene.h"

#include "core/base/array.h"
#include "figures/pictures/plate.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Of a panel's axes, in inches. */
static const double tallest = 3.4, widest = 5.2, narrowest = 1.2, free_width = 4;

/* Each is a legend's entry and a block of data in scene.gp; its line style is its index plus 1. */
static const char *const layer_names[KB_LAYER_COUNT] = {
    [KB_LAYER_TREE] = "tree",   [KB_LAYER_OBSTACLES] = "obstacles",   [KB_LAYER_ROBOT] = "robot",
    [KB_LAYER_GOAL] = "goal",   [KB_LAYER_HIDDEN_PLAN] = "hidden",    [KB_LAYER_PLAN] = "plan",
    [KB_LAYER_START] = "start", [KB_LAYER_ALTERNATES] = "alternates",
};

static bool is_break(kb_point point)
{
    return !isfinite(point.x) || !isfinite(point.y);
}

void kb_strokes_add(kb_strokes *strokes, double x, double y)
{
    const kb_point point = {x, y};
    if (is_break(point) && (strokes->count == 0 || is_break(strokes->points[strokes->count - 1])))
        return;
    if (KB_RESERVE(strokes->points, strokes->capacity, strokes->count + 1))
        strokes->points[strokes->count++] = point;
    else
        strokes->failed = true;
}

void kb_strokes_end(kb_strokes *strokes)
{
    kb_strokes_add(strokes, NAN, NAN);
}

void kb_scene_panel_label(kb_scene_panel *panel, kb_point centre, const char *text)
{
    if (!KB_RESERVE(panel->labels, panel->label_capacity, panel->label_count + 1)) {
        panel->frame.failed = true;
        return;
    }
    kb_scene_label *label = &panel->labels[panel->label_count++];
    label->centre = centre;
    snprintf(label->text, sizeof label->text, "%s", text);
}

void kb_scene_panel_free(kb_scene_panel *panel)
{
    for (int layer = 0; layer < KB_LAYER_COUNT; layer++)
        free(panel->layers[layer].points);
    free(panel->backdrop.pixels);
    free(panel->frame.points);
    free(panel->labels);
    *panel = (kb_scene_panel){0};
}

static kb_range range_of(const kb_scene_axis *axis, kb_range geometry)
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

kb_panel kb_scene_lay_out(const kb_scene_panel *scene)
{
    kb_range x = kb_range_empty(), y = kb_range_empty();
    for (int layer = 0; layer < KB_LAYER_COUNT; layer++) {
        for (size_t i = 0; i < scene->layers[layer].count; i++) {
            kb_range_include(&x, scene->layers[layer].points[i].x);
            kb_range_include(&y, scene->layers[layer].points[i].y);
        }
    }
    kb_panel panel = {.width = free_width,
                      .height = tallest,
                      .title = scene->title,
                      .x_tics.hidden = scene->own_frame,
                      .y_tics.hidden = scene->own_frame,
                      .x_label = scene->x.label,
                      .y_label = scene->y.label,
                      .x = range_of(&scene->x, x),
                      .y = range_of(&scene->y, y)};
    if (scene->equal_aspect) {
        const double scale =
            fmin(widest / (panel.x.max - panel.x.min), tallest / (panel.y.max - panel.y.min));
        panel.width = fit_axis(&panel.x, scale);
        panel.height = fit_axis(&panel.y, scale);
    }
    return panel;
}

void kb_strokes_write(kb_text *script, const char *name, const kb_strokes *strokes)
{
    kb_text_printf(script, "$%s << END\n%s", name, strokes->count > 0 ? "" : "NaN NaN\n");
    for (size_t i = 0; i < strokes->count; i++) {
        if (is_break(strokes->points[i]))
            kb_text_append(script, "\n", 1);
        else
            kb_text_printf(script, "%.9g %.9g\n", strokes->points[i].x, strokes->points[i].y);
    }
    kb_text_printf(script, "END\n");
    script->failed |= strokes->failed;
}

static void place_backdrop(kb_text *script, const kb_scene_panel *panel)
{
    const kb_bitmap *bitmap = &panel->backdrop;
    kb_gnuplot_number(script, "pixel_columns", (double)bitmap->columns);
    if (bitmap->columns == 0)
        return;
    const double width = (panel->x.max - panel->x.min) / (double)bitmap->columns;
    const double height = (panel->y.max - panel->y.min) / (double)bitmap->rows;
    kb_gnuplot_number(script, "pixel_rows", (double)bitmap->rows);
    kb_gnuplot_number(script, "pixel_width", width);
    kb_gnuplot_number(script, "pixel_height", height);
    kb_gnuplot_number(script, "pixel_x", panel->x.min + width / 2);
    kb_gnuplot_number(script, "pixel_y", panel->y.min + height / 2);
}

static void add_frame(kb_text *script, const kb_scene_panel *panel)
{
    kb_gnuplot_number(script, "own_frame", panel->own_frame);
    kb_strokes_write(script, "frame", &panel->frame);
    for (size_t i = 0; i < panel->label_count; i++) {
        kb_gnuplot_text(script, "mark", panel->labels[i].text);
        kb_gnuplot_number(script, "mark_x", panel->labels[i].centre.x);
        kb_gnuplot_number(script, "mark_y", panel->labels[i].centre.y);
        kb_gnuplot_template(script, "scene_label.gp");
    }
}

size_t kb_scene_legend(const kb_scene_panel *panels, size_t panel_count, kb_legend_entry *legend)
{
    size_t count = 0;
    for (size_t layer = KB_LAYER_COUNT; layer-- > 0;) {
        bool used = false;
        for (size_t i = 0; i < panel_count; i++)
            used |= panels[i].layers[layer].count > 0;
        if (used)
            legend[count++] =
                (kb_legend_entry){layer_names[layer], layer + 1, layer == KB_LAYER_START};
    }
    return count;
}

void kb_scene_write(kb_text *script, const kb_scene_panel *scene, const kb_panel *place,
                    bool as_text)
{
    const kb_bitmap *backdrop = &scene->backdrop;
    kb_page_panel(script, place);
    for (int layer = 0; layer < KB_LAYER_COUNT; layer++)
        kb_strokes_write(script, layer_names[layer], &scene->layers[layer]);
    place_backdrop(script, scene);
    add_frame(script, scene);
    kb_gnuplot_template(script, as_text ? "scene_text.gp" : "scene.gp");
    if (backdrop->pixels && !as_text)
        kb_text_append(script, backdrop->pixels,
                       backdrop->columns * backdrop->rows * sizeof *backdrop->pixels);
    kb_gnuplot_template(script, "scene_end.gp");
}

kb_status kb_scene_draw(const char *title, const kb_scene_panel *panels, size_t panel_count,
                        kb_figure_format format, kb_text *image, kb_error *error)
{
    kb_plate plate = {0};
    for (; plate.scene_count < panel_count && plate.scene_count < KB_MAX_PLATE_SCENES;
         plate.scene_count++)
        plate.scenes[plate.scene_count] = panels[plate.scene_count];
    kb_text script = {0};
    kb_plate_write(&script, &plate, &(kb_look){format, .title = title}, 0);
    const kb_status status = kb_page_draw(&script, image, error);
    kb_text_free(&script);
    return status;
}
