/* Estimates and their intervals. None assumes a distribution, and an unsolved run is an infinite
 * value like any other. */
#ifndef KB_RESULTS_STATISTICS_STATISTICS_H
#define KB_RESULTS_STATISTICS_STATISTICS_H

#include <stddef.h>

/* The level of every interval that tables and figures show. */
#define KB_CONFIDENCE 0.95

/* NaN where there is too little data. */
typedef struct kb_estimate {
    double value, low, high;
} kb_estimate;

/* The share of successes, with the exact interval of Clopper and Pearson (1934). */
kb_estimate kb_proportion(size_t successes, size_t count, double confidence);

/* The mean of `count` shares, each of trials that may be alike. No share varies more than one that
 * is 0 or 1, so the interval is that of so many single trials, between the nearest whole counts. */
kb_estimate kb_mean_share(double mean, size_t count, double confidence);

/* The median lies between the order statistics of this rank (from 1) and of count + 1 - rank, with
 * at least this confidence. 0 if even the extremes are not enough. */
size_t kb_median_rank(size_t count, double confidence);

/* The exact probability of that, for a rank up to half of the count. */
double kb_median_coverage(size_t count, size_t rank);

/* Of sorted values, at least one, for a share from 0 to 1. Interpolates between neighbours, as R
 * and NumPy do by default. */
double kb_quantile(const double *sorted, size_t count, double share);

/* The median, with that interval. Sorts the values, of which none is NaN. */
kb_estimate kb_median(double *values, size_t count, double confidence);

/* Enough of a sample for its mean. Start from {0}. */
typedef struct kb_moments {
    double count, mean, squares; /* the last is summed over deviations from the mean */
} kb_moments;

/* Adds a value with a weight of 1, or takes it out again with -1. Ignores one that is not finite.
 */
void kb_moments_add(kb_moments *moments, double value, double weight);

/* The mean, with Student's interval: the one estimate here that assumes a distribution. */
kb_estimate kb_mean(const kb_moments *moments, double confidence);

#endif
