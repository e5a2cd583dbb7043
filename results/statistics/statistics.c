#include "results/statistics/statistics.h"

#include "core/base/sort.h"

#include <float.h>
#include <math.h>

/* P(X <= k) for X binomial in n and p, where k <= np. The largest term comes from logarithms, and
 * the rest shrink from it, so nothing overflows and the sum ends after O(sqrt n) terms. */
static double lower_tail(size_t successes, size_t count, double p)
{
    const double k = (double)successes, n = (double)count;
    double term =
        exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1) + k * log(p) + (n - k) * log1p(-p));
    double sum = term;
    for (size_t i = successes; i > 0 && term > DBL_EPSILON * sum; i--) {
        term *= (double)i * (1 - p) / ((double)(count - i + 1) * p);
        sum += term;
    }
    return sum;
}

/* The p at which so few successes have the probability `tail`. */
static double upper_limit(size_t successes, size_t count, double tail)
{
    if (successes == count)
        return 1;
    double low = (double)successes / (double)count, high = 1;
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        const double middle = (low + high) / 2;
        if (lower_tail(successes, count, middle) > tail)
            low = middle;
        else
            high = middle;
    }
    return high;
}

kb_estimate kb_proportion(size_t successes, size_t count, double confidence)
{
    if (count == 0)
        return (kb_estimate){NAN, NAN, NAN};
    const double tail = (1 - confidence) / 2;
    return (kb_estimate){(double)successes / (double)count,
                         1 - upper_limit(count - successes, count, tail),
                         upper_limit(successes, count, tail)};
}

kb_estimate kb_mean_share(double mean, size_t count, double confidence)
{
    const double successes = fmin(mean, 1) * (double)count, part = successes - floor(successes);
    const kb_estimate below = kb_proportion((size_t)floor(successes), count, confidence),
                      above = kb_proportion((size_t)ceil(successes), count, confidence);
    return (kb_estimate){mean, below.low + part * (above.low - below.low),
                         below.high + part * (above.high - below.high)};
}

double kb_median_coverage(size_t count, size_t rank)
{
    return 1 - 2 * lower_tail(rank - 1, count, 0.5);
}

size_t kb_median_rank(size_t count, double confidence)
{
    size_t enough = 0, too_narrow = count / 2 + 1;
    while (too_narrow - enough > 1) {
        const size_t rank = (enough + too_narrow) / 2;
        if (kb_median_coverage(count, rank) >= confidence)
            enough = rank;
        else
            too_narrow = rank;
    }
    return enough;
}

double kb_quantile(const double *sorted, size_t count, double share)
{
    /* A place that is whole but for rounding must take nothing from an infinite neighbour. */
    const double place = share * (double)(count - 1), nearest = round(place);
    if (fabs(place - nearest) <= 4 * DBL_EPSILON * place)
        return sorted[(size_t)nearest];
    const double low = sorted[(size_t)place], high = sorted[(size_t)place + 1];
    const double part = place - floor(place);
    return low == high ? low : (1 - part) * low + part * high;
}

kb_estimate kb_median(double *values, size_t count, double confidence)
{
    kb_estimate median = {NAN, NAN, NAN};
    if (count == 0)
        return median;
    kb_sort(values, count);
    median.value = values[(count - 1) / 2] / 2 + values[count / 2] / 2;

    const size_t rank = kb_median_rank(count, confidence);
    if (rank > 0) {
        median.low = values[rank - 1];
        median.high = values[count - rank];
    }
    return median;
}

/* Welford's update, which also runs backwards. */
void kb_moments_add(kb_moments *moments, double value, double weight)
{
    if (!isfinite(value))
        return;
    moments->count += weight;
    if (moments->count == 0) {
        *moments = (kb_moments){0};
        return;
    }
    const double deviation = value - moments->mean;
    moments->mean += weight * deviation / moments->count;
    moments->squares += weight * deviation * (value - moments->mean);
}

/* P(|T| < sqrt(freedom) tan(angle)), by the finite series for Student's distribution. */
static double student_coverage(double angle, int freedom)
{
    const double cosine = cos(angle);
    double sum = 0, term = freedom % 2 ? cosine : 1;
    for (int power = freedom % 2; power <= freedom - 2; power += 2) {
        sum += term;
        term *= cosine * cosine * (power + 1) / (power + 2);
    }
    return freedom % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

kb_estimate kb_mean(const kb_moments *moments, double confidence)
{
    const double count = moments->count;
    if (count < 2)
        return (kb_estimate){count > 0 ? moments->mean : NAN, NAN, NAN};

    /* More degrees of freedom would narrow a 95% interval by under 0.5%. */
    const int freedom = (int)fmin(count - 1, 300);
    double low = 0, high = M_PI_2;
    for (int halving = 0; halving < 32; halving++) {
        const double middle = (low + high) / 2;
        *(student_coverage(middle, freedom) < confidence ? &low : &high) = middle;
    }
    const double reach =
        sqrt(freedom) * tan(high) * sqrt(fmax(moments->squares, 0) / (count - 1) / count);
    return (kb_estimate){moments->mean, moments->mean - reach, moments->mean + reach};
}
