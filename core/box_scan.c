/* The lane code of the box tree: each function looks at all the slots of a node at once. */
#include "core/box_tree.h"
#include "core/floats.h"

enum {
    MOST_VISITS = 64, /* to branches, in choosing a leaf */
    BRANCH_VECTORS = KB_BRANCH_SLOTS / KB_FLOATS,
    LEAF_VECTORS = KB_LEAF_SLOTS / KB_FLOATS,
    MAX_VECTORS = LEAF_VECTORS > BRANCH_VECTORS ? LEAF_VECTORS : BRANCH_VECTORS,
};

/* Unrolled, so that a row of vectors stays in registers. */
#define UNROLLED _Pragma("GCC unroll 16")

/* The functions that take `is_leaf` are inlined with it constant. */
KB_INLINE size_t vectors_of(bool is_leaf)
{
    return is_leaf ? LEAF_VECTORS : BRANCH_VECTORS;
}

KB_INLINE kb_ints slots_of(size_t vector)
{
    return kb_ints_counting() + (int32_t)(vector * KB_FLOATS);
}

/* A ticket is a value with a slot in its lowest bits, so that the least ticket names its slot. */
KB_INLINE kb_floats tickets_for(kb_floats values, size_t vector, kb_ints wanted)
{
    const kb_ints tickets = ((kb_ints)values & ~KB_SLOT_MASK) | slots_of(vector);
    return kb_floats_select(wanted, (kb_floats)tickets, kb_floats_splat(INFINITY));
}

typedef struct ticket {
    float value; /* rounded towards 0; infinite when none is left */
    size_t slot;
} ticket;

KB_INLINE ticket least_of(const kb_floats *tickets, size_t vectors)
{
    kb_floats even = tickets[0], odd = tickets[1];
    UNROLLED
    for (size_t v = 2; v < vectors; v += 2) {
        even = kb_floats_min(even, tickets[v]);
        odd = kb_floats_min(odd, tickets[v + 1]);
    }
    const kb_ints bits = (kb_ints)kb_floats_least(kb_floats_min(even, odd));
    return (ticket){((kb_floats)(bits & ~KB_SLOT_MASK))[0], (size_t)(bits[0] & KB_SLOT_MASK)};
}

/* Strikes out a ticket, and returns the least of the rest. */
KB_INLINE ticket after(ticket used, kb_floats *tickets, size_t vectors)
{
    UNROLLED
    for (size_t v = 0; v < vectors; v++) {
        tickets[v] = kb_floats_select(slots_of(v) == (int32_t)used.slot, kb_floats_splat(INFINITY),
                                      tickets[v]);
    }
    return least_of(tickets, vectors);
}

KB_INLINE kb_floats gaps_to_boxes(const struct kb_box_sides *sides, size_t vector, float key)
{
    const kb_floats low = kb_floats_load(sides->low + vector * KB_FLOATS);
    const kb_floats high = kb_floats_load(sides->high + vector * KB_FLOATS);
    return kb_floats_min(kb_floats_max(kb_floats_splat(key), low), high) - key;
}

/* Along one axis, from a key to the boxes of a branch, or in steps to the entries of a leaf. */
KB_INLINE kb_floats signed_gaps(const kb_box_node *node, bool is_leaf, size_t axes, size_t axis,
                                size_t vector, float key)
{
    if (is_leaf) {
        const kb_box_leaf *leaf = (const kb_box_leaf *)node;
        const uint8_t *codes = kb_box_codes(leaf, axes) + axis * KB_LEAF_SLOTS;
        return kb_floats_from_bytes(codes + vector * KB_FLOATS) -
               (kb_floats_splat(key) - leaf->corner[axis]) * leaf->steps_per_unit;
    }
    return gaps_to_boxes(&((const kb_box_branch *)node)->sides[axis], vector, key);
}

KB_INLINE kb_floats squared_gaps(const kb_box_node *node, bool is_leaf, size_t axes, size_t axis,
                                 size_t vector, float key)
{
    const kb_floats gaps = signed_gaps(node, is_leaf, axes, axis, vector, key);
    return gaps * gaps;
}

KB_INLINE kb_floats sizes_of(kb_floats values)
{
    return (kb_floats)((kb_ints)values & INT32_MAX);
}

/* `measure` for a map whose keys are compared by the sum over the axes. */
KB_INLINE void measure_manhattan(const kb_box_search *search, const kb_box_node *node, bool is_leaf,
                                 kb_floats *squares)
{
    const kb_key_map *map = &search->tree->map;
    const float *key = search->probe.key, *image = search->probe.image;
    const size_t axes = map->size;
    UNROLLED
    for (size_t v = 0; v < vectors_of(is_leaf); v++) {
        kb_floats sum = {0};
        for (size_t axis = 0; axis < axes; axis++) {
            kb_floats gaps = sizes_of(signed_gaps(node, is_leaf, axes, axis, v, key[axis]));
            if (axis >= map->straight_end)
                gaps = kb_floats_min(
                    gaps, sizes_of(signed_gaps(node, is_leaf, axes, axis, v, image[axis])));
            sum += gaps;
        }
        squares[v] = sum * sum;
    }
}

/* The squared distance from the probe to each slot, in units of `step`. */
KB_INLINE void measure(const kb_box_search *search, const kb_box_node *node, bool is_leaf,
                       float step, kb_floats *squares)
{
    const kb_key_map *map = &search->tree->map;
    const float *key = search->probe.key, *image = search->probe.image;
    const size_t vectors = vectors_of(is_leaf), axes = map->size;

    UNROLLED
    for (size_t v = 0; v < vectors; v++)
        squares[v] = (kb_floats){0};
    if (map->circular_end < axes) {
        kb_floats opposed[MAX_VECTORS] = {0};
        for (size_t axis = map->circular_end; axis < axes; axis++) {
            UNROLLED
            for (size_t v = 0; v < vectors; v++) {
                squares[v] += squared_gaps(node, is_leaf, axes, axis, v, key[axis]);
                opposed[v] += squared_gaps(node, is_leaf, axes, axis, v, image[axis]);
            }
        }
        UNROLLED
        for (size_t v = 0; v < vectors; v++) {
            const kb_floats chords = kb_floats_min(squares[v], opposed[v]);
            const kb_floats bends = kb_floats_min(chords * (map->curvature * step * step),
                                                  kb_floats_splat(KB_MAX_BEND));
            squares[v] = chords * KB_ARC(bends);
        }
    }
    for (size_t axis = 0; axis < map->straight_end; axis++) {
        UNROLLED
        for (size_t v = 0; v < vectors; v++)
            squares[v] += squared_gaps(node, is_leaf, axes, axis, v, key[axis]);
    }
    for (size_t axis = map->straight_end; axis < map->circular_end; axis++) {
        UNROLLED
        for (size_t v = 0; v < vectors; v++)
            squares[v] += kb_floats_min(squared_gaps(node, is_leaf, axes, axis, v, key[axis]),
                                        squared_gaps(node, is_leaf, axes, axis, v, image[axis]));
    }
}

/* The most that `measure` gives for a slot that may hold an entry within reach. Finite. */
KB_INLINE float limit_of(const kb_box_search *search, const kb_box_node *node, bool is_leaf)
{
    float reach = search->reach;
    if (is_leaf) {
        reach = reach * ((const kb_box_leaf *)node)->steps_per_unit + search->tree->grid_error;
        reach = reach < 0x1p63f ? reach : 0x1p63f;
    }
    return reach * reach;
}

static void visit_leaf(kb_box_search *search, const kb_box_node *node);
static void visit_branch(kb_box_search *search, const kb_box_node *node);

KB_INLINE void prefetch_leaf(const kb_box_search *search, const kb_box_node *leaf)
{
    for (size_t offset = 0; offset < search->tree->leaves.record_size; offset += 64)
        __builtin_prefetch((const char *)leaf + offset);
}

/* Enters the slot of the least ticket, and returns the next. That one is drawn beforehand, so that
 * its leaf, if it is within the limit, comes from memory in the meantime. */
KB_INLINE ticket enter(kb_box_search *search, const kb_box_node *node, bool is_leaf,
                       kb_floats *tickets, ticket least, float limit)
{
    const ticket next = after(least, tickets, vectors_of(is_leaf));
    if (is_leaf) {
        search->offer(search, ((const kb_box_leaf *)node)->ids[least.slot]);
        return next;
    }
    kb_box_node *const *children = ((const kb_box_branch *)node)->children;
    if (node->height == 1) {
        prefetch_leaf(search, children[next.value <= limit ? next.slot : least.slot]);
        visit_leaf(search, children[least.slot]);
    } else {
        visit_branch(search, children[least.slot]);
    }
    return next;
}

/* Enters the slots within reach: the nearest first, and once the search goes by cost, the rest in
 * order of rank. */
KB_INLINE void visit(kb_box_search *search, const kb_box_node *node, bool is_leaf)
{
    if (node->twin != KB_NO_ID && search->skip_twins && !search->by_cost) {
        search->offer(search, node->twin);
        if (!search->by_cost)
            return;
    }

    const size_t vectors = vectors_of(is_leaf);
    const kb_box_leaf *leaf = (const kb_box_leaf *)node;
    kb_floats tickets[MAX_VECTORS];
    if (search->tree->map.manhattan)
        measure_manhattan(search, node, is_leaf, tickets);
    else
        measure(search, node, is_leaf, is_leaf ? leaf->step : 1, tickets);
    UNROLLED
    for (size_t v = 0; v < vectors; v++)
        tickets[v] = tickets_for(tickets[v], v, slots_of(v) < (int32_t)node->count);

    if (!search->by_cost) {
        for (ticket next = least_of(tickets, vectors); !search->by_cost;) {
            const float limit = limit_of(search, node, is_leaf);
            if (next.value > limit)
                return;
            next = enter(search, node, is_leaf, tickets, next, limit);
        }
    }

    const float limit = limit_of(search, node, is_leaf);
    const float *ranks = is_leaf ? kb_box_leaf_ranks(leaf, search->tree->map.size)
                                 : ((const kb_box_branch *)node)->ranks;
    UNROLLED
    for (size_t v = 0; v < vectors; v++) {
        const kb_floats squares = (kb_floats)((kb_ints)tickets[v] & ~KB_SLOT_MASK);
        tickets[v] = tickets_for(kb_floats_load(ranks + v * KB_FLOATS), v, squares <= limit);
    }
    for (ticket next = least_of(tickets, vectors); next.value <= search->rank;)
        next = enter(search, node, is_leaf, tickets, next, search->rank);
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
    kb_floats tickets[BRANCH_VECTORS] = {0};
    for (size_t axis = 0; axis < c->axes; axis++) {
        UNROLLED
        for (size_t v = 0; v < BRANCH_VECTORS; v++) {
            const kb_floats gaps = gaps_to_boxes(&branch->sides[axis], v, c->key[axis]);
            tickets[v] += gaps * gaps;
        }
    }
    UNROLLED
    for (size_t v = 0; v < BRANCH_VECTORS; v++)
        tickets[v] = tickets_for(tickets[v], v, slots_of(v) < (int32_t)branch->node.count);

    bool improved = false;
    c->visits_left--;
    ticket next = least_of(tickets, BRANCH_VECTORS);
    for (; next.value < c->gap; next = after(next, tickets, BRANCH_VECTORS)) {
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
    choose_below(&(choice){key, axes, slots, INFINITY, MOST_VISITS}, root);
}

uint64_t KB_FOR_ISA(kb_box_locate)(const kb_box_branch *branch, const float *key, size_t axes)
{
    uint64_t slots = 0;
    UNROLLED
    for (size_t v = 0; v < BRANCH_VECTORS; v++) {
        kb_ints inside = slots_of(v) < (int32_t)branch->node.count;
        for (size_t axis = 0; axis < axes; axis++)
            inside &= gaps_to_boxes(&branch->sides[axis], v, key[axis]) == 0;
        slots |= (uint64_t)kb_floats_bits(inside) << v * KB_FLOATS;
    }
    return slots;
}
