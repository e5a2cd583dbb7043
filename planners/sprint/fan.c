#include "planners/sprint/fan.h"

#include "core/base/array.h"
#include "core/search/space.h"

#include <stdlib.h>
#include <string.h>

/* A coordinate's sets end with an empty one. */
enum { BINS = 31, SETS = BINS + 1, WORD = 64 };

typedef uint64_t two_words __attribute__((vector_size(2 * sizeof(uint64_t))));

static size_t bin_of(double coordinate)
{
    const double place = (coordinate + 1) * BINS / 2;
    return place >= BINS ? BINS - 1 : place > 0 ? (size_t)place : 0;
}

static bool widen(kb_fan *fan, size_t size)
{
    const size_t words = fan->words > 0 ? 2 * fan->words : 2;
    uint64_t *sets = calloc(size * SETS * words, sizeof *sets);
    if (!sets)
        return false;
    for (size_t set = 0; set < size * SETS && fan->words > 0; set++)
        memcpy(sets + set * words, fan->sets + set * fan->words, fan->words * sizeof *sets);
    free(fan->sets);
    fan->sets = sets;
    fan->words = words;
    return true;
}

kb_status kb_fan_add(kb_fan *fan, const double *direction, size_t size, size_t id, kb_error *error)
{
    if (!KB_RESERVE(fan->ids, fan->id_capacity, fan->count + 1) ||
        (fan->count == fan->words * WORD && !widen(fan, size)))
        return kb_fail_memory(error);
    uint64_t *word = fan->sets + fan->count / WORD;
    const uint64_t bit = (uint64_t)1 << fan->count % WORD;
    for (size_t i = 0; i < size; i++) {
        for (size_t bin = bin_of(direction[i]) + 1; bin-- > 0;)
            word[(i * SETS + bin) * fan->words] |= bit;
    }
    fan->ids[fan->count++] = id;
    return KB_OK;
}

void kb_fan_visit(const kb_fan *fan, const double *direction, size_t size, double distance,
                  void (*visit)(void *context, size_t id), void *context)
{
    size_t lowest[KB_MAX_COORDINATES], past[KB_MAX_COORDINATES];
    for (size_t i = 0; i < size; i++) {
        lowest[i] = (i * SETS + bin_of(direction[i] - distance)) * fan->words;
        past[i] = (i * SETS + bin_of(direction[i] + distance) + 1) * fan->words;
    }
    for (size_t word = 0; word * WORD < fan->count; word += 2) {
        two_words within = {UINT64_MAX, UINT64_MAX}, from, beyond;
        for (size_t i = 0; i < size; i++) {
            memcpy(&from, fan->sets + lowest[i] + word, sizeof from);
            memcpy(&beyond, fan->sets + past[i] + word, sizeof beyond);
            within &= from & ~beyond;
        }
        for (size_t k = 0; k < 2; k++) {
            for (uint64_t bits = within[k]; bits != 0; bits &= bits - 1)
                visit(context, fan->ids[(word + k) * WORD + (size_t)__builtin_ctzll(bits)]);
        }
    }
}
