/* One number a run: a column of `runs`, a measurement, "mean_node_cost" at the end,
 * "first_iterations", "first_steps", or "success". Or one a cycle, as in series_cycles.sql.
 */
#ifndef KB_RESULTS_STATISTICS_QUANTITY_H
#define KB_RESULTS_STATISTICS_QUANTITY_H

#include "results/statistics/series.h"
#include "results/statistics/statistics.h"

/* A series' values, in ascending order. Without a plan, a cost and the time to a first plan are
 * infinite; a run that lacks any other quantity is left out. */
typedef struct kb_sample {
    double *values;
    size_t count;
    bool is_share; /* of successes, as ones and zeros */
    /* Set before pooling, for lower bounds: in the time, iterations or steps to a first plan, a
     * run without one counts with what it spent. */
    bool counts_spent;
} kb_sample;

/* Adds a series' values, each times `scale`, to a sample that starts from {0}. A name that no run
 * has adds none. Free the sample even on failure. */
kb_status kb_sample_pool(kb_store *store, const kb_series *series, const char *quantity,
                         double scale, kb_sample *sample, kb_error *error);
void kb_sample_free(kb_sample *sample);

bool kb_quantity_is_share(const char *quantity);

/* The median, or the mean of the finite values; of successes, their share. */
kb_estimate kb_sample_estimate(const kb_sample *sample, bool mean);

/* The first sample's estimate over the second's. The interval is the percentile bootstrap, with a
 * fixed seed, and needs 6 values in each. */
kb_status kb_sample_ratio(const kb_sample *over, const kb_sample *under, bool mean,
                          kb_estimate *ratio, kb_error *error);

typedef struct kb_quantity_label {
    char text[200];
} kb_quantity_label;

/* For an axis, with the unit: "median time to the first plan (s)". `prefix` may be "". */
kb_quantity_label kb_label_quantity(const char *prefix, const char *quantity,
                                    const kb_series *series);

/* The same for what kb_sample_estimate gives; and for that with no unit, as in a ratio. */
kb_quantity_label kb_label_estimate(const char *quantity, bool mean, const kb_series *series);
kb_quantity_label kb_name_quantity(const char *quantity, bool mean);

/* KB_BAD_INPUT, for a quantity of which no run has a value; suggests the nearest name. */
kb_status kb_fail_quantity(kb_store *store, const char *quantity, kb_error *error);

#endif
