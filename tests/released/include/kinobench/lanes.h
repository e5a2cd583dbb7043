/* The lane type: one double for each of several edges, in one register.
 *
 * Code over kb_lane uses the ordinary operators and is compiled once for each instruction set
 * (kinobench_add_plugin does that for a plugin). Elsewhere KB_LANES is 1 and a lane is a
 * plain double. Every operation here is exactly rounded, so all widths give the same bits. */
#ifndef KINOBENCH_LANES_H
#define KINOBENCH_LANES_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifndef KB_LANES
#define KB_LANES 1
#endif

#define KB_INLINE static inline __attribute__((always_inline))

/* KB_FOR_ISA(kb_name) is kb_name_avx2 in the AVX2 build, and so on. */
#define KB_JOIN_EXPANDED(a, b) a##_##b
#define KB_JOIN(a, b) KB_JOIN_EXPANDED(a, b)
#define KB_FOR_ISA(name) KB_JOIN(name, KB_ISA)

#if KB_LANES == 1
typedef double kb_lane;
typedef int64_t kb_mask;
#else
typedef double kb_lane __attribute__((vector_size(8 * KB_LANES)));
typedef int64_t kb_mask __attribute__((vector_size(8 * KB_LANES))); /* from a comparison */
#endif

#if KB_LANES > 1 && defined(__x86_64__)
#include <immintrin.h>
#if KB_LANES == 8
#define KB_X86(operation) _mm512_##operation
#elif KB_LANES == 4
#define KB_X86(operation) _mm256_##operation
#else
#define KB_X86(operation) _mm_##operation
#endif
#endif

/* The same number in every lane. */
KB_INLINE kb_lane kb_splat(double value)
{
    return value - (kb_lane){0};
}

/* `chosen` where the mask is true, `otherwise` elsewhere. */
KB_INLINE kb_lane kb_select(kb_mask mask, kb_lane chosen, kb_lane otherwise)
{
#if KB_LANES == 1
    return mask ? chosen : otherwise;
#else
    return (kb_lane)((mask & (kb_mask)chosen) | (~mask & (kb_mask)otherwise));
#endif
}

/* Bit i is set if lane i of the mask is true. */
KB_INLINE unsigned kb_bits(kb_mask mask)
{
#if KB_LANES == 1
    return mask != 0;
#elif KB_LANES == 8
    return _mm512_movepi64_mask((__m512i)mask);
#elif defined(KB_X86)
    return (unsigned)KB_X86(movemask_pd)((kb_lane)mask);
#else
    return (unsigned)(mask[0] & 1) | (unsigned)(mask[1] & 2);
#endif
}

/* Both give `b` when either is NaN, as x86 does. */
KB_INLINE kb_lane kb_min(kb_lane a, kb_lane b)
{
#ifdef KB_X86
    return KB_X86(min_pd)(a, b);
#else
    return kb_select(a < b, a, b);
#endif
}

KB_INLINE kb_lane kb_max(kb_lane a, kb_lane b)
{
#ifdef KB_X86
    return KB_X86(max_pd)(a, b);
#else
    return kb_select(a > b, a, b);
#endif
}

KB_INLINE kb_lane kb_abs(kb_lane x)
{
#if KB_LANES == 1
    return fabs(x);
#else
    return (kb_lane)((kb_mask)x & INT64_MAX);
#endif
}

KB_INLINE kb_lane kb_sqrt(kb_lane x)
{
#if KB_LANES == 1
    return sqrt(x);
#elif defined(KB_X86)
    return KB_X86(sqrt_pd)(x);
#else
    return (kb_lane){sqrt(x[0]), sqrt(x[1])};
#endif
}

/* x, with its sign flipped in the lanes where the lowest bit of `parity` is set. */
KB_INLINE kb_lane kb_flip_if_odd(kb_lane x, kb_lane parity)
{
#if KB_LANES == 1
    uint64_t x_bits, parity_bits;
#else
    uint64_t __attribute__((vector_size(8 * KB_LANES))) x_bits, parity_bits;
#endif
    memcpy(&x_bits, &x, sizeof x);
    memcpy(&parity_bits, &parity, sizeof parity);
    x_bits ^= parity_bits << 63;
    memcpy(&x, &x_bits, sizeof x);
    return x;
}

/* Lane i holds rows[i][column]. */
KB_INLINE kb_lane kb_gather(const double *const rows[KB_LANES], size_t column)
{
#if KB_LANES == 1
    return rows[0][column];
#else
    kb_lane gathered = {0};
    for (int i = 0; i < KB_LANES; i++)
        gathered[i] = rows[i][column];
    return gathered;
#endif
}

#endif
