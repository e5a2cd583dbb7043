#include "core/base/elementary.h"

#include "core/base/lane_math.h"

#include <math.h>

/* For 0 <= y <= x. Turning the point back by a known angle leaves less than π/16. */
static double angle_in_first_octant(double y, double x)
{
    static const double tangents[] = {0, 0.41421356237309503, 1}; /* of 0, π/8 and π/4 */
    const int k = (y > 0.198912367379658 * x) + (y > 0.6681786379192989 * x);
    const double t = (y - tangents[k] * x) / (x + tangents[k] * y);
    return k * (KB_PI / 8) + t * kb_odd_series(-t * t);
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
    const double doublings = rint(x / (KB_LN2_HIGH + KB_LN2_LOW));
    const double rest = (x - doublings * KB_LN2_HIGH) - doublings * KB_LN2_LOW;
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
    return exponent * KB_LN2_HIGH + (2 * s * kb_odd_series(s * s) + exponent * KB_LN2_LOW);
}

double kb_pow(double base, double exponent)
{
    return exponent == 0 ? 1 : kb_exp(exponent * kb_log(base));
}
