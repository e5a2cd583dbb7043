/* A figure of equal panels in a grid, of the size that was asked for. */
#ifndef KB_FIGURES_GNUPLOT_PANEL_GRID_H
#define KB_FIGURES_GNUPLOT_PANEL_GRID_H

#include "figures/gnuplot/layout.h"

/* As in curve_styles.gp. */
enum { KB_PLANNER_STYLES = 35, KB_BAND_STYLE = KB_PLANNER_STYLES + 1 };

/* Fill in the first group, and begin. */
typedef struct kb_panel_grid {
    kb_text *script;
    size_t panel_count;
    double aspect;      /* of the axes, height over width; 0 for that of a chart */
    double height;      /* of the axes, in inches, in place of an aspect; or 0 */
    bool keeps_aspect;  /* even in a figure of a given height */
    double left, right; /* inches beside each panel, beyond the usual: for names, or a colour bar */
    double last_right;  /* inches after the last column */

    size_t columns, next;
    double cell_width, cell_height, axes_width, axes_height;
} kb_panel_grid;

/* Writes the top of the script. `styles` is a template, which defines those of the legend. */
void kb_panel_grid_begin(kb_panel_grid *grid, const kb_look *look, const char *styles,
                         const kb_legend_entry *legend, size_t legend_count);

/* Sets up the axes of the next panel, whose place and size it fills in. End with kb_layout_finish.
 */
void kb_panel_grid_next(kb_panel_grid *grid, kb_panel *panel);

#endif
