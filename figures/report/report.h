/* A database as one HTML page that needs nothing else. Every figure is worked out here and embedded
 * as JSON; the scripts in this folder only lay it out. */
#ifndef KB_FIGURES_REPORT_REPORT_H
#define KB_FIGURES_REPORT_REPORT_H

#include "figures/paper.h"

typedef struct kb_report_source {
    kb_store *store;
    const char *database, *version; /* the file's name, and the program's */
    const kb_series_list *series;
    const kb_group_list *groups;      /* of those series */
    const kb_figure_options *options; /* for the titles, and the legend's order */
    const kb_paper *paper;
    const kb_table *caveats; /* of one column, with no row of names */
} kb_report_source;

/* Appends the page. */
kb_status kb_report_write(const kb_report_source *report, kb_text *page, kb_error *error);

/* Adds a list of rows, of which the first has the columns' names. Numbers are text, with every
 * digit, and budgets are words. */
void kb_report_table(kb_text *data, const char *key, const kb_table *table);

/* Appends an embedded HTML file, in which {{NAME}} stands for the file of that name, and {{data}}
 * for the JSON. */
void kb_fill_page(const char *outline, const char *json, kb_text *page);

#endif
