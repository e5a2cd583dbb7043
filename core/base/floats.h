/* Several floats in one register, for lane code whose results only bound or order exact ones.
 * AVX-512 uses the width of AVX2, since the rows that are scanned are short. */
#ifndef KB_CORE_BASE_FLOATS_H
#define KB_CORE_BASE_FLOATS_H

#include "core/base/lanes.h"

#if KB_LANES >= 4
#define KB_FLOATS 8
#define KB_X86_FLOATS(operation) _mm256_##operation##_ps
#else
#define KB_FLOATS 4
#ifdef KB_X86
#define KB_X86_FLOATS(operation) _mm_##operation##_ps
#endif
#endif

typedef float kb_floats __attribute__((vector_size(4 * KB_FLOATS)));
typedef int32_t kb_ints __attribute__((vector_size(4 * KB_FLOATS))); /* or a comparison's mask */

KB_INLINE kb_floats kb_floats_splat(float value)
{
    return value - (kb_floats){0};
}

KB_INLINE kb_floats kb_floats_load(const float *values)
{
    kb_floats loaded;
    memcpy(&loaded, values, sizeof loaded);
    return loaded;
}

KB_INLINE kb_floats kb_floats_from_ints(kb_ints values)
{
    return __builtin_convertvector(values, kb_floats);
}

KB_INLINE kb_ints kb_ints_load(const int32_t *values)
{
    kb_ints loaded;
    memcpy(&loaded, values, sizeof loaded);
    return loaded;
}

/* 0, 1, 2, ... */
KB_INLINE kb_ints kb_ints_counting(void)
{
#if KB_FLOATS == 8
    return (kb_ints){0, 1, 2, 3, 4, 5, 6, 7};
#else
    return (kb_ints){0, 1, 2, 3};
#endif
}

KB_INLINE kb_floats kb_floats_select(kb_ints mask, kb_floats chosen, kb_floats otherwise)
{
#if KB_FLOATS == 8
    return _mm256_blendv_ps(otherwise, chosen, (kb_floats)mask);
#else
    return (kb_floats)((mask & (kb_ints)chosen) | (~mask & (kb_ints)otherwise));
#endif
}

/* Bit i is set if lane i of the mask is true. */
KB_INLINE unsigned kb_floats_bits(kb_ints mask)
{
#ifdef KB_X86_FLOATS
    return (unsigned)KB_X86_FLOATS(movemask)((kb_floats)mask);
#else
    return (unsigned)((mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8));
#endif
}

KB_INLINE kb_floats kb_floats_min(kb_floats a, kb_floats b)
{
#ifdef KB_X86_FLOATS
    return KB_X86_FLOATS(min)(a, b);
#else
    return kb_floats_select(a < b, a, b);
#endif
}

KB_INLINE kb_floats kb_floats_max(kb_floats a, kb_floats b)
{
#ifdef KB_X86_FLOATS
    return KB_X86_FLOATS(max)(a, b);
#else
    return kb_floats_select(a > b, a, b);
#endif
}

/* The lesser of the two, but `least` in the lanes where `struck` is true: there the value becomes a
 * NaN, which kb_floats_min passes over. */
KB_INLINE kb_floats kb_floats_min_unless(kb_ints struck, kb_floats values, kb_floats least)
{
    return kb_floats_min((kb_floats)((kb_ints)values | struck), least);
}

/* The least of the lanes, in every lane. */
KB_INLINE kb_floats kb_floats_least(kb_floats x)
{
#if KB_FLOATS == 8
    x = kb_floats_min(x, _mm256_permute2f128_ps(x, x, 1));
#endif
#ifdef KB_X86_FLOATS
    x = kb_floats_min(x, KB_X86_FLOATS(shuffle)(x, x, _MM_SHUFFLE(1, 0, 3, 2)));
    return kb_floats_min(x, KB_X86_FLOATS(shuffle)(x, x, _MM_SHUFFLE(2, 3, 0, 1)));
#else
    x = kb_floats_min(x, (kb_floats){x[2], x[3], x[0], x[1]});
    return kb_floats_min(x, (kb_floats){x[1], x[0], x[3], x[2]});
#endif
}

#endif
