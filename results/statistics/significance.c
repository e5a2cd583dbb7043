#include "results/statistics/significance.h"

#include "core/base/sort.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

static double log_choose(size_t count, size_t chosen)
{
    const double n = (double)count, k = (double)chosen;
    return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1);
}

/* Both tails, for a statistic in steps of 1 that lies so far from its mean. */
static double normal_p(double distance, double variance)
{
    return variance > 0 ? erfc(fmax(distance - 0.5, 0) / sqrt(2 * variance)) : 1;
}

kb_test kb_fisher(size_t a_successes, size_t a_count, size_t b_successes, size_t b_count)
{
    const double rounding = 1e-7; /* so that tables of equal probability count as such */
    const size_t successes = a_successes + b_successes;
    const double seen = log_choose(a_count, a_successes) + log_choose(b_count, b_successes);
    const double all = log_choose(a_count + b_count, successes);
    double unlikely = 0, total = 0;
    for (size_t k = successes > b_count ? successes - b_count : 0; k <= a_count && k <= successes;
         k++) {
        const double ways = log_choose(a_count, k) + log_choose(b_count, successes - k);
        total += exp(ways - all);
        unlikely += ways <= seen + rounding ? exp(ways - all) : 0;
    }
    /* One division, so that equal leads are equal doubles. */
    const double lead = ((double)(a_successes * b_count) - (double)(b_successes * a_count)) /
                        (double)(a_count * b_count);
    return (kb_test){lead, unlikely / total};
}

/* A walk up two sorted samples, a distinct value at a time. */
typedef struct merge {
    const double *a, *b;
    size_t a_count, b_count;
    size_t a_below, b_below, a_tied, b_tied;
} merge;

static bool next_value(merge *at)
{
    at->a_below += at->a_tied;
    at->b_below += at->b_tied;
    at->a_tied = at->b_tied = 0;
    const double *a = at->a + at->a_below, *b = at->b + at->b_below;
    const size_t a_left = at->a_count - at->a_below, b_left = at->b_count - at->b_below;
    const double value = fmin(a_left > 0 ? *a : INFINITY, b_left > 0 ? *b : INFINITY);
    while (at->a_tied < a_left && a[at->a_tied] == value)
        at->a_tied++;
    while (at->b_tied < b_left && b[at->b_tied] == value)
        at->b_tied++;
    return at->a_tied + at->b_tied > 0;
}

/* What tied values add to twice U, the count of pairs that A loses with ties as halves. */
static size_t score_of(size_t a_tied, size_t b_tied, size_t b_below)
{
    return a_tied * (2 * b_below + b_tied);
}

/* The pairs that A wins less those that it loses. */
static double margin_of(merge at)
{
    size_t score = 0;
    while (next_value(&at))
        score += score_of(at.a_tied, at.b_tied, at.b_below);
    return (double)(at.a_count * at.b_count) - (double)score;
}

double kb_dominance(const double *a, size_t a_count, const double *b, size_t b_count)
{
    return margin_of((merge){a, b, a_count, .b_count = b_count}) / (double)(a_count * b_count);
}

/* ways[k * scores + s] counts the ways to give k of the values so far to A, for a score of s. Rows
 * are extended from the top down, so that none is read after it has changed. */
static void deal_tied_values(double *ways, size_t scores, size_t below, size_t tied)
{
    for (size_t k = below + 1; k-- > 0;) {
        double choices = 1;
        for (size_t to_a = 1; to_a <= tied; to_a++) {
            choices = choices * (double)(tied - to_a + 1) / (double)to_a;
            double *to = &ways[(k + to_a) * scores + score_of(to_a, tied - to_a, below - k)];
            for (size_t score = 0; score <= 2 * k * (below - k); score++)
                to[score] += choices * ways[k * scores + score];
        }
    }
}

/* Only the `ranked` values below the last tie are dealt out: the rest fill what A still lacks. */
static kb_status count_permutations(merge at, size_t ranked, double margin, double *p,
                                    kb_error *error)
{
    const size_t scores = ranked * ranked / 2 + 1, last = at.a_count + at.b_count - ranked;
    double *ways = calloc((ranked + 1) * scores, sizeof *ways);
    if (!ways)
        return kb_fail_memory(error);
    ways[0] = 1;
    while (next_value(&at) && at.a_below + at.b_below < ranked)
        deal_tied_values(ways, scores, at.a_below + at.b_below, at.a_tied + at.b_tied);

    double extreme = 0, total = 0;
    for (size_t k = at.a_count > last ? at.a_count - last : 0; k <= ranked && k <= at.a_count;
         k++) {
        const size_t to_a = at.a_count - k, rest = score_of(to_a, last - to_a, ranked - k);
        const double each = exp(log_choose(last, to_a) - log_choose(ranked + last, at.a_count));
        for (size_t score = 0; score < scores; score++) {
            const double chance = each * ways[k * scores + score];
            const double other = (double)(at.a_count * at.b_count) - (double)(score + rest);
            total += chance;
            extreme += fabs(other) >= fabs(margin) ? chance : 0;
        }
    }
    free(ways);
    *p = extreme / total;
    return KB_OK;
}

kb_status kb_mann_whitney(const double *a, size_t a_count, const double *b, size_t b_count,
                          kb_test *test, kb_error *error)
{
    const merge start = {a, b, a_count, .b_count = b_count};
    const double margin = margin_of(start);
    const double pairs = (double)(a_count * b_count), n = (double)(a_count + b_count);
    test->lead = margin / pairs;

    size_t ranked = 0;
    double ties = 0;
    for (merge at = start; next_value(&at);) {
        const double tied = (double)(at.a_tied + at.b_tied);
        ties += tied * tied * tied - tied;
        ranked = at.a_below + at.b_below;
    }
    if (ranked < KB_MAX_EXACT_RANKS)
        return count_permutations(start, ranked, margin, &test->p, error);
    test->p = normal_p(fabs(margin) / 2, pairs / 12 * (n + 1 - ties / (n * (n - 1))));
    return KB_OK;
}

static int by_size(const void *a, const void *b)
{
    const double left = fabs(*(const double *)a), right = fabs(*(const double *)b);
    return KB_ORDER(left, right);
}

kb_test kb_signed_rank(double *leads, size_t count)
{
    qsort(leads, count, sizeof *leads, by_size);
    for (; count > 0 && *leads == 0; count--)
        leads++;

    /* Ranks are doubled, so that a tie's mean rank is whole. ways[s] counts the choices of signs
     * whose positive ranks sum to s. */
    const bool exact = count <= KB_MAX_EXACT_RANKS;
    double ways[KB_MAX_EXACT_RANKS * (KB_MAX_EXACT_RANKS + 1) + 1] = {1};
    double margin = 0, squares = 0;
    size_t total = 0;
    for (size_t i = 0, first = 0, end = 0; i < count; i++) {
        first = i == end ? i : first;
        while (end < count && fabs(leads[end]) == fabs(leads[first]))
            end++;
        const size_t rank = first + 1 + end;
        margin += copysign((double)rank, leads[i]);
        squares += (double)(rank * rank);
        total += rank;
        for (size_t sum = total; exact && sum >= rank; sum--)
            ways[sum] += ways[sum - rank];
    }

    const double lead = total > 0 ? margin / (double)total : 0;
    if (!exact)
        return (kb_test){lead, normal_p(fabs(margin) / 4, squares / 16)};
    double extreme = 0;
    for (size_t sum = 0; sum <= total; sum++)
        extreme += fabs(2 * (double)sum - (double)total) >= fabs(margin) ? ways[sum] : 0;
    return (kb_test){lead, fmin(ldexp(extreme, -(int)count), 1)};
}

/* The z whose two tails hold p, by bisection. */
static double normal_score(double p)
{
    double low = 0, high = 40;
    for (int i = 0; i < 50; i++) {
        const double middle = (low + high) / 2;
        *(erfc(middle / sqrt(2)) > p ? &low : &high) = middle;
    }
    return high;
}

double kb_growth_to_reach(double p, double level)
{
    return pow(normal_score(level) / normal_score(p), 2);
}

static int by_target(const void *a, const void *b)
{
    return by_size(*(double *const *)a, *(double *const *)b);
}

void kb_holm(double **p, size_t count, size_t untested)
{
    qsort(p, count, sizeof *p, by_target);
    for (size_t i = 0; i < count; i++)
        *p[i] = fmin(fmax((double)(count + untested - i) * *p[i], i > 0 ? *p[i - 1] : 0), 1);
}
