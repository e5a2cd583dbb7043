#include "core/base/hash.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* The output function of SplitMix64 (Steele, Lea and Flood, 2014). */
static uint64_t mix(uint64_t x)
{
    x += 0x9e3779b97f4a7c15U;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

uint64_t kb_hash_number(uint64_t hash, uint64_t number)
{
    return mix(mix(hash) ^ number);
}

uint64_t kb_hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    const unsigned char *byte = bytes;
    for (size_t start = 0; start < size; start += 8) {
        uint64_t word = 0;
        for (size_t i = start; i < size && i < start + 8; i++)
            word = word << 8 | byte[i];
        hash = kb_hash_number(hash, word);
    }
    return kb_hash_number(hash, size);
}

uint64_t kb_hash_text(uint64_t hash, const char *text)
{
    return text ? kb_hash_bytes(hash, text, strlen(text) + 1) : kb_hash_number(hash, 0);
}

kb_digits kb_hash_digits(uint64_t hash)
{
    kb_digits digits;
    snprintf(digits.text, sizeof digits.text, "%016" PRIx64, hash);
    return digits;
}
