#include "results/statistics/significance.h"
#include "core/base/array.h"
#include "core/base/random.h"
#include "core/base/sort.h"
#include "results/statistics/bootstrap.h"
#include "support/sample_results.h"

#include <criterion/criterion.h>

static kb_test mann_whitney(double *a, size_t a_count, double *b, size_t b_count)
{
    kb_test test;
    kb_sort(a, a_count);
    kb_sort(b, b_count);
    assert_succeeds(kb_mann_whitney(a, a_count, b, b_count, &test, &error));
    return test;
}

/* Pairs won less pairs lost, by the values whose bits are set. */
static int margin_by_pairs(const double *values, int count, unsigned side)
{
    int margin = 0;
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++) {
            if ((side >> i & 1) && !(side >> j & 1))
                margin += (values[i] < values[j]) - (values[i] > values[j]);
        }
    }
    return margin;
}

static double p_by_permutation(const double *values, int count, int a_count)
{
    const int seen = abs(margin_by_pairs(values, count, (1U << a_count) - 1));
    double extreme = 0, all = 0;
    for (unsigned side = 0; side < 1U << count; side++) {
        if (__builtin_popcount(side) != a_count)
            continue;
        all++;
        extreme += abs(margin_by_pairs(values, count, side)) >= seen;
    }
    return extreme / all;
}

Test(significance, three_solved_against_ten_gives_the_worked_values)
{
    double a[] = {10, 11, 12, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
    double b[] = {9, 10, 11, 13, 14, 15, 16, 17, 18, 19};
    cr_assert_float_eq((1 + mann_whitney(b, 10, a, 10).lead) / 2, 0.77, 1e-12);
    cr_assert_float_eq(kb_fisher(3, 10, 10, 10).p, 0.003096, 1e-6);
    cr_assert_float_eq(kb_fisher(3, 10, 10, 10).lead, -0.7, 1e-12);
}

Test(significance, fisher_sums_the_tables_that_are_no_likelier)
{
    enum { A = 5, ALL = 12 };
    for (int successes = 0; successes <= ALL; successes++) {
        double ways[A + 1] = {0}, all = 0;
        for (unsigned solved = 0; solved < 1U << ALL; solved++) {
            const bool counts = __builtin_popcount(solved) == successes;
            ways[__builtin_popcount(solved & ((1U << A) - 1))] += counts;
            all += counts;
        }
        for (int seen = 0; seen <= A; seen++) {
            double unlikely = 0;
            for (int k = 0; k <= A; k++)
                unlikely += ways[k] <= ways[seen] ? ways[k] : 0;
            if (ways[seen] > 0)
                cr_assert_float_eq(kb_fisher(seen, A, successes - seen, ALL - A).p, unlikely / all,
                                   1e-12);
        }
    }
}

Test(significance, mann_whitney_agrees_with_every_permutation_despite_ties_and_infinities)
{
    kb_random random = kb_random_seeded(1, 0);
    for (int round = 0; round < 300; round++) {
        const int a = 1 + (int)kb_random_below(&random, 6),
                  b = 1 + (int)kb_random_below(&random, 6);
        const uint64_t levels = 1 + kb_random_below(&random, 15);
        double values[12];
        for (int i = 0; i < a + b; i++)
            values[i] =
                kb_random_unit(&random) < 0.3 ? INFINITY : (double)kb_random_below(&random, levels);
        const kb_test test = mann_whitney(values, a, values + a, b);
        cr_assert_float_eq(test.p, p_by_permutation(values, a + b, a), 1e-12);
        cr_assert_eq(test.lead, (double)margin_by_pairs(values, a + b, (1U << a) - 1) / (a * b));
    }
}

Test(significance, mann_whitney_stays_exact_when_few_of_many_runs_are_solved)
{
    double a[500], b[500];
    for (int i = 0; i < 500; i++) {
        a[i] = i < 4 ? (double)i : INFINITY;
        b[i] = INFINITY;
    }
    /* All four fall to one side or the other. */
    cr_assert_float_eq(mann_whitney(a, 500, b, 500).p,
                       2 * (500.0 / 1000) * (499.0 / 999) * (498.0 / 998) * (497.0 / 997), 1e-9);
}

/* The values are those of SciPy 1.10's approximations, with the correction for continuity. */
Test(significance, large_samples_take_the_corrected_normal_approximation)
{
    double a[80], b[70], leads[90];
    for (int i = 0; i < 80; i++)
        a[i] = i % 10 == 0 ? INFINITY : (double)(i % 23);
    for (int i = 0; i < 70; i++)
        b[i] = i % 5 == 0 ? INFINITY : (double)(i % 29);
    for (int i = 0; i < 90; i++)
        leads[i] = i % 13 - 5;
    cr_assert_float_eq(mann_whitney(a, 80, b, 70).p, 0.0248186950, 1e-9);
    cr_assert_float_eq(kb_signed_rank(leads, 90).p, 0.0227851288, 1e-9);
}

static double signed_rank_sum(const double *leads, int count, unsigned flipped)
{
    double sum = 0;
    for (int i = 0; i < count; i++) {
        double rank = 0.5;
        for (int j = 0; j < count; j++) {
            if (leads[j] != 0)
                rank +=
                    (fabs(leads[j]) < fabs(leads[i])) + 0.5 * (fabs(leads[j]) == fabs(leads[i]));
        }
        sum += rank * ((leads[i] > 0) - (leads[i] < 0)) * (flipped >> i & 1 ? -1 : 1);
    }
    return sum;
}

Test(significance, signed_rank_agrees_with_every_change_of_signs)
{
    kb_random random = kb_random_seeded(2, 0);
    for (int round = 0; round < 100; round++) {
        const int count = 1 + (int)kb_random_below(&random, 9);
        double leads[9], extreme = 0;
        for (int i = 0; i < count; i++)
            leads[i] = (double)kb_random_below(&random, 9) - 3;
        const double seen = signed_rank_sum(leads, count, 0);
        for (unsigned flipped = 0; flipped < 1U << count; flipped++)
            extreme += fabs(signed_rank_sum(leads, count, flipped)) >= fabs(seen);
        const kb_test test = kb_signed_rank(leads, count);
        cr_assert_float_eq(test.p, extreme / (1 << count), 1e-12);
        cr_assert_eq(test.lead > 0, seen > 0);
    }
}

Test(significance, holm_steps_down_and_never_reorders)
{
    double p[] = {0.04, 0.01, 0.9, 0.035, 0.6};
    kb_holm((double *[]){&p[0], &p[1], &p[2], &p[3], &p[4]}, 5, 0);
    const double expected[] = {0.14, 0.05, 1, 0.14, 1};
    for (int i = 0; i < 5; i++)
        cr_assert_float_eq(p[i], expected[i], 1e-12);
}

Test(bootstrap, more_runs_of_the_same_instances_do_not_narrow_the_interval)
{
    enum { INSTANCES = 25, COPIES = 20 };
    kb_observation runs[INSTANCES * COPIES];
    kb_estimate few, many;
    for (size_t i = 0; i < KB_COUNT(runs); i++)
        runs[i] = (kb_observation){(double)(i % INSTANCES + 1), i % INSTANCES};
    assert_succeeds(kb_bootstrap_median(runs, INSTANCES, INSTANCES, &few, &error));
    assert_succeeds(kb_bootstrap_median(runs, KB_COUNT(runs), INSTANCES, &many, &error));
    cr_assert(few.value == 13 && many.value == 13 && few.low == many.low && few.high == many.high);
    /* A draw's median is at most k if 13 of its 25 are: 1.0% for 7, and 3.0% for 8. */
    cr_assert(few.low >= 8 && few.low <= 9 && few.high >= 17 && few.high <= 18);
}

Test(bootstrap, intervals_cover_the_truth_about_as_often_as_they_say)
{
    enum { INSTANCES = 30, RUNS = 4, ROUNDS = 200 };
    kb_random random = kb_random_seeded(3, 0);
    int medians = 0, shares = 0;
    for (int round = 0; round < ROUNDS; round++) {
        kb_observation costs[INSTANCES * RUNS], solved[INSTANCES * RUNS];
        double hardness = 0;
        for (size_t i = 0; i < KB_COUNT(costs); i++) {
            hardness = i % RUNS == 0 ? kb_random_between(&random, -1, 1) : hardness;
            costs[i] = (kb_observation){hardness + kb_random_between(&random, -0.2, 0.2), i / RUNS};
            solved[i] = (kb_observation){costs[i].value < 0.2 ? 1 : INFINITY, i / RUNS};
        }
        kb_estimate median, share;
        assert_succeeds(kb_bootstrap_median(costs, KB_COUNT(costs), INSTANCES, &median, &error));
        assert_succeeds(kb_bootstrap_success(solved, KB_COUNT(costs), INSTANCES, &share, &error));
        medians += median.low <= 0 && 0 <= median.high;
        shares += share.low <= 0.6 && 0.6 <= share.high;
    }
    cr_assert(medians >= 178 && medians <= 198, "%d", medians);
    cr_assert(shares >= 178 && shares <= 198, "%d", shares);
}

Test(bootstrap, success_on_every_instance_is_not_certainty)
{
    kb_observation runs[10];
    for (size_t i = 0; i < 10; i++)
        runs[i] = (kb_observation){1, i};
    kb_estimate success;
    assert_succeeds(kb_bootstrap_success(runs, 10, 10, &success, &error));
    cr_assert_float_eq(success.low, 1 - 0.308497, 1e-6);
}

/* Ten instances often miss the tenth that nothing solves, however many runs each has. */
Test(bootstrap, the_band_allows_for_unseen_instances_and_never_falls_as_runs_are_solved)
{
    enum { INSTANCES = 10, RUNS = 100, ROUNDS = 100 };
    kb_observation runs[RUNS];
    kb_estimate last = {0}, now;
    for (size_t solved = 90; solved <= RUNS; solved++, last = now) {
        for (size_t i = 0; i < RUNS; i++)
            runs[i] = (kb_observation){i < solved ? 1 : INFINITY, i % INSTANCES};
        assert_succeeds(kb_bootstrap_success(runs, RUNS, INSTANCES, &now, &error));
        cr_assert(now.low > last.low && now.high >= last.high, "at %zu", solved);
    }
    kb_random random = kb_random_seeded(1, 0);
    int covered = 0;
    for (int round = 0; round < ROUNDS; round++) {
        double chance = 0;
        for (size_t i = 0; i < RUNS; i++) {
            chance = i % 10 > 0 ? chance : kb_random_unit(&random) < 0.1 ? 0 : 0.98;
            runs[i] = (kb_observation){kb_random_unit(&random) < chance ? 1 : INFINITY, i / 10};
        }
        assert_succeeds(kb_bootstrap_success(runs, RUNS, INSTANCES, &now, &error));
        covered += now.low <= 0.9 * 0.98 && 0.9 * 0.98 <= now.high;
    }
    cr_assert_geq(covered, 95);
}

/* Costs are uniform, and B's are a tenth of their range higher. */
Test(significance, samples_that_grow_as_told_are_significant_about_half_the_time)
{
    enum { PILOT = 40, ROUNDS = 200, ROOM = 400 };
    double a[ROOM], b[ROOM];
    for (size_t i = 0; i < PILOT; i++)
        b[i] = (a[i] = (double)i / PILOT) + 0.1 + 1e-9 * (i % 2 ? 1 : -1);
    const size_t count =
        (size_t)(PILOT * kb_growth_to_reach(mann_whitney(a, PILOT, b, PILOT).p, 0.001));
    cr_assert(count > 2 * (size_t)PILOT && count < ROOM, "%zu", count);
    kb_random random = kb_random_seeded(1, 0);
    int significant = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < count; i++) {
            a[i] = kb_random_unit(&random);
            b[i] = kb_random_unit(&random) + 0.1;
        }
        significant += mann_whitney(a, count, b, count).p <= 0.001;
    }
    cr_assert(significant > 80 && significant < 120, "%d", significant);
}

Test(bootstrap, a_mean_is_of_the_solved_runs)
{
    kb_observation runs[] = {{2, 0}, {INFINITY, 0}, {4, 1}, {INFINITY, 1}};
    kb_estimate mean;
    assert_succeeds(kb_bootstrap_mean(runs, 4, 2, &mean, &error));
    cr_assert(mean.value == 3 && mean.low == 2 && mean.high == 4);
}
