#include "figures/charts/chart.h"

#include <math.h>
#include <stdlib.h>

/* Steps nearer to each other than this, in inches, are drawn as the last of them. */
static const double finest_step = 0.012;

size_t kb_chart_style(const kb_series *series)
{
    return series->planner_place % KB_PLANNER_STYLES + 1;
}

void kb_chart_begin(const kb_figure *figure, kb_panel_grid *grid, const char *band)
{
    const kb_series *end = figure->shown.items + figure->shown.count;
    size_t places = 0, count = 0;
    for (const kb_series *series = figure->shown.items; series < end; series++) {
        if (kb_figure_planner_order(figure, series) >= places)
            places = kb_figure_planner_order(figure, series) + 1;
    }
    kb_legend_entry *legend = calloc(places + 1, sizeof *legend);
    if (legend) {
        for (const kb_series *series = figure->shown.items; series < end; series++)
            legend[kb_figure_planner_order(figure, series)] = (kb_legend_entry){
                kb_figure_planner(figure, series), .style = kb_chart_style(series)};
        legend[places] = (kb_legend_entry){band, .style = KB_BAND_STYLE};
        for (size_t i = 0; i <= places; i++) {
            if (legend[i].label)
                legend[count++] = legend[i];
        }
    }
    kb_panel_grid_begin(grid, &figure->options->look, "curve_styles.gp", legend, count);
    grid->script->failed |= !legend;
    free(legend);
}

bool kb_chart_is_log(kb_scale chosen, bool by_default)
{
    return chosen == KB_SCALE_DEFAULT ? by_default : chosen == KB_SCALE_LOG;
}

void kb_chart_include(kb_range *range, kb_tics tics, double value)
{
    if (!tics.logarithmic || value > 0)
        kb_range_include(range, value);
}

kb_range kb_chart_padded(kb_range range, kb_tics tics)
{
    return tics.logarithmic ? kb_range_padded_log(range) : kb_range_padded(range);
}

/* A range that reaches 0 has no logarithms. */
static void impose(kb_range chosen, kb_range *range, kb_tics *tics)
{
    if (chosen.min < chosen.max) {
        *range = chosen;
        tics->logarithmic &= chosen.min > 0;
    }
}

void kb_chart_panel(const kb_figure *figure, kb_panel_grid *grid, kb_panel *panel)
{
    impose(figure->options->x_range, &panel->x, &panel->x_tics);
    impose(figure->options->y_range, &panel->y, &panel->y_tics);
    kb_panel_grid_next(grid, panel);
}

static double clamp(double value, kb_range range)
{
    return fmin(fmax(value, range.min), range.max);
}

static double inches_along(const kb_panel *panel, double x)
{
    const kb_range range = panel->x;
    x = clamp(x, range);
    return panel->width * (panel->x_tics.logarithmic
                               ? log(x / range.min) / log(range.max / range.min)
                               : (x - range.min) / (range.max - range.min));
}

void kb_chart_corner(kb_text *script, const kb_panel *panel, double x, kb_estimate at)
{
    if (isnan(at.low))
        at.low = at.high = at.value;
    const double lower_bound = panel->y_tics.logarithmic ? panel->y.min / 2 : -INFINITY;
    kb_text_printf(script, "%.7g %.7g %.7g %.7g\n", clamp(x, panel->x), fmax(at.value, lower_bound),
                   clamp(at.low, panel->y), clamp(at.high, panel->y));
}

static void add_trace(kb_text *script, const kb_panel *panel, const kb_trace *trace)
{
    const kb_curve *curve = &trace->curve;
    const kb_curve_step *held = NULL, *end = curve->steps + curve->count;
    double last_drawn = -INFINITY;
    for (const kb_curve_step *step = curve->steps; step < end && step->at <= panel->x.max; step++) {
        const bool more = step + 1 < end && step[1].at <= panel->x.max;
        if (!isfinite(step->estimate.value) ||
            (more && (step[1].at <= panel->x.min ||
                      inches_along(panel, step[1].at) < last_drawn + finest_step)))
            continue;
        if (held && !trace->slopes)
            kb_chart_corner(script, panel, step->at, held->estimate);
        kb_chart_corner(script, panel, step->at, step->estimate);
        last_drawn = inches_along(panel, step->at);
        held = step;
    }
    if (held)
        kb_chart_corner(script, panel,
                        isnan(curve->end) ? panel->x.max : fmax(curve->end, held->at),
                        held->estimate);
    kb_text_printf(script, "%s\n\n", held ? "" : "NaN NaN NaN NaN\n");
}

void kb_chart_traces(kb_text *script, const kb_panel *panel, const kb_trace *traces, size_t count)
{
    kb_text_printf(script, "$curves << END\n");
    for (size_t i = 0; i < count; i++)
        add_trace(script, panel, &traces[i]);
    kb_text_printf(script, "END\narray styles[%zu]\n", count);
    for (size_t i = 0; i < count; i++)
        kb_text_printf(script, "styles[%zu] = %zu\n", i + 1, traces[i].style);
    kb_gnuplot_template(script, "curves.gp");
}
