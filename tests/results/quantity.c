#include "results/statistics/quantity.h"

#include "core/base/random.h"
#include "core/base/sort.h"

#include <criterion/criterion.h>
#include <math.h>

Test(quantity, a_mean_has_the_interval_of_students_table)
{
    const struct {
        size_t count;
        double t;
    } table[] = {{2, 12.7062}, {3, 4.3027}, {6, 2.5706}, {11, 2.2281}, {121, 1.9799}};
    for (size_t row = 0; row < sizeof table / sizeof *table; row++) {
        const double n = (double)table[row].count;
        kb_moments moments = {0};
        for (size_t i = 1; i <= table[row].count; i++)
            kb_moments_add(&moments, (double)i, 1);
        kb_moments_add(&moments, INFINITY, 1);
        kb_moments_add(&moments, 500, 1);
        kb_moments_add(&moments, 500, -1);
        const kb_estimate mean = kb_mean(&moments, 0.95);
        cr_expect_float_eq(mean.value, (n + 1) / 2, 1e-9);
        cr_expect_float_eq((mean.high - mean.value) / sqrt((n + 1) / 12), table[row].t, 1e-4);
    }
}

Test(quantity, the_interval_of_a_ratio_mostly_holds_the_true_one)
{
    enum { COUNT = 20, TRIES = 50 };
    kb_random random = kb_random_seeded(3, 0);
    for (int mean = 0; mean <= 1; mean++) {
        int held = 0;
        for (int try = 0; try < TRIES; try++) {
            double over[COUNT], under[COUNT];
            for (size_t i = 0; i < COUNT; i++) {
                over[i] = kb_random_between(&random, 6, 12);
                under[i] = kb_random_between(&random, 2, 4);
            }
            kb_sort(over, COUNT);
            kb_sort(under, COUNT);
            kb_estimate ratio;
            kb_error error;
            cr_assert_eq(kb_sample_ratio(&(kb_sample){over, .count = COUNT},
                                         &(kb_sample){under, .count = COUNT}, mean, &ratio, &error),
                         KB_OK);
            held += ratio.low <= 3 && 3 <= ratio.high;
            cr_assert_lt(ratio.high / ratio.low, mean ? 1.4 : 2);
        }
        cr_expect_geq(held, 43);
    }
}
