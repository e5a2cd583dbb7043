/* Normal random numbers, with the same bits on every machine. */
#ifndef KB_CORE_BASE_NORMAL_H
#define KB_CORE_BASE_NORMAL_H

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

#endif
