#include "core/base/elementary.h"

#include "core/base/trig.h"

#include <math.h>

/* ln 2 in two parts; the first is short enough to multiply exactly by an exponent. */
static const double ln2_high = 0x1.62e42fep-1, ln2_low = 0x1.f473de6af278fp-30;

/* 1 + z/3 + z²/5 + ..., the series of atanh(√z)/√z; with -z, that of the arc tangent. */
static double odd_series(double z)
{
    static const double c[] = {1.0,      1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9,  1.0 / 11,
                               1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23};
    const double z2 = z * z, z4 = z2 * z2;
    const double tail = (c[8] + c[9] * z) + z2 * (c[10] + c[11] * z);
    return kb_polynomial(c, z) + (z4 * z4) * tail;
}

/* For 0 <= y <= x. Turning the point back by a known angle leaves less than π/16. */
static double angle_in_first_octant(double y, double x)
{
    static const double tangents[] = {0, 0.41421356237309503, 1}; /* of 0, π/8 and π/4 */
    const int k = (y > 0.198912367379658 * x) + (y > 0.6681786379192989 * x);
    const double t = (y - tangents[k] * x) / (x + tangents[k] * y);
    return k * (KB_PI / 8) + t * odd_series(-t * t);
}

double kb_atan2(double y, double x)
{
    const double up = fabs(y), across = fabs(x);
    if (up == 0 && across == 0)
        return 0;
    const double acute = up <= across ? angle_in_first_octant(up, across)
                                      : KB_PI / 2 - angle_in_first_octant(across, up);
    return copysign(x < 0 ? KB_PI - acute : acute, y);
}

double kb_exp(double x)
{
    if (!(x > -746 && x < 710))
        return x < 0 ? 0 : x + INFINITY;
    const double doublings = rint(x / (ln2_high + ln2_low));
    const double rest = (x - doublings * ln2_high) - doublings * ln2_low;
    double sum = 1;
    for (int k = 14; k > 0; k--)
        sum = 1 + sum * (rest / k);
    return ldexp(sum, (int)doublings);
}

double kb_log(double x)
{
    if (!(x > 0 && x < INFINITY))
        return x == 0 ? -INFINITY : x < 0 ? NAN : x;
    int exponent;
    double fraction = frexp(x, &exponent);
    if (fraction < M_SQRT1_2) {
        fraction *= 2;
        exponent--;
    }
    const double s = (fraction - 1) / (fraction + 1);
    return exponent * ln2_high + (2 * s * odd_series(s * s) + exponent * ln2_low);
}

double kb_pow(double base, double exponent)
{
    return exponent == 0 ? 1 : kb_exp(exponent * kb_log(base));
}
