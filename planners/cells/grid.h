/* Nested grids over the state space, whose occupied cells are kept in hash tables.
 *
 * Level 0 is one cell. Each level halves the cells of the last twice, each time along the
 * coordinate in which they are widest under the metric. */
#ifndef KB_PLANNERS_CELLS_GRID_H
#define KB_PLANNERS_CELLS_GRID_H

#include "core/base/pool.h"
#include "core/search/problem.h"

enum { KB_GRID_LEVELS = 32 };

typedef struct kb_cell {
    uint64_t key; /* 0 in a free slot */
    float cost;   /* of its node; infinite until it has one */
    kb_id node;   /* or KB_NO_ID */
} kb_cell;

typedef struct kb_grid_level {
    uint64_t mask; /* the bits of a code that name its cell here */
    kb_cell *slots;
    unsigned slot_bits;
    size_t count; /* of cells */
} kb_grid_level;

typedef struct kb_grid_axis {
    size_t coordinate;
    double middle, per_half_width;
    double half_cells; /* at the last level */
    unsigned shift;    /* of its bits in a code */
    kb_coordinate_kind kind;
    bool has_tails; /* what lies beyond the width is squeezed into as much again */
} kb_grid_axis;

typedef struct kb_grid {
    kb_grid_axis axes[KB_MAX_COORDINATES];
    size_t axis_count;
    int attitude; /* the coordinate qw, or -1 */
    kb_grid_level levels[KB_GRID_LEVELS];
    size_t level_count;
} kb_grid;

void kb_grid_init(kb_grid *grid, const kb_problem *problem);
void kb_grid_free(kb_grid *grid);

/* Names a state's cell at every level. */
uint64_t kb_grid_code(const kb_grid *grid, const double *state);

/* Makes room for one more cell. The level's cells may move. */
kb_status kb_grid_grow(kb_grid_level *level, kb_error *error);

static inline uint64_t kb_grid_key(const kb_grid_level *level, uint64_t code)
{
    return (code & level->mask) | UINT64_C(1) << 63;
}

/* Where the search for a key begins. */
static inline size_t kb_grid_slot(const kb_grid_level *level, uint64_t key)
{
    key *= UINT64_C(0x9E3779B97F4A7C15);
    return (size_t)((key ^ key >> 32) * UINT64_C(0xD6E8FEB86659FD93) >> (64 - level->slot_bits));
}

/* The next two are for a level that has a cell. */
KB_INLINE void kb_grid_prefetch(const kb_grid_level *level, uint64_t code)
{
    __builtin_prefetch(level->slots + kb_grid_slot(level, kb_grid_key(level, code)));
}

/* The slot of that key, or the free one that it would take. */
static inline kb_cell *kb_grid_find(const kb_grid_level *level, uint64_t key)
{
    size_t slot = kb_grid_slot(level, key);
    while (level->slots[slot].key != key && level->slots[slot].key != 0)
        slot = (slot + 1) & (((size_t)1 << level->slot_bits) - 1);
    return &level->slots[slot];
}

/* The cell of a code, which is added if it is new. It stays in place until the next call. */
static inline kb_status kb_grid_cell(kb_grid_level *level, uint64_t code, kb_cell **cell,
                                     kb_error *error)
{
    if (2 * (level->count + 1) > (size_t)1 << level->slot_bits)
        KB_TRY(kb_grid_grow(level, error));
    const uint64_t key = kb_grid_key(level, code);
    *cell = kb_grid_find(level, key);
    if ((*cell)->key == 0) {
        **cell = (kb_cell){key, INFINITY, KB_NO_ID};
        level->count++;
    }
    return KB_OK;
}

#endif
