/* How the runs of a series stand over time. */
#ifndef KB_RESULTS_CURVE_H
#define KB_RESULTS_CURVE_H

#include "results/series.h"
#include "results/statistics.h"

typedef enum kb_curve_kind {
    KB_CURVE_SUCCESS, /* the share of runs that have a plan */
    KB_CURVE_COST,    /* the median of their best costs, each infinite before its first plan */
} kb_curve_kind;

typedef struct kb_curve_step {
    double seconds;
    kb_estimate estimate; /* exact at that moment, and held until the next step */
} kb_curve_step;

/* The first step is at 0 s, before any plan. Changes within 1% of each other in time are merged
 * into the last of them, which bounds the curve's size and never shows a plan early. */
typedef struct kb_curve {
    kb_curve_step *steps;
    size_t count, capacity;
} kb_curve;

/* Free the curve even on failure. */
kb_status kb_curve_load(kb_store *store, const kb_series *series, kb_curve_kind kind,
                        kb_curve *curve, kb_error *error);
void kb_curve_free(kb_curve *curve);

#endif
