/* A paper's values, beside ours. */
#ifndef KB_FIGURES_PAPER_H
#define KB_FIGURES_PAPER_H

#include "figures/figure.h"
#include "results/tables/table.h"

typedef struct kb_paper_value {
    const char *source; /* such as "Table I"; may be "" */
    const char *problem, *planner;
    const char *over;     /* a second planner, for the ratio of the first to it; or NULL */
    const char *quantity; /* results/statistics/quantity.h */
    bool mean;            /* of the runs that have a finite value, in place of the median of all */
    double value;         /* NaN for a claim that the paper makes in words */
} kb_paper_value;

typedef struct kb_paper {
    kb_paper_value *values;
    size_t count;
} kb_paper;

/* A row a value, with ours and its interval; those are null where the database lacks the runs.
 * Formats for people show the titles of `options`, and LaTeX the budget too. Free the table even on
 * failure. */
kb_status kb_paper_table(kb_store *store, const kb_series_list *list, const kb_paper *paper,
                         const kb_figure_options *options, kb_table_format format, kb_table *table,
                         kb_error *error);

#endif
