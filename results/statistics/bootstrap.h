/* Estimates over a family's runs. Runs on one instance are alike, so an interval comes from drawing
 * whole instances again: the percentile bootstrap, with a fixed seed. One instance gives none. */
#ifndef KB_RESULTS_STATISTICS_BOOTSTRAP_H
#define KB_RESULTS_STATISTICS_BOOTSTRAP_H

#include "core/base/error.h"
#include "results/statistics/statistics.h"

/* A run's value, which is not NaN, and its instance's number, from 0. */
typedef struct kb_observation {
    double value;
    size_t instance;
} kb_observation;

/* Takes at least one observation of every instance, and may reorder them. */
typedef kb_status kb_bootstrap(kb_observation *runs, size_t count, size_t instances,
                               kb_estimate *estimate, kb_error *error);

/* The share of finite values. No draw can show a kind of instance that the sample missed, so the
 * interval also allows for as many of those as Clopper and Pearson do: all unsolved, or all solved.
 */
kb_bootstrap kb_bootstrap_success;

kb_bootstrap kb_bootstrap_median;

/* Of the finite values; infinite if there are none. */
kb_bootstrap kb_bootstrap_mean;

/* Sets the interval alone, from many draws of each end, and sorts them. They may be one array. */
void kb_percentile_interval(double *lows, double *highs, size_t count, kb_estimate *estimate);

#endif
