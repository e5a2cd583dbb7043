/* How runs stand as planning goes on. */
#ifndef KB_RESULTS_STATISTICS_CURVE_H
#define KB_RESULTS_STATISTICS_CURVE_H

#include "results/statistics/series.h"
#include "results/statistics/statistics.h"

typedef enum kb_curve_kind {
    KB_CURVE_SUCCESS,   /* the share of runs that have a plan */
    KB_CURVE_COST,      /* their best costs, each infinite before its first plan */
    KB_CURVE_SPREAD,    /* the standard deviation of those that are finite, with no interval */
    KB_CURVE_NODES,     /* the sizes of their trees */
    KB_CURVE_NODE_COST, /* the mean cost of a node in each tree */
} kb_curve_kind;

typedef struct kb_curve_options {
    kb_curve_kind kind;
    kb_effort effort;
    bool
        mean; /* of the finite values, which for cost is over solved runs; else the median of all */
    bool bootstrap; /* for plans: intervals come from redrawing the sources, which all have runs */
} kb_curve_options;

typedef struct kb_curve_step {
    double at;            /* the effort */
    kb_estimate estimate; /* exact at that moment, and held until the next step */
} kb_curve_step;

/* The first step is at 0, before any plan. Changes within 1% of each other in effort (5% with a
 * bootstrap) are merged into the last of them, which bounds the curve's size and never shows a plan
 * early. A run that has ended keeps its last value. */
typedef struct kb_curve {
    kb_curve_step *steps;
    size_t count, capacity;
    double end; /* the budget, if the longest run came near it, or else that run; NaN if unknown */
} kb_curve;

/* A series, and what its values are divided by. */
typedef struct kb_curve_source {
    const kb_series *series;
    double unit;
} kb_curve_source;

/* One curve over the runs of all the sources, in O(n log n) for n changes. Free it even on failure.
 */
kb_status kb_curve_load(kb_store *store, const kb_curve_source *sources, size_t source_count,
                        kb_curve_options options, kb_curve *curve, kb_error *error);
void kb_curve_free(kb_curve *curve);

#endif
