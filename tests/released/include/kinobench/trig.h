/* Sine, cosine and angle wrapping over lanes.
 *
 * The C library's functions differ in their last bit between processors and versions, and one bit
 * sends a search another way. These use only exactly rounded operations. */
#ifndef KINOBENCH_TRIG_H
#define KINOBENCH_TRIG_H

#include "kinobench/lanes.h"

#define KB_PI 3.141592653589793

/* Adding this leaves the nearest integer in the lowest bits of a double. */
#define KB_ROUNDER 0x1.8p52

/* The same angle within ±π. One that is there already keeps its bits. */
KB_INLINE kb_lane kb_wrap(kb_lane angle)
{
    const kb_lane turns = (angle * (0.5 / KB_PI) + KB_ROUNDER) - KB_ROUNDER;
    return angle - turns * (2 * KB_PI);
}

/* angle = half_turns·π + rest, with rest within ±π/2. */
typedef struct kb_reduced_angle {
    kb_lane half_turns, rest;
} kb_reduced_angle;

KB_INLINE kb_reduced_angle kb_reduce_angle(kb_lane angle)
{
    /* π in two parts; the first is short enough to multiply exactly. */
    const double pi_high = 0x1.921fb54p+1, pi_low = 1.984187159361081e-09;
    const kb_lane shifted = angle * (1 / KB_PI) + KB_ROUNDER;
    const kb_lane count = shifted - KB_ROUNDER;
    return (kb_reduced_angle){shifted, (angle - count * pi_high) - count * pi_low};
}

/* c[0] + c[1]·z + ... + c[7]·z⁷ by Estrin's scheme, whose chain of dependent operations is half
 * as long as Horner's. */
KB_INLINE kb_lane kb_polynomial(const double c[8], kb_lane z)
{
    const kb_lane z2 = z * z;
    const kb_lane low = (c[0] + c[1] * z) + z2 * (c[2] + c[3] * z);
    const kb_lane high = (c[4] + c[5] * z) + z2 * (c[6] + c[7] * z);
    return low + (z2 * z2) * high;
}

/* Both are within 5e-16 of the truth for angles up to 1e6. The coefficients interpolate at the
 * Chebyshev nodes of rest² in [0, (π/2)²]. */
KB_INLINE kb_lane kb_sin(kb_lane angle)
{
    static const double c[8] = {-0.16666666666666666,    0.008333333333333316,
                                -0.00019841269841254974, 2.7557319219163234e-06,
                                -2.5052107616996182e-08, 1.6058977312464087e-10,
                                -7.643970296798572e-13,  2.7314447669863995e-15};
    const kb_reduced_angle a = kb_reduce_angle(angle);
    const kb_lane z = a.rest * a.rest;
    return kb_flip_if_odd(a.rest + (a.rest * z) * kb_polynomial(c, z), a.half_turns);
}

KB_INLINE kb_lane kb_cos(kb_lane angle)
{
    static const double c[8] = {-0.5,
                                0.04166666666666634,
                                -0.0013888888888860709,
                                2.4801587292446213e-05,
                                -2.755731776732053e-07,
                                2.0876630867422994e-09,
                                -1.1464689885720029e-11,
                                4.6276759850181716e-14};
    const kb_reduced_angle a = kb_reduce_angle(angle);
    const kb_lane z = a.rest * a.rest;
    return kb_flip_if_odd(1 + z * kb_polynomial(c, z), a.half_turns);
}

#endif
