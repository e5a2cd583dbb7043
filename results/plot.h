/* Curves over time: a panel a problem, and a line with its band a planner. */
#ifndef KB_RESULTS_PLOT_H
#define KB_RESULTS_PLOT_H

#include "results/curve.h"
#include "results/figure.h"

/* Appends the figure of a list that is not empty to `image`, which the caller frees even on
 * failure. */
kb_status kb_plot_curves(kb_store *store, const kb_series_list *list, kb_curve_kind kind,
                         kb_figure_format format, kb_text *image, kb_error *error);

#endif
