/* Curves as planning goes on: a panel a problem, and a line with its band a planner. */
#include "figures/charts/chart.h"
#include "figures/families.h"
#include "results/statistics/quantity.h"

#include <math.h>
#include <stdlib.h>

/* One problem's series, and their curves. */
typedef struct problem_curves {
    const kb_figure *figure;
    kb_curve_kind kind;
    const kb_series *series;
    kb_trace *traces;
    size_t count;
} problem_curves;

/* Trees are sampled at even intervals; plans come in milliseconds and improve for seconds. */
static bool is_sampled(kb_curve_kind kind)
{
    return kind == KB_CURVE_NODES || kind == KB_CURVE_NODE_COST;
}

/* To the end of the longest curve, from 0 or from the decade of the first change. */
static kb_range effort_range(const problem_curves *problem, bool logarithmic)
{
    const double earliest = problem->figure->options->effort == KB_EFFORT_SECONDS ? 1e-6 : 1;
    kb_range range = kb_range_empty();
    for (size_t i = 0; i < problem->count; i++) {
        const kb_curve *curve = &problem->traces[i].curve;
        kb_range_include(&range, curve->end);
        for (size_t step = 1 + is_sampled(problem->kind); step < curve->count; step++) {
            if (isfinite(curve->steps[step].estimate.value))
                kb_range_include(&range, curve->steps[step].at);
        }
    }
    range.max = fmax(range.max > 0 ? range.max : 1, 10 * earliest);
    range.min = fmax(fmin(0.9 * range.min, range.max / 10), earliest);
    range.min = logarithmic ? pow(10, floor(log10(range.min) + 1e-9)) : 0;
    return range;
}

/* Every estimate, and each band as it ends. Earlier, a band may run off the panel. */
static kb_range value_range(const problem_curves *problem, kb_tics tics)
{
    kb_range range = kb_range_empty();
    for (size_t i = 0; i < problem->count; i++) {
        const kb_curve *curve = &problem->traces[i].curve;
        for (size_t step = 0; step < curve->count; step++) {
            const kb_estimate *at = &curve->steps[step].estimate;
            if (!isfinite(at->value))
                continue;
            kb_chart_include(&range, tics, at->value);
            if (step + 1 == curve->count) { /* the interval of a few runs' mean can be vast */
                kb_chart_include(&range, tics, fmax(at->low, isnan(at->low) ? NAN : at->value / 2));
                kb_chart_include(&range, tics, at->high <= 2 * at->value ? at->high : NAN);
            }
        }
    }
    return range;
}

static kb_quantity_label value_label(const problem_curves *problem)
{
    const kb_figure_options *options = problem->figure->options;
    const kb_series *series = problem->series;
    const char *statistic = options->mean ? "mean" : "median";
    if (problem->kind == KB_CURVE_SUCCESS)
        return (kb_quantity_label){"runs solved (%)"};
    if (problem->kind == KB_CURVE_NODES)
        return kb_label_quantity(statistic, "nodes", series);
    if (problem->kind == KB_CURVE_NODE_COST)
        return kb_label_quantity(statistic, "mean_node_cost", series);
    const bool relative = options->relative || kb_figure_family(problem->figure, series);
    if (problem->kind == KB_CURVE_SPREAD)
        return kb_label_quantity("s.d. of", relative ? "cost / best found" : "cost", series);
    return kb_label_quantity(options->mean ? "solved runs' mean" : statistic,
                             relative ? "cost / best found" : "cost", series);
}

static const char *why_empty(const problem_curves *problem)
{
    size_t runs = 0;
    for (size_t i = 0; i < problem->count; i++)
        runs += problem->series[i].run_count;
    if (runs == 0)
        return "no runs yet";
    if (problem->kind == KB_CURVE_SPREAD)
        return "fewer than two runs were solved";
    if (problem->kind != KB_CURVE_COST)
        return "not recorded";
    return problem->figure->options->mean ? "no run was solved" : "none solved over half its runs";
}

static void add_panel(kb_panel_grid *grid, const problem_curves *problem)
{
    static const char *const efforts[] = {[KB_EFFORT_SECONDS] = "planning time (s)",
                                          [KB_EFFORT_ITERATIONS] = "iterations",
                                          [KB_EFFORT_STEPS] = "integration steps"};
    const kb_figure_options *options = problem->figure->options;
    const kb_quantity_label label = value_label(problem);
    kb_panel panel = {.title = kb_figure_problem(problem->figure, problem->series),
                      .x_label = efforts[options->effort],
                      .y_label = label.text,
                      .x_tics.logarithmic =
                          kb_chart_is_log(options->x_scale, !is_sampled(problem->kind)),
                      .y_tics.logarithmic = kb_chart_is_log(options->y_scale, false)};
    const kb_range values = value_range(problem, panel.y_tics);
    panel.x = effort_range(problem, panel.x_tics.logarithmic);
    panel.y = problem->kind == KB_CURVE_SUCCESS ? (kb_range){-3, 103}
                                                : kb_chart_padded(values, panel.y_tics);
    panel.y_tics.hidden = values.min > values.max;
    panel.notice = panel.y_tics.hidden ? why_empty(problem) : NULL;
    kb_chart_panel(problem->figure, grid, &panel);
    kb_chart_traces(grid->script, &panel, problem->traces, problem->count);
}

static void show_as_percent(kb_curve *curve)
{
    for (size_t i = 0; i < curve->count; i++) {
        kb_estimate *at = &curve->steps[i].estimate;
        *at = (kb_estimate){100 * at->value, 100 * at->low, 100 * at->high};
    }
    if (curve->count > 1) /* before the first plans, bands would only pile up */
        curve->steps->estimate.low = NAN;
}

static kb_status load_trace(const problem_curves *problem, size_t index, kb_error *error)
{
    const kb_figure *figure = problem->figure;
    const kb_series *series = &problem->series[index];
    const kb_curve_options options = {problem->kind, figure->options->effort,
                                      .mean = figure->options->mean};
    const kb_curve_source source = {
        series, figure->options->relative ? kb_figure_best_cost(figure, series) : 1};
    kb_trace *trace = &problem->traces[index];
    *trace = (kb_trace){kb_chart_style(series), .slopes = is_sampled(problem->kind)};
    const kb_group *family = kb_figure_family(figure, series);
    KB_TRY(family ? kb_family_curve(figure->store, family, options, &trace->curve, error)
                  : kb_curve_load(figure->store, &source, 1, options, &trace->curve, error));
    if (problem->kind == KB_CURVE_SUCCESS)
        show_as_percent(&trace->curve);
    return KB_OK;
}

static kb_status load_and_add_panel(kb_panel_grid *grid, problem_curves problem, kb_error *error)
{
    problem.traces = calloc(problem.count, sizeof *problem.traces);
    if (!problem.traces)
        return kb_fail_memory(error);
    kb_status status = KB_OK;
    for (size_t i = 0; i < problem.count && status == KB_OK; i++)
        status = load_trace(&problem, i, error);
    if (status == KB_OK)
        add_panel(grid, &problem);
    for (size_t i = 0; i < problem.count; i++)
        kb_curve_free(&problem.traces[i].curve);
    free(problem.traces);
    return status;
}

static const char *band_label(const kb_figure *figure, kb_curve_kind kind)
{
    bool has_bands = kind == KB_CURVE_SUCCESS || figure->options->mean || figure->groups;
    for (size_t i = 0; i < figure->shown.count && !has_bands; i++)
        has_bands = kb_median_rank(figure->shown.items[i].run_count, KB_CONFIDENCE) > 0;
    return has_bands && kind != KB_CURVE_SPREAD ? "95% interval" : NULL;
}

static kb_status draw(const kb_figure *figure, kb_curve_kind kind, kb_drawing *drawing,
                      kb_error *error)
{
    kb_panel_grid grid = {&drawing->script, .panel_count = kb_figure_problem_count(figure)};
    kb_chart_begin(figure, &grid, band_label(figure, kind));
    for (size_t first = 0, count; first < figure->shown.count; first += count) {
        count = kb_series_of_problem(&figure->shown, first);
        KB_TRY(load_and_add_panel(
            &grid, (problem_curves){figure, kind, &figure->shown.items[first], NULL, count},
            error));
    }
    return kb_layout_finish(drawing, error);
}

static kb_status draw_success(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    return draw(figure, KB_CURVE_SUCCESS, drawing, error);
}

static kb_status draw_cost(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    return draw(figure, KB_CURVE_COST, drawing, error);
}

static kb_status draw_spread(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    return draw(figure, KB_CURVE_SPREAD, drawing, error);
}

static kb_status draw_nodes(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    return draw(figure, KB_CURVE_NODES, drawing, error);
}

static kb_status draw_node_cost(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    return draw(figure, KB_CURVE_NODE_COST, drawing, error);
}

KB_FIGURE_KIND(success) = {"success", "the share of runs that have a plan, over time",
                           "x x-scale x-range y-range by", .draw = draw_success};

KB_FIGURE_KIND(cost) = {"cost", "the cost of the best plan, over time",
                        "x x-scale y-scale x-range y-range mean relative by", .draw = draw_cost};

KB_FIGURE_KIND(spread) = {"spread", "the standard deviation of the solved runs' costs, over time",
                          "x x-scale y-scale x-range y-range relative by", .draw = draw_spread};

KB_FIGURE_KIND(nodes) = {"nodes", "the size of the tree, over time",
                         "x x-scale y-scale x-range y-range mean", .draw = draw_nodes};

KB_FIGURE_KIND(node_cost) = {"node-cost", "the mean cost of the tree's nodes, over time",
                             "x x-scale y-scale x-range y-range mean", .draw = draw_node_cost};
