/* The layout that all figures share: a heading, panels, and one legend below them. Lengths are in
 * inches, so that a figure looks the same in every format. */
#ifndef KB_RESULTS_PAGE_H
#define KB_RESULTS_PAGE_H

#include "results/gnuplot.h"

/* The room that a panel's labels take around its axes. */
#define KB_PANEL_LEFT 0.62
#define KB_PANEL_RIGHT 0.18
#define KB_PANEL_ABOVE 0.3
#define KB_PANEL_BELOW 0.48

typedef struct kb_legend_entry {
    const char *label;
    size_t style; /* a line style that the page's `styles` define */
    bool is_mark; /* shown as a point, not a line */
} kb_legend_entry;

typedef struct kb_page {
    kb_figure_format format;
    const char *heading;  /* or NULL */
    double width, height; /* of the panels together; the page adds what else it needs */
    const char *styles;   /* a template */
    const kb_legend_entry *legend;
    size_t legend_count;
} kb_page;

typedef struct kb_range {
    double min, max;
} kb_range;

/* Holds nothing, until it is widened. */
kb_range kb_range_empty(void);

/* Widens the range to hold a value, if that is finite. */
void kb_range_include(kb_range *range, double value);

/* With a margin at each end; never empty or a single point. */
kb_range kb_range_padded(kb_range range);

typedef struct kb_panel {
    double left, top;     /* of its labels' room, from the corner of the panels together */
    double width, height; /* of its axes */
    const char *title, *x_label, *y_label;
    kb_range x, y;
} kb_panel;

void kb_page_begin(kb_text *script, const kb_page *page);

/* Sets up the axes, for a template that plots once. */
void kb_page_panel(kb_text *script, const kb_panel *panel);

/* Ends the script and runs it. */
kb_status kb_page_draw(kb_text *script, kb_text *image, kb_error *error);

#endif
