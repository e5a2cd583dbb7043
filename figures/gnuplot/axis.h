/* An axis of a figure: its range and its tics. */
#ifndef KB_FIGURES_GNUPLOT_AXIS_H
#define KB_FIGURES_GNUPLOT_AXIS_H

#include "core/base/text.h"

typedef struct kb_range {
    double min, max;
} kb_range;

/* Holds nothing, until it is widened. */
kb_range kb_range_empty(void);

/* Widens the range to hold a value, if that is finite. */
void kb_range_include(kb_range *range, double value);

/* With a margin at each end; never empty or a single point. */
kb_range kb_range_padded(kb_range range);

/* The same for a range of positive values on a logarithmic axis. */
kb_range kb_range_padded_log(kb_range range);

/* Start from {0} for round numbers on a linear axis. */
typedef struct kb_tics {
    bool logarithmic;
    bool hidden;
    const char *const *names; /* in place of numbers, at 0, 1, 2... */
    size_t name_count;
} kb_tics;

/* Appends a number with so many digits at most; if shortened, as 200k or 1.5M. */
void kb_axis_number(kb_text *text, double value, int digits, bool shortened);

/* Sets gnuplot's axis "x", "y" or "cb", which has room for about that many numbers. */
void kb_axis_write(kb_text *script, const char *axis, kb_range range, kb_tics tics, double room);

#endif
