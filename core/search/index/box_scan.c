/* One search of the box tree at a time. Each function looks at all the slots of a node at once. */
#include "core/search/index/box_measure.h"

enum { MAX_VISITS = 64 }; /* to branches, in choosing a leaf */

/* The functions that take `is_leaf` are inlined with it constant. */
KB_INLINE size_t vectors_of(bool is_leaf)
{
    return is_leaf ? KB_LEAF_VECTORS : KB_BRANCH_VECTORS;
}

typedef struct tagged_value {
    float value; /* rounded towards 0; infinite when none is left */
    size_t slot;
} tagged_value;

KB_INLINE tagged_value min_of(const kb_floats *tagged, size_t vectors)
{
    const kb_ints bits = (kb_ints)kb_box_min(tagged, vectors);
    return (tagged_value){((kb_floats)(bits & ~KB_SLOT_MASK))[0], (size_t)(bits[0] & KB_SLOT_MASK)};
}

/* Strikes out a slot, and returns the minimum of the rest. */
KB_INLINE tagged_value next_min(tagged_value used, kb_floats *tagged, size_t vectors)
{
    KB_EACH_VECTOR (v, vectors) {
        tagged[v] = kb_floats_select(kb_box_slots(v) == (int32_t)used.slot,
                                     kb_floats_splat(INFINITY), tagged[v]);
    }
    return min_of(tagged, vectors);
}

/* Along one axis, from a key to the boxes of a branch, or in steps to the entries of a leaf. */
KB_INLINE kb_floats gap_sizes(const kb_box_tree *tree, const kb_box_node *node, size_t axis,
                              size_t vector, float key)
{
    kb_floats gaps;
    if (node->height) {
        gaps = kb_box_gaps(&((const kb_box_branch *)node)->sides[axis], vector, key);
    } else {
        const kb_box_leaf *leaf = (const kb_box_leaf *)node;
        const uint8_t *codes = kb_box_code(tree, leaf, axis - axis % 2, vector * KB_FLOATS);
        const kb_ints both = (kb_ints)kb_pairs_from_bytes(codes);
        gaps = kb_floats_from_ints(both >> (axis % 2 ? 16 : 0) & 255) -
               (key - leaf->corner[axis]) * leaf->steps_per_unit;
    }
    return (kb_floats)((kb_ints)gaps & INT32_MAX);
}

/* The squared distance to each slot where the quick ways do not serve: by the sum over the axes, or
 * to a leaf from beyond the range of its grid. */
static void measure_plainly(const kb_box_search *search, const kb_box_node *node,
                            kb_floats *squares)
{
    const kb_box_tree *tree = search->tree;
    const kb_key_map *map = &tree->map;
    for (size_t v = 0; v < vectors_of(node->height == 0); v++) {
        kb_floats sum = {0}, chords = {0}, opposed = {0};
        for (size_t axis = 0; axis < map->size; axis++) {
            kb_floats gaps = gap_sizes(tree, node, axis, v, search->probe.key[axis]);
            if (axis >= map->attitude_end && axis < map->straight_end) {
                sum += map->manhattan ? gaps : gaps * gaps;
                continue;
            }
            const kb_floats others = gap_sizes(tree, node, axis, v, search->probe.image[axis]);
            if (axis < map->attitude_end) {
                chords += gaps * gaps;
                opposed += others * others;
            } else {
                gaps = kb_floats_min(gaps, others);
                sum += map->manhattan ? gaps : gaps * gaps;
            }
        }
        if (map->attitude_end > 0)
            sum +=
                kb_box_arcs(map, kb_floats_min(chords, opposed), ((const kb_box_leaf *)node)->step);
        squares[v] = map->manhattan ? sum * sum : sum;
    }
}

/* The largest value that `measure` gives for a slot that may hold an entry within reach. Finite. */
KB_INLINE float limit_of(const kb_box_search *search, const kb_box_node *node, bool is_leaf)
{
    return is_leaf ? kb_box_leaf_limit(search->tree, (const kb_box_leaf *)node, search->reach)
                   : search->reach * search->reach;
}

/* The squared distance from the probe to each slot; in a leaf, in steps. May return false instead
 * if none is within reach. */
KB_INLINE bool measure(const kb_box_search *search, const kb_box_node *node, bool is_leaf,
                       kb_floats *squares)
{
    const kb_box_tree *tree = search->tree;
    if (!tree->map.manhattan && !is_leaf) {
        kb_box_measure_branch(&tree->map, &search->probe, (const kb_box_branch *)node, squares);
        return true;
    }
    if (!tree->map.manhattan) {
        const float limit = limit_of(search, node, true), far = tree->grid_range - 256;
        kb_grid_probe probe;
        kb_grid_probe_of(tree, &search->probe, (const kb_box_leaf *)node, &probe);
        if (!kb_box_measure_leaf(tree, &probe, (const kb_box_leaf *)node, limit, squares))
            return false;
        if (limit < far * far || kb_box_min(squares, KB_LEAF_VECTORS)[0] < far * far)
            return true;
    }
    kb_floats plain[KB_LEAF_VECTORS];
    measure_plainly(search, node, plain);
    KB_EACH_VECTOR (v, vectors_of(is_leaf))
        squares[v] = plain[v];
    return true;
}

static void visit_leaf(kb_box_search *search, const kb_box_node *node);
static void visit_branch(kb_box_search *search, const kb_box_node *node);

/* Enters the current slot, and returns the next. That one is found beforehand, so that
 * its leaf, if it is within the limit, comes from memory in the meantime. */
KB_INLINE tagged_value enter(kb_box_search *search, const kb_box_node *node, bool is_leaf,
                             kb_floats *tagged, tagged_value current, float limit)
{
    const tagged_value next = next_min(current, tagged, vectors_of(is_leaf));
    if (is_leaf) {
        search->offer(search, kb_box_ids(search->tree, (const kb_box_leaf *)node)[current.slot]);
        return next;
    }
    kb_box_node *const *children = ((const kb_box_branch *)node)->children;
    if (node->height == 1) {
        kb_box_prefetch(search->tree, children[next.value <= limit ? next.slot : current.slot],
                        true);
        visit_leaf(search, children[current.slot]);
    } else {
        visit_branch(search, children[current.slot]);
    }
    return next;
}

/* Enters the slots within reach: the nearest first, and once the search goes by cost, the rest in
 * order of rank. */
KB_INLINE void visit(kb_box_search *search, const kb_box_node *node, bool is_leaf)
{
    if (node->duplicate != KB_NO_ID && search->skip_duplicates && !search->by_cost) {
        search->offer(search, node->duplicate);
        if (!search->by_cost)
            return;
    }

    const size_t vectors = vectors_of(is_leaf);
    const kb_box_leaf *leaf = (const kb_box_leaf *)node;
    kb_floats tagged[KB_LEAF_VECTORS];
    if (!measure(search, node, is_leaf, tagged))
        return;
    KB_EACH_VECTOR (v, vectors)
        tagged[v] = kb_box_tag(tagged[v], v, kb_box_slots(v) < (int32_t)node->count);

    if (!search->by_cost) {
        for (tagged_value next = min_of(tagged, vectors); !search->by_cost;) {
            const float limit = limit_of(search, node, is_leaf);
            if (next.value > limit)
                return;
            next = enter(search, node, is_leaf, tagged, next, limit);
        }
    }

    const float limit = limit_of(search, node, is_leaf);
    const float *ranks =
        is_leaf ? kb_box_leaf_ranks(search->tree, leaf) : ((const kb_box_branch *)node)->ranks;
    KB_EACH_VECTOR (v, vectors) {
        const kb_floats squares = (kb_floats)((kb_ints)tagged[v] & ~KB_SLOT_MASK);
        tagged[v] = kb_box_tag(kb_floats_load(ranks + v * KB_FLOATS), v, squares <= limit);
    }
    for (tagged_value next = min_of(tagged, vectors); next.value <= search->rank;)
        next = enter(search, node, is_leaf, tagged, next, search->rank);
}

static void visit_leaf(kb_box_search *search, const kb_box_node *node)
{
    visit(search, node, true);
}

static void visit_branch(kb_box_search *search, const kb_box_node *node)
{
    visit(search, node, false);
}

void KB_FOR_ISA(kb_box_visit)(kb_box_search *search, const kb_box_node *node)
{
    (node->height ? visit_branch : visit_leaf)(search, node);
}

typedef struct choice {
    const float *key;
    size_t axes;
    uint8_t *slots;
    float gap; /* squared, to the nearest leaf so far */
    int visits_left;
} choice;

/* Returns whether a leaf below is nearer than the nearest so far. */
static bool choose_below(choice *c, const kb_box_branch *branch)
{
    kb_floats tagged[KB_BRANCH_VECTORS] = {0};
    for (size_t axis = 0; axis < c->axes; axis++) {
        KB_EACH_VECTOR (v, KB_BRANCH_VECTORS) {
            const kb_floats gaps = kb_box_gaps(&branch->sides[axis], v, c->key[axis]);
            tagged[v] += gaps * gaps;
        }
    }
    KB_EACH_VECTOR (v, KB_BRANCH_VECTORS)
        tagged[v] = kb_box_tag(tagged[v], v, kb_box_slots(v) < (int32_t)branch->node.count);

    bool improved = false;
    c->visits_left--;
    tagged_value next = min_of(tagged, KB_BRANCH_VECTORS);
    for (; next.value < c->gap; next = next_min(next, tagged, KB_BRANCH_VECTORS)) {
        if (branch->node.height == 1) {
            c->gap = next.value;
            c->slots[1] = (uint8_t)next.slot;
            return true;
        }
        if (choose_below(c, (const kb_box_branch *)branch->children[next.slot])) {
            c->slots[branch->node.height] = (uint8_t)next.slot;
            improved = true;
        }
        if (c->gap == 0 || c->visits_left <= 0)
            break;
    }
    return improved;
}

/* The nearest leaf of the whole tree. To take the nearest child at each level would be
 * quicker, but two boxes that overlap would then both fill the overlap, and drift further across
 * each other. */
void KB_FOR_ISA(kb_box_choose)(const kb_box_branch *root, const float *key, size_t axes,
                               uint8_t *slots)
{
    choose_below(&(choice){key, axes, slots, INFINITY, MAX_VISITS}, root);
}

uint64_t KB_FOR_ISA(kb_box_locate)(const kb_box_branch *branch, const float *key, size_t axes)
{
    uint64_t slots = 0;
    KB_EACH_VECTOR (v, KB_BRANCH_VECTORS) {
        kb_ints inside = kb_box_slots(v) < (int32_t)branch->node.count;
        for (size_t axis = 0; axis < axes; axis++)
            inside &= kb_box_gaps(&branch->sides[axis], v, key[axis]) == 0;
        slots |= (uint64_t)kb_floats_bits(inside) << v * KB_FLOATS;
    }
    return slots;
}
