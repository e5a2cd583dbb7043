/* A performance profile (Dolan and Moré, 2002): for each planner, the share of the problems on
 * which it is within some factor of the best of those shown. */
#include "core/base/sort.h"
#include "figures/charts/chart.h"
#include "results/statistics/quantity.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct profile {
    const kb_figure *figure;
    double *ratios;   /* one for each series shown */
    kb_trace *traces; /* one a planner */
    size_t trace_count;
} profile;

static kb_status rate_problem(profile *p, size_t first, size_t count, size_t *values,
                              kb_error *error)
{
    const kb_figure *figure = p->figure;
    double *ratios = &p->ratios[first], best = INFINITY;
    for (size_t i = 0; i < count; i++) {
        kb_sample sample = {0};
        const kb_status status = kb_sample_pool(figure->store, &figure->shown.items[first + i],
                                                kb_figure_quantity(figure), 1, &sample, error);
        const double value = kb_sample_estimate(&sample, figure->options->mean).value;
        ratios[i] = sample.is_share ? 1 / value : value; /* less is better */
        *values += sample.count;
        kb_sample_free(&sample);
        KB_TRY(status);
        if (value < 0)
            return kb_fail(error, KB_BAD_INPUT,
                           "a profile needs a quantity that is never negative");
        best = fmin(best, ratios[i]);
    }
    for (size_t i = 0; i < count; i++)
        ratios[i] = !isfinite(ratios[i]) ? INFINITY : ratios[i] == best ? 1 : ratios[i] / best;
    return KB_OK;
}

static int by_factor(const void *first, const void *second)
{
    const kb_curve_step *a = first, *b = second;
    return KB_ORDER(a->at, b->at);
}

/* Marks the planner's ratios as taken, with NaN. */
static kb_status trace_planner(profile *p, size_t first, size_t problems, kb_error *error)
{
    const kb_series_list *shown = &p->figure->shown;
    kb_trace *trace = &p->traces[p->trace_count++];
    kb_curve *curve = &trace->curve;
    *trace = (kb_trace){kb_chart_style(&shown->items[first]), .curve = {.count = 1, .end = NAN}};
    curve->steps = calloc(problems + 1, sizeof *curve->steps);
    if (!curve->steps)
        return kb_fail_memory(error);
    for (size_t i = first; i < shown->count; i++) {
        if (shown->items[i].planner_place == shown->items[first].planner_place) {
            curve->steps[curve->count++].at = p->ratios[i];
            p->ratios[i] = NAN;
        }
    }
    qsort(curve->steps, curve->count, sizeof *curve->steps, by_factor);
    for (size_t i = 0; i < curve->count; i++)
        curve->steps[i].estimate = (kb_estimate){100.0 * (double)i / (double)problems, NAN, NAN};
    return KB_OK;
}

static kb_status compute_and_draw(profile *p, kb_drawing *drawing, kb_error *error)
{
    const kb_figure *figure = p->figure;
    const kb_series_list *shown = &figure->shown;
    const size_t problems = kb_figure_problem_count(figure);
    size_t values = 0;
    for (size_t first = 0; first < shown->count; first += kb_series_of_problem(shown, first))
        KB_TRY(rate_problem(p, first, kb_series_of_problem(shown, first), &values, error));
    if (values == 0)
        return kb_fail_quantity(figure->store, kb_figure_quantity(figure), error);
    kb_range factors = {1, 1.01};
    for (size_t i = 0; i < shown->count; i++)
        kb_range_include(&factors, p->ratios[i]);
    for (size_t i = 0; i < shown->count; i++) {
        if (!isnan(p->ratios[i]))
            KB_TRY(trace_planner(p, i, problems, error));
    }

    const kb_quantity_label name =
        kb_name_quantity(kb_figure_quantity(figure), figure->options->mean);
    char x_label[sizeof name.text + 32], y_label[64];
    snprintf(x_label, sizeof x_label, "%s: factor from the best", name.text);
    snprintf(y_label, sizeof y_label, "problems (%% of %zu)", problems);
    const kb_tics tics = {.logarithmic =
                              kb_chart_is_log(figure->options->x_scale, factors.max > 10)};
    kb_panel panel = {.x_label = x_label,
                      .y_label = y_label,
                      .x = {1, kb_chart_padded(factors, tics).max},
                      .y = {-3, 103},
                      .x_tics = tics};
    kb_panel_grid grid = {&drawing->script, .panel_count = 1};
    kb_chart_begin(figure, &grid, NULL);
    kb_chart_panel(figure, &grid, &panel);
    kb_chart_traces(&drawing->script, &panel, p->traces, p->trace_count);
    return kb_layout_finish(drawing, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    profile p = {figure, calloc(figure->shown.count, sizeof *p.ratios),
                 .traces = calloc(figure->shown.count, sizeof *p.traces)};
    const kb_status status =
        p.ratios && p.traces ? compute_and_draw(&p, drawing, error) : kb_fail_memory(error);
    for (size_t i = 0; i < p.trace_count; i++)
        kb_curve_free(&p.traces[i].curve);
    free(p.traces);
    free(p.ratios);
    return status;
}

KB_FIGURE_KIND(profile) = {"profile", "a performance profile across the problems",
                           "quantity mean x-scale x-range y-range", .draw = draw};
