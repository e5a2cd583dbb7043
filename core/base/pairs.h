/* Two 16-bit integers for each float of core/base/floats.h, so that one instruction squares the
 * gaps along two axes and adds them. */
#ifndef KB_CORE_BASE_PAIRS_H
#define KB_CORE_BASE_PAIRS_H

#include "core/base/floats.h"

typedef int16_t kb_pairs __attribute__((vector_size(4 * KB_FLOATS)));

#if KB_FLOATS == 8
#define KB_X86_INTEGERS(operation, a, b) _mm256_##operation((__m256i)(a), (__m256i)(b))
#elif defined(KB_X86_FLOATS)
#define KB_X86_INTEGERS(operation, a, b) _mm_##operation((__m128i)(a), (__m128i)(b))
#endif

KB_INLINE kb_pairs kb_pairs_from_bytes(const uint8_t *bytes)
{
#if KB_FLOATS == 8
    return (kb_pairs)_mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)bytes));
#elif defined(KB_X86_FLOATS)
    return (kb_pairs)_mm_unpacklo_epi8(_mm_loadu_si64(bytes), _mm_setzero_si128());
#else
    uint8_t __attribute__((vector_size(2 * KB_FLOATS))) loaded;
    memcpy(&loaded, bytes, sizeof loaded);
    return __builtin_convertvector(loaded, kb_pairs);
#endif
}

/* The same two numbers in every lane. */
KB_INLINE kb_pairs kb_pairs_splat(const int16_t pair[2])
{
    int32_t both;
    memcpy(&both, pair, sizeof both);
    return (kb_pairs)(both + (kb_ints){0});
}

/* Rounds floats that fit 16 bits to the nearest integers: four of `a`, four of `b`, and so on. */
KB_INLINE kb_pairs kb_pairs_rounded(kb_floats a, kb_floats b)
{
#if KB_FLOATS == 8
    return (kb_pairs)_mm256_packs_epi32(_mm256_cvtps_epi32(a), _mm256_cvtps_epi32(b));
#elif defined(KB_X86_FLOATS)
    return (kb_pairs)_mm_packs_epi32(_mm_cvtps_epi32(a), _mm_cvtps_epi32(b));
#else
    kb_pairs rounded = {0};
    for (int i = 0; i < 4; i++) {
        rounded[i] = (int16_t)rintf(a[i]);
        rounded[4 + i] = (int16_t)rintf(b[i]);
    }
    return rounded;
#endif
}

KB_INLINE kb_pairs kb_pairs_min(kb_pairs a, kb_pairs b)
{
#ifdef KB_X86_INTEGERS
    return (kb_pairs)KB_X86_INTEGERS(min_epi16, a, b);
#else
    return ((a < b) & a) | ((a >= b) & b);
#endif
}

/* The lesser of the two sizes. */
KB_INLINE kb_pairs kb_pairs_smaller(kb_pairs a, kb_pairs b)
{
#if KB_FLOATS == 8
    return kb_pairs_min((kb_pairs)_mm256_abs_epi16((__m256i)a),
                        (kb_pairs)_mm256_abs_epi16((__m256i)b));
#else
    return kb_pairs_min(-kb_pairs_min(a, -a), -kb_pairs_min(b, -b));
#endif
}

/* The sum of each pair's squares. */
KB_INLINE kb_ints kb_pairs_squared(kb_pairs x)
{
#ifdef KB_X86_INTEGERS
    return (kb_ints)KB_X86_INTEGERS(madd_epi16, x, x);
#else
    kb_ints sums = {0};
    for (int i = 0; i < KB_FLOATS; i++)
        sums[i] = x[2 * i] * x[2 * i] + x[2 * i + 1] * x[2 * i + 1];
    return sums;
#endif
}

#endif
