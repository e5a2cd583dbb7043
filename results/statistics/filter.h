/* Choosing series by their labels. */
#ifndef KB_RESULTS_STATISTICS_FILTER_H
#define KB_RESULTS_STATISTICS_FILTER_H

#include "results/statistics/series.h"

typedef struct kb_words {
    const char **items;
    size_t count;
} kb_words;

/* Labels or globs; none keeps all. A family's name stands for all its instances. */
typedef struct kb_filter {
    kb_words problems, planners, engines;
} kb_filter;

/* Whether a label is the pattern, or matches it as a glob. */
bool kb_label_matches(const char *pattern, const char *label);

bool kb_filter_keeps(const kb_filter *filter, const kb_series *series);

/* KB_BAD_INPUT if a pattern matches nothing in the list, or no series passes them all. */
kb_status kb_filter_check(const kb_filter *filter, const kb_series_list *list, kb_error *error);

/* Checks the filter, and frees the series that it does not keep. */
kb_status kb_filter_apply(const kb_filter *filter, kb_series_list *list, kb_error *error);

#endif
