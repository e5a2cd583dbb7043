/* Rounding, exponentials, logarithms and the arc tangent over lanes, with the same bits at every
 * width. Each is within a few units in the last place, and gives NaN for NaN. Those of
 * core/base/elementary.h are for one number, and round differently. */
#ifndef KB_CORE_BASE_LANE_MATH_H
#define KB_CORE_BASE_LANE_MATH_H

#include "core/base/trig.h"

#if KB_LANES == 1
typedef uint64_t kb_lane_word;
#else
typedef uint64_t kb_lane_word __attribute__((vector_size(8 * KB_LANES)));
#endif

/* ln 2 in two parts; the first is short enough to multiply exactly by an exponent. */
#define KB_LN2_HIGH 0x1.62e42fep-1
#define KB_LN2_LOW 0x1.f473de6af278fp-30

KB_INLINE kb_lane_word kb_lane_to_word(kb_lane x)
{
    kb_lane_word word;
    memcpy(&word, &x, sizeof word);
    return word;
}

KB_INLINE kb_lane kb_lane_from_word(kb_lane_word word)
{
    kb_lane x;
    memcpy(&x, &word, sizeof x);
    return x;
}

KB_INLINE kb_lane kb_lane_copysign(kb_lane size, kb_lane sign)
{
    return kb_lane_from_word(kb_lane_to_word(kb_abs(size)) | kb_lane_to_word(sign) >> 63 << 63);
}

/* `value`, but NaN where `x` is. */
KB_INLINE kb_lane kb_lane_unless_nan(kb_lane x, kb_lane value)
{
    return kb_select(x <= INFINITY, value, x);
}

/* To the nearest whole number, and a half to the even one. */
KB_INLINE kb_lane kb_lane_round(kb_lane x)
{
    const kb_lane size = kb_abs(x);
    return kb_select(size < 0x1p52, kb_lane_copysign((size + 0x1p52) - 0x1p52, x), x);
}

KB_INLINE kb_lane kb_lane_floor(kb_lane x)
{
    const kb_lane nearest = kb_lane_round(x);
    return kb_select(nearest > x, nearest - 1, nearest);
}

/* For a whole exponent from -1022 to 1023. */
KB_INLINE kb_lane kb_lane_power_of_two(kb_lane exponent)
{
    return kb_lane_from_word(kb_lane_to_word(exponent + (KB_ROUNDER + 1023)) << 52);
}

/* e^x = 2^doublings · (1 + the result), by Taylor's series. */
KB_INLINE kb_lane kb_lane_reduce_exp(kb_lane x, kb_lane *doublings)
{
    static const double c[12] = {1.0 / 2,       1.0 / 6,        1.0 / 24,        1.0 / 120,
                                 1.0 / 720,     1.0 / 5040,     1.0 / 40320,     1.0 / 362880,
                                 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800};
    const kb_lane held = kb_min(kb_splat(710), kb_max(kb_splat(-746), x));
    *doublings = (held * 1.4426950408889634 + KB_ROUNDER) - KB_ROUNDER;
    const kb_lane r = (held - *doublings * KB_LN2_HIGH) - *doublings * KB_LN2_LOW;
    const kb_lane r2 = r * r, r4 = r2 * r2;
    const kb_lane tail = (c[8] + c[9] * r) + r2 * (c[10] + c[11] * r);
    return r + r2 * (kb_polynomial(c, r) + (r4 * r4) * tail);
}

/* In two factors, since 2^doublings itself may be out of range. */
KB_INLINE kb_lane kb_lane_double(kb_lane x, kb_lane doublings)
{
    const kb_lane half = (0.5 * doublings + KB_ROUNDER) - KB_ROUNDER;
    return x * kb_lane_power_of_two(half) * kb_lane_power_of_two(doublings - half);
}

KB_INLINE kb_lane kb_lane_exp(kb_lane x)
{
    kb_lane doublings;
    const kb_lane rest = kb_lane_reduce_exp(x, &doublings);
    return kb_lane_double(1 + rest, doublings);
}

/* e^x - 1, which keeps its digits near 0. */
KB_INLINE kb_lane kb_lane_expm1(kb_lane x)
{
    kb_lane doublings;
    const kb_lane rest = kb_lane_reduce_exp(x, &doublings);
    return kb_select(doublings == 0, rest, kb_lane_double(1 + rest, doublings) - 1);
}

KB_INLINE kb_lane kb_lane_tanh(kb_lane x)
{
    const kb_lane e = kb_lane_expm1(-2 * kb_min(kb_splat(20), kb_abs(x)));
    return kb_lane_copysign(e / (e + 2), x);
}

/* 1 + z/3 + z²/5 + ..., the series of atanh(√z)/√z; with -z, that of the arc tangent. */
KB_INLINE kb_lane kb_odd_series(kb_lane z)
{
    static const double c[] = {1.0,      1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9,  1.0 / 11,
                               1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23};
    const kb_lane z2 = z * z, z4 = z2 * z2;
    const kb_lane tail = (c[8] + c[9] * z) + z2 * (c[10] + c[11] * z);
    return kb_polynomial(c, z) + (z4 * z4) * tail;
}

KB_INLINE kb_lane kb_lane_log(kb_lane x)
{
    /* Adding the gap from √½ to 1 carries into the exponent, so the fraction is from √½ to √2. */
    const uint64_t root_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000;
    const kb_mask tiny = x < 0x1p-1022;
    const kb_lane_word word =
        kb_lane_to_word(x * kb_select(tiny, kb_splat(0x1p54), kb_splat(1))) + (one - root_half);
    const kb_lane fraction = kb_lane_from_word((word << 12 >> 12) + root_half);
    const kb_lane exponent = kb_lane_from_word(word >> 52 | 0x4330000000000000) - 0x1p52 -
                             kb_select(tiny, kb_splat(1023 + 54), kb_splat(1023));
    const kb_lane s = (fraction - 1) / (fraction + 1);
    const kb_lane usual =
        exponent * KB_LN2_HIGH + (2 * s * kb_odd_series(s * s) + exponent * KB_LN2_LOW);
    return kb_select(x > 0, kb_select(x < INFINITY, usual, x),
                     kb_select(x == 0, kb_splat(-INFINITY), kb_splat(NAN)));
}

/* A negative base needs a whole exponent. The error grows with the result's logarithm. */
KB_INLINE kb_lane kb_lane_pow(kb_lane base, kb_lane exponent)
{
    const kb_lane size = kb_lane_exp(exponent * kb_lane_log(kb_abs(base))), half = 0.5 * exponent;
    const kb_lane of_negative =
        kb_select(kb_lane_round(half) == half, size,
                  kb_select(kb_lane_round(exponent) == exponent, -size, kb_splat(NAN)));
    return kb_select(exponent == 0, kb_splat(1), kb_select(base < 0, of_negative, size));
}

/* Turning the point back by a known angle leaves less than π/16. At the origin it is 0. */
KB_INLINE kb_lane kb_lane_atan2(kb_lane y, kb_lane x)
{
    const kb_mask steep = kb_abs(y) > kb_abs(x);
    const kb_lane small = kb_abs(kb_select(steep, x, y)), large = kb_abs(kb_select(steep, y, x));
    const kb_lane slope = small / kb_select(large == 0, kb_splat(1), large);
    const kb_mask middle = slope > 0.198912367379658, high = slope > 0.6681786379192989;
    const kb_lane tangent =
        kb_select(high, kb_splat(1), kb_select(middle, kb_splat(0.41421356237309503), kb_splat(0)));
    const kb_lane known =
        kb_select(high, kb_splat(KB_PI / 4), kb_select(middle, kb_splat(KB_PI / 8), kb_splat(0)));
    const kb_lane t = (slope - tangent) / (1 + tangent * slope);
    const kb_lane octant = known + t * kb_odd_series(-t * t);
    const kb_lane acute = kb_select(steep, KB_PI / 2 - octant, octant);
    return kb_lane_copysign(kb_select(x < 0, KB_PI - acute, acute), y);
}

#endif
