#include "figures/scenes/field.h"

#include "core/base/array.h"
#include "figures/gnuplot/panel_grid.h"

#include <math.h>
#include <stdlib.h>

/* In the order of their styles in field_styles.gp. */
static const struct {
    kb_layer layer;
    const char *name;
} overlays[] = {{KB_LAYER_OBSTACLES, "obstacles"},
                {KB_LAYER_GOAL, "goal"},
                {KB_LAYER_PLAN, "plan"},
                {KB_LAYER_START, "start"}};

static double span(const kb_view_axis *axis)
{
    return axis->max - axis->min;
}

static double aspect_of(const kb_view *view)
{
    return view->equal_aspect ? span(&view->y) / span(&view->x) : 0.8;
}

kb_status kb_field_create(kb_field *field, const kb_view *view, size_t resolution, kb_error *error)
{
    *field = (kb_field){.view = view};
    const double width = span(&view->x), height = span(&view->y);
    if (!(isfinite(width) && isfinite(height) && width > 0 && height > 0))
        return kb_fail(error, KB_BAD_INPUT, "cannot colour a plane that has no bounds");
    const double aspect = aspect_of(view);
    field->columns = (size_t)fmax(2, round((double)resolution * fmin(1, 1 / aspect)));
    field->rows = (size_t)fmax(2, round((double)resolution * fmin(1, aspect)));
    field->values = calloc(field->columns * field->rows, sizeof *field->values);
    if (!field->values)
        return kb_fail_memory(error);
    for (size_t i = 0; i < field->columns * field->rows; i++)
        field->values[i] = NAN;
    return KB_OK;
}

void kb_field_free(kb_field *field)
{
    free(field->values);
    *field = (kb_field){0};
}

static kb_point cell_size(const kb_field *field)
{
    return (kb_point){span(&field->view->x) / (double)field->columns,
                      span(&field->view->y) / (double)field->rows};
}

kb_point kb_field_point(const kb_field *field, size_t index)
{
    const size_t column = index % field->columns, row = index / field->columns;
    return (kb_point){field->view->x.min + ((double)column + 0.5) * cell_size(field).x,
                      field->view->y.min + ((double)row + 0.5) * cell_size(field).y};
}

double *kb_field_at(const kb_field *field, kb_point point)
{
    const double column = (point.x - field->view->x.min) / cell_size(field).x;
    const double row = (point.y - field->view->y.min) / cell_size(field).y;
    if (!(column >= 0 && column < (double)field->columns && row >= 0 && row < (double)field->rows))
        return NULL;
    return &field->values[(size_t)row * field->columns + (size_t)column];
}

void kb_colour_bar_write(kb_text *script, const char *label, double height)
{
    kb_layout_label(script, "bar_label", label, height + 2 * KB_PANEL_ABOVE);
    kb_gnuplot_template(script, "colour_bar.gp");
}

static kb_range range_of_values(const kb_field *fields, size_t count, bool logarithmic)
{
    kb_range range = kb_range_empty();
    for (const kb_field *field = fields; field < fields + count; field++) {
        for (size_t i = 0; i < field->columns * field->rows; i++) {
            if (!logarithmic || field->values[i] > 0)
                kb_range_include(&range, field->values[i]);
        }
    }
    if (range.min < range.max)
        return range;
    return logarithmic ? kb_range_padded_log(range) : kb_range_padded(range);
}

static void add_cells(kb_text *script, const kb_field *field)
{
    kb_gnuplot_number(script, "x_first", kb_field_point(field, 0).x);
    kb_gnuplot_number(script, "y_first", kb_field_point(field, 0).y);
    kb_gnuplot_number(script, "x_step", cell_size(field).x);
    kb_gnuplot_number(script, "y_step", cell_size(field).y);
    kb_text_printf(script, "$field << END\n");
    for (size_t i = 0; i < field->columns * field->rows; i++) {
        const char end = (i + 1) % field->columns == 0 ? '\n' : ' ';
        if (isfinite(field->values[i]))
            kb_text_printf(script, "%.5g%c", field->values[i], end);
        else
            kb_text_printf(script, "NaN%c", end);
    }
    kb_text_printf(script, "END\n");
}

kb_status kb_field_draw(const kb_field *fields, size_t count, kb_colour_bar bar,
                        const kb_look *look, kb_drawing *drawing, kb_error *error)
{
    kb_legend_entry legend[KB_COUNT(overlays)];
    size_t entries = 0;
    for (size_t i = KB_COUNT(overlays); i-- > 0;) {
        if (fields->view->layers[overlays[i].layer].count > 0)
            legend[entries++] = (kb_legend_entry){overlays[i].name, i + 1,
                                                  .is_mark = overlays[i].layer == KB_LAYER_START};
    }
    if (!(bar.range.min < bar.range.max))
        bar.range = range_of_values(fields, count, bar.logarithmic);

    const bool is_text = kb_figure_is_text(look->format);
    kb_text *script = &drawing->script;
    kb_panel_grid grid = {script, count, aspect_of(fields->view),
                          .keeps_aspect = fields->view->equal_aspect,
                          .last_right = KB_COLOUR_BAR_ROOM};
    kb_panel_grid_begin(&grid, look, "field_styles.gp", legend, is_text ? 0 : entries);
    kb_gnuplot_text(script, "bar_label", bar.label);
    kb_gnuplot_number(script, "least", bar.range.min);
    kb_gnuplot_number(script, "most", bar.range.max);
    kb_gnuplot_integer(script, "is_log", bar.logarithmic);
    for (size_t i = 0; i < count; i++) {
        const kb_view *view = fields[i].view;
        kb_panel panel = {.title = fields[i].title,
                          .x_label = view->x.label,
                          .y_label = view->y.label,
                          .x = {view->x.min, view->x.max},
                          .y = {view->y.min, view->y.max}};
        kb_panel_grid_next(&grid, &panel);
        kb_axis_write(script, "cb", bar.range, (kb_tics){.logarithmic = bar.logarithmic},
                      panel.height / 0.3);
        if ((i + 1) % grid.columns == 0 && !is_text)
            kb_colour_bar_write(script, bar.label, panel.height);
        add_cells(script, &fields[i]);
        for (size_t k = 0; k < KB_COUNT(overlays); k++)
            kb_strokes_write(script, overlays[k].name, &view->layers[overlays[k].layer]);
        kb_gnuplot_template(script, is_text ? "field_text.gp" : "field.gp");
    }
    return kb_layout_finish(drawing, error);
}
