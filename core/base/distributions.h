/* Random numbers that are not uniform, with the same bits on every machine. */
#ifndef KB_CORE_BASE_DISTRIBUTIONS_H
#define KB_CORE_BASE_DISTRIBUTIONS_H

#include "core/base/elementary.h"
#include "core/base/random.h"
#include "core/base/trig.h"

#include <math.h>

/* Of mean 0 and variance 1, by the method of Box and Muller. */
static inline double kb_random_normal(kb_random *random)
{
    const double radius = sqrt(-2 * kb_log(1 - kb_random_unit(random)));
    return radius * kb_cos(kb_random_between(random, -KB_PI, KB_PI));
}

/* Its logarithm is uniform. Both bounds are above 0. */
static inline double kb_random_log_uniform(kb_random *random, double low, double high)
{
    return low * kb_pow(high / low, kb_random_unit(random));
}

#endif
