/* How a quantity is spread over the runs: a panel a problem, and a named row a planner. */
#include "figures/charts/chart.h"
#include "figures/families.h"
#include "results/statistics/quantity.h"

#include <math.h>
#include <stdlib.h>

enum { MINIMUM, LOWER, MEDIAN, UPPER, MAXIMUM, MARK_COUNT };

static const double row_height = 0.36, text_row_height = 0.55; /* inches */

typedef struct quartiles {
    double marks[MARK_COUNT]; /* NaN without runs */
    double min_positive, max_finite;
    size_t count, unsolved;
} quartiles;

typedef struct spread {
    const kb_figure *figure;
    const char *quantity;
    kb_tics tics;
    quartiles *boxes; /* one for each series shown */
} spread;

static kb_status add_series(const spread *s, const kb_series *series, kb_sample *sample,
                            kb_error *error)
{
    const double unit = s->figure->options->relative ? kb_figure_best_cost(s->figure, series) : 1;
    return kb_sample_pool(s->figure->store, series, s->quantity,
                          isfinite(unit) && unit > 0 ? 1 / unit : 1, sample, error);
}

static kb_status load_box(const spread *s, const kb_series *series, quartiles *out, kb_error *error)
{
    const kb_group *family = kb_figure_family(s->figure, series);
    kb_sample sample = {0};
    kb_status status = KB_OK;
    for (size_t i = 0; status == KB_OK && i < (family ? family->member_count : 1); i++)
        status = add_series(s, family ? family->members[i].series : series, &sample, error);
    *out = (quartiles){.min_positive = NAN, .max_finite = NAN, .count = sample.count};
    for (int i = 0; i < MARK_COUNT; i++)
        out->marks[i] = sample.count > 0 ? kb_quantile(sample.values, sample.count, i / 4.0) : NAN;
    for (size_t i = 0; i < sample.count; i++) {
        if (sample.values[i] > 0 && isnan(out->min_positive))
            out->min_positive = sample.values[i];
        if (isfinite(sample.values[i]))
            out->max_finite = sample.values[i];
        else
            out->unsolved++;
    }
    kb_sample_free(&sample);
    return status;
}

static void add_name(kb_text *script, const kb_panel *panel, const char *name, const quartiles *b)
{
    kb_text label = {0};
    kb_text_printf(&label, "%s%s", name, b->count == 0 ? " (no values)" : "");
    if (b->unsolved > 0)
        kb_text_printf(&label, " (%zu of %zu unsolved)", b->unsolved, b->count);
    kb_layout_label(script, "row_name", kb_text_string(&label), panel->width);
    kb_gnuplot_template(script, "box_name.gp");
    script->failed |= label.failed;
    kb_text_free(&label);
}

/* What is infinite goes just past the edge, so that a box stays open there. */
static void add_box(kb_text *script, const kb_panel *panel, const quartiles *b, size_t style)
{
    const kb_range room = kb_chart_padded(panel->x, panel->x_tics);
    for (int i = 0; i < MARK_COUNT; i++)
        kb_text_printf(script, "%.7g ", fmax(fmin(b->marks[i], room.max), room.min));
    kb_text_printf(script, "%zu\n", style);
}

static void add_panel(kb_panel_grid *grid, const spread *s, size_t first, size_t count)
{
    const kb_series *series = &s->figure->shown.items[first];
    const quartiles *boxes = &s->boxes[first];
    kb_range range = kb_range_empty();
    for (size_t i = 0; i < count; i++) {
        kb_chart_include(&range, s->tics, boxes[i].marks[MINIMUM]);
        kb_chart_include(&range, s->tics, boxes[i].min_positive);
        kb_chart_include(&range, s->tics, boxes[i].max_finite);
    }
    const kb_quantity_label label = kb_label_quantity(
        "", s->figure->options->relative ? "cost / best found" : s->quantity, series);
    kb_panel panel = {.title = kb_figure_problem(s->figure, series),
                      .x_label = label.text,
                      .x = kb_chart_padded(range, s->tics),
                      .y = {0, (double)count},
                      .x_tics = {s->tics.logarithmic, .hidden = range.min > range.max},
                      .y_tics.hidden = true};
    kb_chart_panel(s->figure, grid, &panel);

    kb_text_printf(grid->script, "array names[%zu]\n", count);
    for (size_t i = 0; i < count; i++) {
        kb_gnuplot_integer(grid->script, "row", count - i);
        add_name(grid->script, &panel, kb_figure_planner(s->figure, &series[i]), &boxes[i]);
    }
    kb_text_printf(grid->script, "$boxes << END\n");
    for (size_t i = count; i-- > 0;)
        add_box(grid->script, &panel, &boxes[i], kb_chart_style(&series[i]));
    kb_text_printf(grid->script, "END\n");
    kb_gnuplot_template(grid->script, "boxes.gp");
}

static kb_status load_and_draw(spread *s, kb_drawing *drawing, kb_error *error)
{
    const kb_series_list *shown = &s->figure->shown;
    size_t values = 0, max_rows = 0;
    for (size_t i = 0; i < shown->count; i++) {
        KB_TRY(load_box(s, &shown->items[i], &s->boxes[i], error));
        values += s->boxes[i].count;
        if (kb_series_of_problem(shown, i) > max_rows)
            max_rows = kb_series_of_problem(shown, i);
    }
    if (values == 0)
        return kb_fail_quantity(s->figure->store, s->quantity, error);

    const kb_legend_entry note = {"least, quartiles and most", .style = KB_BAND_STYLE};
    kb_panel_grid grid = {
        &drawing->script, kb_figure_problem_count(s->figure), .left = -0.4,
        .height =
            (kb_figure_is_text(s->figure->options->look.format) ? text_row_height : row_height) *
            (double)max_rows};
    kb_panel_grid_begin(&grid, &s->figure->options->look, "curve_styles.gp", &note, 1);
    for (size_t first = 0; first < shown->count; first += kb_series_of_problem(shown, first))
        add_panel(&grid, s, first, kb_series_of_problem(shown, first));
    return kb_layout_finish(drawing, error);
}

static kb_status draw(const kb_figure *figure, const char *quantity, bool logarithmic,
                      kb_drawing *drawing, kb_error *error)
{
    spread s = {figure,
                quantity,
                {.logarithmic = kb_chart_is_log(figure->options->x_scale, logarithmic)},
                calloc(figure->shown.count, sizeof *s.boxes)};
    const kb_status status = s.boxes ? load_and_draw(&s, drawing, error) : kb_fail_memory(error);
    free(s.boxes);
    return status;
}

static kb_status draw_box(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    if (figure->options->relative && strcmp(kb_figure_quantity(figure), "cost") != 0)
        return kb_fail(error, KB_BAD_INPUT, "only the cost can be relative to the best found");
    return draw(figure, kb_figure_quantity(figure), false, drawing, error);
}

static kb_status draw_first(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    static const char *const quantities[] = {[KB_EFFORT_SECONDS] = "first_seconds",
                                             [KB_EFFORT_ITERATIONS] = "first_iterations",
                                             [KB_EFFORT_STEPS] = "first_steps"};
    return draw(figure, quantities[figure->options->effort], true, drawing, error);
}

KB_FIGURE_KIND(box) = {"box", "box plots of any column of runs, or any measurement",
                       "quantity relative by x-scale x-range", .draw = draw_box};

KB_FIGURE_KIND(first) = {"first", "box plots of the time to the first plan", "x x-scale x-range",
                         .draw = draw_first};
