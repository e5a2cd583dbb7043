/* Many descents of the box tree side by side.
 *
 * One search alone is a chain: each node waits for the last, for memory, and for a branch that the
 * processor cannot predict. Here each scout takes one small step in turn, with no such branch, so
 * the steps of different scouts overlap and their nodes come from memory together. A step is
 * several loops over the scouts, as a processor looks too little ahead to overlap long ones. */
#include "core/search/box_measure.h"

enum {
    MAX_HEIGHT = 8,           /* of a tree that is scouted */
    CACHED_ENTRIES = 1 << 13, /* so few need no prefetching */
    MAX_FINDS = 16,
    AHEAD = 3, /* nodes on their way from memory */
};

/* In steps: the grid's error is seldom more, though the worst case is much worse. */
#define LIKELY_ERROR 1.5f

/* A branch that a scout is in. */
typedef struct frame {
    kb_floats tickets[KB_BRANCH_VECTORS]; /* of the children's squared distances */
    const kb_box_branch *branch;
    float taken; /* the last ticket */
} frame;

/* A leaf that may hold the answer. */
typedef struct find {
    const kb_box_node *leaf;
    float distance, rank; /* no entry is nearer, and none within the radius lower */
} find;

typedef struct descent {
    kb_box_scout *scout;
    const kb_box_node *node; /* to be measured next */
    size_t height;           /* of the branch that it is in */
    size_t found;            /* at MAX_FINDS it gives up */
    frame frames[MAX_HEIGHT];
    find finds[MAX_FINDS];
} descent;

/* The descents whose next step is of one kind. */
typedef struct queue {
    descent *waiting[KB_SCOUTS + 1];
    size_t count;
} queue;

KB_INLINE float lower(float a, float b)
{
    return a < b ? a : b;
}

/* Before measuring the node at `place`: asks memory for a later one. */
KB_INLINE void look_ahead(const kb_box_tree *tree, const queue *entering, size_t place,
                          bool is_leaf)
{
    if (tree->count < (is_leaf ? CACHED_ENTRIES : CACHED_ENTRIES * KB_BRANCH_SLOTS))
        return;
    for (size_t i = place ? place + AHEAD : 0; i <= place + AHEAD && i < entering->count; i++)
        kb_box_prefetch(tree, entering->waiting[i]->node, is_leaf);
}

KB_INLINE void enter_branches(const kb_box_tree *tree, const queue *entering, queue *choosing)
{
    for (size_t i = 0; i < entering->count; i++) {
        look_ahead(tree, entering, i, false);
        descent *d = choosing->waiting[choosing->count + i] = entering->waiting[i];
        const kb_box_branch *branch = (const kb_box_branch *)d->node;
        frame *f = &d->frames[--d->height - 1];
        f->branch = branch;
        f->taken = -1;
        kb_floats squares[KB_BRANCH_VECTORS];
        kb_box_measure_branch(&tree->map, d->scout->probe, branch, squares);
        KB_EACH_VECTOR (v, KB_BRANCH_VECTORS)
            f->tickets[v] =
                kb_box_tickets(squares[v], v, kb_box_slots(v) < (int32_t)branch->node.count);
    }
    choosing->count += entering->count;
}

/* A visit to a leaf. Each vector is to be reduced to its least lane. */
typedef struct sounding {
    kb_floats square;
    kb_floats possible_rank, likely_rank; /* of the entries that may be within the radius, or are */
    kb_grid_probe probe;
    float limit, radius_limit, likely_limit; /* on the squares of those within reach, and these */
} sounding;

KB_INLINE void plan_sounding(const kb_box_tree *tree, const descent *d, bool by_cost, sounding *s)
{
    const kb_box_scout *scout = d->scout;
    const kb_box_leaf *leaf = (const kb_box_leaf *)d->node;
    kb_grid_probe_of(tree, scout->probe, leaf, &s->probe);
    s->limit = kb_box_leaf_limit(tree, leaf, scout->reach);
    if (by_cost) {
        const float most = (float)KB_EMPTY_SQUARE - 128;
        const float inside = scout->radius * leaf->steps_per_unit - LIKELY_ERROR;
        s->radius_limit = lower(kb_box_leaf_limit(tree, leaf, scout->radius), most);
        s->likely_limit = lower(inside * fabsf(inside), most);
    }
}

/* The ranks of the entries whose squares are at most `limit`. */
KB_INLINE kb_floats lowest_ranks(const kb_floats *squares, const float *ranks, float limit)
{
    kb_floats least[2] = {kb_floats_splat(INFINITY), kb_floats_splat(INFINITY)};
    KB_EACH_VECTOR (v, KB_LEAF_VECTORS)
        least[v % 2] = kb_floats_min_unless(squares[v] > limit,
                                            kb_floats_load(ranks + v * KB_FLOATS), least[v % 2]);
    return kb_floats_min(least[0], least[1]);
}

/* Returns false if the leaf is plainly out of reach. */
KB_INLINE bool sound(const kb_box_tree *tree, const kb_box_leaf *leaf, bool by_cost, sounding *s)
{
    kb_floats squares[KB_LEAF_VECTORS];
    if (!kb_box_measure_leaf(tree, &s->probe, leaf, s->limit, squares))
        return false;
    s->square = kb_box_least_lanes(squares, KB_LEAF_VECTORS);
    if (by_cost) {
        s->possible_rank = lowest_ranks(squares, kb_box_leaf_ranks(tree, leaf), s->radius_limit);
        s->likely_rank = lowest_ranks(squares, kb_box_leaf_ranks(tree, leaf), s->likely_limit);
    }
    return true;
}

KB_INLINE void learn(const kb_box_tree *tree, descent *d, bool by_cost, const sounding *s)
{
    kb_box_scout *scout = d->scout;
    const float step = ((const kb_box_leaf *)d->node)->step;
    const float steps = sqrtf(kb_floats_least(s->square)[0]);
    const float distance = (steps * (1 - 0x1p-20f) - tree->grid_error) * step;
    const float likely =
        (steps * (1 + 0x1p-15f) + LIKELY_ERROR) * step + 2 * (float)scout->probe->error;
    float reach = lower(likely, scout->reach), rank = INFINITY;
    if (by_cost) {
        rank = kb_floats_least(s->possible_rank)[0];
        scout->rank = lower(kb_floats_least(s->likely_rank)[0], scout->rank);
        reach = reach > scout->radius ? reach : scout->radius;
    }
    scout->reach = reach;
    d->finds[d->found] = (find){d->node, distance, rank};
    d->found += (distance <= reach) & (rank <= scout->rank);
}

KB_INLINE void enter_leaves(const kb_box_tree *tree, const queue *entering, bool by_cost,
                            queue *choosing)
{
    sounding soundings[KB_SCOUTS];
    uint8_t sounded[KB_SCOUTS];
    size_t count = 0;
    for (size_t i = 0; i < entering->count; i++) {
        choosing->waiting[choosing->count + i] = entering->waiting[i];
        plan_sounding(tree, entering->waiting[i], by_cost, &soundings[i]);
    }
    choosing->count += entering->count;
    for (size_t i = 0; i < entering->count; i++) {
        look_ahead(tree, entering, i, true);
        if (sound(tree, (const kb_box_leaf *)entering->waiting[i]->node, by_cost, &soundings[i]))
            sounded[count++] = (uint8_t)i;
    }
    for (size_t i = 0; i < count; i++)
        learn(tree, entering->waiting[sounded[i]], by_cost, &soundings[sounded[i]]);
}

/* The tickets of the children that are left. */
KB_INLINE kb_floats tickets_left(const descent *d, bool by_cost)
{
    const frame *f = &d->frames[d->height - 1];
    kb_floats left[KB_BRANCH_VECTORS];
    KB_EACH_VECTOR (v, KB_BRANCH_VECTORS) {
        kb_ints struck = f->tickets[v] <= f->taken;
        if (by_cost)
            struck |= kb_floats_load(f->branch->ranks + v * KB_FLOATS) > d->scout->rank;
        left[v] = kb_floats_select(struck, kb_floats_splat(INFINITY), f->tickets[v]);
    }
    return kb_box_least_lanes(left, KB_BRANCH_VECTORS);
}

typedef enum move { TO_BRANCH, TO_LEAF, UP, OUT } move;

/* Down to the ticket's child if that is within reach, or else up. */
KB_INLINE move take(descent *d, float ticket, size_t top)
{
    const kb_box_scout *scout = d->scout;
    const size_t height = d->height;
    frame *f = &d->frames[height - 1];
    int32_t bits, reach_bits; /* which order floats that are not negative */
    memcpy(&bits, &ticket, sizeof bits);
    memcpy(&reach_bits, &(float){scout->reach * scout->reach}, sizeof reach_bits);
    const size_t up = ((bits & ~KB_SLOT_MASK) > reach_bits) | (d->found == MAX_FINDS);
    f->taken = ticket;
    d->node = f->branch->children[bits & KB_SLOT_MASK];
    __builtin_prefetch(d->node);
    d->height = height + up;
    return (move)(2 * up + (height == 1 + up * (top - 1)));
}

/* Each descent is written to every queue, and counted in one. */
KB_INLINE void choose(size_t top, queue *choosing, bool by_cost, queue *branches, queue *leaves)
{
    const size_t count = choosing->count;
    float tickets[KB_SCOUTS];
    move moves[KB_SCOUTS];
    for (size_t i = 0; i < count; i++)
        tickets[i] = kb_floats_least(tickets_left(choosing->waiting[i], by_cost))[0];
    for (size_t i = 0; i < count; i++)
        moves[i] = take(choosing->waiting[i], tickets[i], top);

    size_t to_branches = 0, to_leaves = 0, going_up = 0;
    for (size_t i = 0; i < count; i++) {
        const move next = moves[i];
        descent *d = choosing->waiting[i];
        branches->waiting[to_branches] = leaves->waiting[to_leaves] = d;
        choosing->waiting[going_up] = d;
        to_branches += next == TO_BRANCH;
        to_leaves += next == TO_LEAF;
        going_up += next == UP;
    }
    branches->count = to_branches;
    leaves->count = to_leaves;
    choosing->count = going_up;
}

/* One bit for each of the leaf's entries that the scout is to list. */
KB_INLINE uint64_t wanted_slots(const kb_box_tree *tree, const kb_box_scout *scout,
                                const kb_box_leaf *leaf, const kb_grid_probe *probe, bool by_cost)
{
    const float limit = kb_box_leaf_limit(tree, leaf, scout->reach);
    kb_floats squares[KB_LEAF_VECTORS];
    uint64_t slots = 0;
    if (!kb_box_measure_leaf(tree, probe, leaf, limit, squares))
        return 0;
    KB_EACH_VECTOR (v, KB_LEAF_VECTORS) {
        kb_ints wanted = squares[v] <= limit;
        if (by_cost)
            wanted &= kb_floats_load(kb_box_leaf_ranks(tree, leaf) + v * KB_FLOATS) <= scout->rank;
        slots |= (uint64_t)kb_floats_bits(wanted) << v * KB_FLOATS;
    }
    return slots & UINT64_MAX >> (KB_LEAF_SLOTS - leaf->node.count);
}

/* A find that is still in the running when its descent is over. */
typedef struct pick {
    kb_box_scout *scout;
    const kb_box_leaf *leaf;
    uint64_t slots;
} pick;

KB_INLINE void list_picked(const kb_box_tree *tree, pick *picks, size_t count, bool by_cost)
{
    kb_grid_probe probes[2];
    if (count > 0)
        kb_grid_probe_of(tree, picks[0].scout->probe, picks[0].leaf, &probes[0]);
    for (size_t i = 0; i < count; i++) {
        pick *p = &picks[i];
        if (i + 1 < count)
            kb_grid_probe_of(tree, p[1].scout->probe, p[1].leaf, &probes[(i + 1) % 2]);
        p->slots = wanted_slots(tree, p->scout, p->leaf, &probes[i % 2], by_cost);
        __builtin_prefetch(kb_box_ids(tree, p->leaf) + __builtin_ctzll(p->slots | 1ULL << 63));
    }
    for (pick *p = picks; p < picks + count; p++) {
        for (; p->slots && p->scout->count < KB_SCOUTED; p->slots &= p->slots - 1) {
            const kb_id id = kb_box_ids(tree, p->leaf)[__builtin_ctzll(p->slots)];
            __builtin_prefetch(kb_pool_at(tree->records, id));
            __builtin_prefetch(kb_box_state(tree, id) + tree->metric.size - 1);
            p->scout->ids[p->scout->count++] = id;
        }
    }
}

KB_INLINE void list_entries(const kb_box_tree *tree, const descent *descents, size_t count,
                            bool by_cost)
{
    pick picks[KB_SCOUTS * MAX_FINDS];
    size_t picked = 0;
    for (const descent *d = descents; d < descents + count; d++) {
        kb_box_scout *scout = d->scout;
        scout->count = d->found == MAX_FINDS ? KB_SCOUTED : 0;
        scout->reach = scout->rank < INFINITY ? scout->radius : scout->reach;
        for (const find *f = d->finds; f < d->finds + d->found % MAX_FINDS; f++) {
            picks[picked] = (pick){.scout = scout, .leaf = (const kb_box_leaf *)f->leaf};
            picked += (f->distance <= scout->reach) & (f->rank <= scout->rank);
        }
    }
    list_picked(tree, picks, picked, by_cost);
}

KB_INLINE void descend_all(const kb_box_tree *tree, kb_box_scout *scouts, size_t count,
                           bool by_cost)
{
    const size_t top = tree->root->height;
    descent descents[KB_SCOUTS];
    queue branches, leaves, choosing;
    branches.count = count;
    leaves.count = choosing.count = 0;
    for (size_t i = 0; i < count; i++) {
        descent *d = branches.waiting[i] = &descents[i];
        d->scout = &scouts[i];
        d->node = tree->root;
        d->height = top + 1;
        d->found = 0;
    }
    while (branches.count + leaves.count + choosing.count > 0) {
        enter_branches(tree, &branches, &choosing);
        enter_leaves(tree, &leaves, by_cost, &choosing);
        choose(top, &choosing, by_cost, &branches, &leaves);
    }
    list_entries(tree, descents, count, by_cost);
}

void KB_FOR_ISA(kb_box_scout_all)(const kb_box_tree *tree, kb_box_scout *scouts, size_t count)
{
    const size_t top = tree->root->height;
    if (top == 0 || top > MAX_HEIGHT) {
        for (size_t i = 0; i < count; i++)
            scouts[i].count = KB_SCOUTED;
    } else if (scouts->radius > 0) {
        descend_all(tree, scouts, count, true);
    } else {
        descend_all(tree, scouts, count, false);
    }
}
