#include "results/statistics/statistics.h"

#include <criterion/criterion.h>
#include <math.h>

static void assert_interval(kb_estimate estimate, double low, double high, double tolerance)
{
    cr_assert_float_eq(estimate.low, low, tolerance, "%.9g is not %.9g", estimate.low, low);
    cr_assert_float_eq(estimate.high, high, tolerance, "%.9g is not %.9g", estimate.high, high);
}

Test(statistics, success_intervals_match_known_values)
{
    assert_interval(kb_proportion(0, 10, 0.95), 0, 0.308497, 1e-6);
    assert_interval(kb_proportion(7, 10, 0.95), 0.347547, 0.933260, 1e-6);
    assert_interval(kb_proportion(45, 50, 0.95), 0.781865, 0.966725, 1e-6);
    assert_interval(kb_proportion(100, 100, 0.99), 0.948396, 1, 1e-6);
    cr_assert(isnan(kb_proportion(0, 0, 0.95).value));
}

Test(statistics, ten_million_runs_match_the_closed_and_normal_forms)
{
    const double half_width = 1.959964 * sqrt(0.3 * 0.7 / 1e7);
    assert_interval(kb_proportion(0, 10000000, 0.95), 0, -expm1(log(0.025) / 1e7), 1e-13);
    assert_interval(kb_proportion(3000000, 10000000, 0.95), 0.3 - half_width, 0.3 + half_width,
                    2e-7);
    cr_assert_float_eq((double)kb_median_rank(10000000, 0.95), 5e6 - 1.959964 * sqrt(1e7) / 2, 1);
}

Test(statistics, median_ranks_match_known_values)
{
    cr_assert_eq(kb_median_rank(10, 0.95), 2);
    cr_assert_float_eq(kb_median_coverage(10, 2), 0.978516, 1e-6);
    cr_assert_eq(kb_median_rank(100, 0.99), 37);
    cr_assert_eq(kb_median_rank(5, 0.95), 0);
    cr_assert_eq(kb_median_rank(6, 0.95), 1);
    cr_assert_eq(kb_median_rank(7, 0.99), 0);
    cr_assert_eq(kb_median_rank(8, 0.99), 1);
}

Test(statistics, median_ranks_match_pascals_triangle)
{
    double row[301] = {1};
    for (size_t count = 1; count <= 300; count++) {
        for (size_t k = count; k > 0; k--)
            row[k] = (row[k] + row[k - 1]) / 2;
        row[0] /= 2;

        size_t rank = 0;
        for (double tail = row[0]; tail <= 0.025; rank++)
            tail += row[rank + 1];
        cr_assert_eq(kb_median_rank(count, 0.95), rank, "of %zu", count);
    }
}

Test(statistics, an_unsolved_run_is_an_infinite_cost)
{
    double b[] = {19, 9, 18, 10, 17, 11, 16, 13, 15, 14};
    const kb_estimate median = kb_median(b, 10, 0.95);
    cr_assert_eq(median.value, 14.5);
    assert_interval(median, 10, 18, 0);

    const double none = INFINITY;
    double a[] = {none, 12, none, 11, none, 10, none, none, none, none};
    cr_assert_eq(kb_median(a, 10, 0.95).value, none);
    cr_assert_eq(kb_median(a, 10, 0.95).low, 11);
    cr_assert_eq(kb_median(a, 6, 0.95).value, none, "half solved is not enough");
    cr_assert_eq(kb_median(a, 5, 0.95).value, 12);
    cr_assert(isnan(kb_median(a, 5, 0.95).low));
}

/* Student's t at 97.5% is 12.706205, 4.302653 and 3.182446 for 1, 2 and 3 degrees of freedom. */
Test(statistics, a_mean_has_students_interval)
{
    const double t[] = {12.706205, 4.302653, 3.182446};
    kb_moments moments = {0};
    kb_moments_add(&moments, 1, 1);
    for (int n = 2; n <= 4; n++) {
        kb_moments_add(&moments, n, 1);
        const double mean = (n + 1) / 2.0, reach = t[n - 2] * sqrt((n + 1) / 12.0);
        assert_interval(kb_mean(&moments, 0.95), mean - reach, mean + reach, 1e-5);
    }
}

Test(statistics, a_quantile_lies_between_its_neighbours_in_proportion)
{
    cr_assert_float_eq(kb_quantile((double[]){0, 10, 30}, 3, 0.6), 14, 1e-12);
}
