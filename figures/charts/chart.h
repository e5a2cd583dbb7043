/* What charts share: a style a planner, the legend, and curves. */
#ifndef KB_FIGURES_CHARTS_CHART_H
#define KB_FIGURES_CHARTS_CHART_H

#include "figures/figure.h"
#include "figures/gnuplot/panel_grid.h"

/* The line style of a series' planner, which no filter or order changes. */
size_t kb_chart_style(const kb_series *series);

/* Begins a grid whose legend has every planner shown and then, unless that is NULL, a band. */
void kb_chart_begin(const kb_figure *figure, kb_panel_grid *grid, const char *band);

/* Whether an axis is logarithmic. */
bool kb_chart_is_log(kb_scale chosen, bool by_default);

/* Widens a range to a value, if the axis can show that. */
void kb_chart_include(kb_range *range, kb_tics tics, double value);

/* With margins that suit the axis. */
kb_range kb_chart_padded(kb_range range, kb_tics tics);

/* kb_panel_grid_next, with any ranges that the options set in place of the panel's. */
void kb_chart_panel(const kb_figure *figure, kb_panel_grid *grid, kb_panel *panel);

/* A line of data: x, the estimate, and its interval, which is cut at the panel's edge since gnuplot
 * cannot draw up to an infinity. */
void kb_chart_corner(kb_text *script, const kb_panel *panel, double x, kb_estimate at);

typedef struct kb_trace {
    size_t style;
    kb_curve curve;
    bool slopes; /* joins its steps with straight lines */
} kb_trace;

/* Draws curves with their bands in the panel that was just set up, with at most a few hundred
 * corners each. */
void kb_chart_traces(kb_text *script, const kb_panel *panel, const kb_trace *traces, size_t count);

#endif
