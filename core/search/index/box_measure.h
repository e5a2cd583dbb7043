/* Lane code that measures from a probe to all the slots of a node of the box tree at once. */
#ifndef KB_CORE_SEARCH_INDEX_BOX_MEASURE_H
#define KB_CORE_SEARCH_INDEX_BOX_MEASURE_H

#include "core/base/pairs.h"
#include "core/search/index/box_tree.h"

enum {
    KB_BRANCH_VECTORS = KB_BRANCH_SLOTS / KB_FLOATS,
    KB_LEAF_VECTORS = KB_LEAF_SLOTS / KB_FLOATS,
};

/* Unrolled, so that a row of vectors stays in registers. */
// NOLINTNEXTLINE(bugprone-macro-parentheses): `v` is declared
#define KB_EACH_VECTOR(v, count) _Pragma("GCC unroll 16") for (size_t v = 0; v < (count); v++)

KB_INLINE kb_ints kb_box_slots(size_t vector)
{
    return kb_ints_counting() + (int32_t)(vector * KB_FLOATS);
}

/* Tags each value with its slot, in its lowest bits, so that their minimum names its slot too. */
KB_INLINE kb_floats kb_box_tag(kb_floats values, size_t vector, kb_ints wanted)
{
    const kb_ints tagged = ((kb_ints)values & ~KB_SLOT_MASK) | kb_box_slots(vector);
    return kb_floats_select(wanted, (kb_floats)tagged, kb_floats_splat(INFINITY));
}

/* The minimum in each lane. */
KB_INLINE kb_floats kb_box_min_lanes(const kb_floats *values, size_t vectors)
{
    kb_floats even = values[0], odd = values[1];
    KB_EACH_VECTOR (v, vectors / 2 - 1) {
        even = kb_floats_min(even, values[2 * v + 2]);
        odd = kb_floats_min(odd, values[2 * v + 3]);
    }
    return kb_floats_min(even, odd);
}

/* The minimum of all, in every lane. */
KB_INLINE kb_floats kb_box_min(const kb_floats *values, size_t vectors)
{
    return kb_floats_least(kb_box_min_lanes(values, vectors));
}

/* From squared chords to squared angles, both in units of `step`. */
KB_INLINE kb_floats kb_box_arcs(const kb_key_map *map, kb_floats chords, float step)
{
    const kb_floats bends =
        kb_floats_min(chords * (map->curvature * step * step), kb_floats_splat(KB_MAX_BEND));
    return chords * KB_ARC(bends);
}

KB_INLINE kb_floats kb_box_gaps(const struct kb_box_sides *sides, size_t vector, float key)
{
    const kb_floats low = kb_floats_load(sides->low + vector * KB_FLOATS);
    const kb_floats high = kb_floats_load(sides->high + vector * KB_FLOATS);
    return kb_floats_min(kb_floats_max(kb_floats_splat(key), low), high) - key;
}

KB_INLINE kb_floats kb_box_squared_gaps(const struct kb_box_sides *sides, size_t vector, float key)
{
    const kb_floats gaps = kb_box_gaps(sides, vector, key);
    return gaps * gaps;
}

/* The squared Euclidean distance to each box. */
KB_INLINE void kb_box_measure_branch(const kb_key_map *map, const kb_probe *probe,
                                     const kb_box_branch *branch, kb_floats *squares)
{
    const struct kb_box_sides *sides = branch->sides;
    size_t axis = 0;
    KB_EACH_VECTOR (v, KB_BRANCH_VECTORS)
        squares[v] = (kb_floats){0};
    if (map->attitude_end > 0) {
        kb_floats opposed[KB_BRANCH_VECTORS] = {0};
        for (; axis < 4; axis++) {
            KB_EACH_VECTOR (v, KB_BRANCH_VECTORS) {
                squares[v] += kb_box_squared_gaps(sides + axis, v, probe->key[axis]);
                opposed[v] += kb_box_squared_gaps(sides + axis, v, probe->image[axis]);
            }
        }
        KB_EACH_VECTOR (v, KB_BRANCH_VECTORS)
            squares[v] = kb_box_arcs(map, kb_floats_min(squares[v], opposed[v]), 1);
    }
    for (; axis < map->straight_end; axis++) {
        KB_EACH_VECTOR (v, KB_BRANCH_VECTORS)
            squares[v] += kb_box_squared_gaps(sides + axis, v, probe->key[axis]);
    }
    for (; axis < map->size; axis++) {
        KB_EACH_VECTOR (v, KB_BRANCH_VECTORS)
            squares[v] += kb_floats_min(kb_box_squared_gaps(sides + axis, v, probe->key[axis]),
                                        kb_box_squared_gaps(sides + axis, v, probe->image[axis]));
    }
}

/* A probe on a leaf's grid, as kb_pairs_rounded lays it out: four axes of the key, the same four of
 * the image, and so on. */
typedef struct kb_grid_probe {
    int16_t codes[2 * KB_MAX_COORDINATES];
} kb_grid_probe;

KB_INLINE kb_floats kb_box_onto_grid(const kb_box_tree *tree, const kb_box_leaf *leaf,
                                     const float *key, size_t axis)
{
    const kb_floats steps =
        (kb_floats_load(key + axis) - kb_floats_load(leaf->corner + axis)) * leaf->steps_per_unit;
    const kb_floats range = kb_floats_splat(tree->grid_range);
    return kb_floats_min(kb_floats_max(steps, -range), range);
}

KB_INLINE void kb_grid_probe_of(const kb_box_tree *tree, const kb_probe *probe,
                                const kb_box_leaf *leaf, kb_grid_probe *rounded)
{
    size_t axis = 0;
    do {
        const kb_pairs codes = kb_pairs_rounded(kb_box_onto_grid(tree, leaf, probe->key, axis),
                                                kb_box_onto_grid(tree, leaf, probe->image, axis));
        memcpy(rounded->codes + 2 * axis, &codes, sizeof codes);
    } while ((axis += KB_FLOATS) < tree->map.size);
}

/* Along an even axis and the next, from the key or its image to the entries of one vector. */
KB_INLINE kb_pairs kb_box_pair_gaps(const uint8_t *codes, const kb_grid_probe *probe, size_t axis,
                                    bool image, size_t vector)
{
    return kb_pairs_from_bytes(codes + axis * KB_LEAF_SLOTS + vector * 2 * KB_FLOATS) -
           kb_pairs_splat(probe->codes + 2 * axis - axis % 4 + (image ? 4 : 0));
}

/* What kb_box_measure_leaf adds for an empty slot. An entry's square is less. */
enum { KB_EMPTY_SQUARE = 1 << 30 };

/* In integers: the squared Euclidean distance to each entry, in steps. It is too high by no more
 * than the grid's error allows, and too low by no more unless the probe is beyond the grid's range.
 * Returns false, and no squares, if it is plain early on that all are above `limit`. */
KB_INLINE bool kb_box_measure_leaf(const kb_box_tree *tree, const kb_grid_probe *probe,
                                   const kb_box_leaf *leaf, float limit, kb_floats *squares)
{
#define KB_FOUR(x) x, x, x, x
    static const int32_t vacancies[2 * KB_LEAF_SLOTS] = {
        [KB_LEAF_SLOTS] = KB_FOUR(KB_FOUR(KB_FOUR(KB_EMPTY_SQUARE)))};
    const kb_key_map *map = &tree->map;
    const uint8_t *codes = kb_box_code(tree, leaf, 0, 0);

    kb_ints sums[KB_LEAF_VECTORS];
    KB_EACH_VECTOR (v, KB_LEAF_VECTORS)
        sums[v] = kb_ints_load(vacancies + (KB_LEAF_SLOTS - leaf->node.count) + v * KB_FLOATS);
    size_t axis = map->attitude_end;
    const size_t straight_end = map->straight_end + (map->straight_end == map->size); /* padded */
    for (; axis + 2 <= straight_end; axis += 2) {
        KB_EACH_VECTOR (v, KB_LEAF_VECTORS)
            sums[v] += kb_pairs_squared(kb_box_pair_gaps(codes, probe, axis, false, v));
    }
    for (; axis < map->size; axis += 2) {
        KB_EACH_VECTOR (v, KB_LEAF_VECTORS)
            sums[v] +=
                kb_pairs_squared(kb_pairs_smaller(kb_box_pair_gaps(codes, probe, axis, false, v),
                                                  kb_box_pair_gaps(codes, probe, axis, true, v)));
    }
    KB_EACH_VECTOR (v, KB_LEAF_VECTORS)
        squares[v] = kb_floats_from_ints(sums[v]);
    if (map->attitude_end == 0)
        return true;
    if (!kb_floats_bits(kb_box_min_lanes(squares, KB_LEAF_VECTORS) <= limit))
        return false;

    kb_floats chords[KB_LEAF_VECTORS], min_square = kb_floats_splat(INFINITY);
    KB_EACH_VECTOR (v, KB_LEAF_VECTORS) {
        kb_floats signs[2];
        KB_EACH_VECTOR (image, 2)
            signs[image] =
                kb_floats_from_ints(kb_pairs_squared(kb_box_pair_gaps(codes, probe, 0, image, v)) +
                                    kb_pairs_squared(kb_box_pair_gaps(codes, probe, 2, image, v)));
        chords[v] = kb_floats_min(signs[0], signs[1]);
        min_square = kb_floats_min(min_square, squares[v] + chords[v]);
    }
    if (!kb_floats_bits(min_square <= limit))
        return false;
    KB_EACH_VECTOR (v, KB_LEAF_VECTORS)
        squares[v] += kb_box_arcs(map, chords[v], leaf->step);
    return true;
}

/* The most that a leaf's square is for an entry within `reach`. Finite. */
KB_INLINE float kb_box_leaf_limit(const kb_box_tree *tree, const kb_box_leaf *leaf, float reach)
{
    reach = reach * leaf->steps_per_unit + tree->grid_error;
    reach = reach < 0x1p63f ? reach : 0x1p63f;
    return reach * reach;
}

/* All of a node that measuring reads. With an attitude, it seldom gets as far as the ranks. */
KB_INLINE void kb_box_prefetch(const kb_box_tree *tree, const kb_box_node *node, bool is_leaf)
{
    const size_t leaf_size = tree->map.attitude_end > 0 ? tree->ranks_offset : tree->ids_offset;
    const size_t size = is_leaf ? leaf_size : tree->branches.record_size;
    for (size_t offset = 0; offset < size; offset += 128) {
        __builtin_prefetch((const char *)node + offset);
        __builtin_prefetch((const char *)node + offset + 64);
    }
}

#endif
