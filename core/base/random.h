/* Random numbers: xoshiro256++ (Blackman and Vigna, 2021). */
#ifndef KB_CORE_BASE_RANDOM_H
#define KB_CORE_BASE_RANDOM_H

#include "core/base/hash.h"

#include <stdint.h>

typedef struct kb_random {
    uint64_t state[4];
} kb_random;

/* Different streams of one seed are independent. */
static inline kb_random kb_random_seeded(uint64_t seed, uint64_t stream)
{
    kb_random random;
    for (uint64_t i = 0; i < 4; i++)
        random.state[i] = kb_hash_number(kb_hash_number(seed, stream), i);
    return random;
}

static inline uint64_t kb_random_bits(kb_random *random)
{
    uint64_t *s = random->state;
    const uint64_t sum = s[0] + s[3], shifted = s[1] << 17;
    const uint64_t bits = (sum << 23 | sum >> 41) + s[0];
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return bits;
}

/* In [0, 1). */
static inline double kb_random_unit(kb_random *random)
{
    return (double)(int64_t)(kb_random_bits(random) >> 11) * 0x1p-53;
}

static inline double kb_random_between(kb_random *random, double low, double high)
{
    const double value = low + (high - low) * kb_random_unit(random);
    return value < high ? value : high;
}

/* In [0, count). The bias is below count / 2⁶⁴. */
static inline uint64_t kb_random_below(kb_random *random, uint64_t count)
{
    return (uint64_t)((__extension__(unsigned __int128) kb_random_bits(random) * count) >> 64);
}

#endif
