/* Figures as people read them. */
#ifndef KB_RESULTS_TABLES_ROUNDING_H
#define KB_RESULTS_TABLES_ROUNDING_H

#include "core/base/text.h"
#include "results/statistics/group.h"

enum { KB_COST_DIGITS = 4 };

/* To that many significant digits, with trailing zeros, and an exponent only at the extremes. */
kb_digits kb_rounded(double value, int digits);

/* Whole, but never 0 or 100 for a share that is neither. */
double kb_percent(double share);

/* A finite value to three digits, in the first unit that keeps it under 1000. Each unit is 1000 of
 * the last, and NULL ends them. */
kb_digits kb_in_units(double value, const char *const *units);

/* "12.0 ms", "640 iter", "1.20M steps". */
kb_digits kb_amount_of(kb_effort effort, double amount);

/* A longer time: "42 s", "3 min 05 s", "7 h 20 min". */
kb_digits kb_span_of(double seconds);

/* "300 MB", "1.50 GB". */
kb_digits kb_size_of(double bytes);

typedef struct kb_budget_words {
    char text[160];
} kb_budget_words;

/* From an experiment's JSON: "300 ms", "1 min or 200,000 iterations, until the first plan". */
kb_budget_words kb_budget_in_words(const char *json);
kb_budget_words kb_group_budget(const kb_group *group);

#endif
