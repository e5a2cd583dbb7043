#include "core/base/elementary.h"

#include "core/base/random.h"
#include "core/base/trig.h"
#include "support/extremes.h"

#include <criterion/criterion.h>

enum { SAMPLES = 100000 };

Test(elementary, sine_and_cosine_match_the_c_library)
{
    kb_random random = kb_random_seeded(1, 0);
    double worst = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const double x = kb_random_between(&random, -1, 1) * (i % 2 ? 7 : 1e6);
        worst = greater(worst, greater(fabs(kb_sin(x) - sin(x)), fabs(kb_cos(x) - cos(x))));
    }
    cr_assert_lt(worst, 5e-16, "%g", worst);
    cr_assert(kb_sin(0) == 0 && kb_cos(0) == 1);
}

Test(elementary, wrapping_keeps_the_direction_and_leaves_a_wrapped_angle_alone)
{
    for (int i = -1000; i <= 1000; i++) {
        const double angle = 0.0371 * i, wrapped = kb_wrap(angle);
        cr_assert(fabs(wrapped - remainder(angle, 2 * M_PI)) < 1e-14 &&
                  kb_wrap(wrapped) == wrapped);
    }
    cr_assert(kb_wrap(KB_PI) == KB_PI && kb_wrap(-KB_PI) == -KB_PI);
}

static double relative_error(double value, double truth)
{
    return fabs(value - truth) / fabs(truth);
}

Test(elementary, the_others_match_the_c_library)
{
    kb_random random = kb_random_seeded(2, 0);
    double worst = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const double x = kb_random_between(&random, -1, 1), y = kb_random_between(&random, -1, 1);
        worst = greater(worst, relative_error(kb_atan2(y, x), atan2(y, x)));
        worst = greater(worst, relative_error(kb_exp(700 * x), exp(700 * x)));
        worst = greater(worst, relative_error(kb_log(exp(50 * x)), log(exp(50 * x))));
        worst = greater(worst, relative_error(kb_pow(1.5 + x, y), pow(1.5 + x, y)));
    }
    cr_assert_lt(worst, 1e-15, "%g", worst);
    cr_assert(kb_exp(-1e9) == 0 && kb_exp(1e9) == INFINITY && kb_log(0) == -INFINITY);
    cr_assert(kb_pow(0, 2) == 0 && kb_pow(0, 0) == 1 && isnan(kb_log(-1)));
}
