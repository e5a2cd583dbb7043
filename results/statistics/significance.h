/* Tests of whether two samples, A and B, differ. All are two-sided and assume no distribution. */
#ifndef KB_RESULTS_STATISTICS_SIGNIFICANCE_H
#define KB_RESULTS_STATISTICS_SIGNIFICANCE_H

#include "core/base/error.h"

#include <stddef.h>

/* The level at which a difference counts, unless the user gives another. */
#define KB_SIGNIFICANCE 0.05

/* Up to this many ranks, a rank test counts every permutation. Beyond, it takes the normal
 * approximation, corrected for ties and for continuity. */
enum { KB_MAX_EXACT_RANKS = 60 };

typedef struct kb_test {
    double lead; /* from -1 to 1; above 0 if A did better */
    double p;
} kb_test;

/* Fisher's exact test, of samples that are not empty. The lead is A's share of successes less
 * B's. */
kb_test kb_fisher(size_t a_successes, size_t a_count, size_t b_successes, size_t b_count);

/* P(A < B) - P(A > B), which is Cliff's delta. Both samples are sorted, not empty, and may hold
 * infinities but no NaN. */
double kb_dominance(const double *a, size_t a_count, const double *b, size_t b_count);

/* The test of Mann and Whitney (1947), of such samples; the lead is their dominance. Values that
 * tie for last, as unsolved runs do, count as one towards KB_MAX_EXACT_RANKS. */
kb_status kb_mann_whitney(const double *a, size_t a_count, const double *b, size_t b_count,
                          kb_test *test, kb_error *error);

/* Wilcoxon's signed-rank test (1945) of A's leads in pairs, which it reorders. Zeros are left out.
 * The lead is the rank-biserial correlation. */
kb_test kb_signed_rank(double *leads, size_t count);

/* By what factor samples that gave `p` must grow to give `level`, if their difference stays as it
 * is: a normal score grows as the square root of the size. Half of such samples get there. */
double kb_growth_to_reach(double p, double level);

/* Replaces each p by Holm's (1979), so that the chance of any false alarm among them all is within
 * the level. Reorders the pointers. */
void kb_holm(double **p, size_t count, size_t untested /* more, each with a p of 1 */);

#endif
