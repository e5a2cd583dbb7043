/* For the worst of many results. fmax and fmin drop a NaN, so a test that used them would pass on
 * one; these keep it, and it fails whatever comparison follows. */
#ifndef TESTS_SUPPORT_EXTREMES_H
#define TESTS_SUPPORT_EXTREMES_H

#include <math.h>

static inline double greater(double a, double b)
{
    return isnan(a) || a > b ? a : b;
}

static inline double lesser(double a, double b)
{
    return isnan(a) || a < b ? a : b;
}

#endif
