/* The layout that all figures share: a heading, panels, and one legend below them. Lengths are in
 * inches, so that a figure looks the same in every format. */
#ifndef KB_FIGURES_GNUPLOT_LAYOUT_H
#define KB_FIGURES_GNUPLOT_LAYOUT_H

#include "figures/gnuplot/axis.h"
#include "figures/gnuplot/gnuplot.h"

/* The room that a panel's labels take around its axes. */
#define KB_PANEL_LEFT 0.62
#define KB_PANEL_RIGHT 0.18
#define KB_PANEL_ABOVE 0.3
#define KB_PANEL_BELOW 0.48

typedef struct kb_legend_entry {
    const char *label;
    size_t style; /* a line style that the layout's `styles` define */
    bool is_mark; /* shown as a point, not a line */
} kb_legend_entry;

typedef struct kb_layout {
    kb_figure_format format;
    const char *heading;  /* or NULL */
    double width, height; /* of the panels together; the layout adds what else it needs */
    const char *styles;   /* a template */
    const kb_legend_entry *legend;
    size_t legend_count;
    double printed_width; /* to which the whole is scaled, text and all; or 0 */
    size_t frame;         /* of an animation, from 0 */
} kb_layout;

typedef struct kb_panel {
    double left, top;     /* of its labels' room, from the corner of the panels together */
    double width, height; /* of its axes */
    const char *title, *x_label, *y_label;
    kb_range x, y;
    kb_tics x_tics, y_tics;
    const char *notice; /* shown in the middle; or NULL */
} kb_panel;

/* The height that the heading and the legend add to that of the panels. */
double kb_layout_overhead(const kb_layout *layout);

void kb_layout_begin(kb_text *script, const kb_layout *layout);

/* Sets a variable to a label, and VARIABLE_scale to the scale at which that fits its room. */
void kb_layout_label(kb_text *script, const char *variable, const char *text, double room);

/* Sets up the axes, for a template that plots once. */
void kb_layout_panel(kb_text *script, const kb_panel *panel);

/* Ends the drawing's script and runs it. */
kb_status kb_layout_finish(kb_drawing *drawing, kb_error *error);

#endif
