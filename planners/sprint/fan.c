#include "planners/sprint/fan.h"

#include "core/base/array.h"
#include "core/search/space.h"

#include <string.h>

/* A coordinate's row ends with an empty set. */
enum { BLOCK = 64, BINS = 31, ROW = BINS + 1 };

static size_t bin_of(double coordinate)
{
    const double place = (coordinate + 1) * BINS / 2;
    return place >= BINS ? BINS - 1 : place > 0 ? (size_t)place : 0;
}

kb_status kb_fan_add(kb_fan *fan, const double *direction, size_t size, size_t id, kb_error *error)
{
    const size_t first = fan->count / BLOCK * size * ROW, place = fan->count % BLOCK;
    if (!KB_RESERVE(fan->ids, fan->id_capacity, fan->count + 1) ||
        !KB_RESERVE(fan->sets, fan->set_capacity, first + size * ROW))
        return kb_fail_memory(error);
    uint64_t *rows = fan->sets + first;
    if (place == 0)
        memset(rows, 0, size * ROW * sizeof *rows);
    for (size_t i = 0; i < size; i++) {
        for (size_t bin = bin_of(direction[i]) + 1; bin-- > 0;)
            rows[i * ROW + bin] |= (uint64_t)1 << place;
    }
    fan->ids[fan->count++] = id;
    return KB_OK;
}

void kb_fan_visit(const kb_fan *fan, const double *direction, size_t size, double distance,
                  void (*visit)(void *context, size_t id), void *context)
{
    size_t lowest[KB_MAX_COORDINATES], past[KB_MAX_COORDINATES];
    for (size_t i = 0; i < size; i++) {
        lowest[i] = i * ROW + bin_of(direction[i] - distance);
        past[i] = i * ROW + bin_of(direction[i] + distance) + 1;
    }
    for (size_t first = 0; first < fan->count; first += BLOCK) {
        const uint64_t *rows = fan->sets + first / BLOCK * size * ROW;
        uint64_t within = UINT64_MAX;
        for (size_t i = 0; i < size; i++)
            within &= rows[lowest[i]] & ~rows[past[i]];
        for (; within != 0; within &= within - 1)
            visit(context, fan->ids[first + (size_t)__builtin_ctzll(within)]);
    }
}
