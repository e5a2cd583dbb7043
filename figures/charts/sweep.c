/* A result against one swept parameter: a panel a problem, and a line a planner. */
#include "figures/charts/chart.h"
#include "figures/charts/swept.h"
#include "results/statistics/quantity.h"

#include <math.h>

typedef struct lines {
    const kb_figure *figure;
    kb_swept *swept;
    const kb_swept_point **problems, **planners; /* the first point of each */
    size_t problem_count, planner_count;
    kb_legend_entry *legend;
} lines;

static bool is_on(const kb_swept_point *point, const char *problem, const char *planner)
{
    return (!problem || strcmp(point->problem, problem) == 0) &&
           (!planner || strcmp(point->planner, planner) == 0);
}

static bool is_among(const kb_swept_point **firsts, size_t count, const char *problem,
                     const char *planner)
{
    for (size_t i = 0; i < count; i++) {
        if (is_on(firsts[i], problem, planner))
            return true;
    }
    return false;
}

static void list_lines(lines *l)
{
    const kb_swept_point *points = l->swept->points, *end = points + l->swept->count;
    for (const kb_swept_point *point = points; point < end; point++) {
        if (point->texts[0] && !is_among(l->problems, l->problem_count, point->problem, NULL))
            l->problems[l->problem_count++] = point;
        if (is_among(l->planners, l->planner_count, NULL, point->planner))
            continue;
        l->legend[l->planner_count] =
            (kb_legend_entry){kb_title_of(&l->figure->options->planner_titles, point->planner),
                              .style = kb_swept_style(l->figure, l->swept, point)};
        l->planners[l->planner_count++] = point;
    }
}

static void add_point(kb_text *script, const kb_panel *panel, double x, kb_estimate at)
{
    if (isfinite(at.value))
        kb_chart_corner(script, panel, x, at);
    else
        kb_text_printf(script, "%.7g NaN NaN NaN\n", x);
}

/* Returns whether the planner is level: it has one result, for any value of the parameter. */
static bool add_line(kb_text *script, const lines *l, const kb_panel *panel, const char *problem,
                     const char *planner)
{
    const kb_swept_axis *axis = l->swept->axes;
    const kb_swept_point *points = l->swept->points, *end = points + l->swept->count;
    bool is_level = false;
    kb_text_printf(script, "NaN NaN NaN NaN\n");
    for (size_t place = 0; place < axis->count && !is_level; place++) {
        for (const kb_swept_point *point = points; point < end && !is_level; point++) {
            if (!is_on(point, problem, planner))
                continue;
            is_level = !point->texts[0];
            if (is_level) {
                add_point(script, panel, panel->x.min, point->estimate);
                add_point(script, panel, panel->x.max, point->estimate);
            } else if (strcmp(point->texts[0], axis->texts[place]) == 0) {
                add_point(script, panel, axis->is_numeric ? axis->numbers[place] : (double)place,
                          point->estimate);
            }
        }
    }
    kb_text_printf(script, "\n\n");
    return is_level;
}

static void set_x_axis(const lines *l, kb_panel *panel)
{
    const kb_swept_axis *axis = l->swept->axes;
    const kb_range values = {axis->numbers[0], axis->numbers[axis->count - 1]};
    panel->x_label = axis->key;
    if (!axis->is_numeric) {
        panel->x = (kb_range){-0.5, (double)axis->count - 0.5};
        panel->x_tics = (kb_tics){.names = axis->texts, .name_count = axis->count};
        return;
    }
    /* Values that double, or so, crowd into the lower part of their range. */
    const bool crowded = axis->numbers[(axis->count - 1) / 2] < values.max / 3;
    panel->x_tics.logarithmic =
        values.min > 0 && kb_chart_is_log(l->figure->options->x_scale, axis->count > 2 && crowded);
    panel->x = kb_chart_padded(values, panel->x_tics);
}

static void add_panel(kb_panel_grid *grid, const lines *l, const kb_swept_point *first)
{
    const kb_figure_options *options = l->figure->options;
    const kb_quantity_label label =
        kb_label_estimate(kb_figure_quantity(l->figure), options->mean, first->series);
    kb_panel panel = {.title = kb_title_of(&options->problem_titles, first->problem),
                      .y_label = label.text,
                      .y_tics.logarithmic = kb_chart_is_log(options->y_scale, false)};
    kb_range values = kb_range_empty();
    for (size_t i = 0; i < l->swept->count; i++) {
        const kb_swept_point *point = &l->swept->points[i];
        if (is_on(point, first->problem, NULL) && isfinite(point->estimate.value)) {
            kb_chart_include(&values, panel.y_tics, point->estimate.value);
            kb_chart_include(&values, panel.y_tics, point->estimate.low);
            kb_chart_include(&values, panel.y_tics, point->estimate.high);
        }
    }
    set_x_axis(l, &panel);
    panel.y = kb_chart_padded(values, panel.y_tics);
    panel.y_tics.hidden = values.min > values.max;
    panel.notice = panel.y_tics.hidden ? "too few runs were solved" : NULL;
    kb_chart_panel(l->figure, grid, &panel);

    kb_text *script = grid->script, arrays = {0};
    kb_text_printf(&arrays, "array styles[%zu]\narray level[|styles|]\n", l->planner_count);
    kb_text_printf(script, "$points << END\n");
    for (size_t i = 0; i < l->planner_count; i++)
        kb_text_printf(&arrays, "styles[%zu] = %zu; level[%zu] = %d\n", i + 1, l->legend[i].style,
                       i + 1, add_line(script, l, &panel, first->problem, l->planners[i]->planner));
    kb_text_printf(script, "END\n%s", kb_text_string(&arrays));
    kb_gnuplot_template(script, "sweep.gp");
    script->failed |= arrays.failed;
    kb_text_free(&arrays);
}

static kb_status draw_lines(const kb_figure *figure, kb_swept *swept, kb_drawing *drawing,
                            kb_error *error)
{
    lines l = {figure, swept,
               kb_document_allocate(&swept->memory, swept->count, sizeof *l.problems),
               kb_document_allocate(&swept->memory, swept->count, sizeof *l.planners),
               .legend = kb_document_allocate(&swept->memory, swept->count + 1, sizeof *l.legend)};
    if (!l.problems || !l.planners || !l.legend)
        return kb_fail_memory(error);
    list_lines(&l);
    l.legend[l.planner_count] = (kb_legend_entry){"95% interval", .style = KB_BAND_STYLE};
    kb_panel_grid grid = {&drawing->script, .panel_count = l.problem_count};
    kb_panel_grid_begin(&grid, &figure->options->look, "curve_styles.gp", l.legend,
                        l.planner_count + 1);
    for (size_t i = 0; i < l.problem_count; i++)
        add_panel(&grid, &l, l.problems[i]);
    return kb_layout_finish(drawing, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    kb_swept swept;
    kb_status status = kb_swept_load(figure, &swept, error);
    if (status == KB_OK)
        status = swept.axis_count == 1 ? draw_lines(figure, &swept, drawing, error)
                                       : kb_heat_map_draw(figure, &swept, drawing, error);
    kb_document_free(&swept.memory);
    return status;
}

KB_FIGURE_KIND(sweep) = {"sweep", "a result against a swept parameter; a heat map for two",
                         "parameter quantity mean x-scale y-scale x-range y-range colour-range",
                         .draw = draw};
