/* The filter step of many queries at once: a first pass over the quantised keys estimates each
 * query's search radius, and lists the candidates within it. neighbours.c refines those.
 *
 * One search alone is a chain: each node waits for the last, for memory, and for a branch that the
 * processor cannot predict. Here each descent takes one small step in turn, with no such branch, so
 * the steps of different descents overlap and their nodes come from memory together. A step is
 * several loops over the descents, as a processor looks too little ahead to overlap long ones. */
#include "core/search/index/box_measure.h"

enum {
    MAX_HEIGHT = 8,           /* of a tree that is filtered */
    CACHED_ENTRIES = 1 << 13, /* so few need no prefetching */
    MAX_HITS = 16,
    AHEAD = 3, /* nodes on their way from memory */
};

/* In steps: the grid's error is seldom more, though the worst case is much worse. */
#define LIKELY_ERROR 1.5f

/* A branch that a descent is in. */
typedef struct frame {
    kb_floats tagged[KB_BRANCH_VECTORS]; /* the children's squared distances, with their slots */
    const kb_box_branch *branch;
    float taken; /* the tagged distance of the last child entered */
} frame;

/* A leaf that may hold the answer. */
typedef struct hit {
    const kb_box_node *leaf;
    float distance, rank; /* no entry is nearer, and none within the radius lower */
} hit;

typedef struct descent {
    kb_box_filter *filter;
    const kb_box_node *node; /* to be measured next */
    size_t height;           /* of the branch that it is in */
    size_t hit_count;        /* at MAX_HITS it gives up */
    frame frames[MAX_HEIGHT];
    hit hits[MAX_HITS];
} descent;

/* The descents whose next step is of one kind. */
typedef struct queue {
    descent *waiting[KB_MAX_FILTERS + 1];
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
        kb_box_measure_branch(&tree->map, d->filter->probe, branch, squares);
        KB_EACH_VECTOR (v, KB_BRANCH_VECTORS)
            f->tagged[v] = kb_box_tag(squares[v], v, kb_box_slots(v) < (int32_t)branch->node.count);
    }
    choosing->count += entering->count;
}

/* A visit to a leaf. Each vector is to be reduced to its minimum. */
typedef struct leaf_scan {
    kb_floats square;
    kb_floats possible_rank, likely_rank; /* of the entries that may be within the radius, or are */
    kb_grid_probe probe;
    float limit, radius_limit, likely_limit; /* on the squares of those within reach, and these */
} leaf_scan;

KB_INLINE void prepare_scan(const kb_box_tree *tree, const descent *d, bool by_cost, leaf_scan *s)
{
    const kb_box_filter *filter = d->filter;
    const kb_box_leaf *leaf = (const kb_box_leaf *)d->node;
    kb_grid_probe_of(tree, filter->probe, leaf, &s->probe);
    s->limit = kb_box_leaf_limit(tree, leaf, filter->reach);
    if (by_cost) {
        const float max_square = (float)KB_EMPTY_SQUARE - 128;
        const float inside = filter->radius * leaf->steps_per_unit - LIKELY_ERROR;
        s->radius_limit = lower(kb_box_leaf_limit(tree, leaf, filter->radius), max_square);
        s->likely_limit = lower(inside * fabsf(inside), max_square);
    }
}

/* The ranks of the entries whose squares are at most `limit`. */
KB_INLINE kb_floats lowest_ranks(const kb_floats *squares, const float *ranks, float limit)
{
    kb_floats lowest[2] = {kb_floats_splat(INFINITY), kb_floats_splat(INFINITY)};
    KB_EACH_VECTOR (v, KB_LEAF_VECTORS)
        lowest[v % 2] = kb_floats_min_unless(squares[v] > limit,
                                             kb_floats_load(ranks + v * KB_FLOATS), lowest[v % 2]);
    return kb_floats_min(lowest[0], lowest[1]);
}

/* Returns false if the leaf is plainly out of reach. */
KB_INLINE bool scan_leaf(const kb_box_tree *tree, const kb_box_leaf *leaf, bool by_cost,
                         leaf_scan *s)
{
    kb_floats squares[KB_LEAF_VECTORS];
    if (!kb_box_measure_leaf(tree, &s->probe, leaf, s->limit, squares))
        return false;
    s->square = kb_box_min_lanes(squares, KB_LEAF_VECTORS);
    if (by_cost) {
        s->possible_rank = lowest_ranks(squares, kb_box_leaf_ranks(tree, leaf), s->radius_limit);
        s->likely_rank = lowest_ranks(squares, kb_box_leaf_ranks(tree, leaf), s->likely_limit);
    }
    return true;
}

KB_INLINE void tighten_bounds(const kb_box_tree *tree, descent *d, bool by_cost, const leaf_scan *s)
{
    kb_box_filter *filter = d->filter;
    const float step = ((const kb_box_leaf *)d->node)->step;
    const float steps = sqrtf(kb_floats_least(s->square)[0]);
    const float distance = (steps * (1 - 0x1p-20f) - tree->grid_error) * step;
    const float likely =
        (steps * (1 + 0x1p-15f) + LIKELY_ERROR) * step + 2 * (float)filter->probe->error;
    float reach = lower(likely, filter->reach), rank = INFINITY;
    if (by_cost) {
        rank = kb_floats_least(s->possible_rank)[0];
        filter->rank = lower(kb_floats_least(s->likely_rank)[0], filter->rank);
        reach = reach > filter->radius ? reach : filter->radius;
    }
    filter->reach = reach;
    const float shrunk = filter->shrink * reach;
    filter->entered = by_cost && shrunk < filter->radius ? filter->radius : shrunk;
    d->hits[d->hit_count] = (hit){d->node, distance, rank};
    d->hit_count += (distance <= reach) & (rank <= filter->rank);
}

KB_INLINE void enter_leaves(const kb_box_tree *tree, const queue *entering, bool by_cost,
                            queue *choosing)
{
    leaf_scan scans[KB_MAX_FILTERS];
    uint8_t in_reach[KB_MAX_FILTERS];
    size_t count = 0;
    for (size_t i = 0; i < entering->count; i++) {
        choosing->waiting[choosing->count + i] = entering->waiting[i];
        prepare_scan(tree, entering->waiting[i], by_cost, &scans[i]);
    }
    choosing->count += entering->count;
    for (size_t i = 0; i < entering->count; i++) {
        look_ahead(tree, entering, i, true);
        if (scan_leaf(tree, (const kb_box_leaf *)entering->waiting[i]->node, by_cost, &scans[i]))
            in_reach[count++] = (uint8_t)i;
    }
    for (size_t i = 0; i < count; i++)
        tighten_bounds(tree, entering->waiting[in_reach[i]], by_cost, &scans[in_reach[i]]);
}

/* The tagged distances of the children that are left. */
KB_INLINE kb_floats children_left(const descent *d, bool by_cost)
{
    const frame *f = &d->frames[d->height - 1];
    kb_floats left[KB_BRANCH_VECTORS];
    KB_EACH_VECTOR (v, KB_BRANCH_VECTORS) {
        kb_ints struck = f->tagged[v] <= f->taken;
        if (by_cost)
            struck |= kb_floats_load(f->branch->ranks + v * KB_FLOATS) > d->filter->rank;
        left[v] = kb_floats_select(struck, kb_floats_splat(INFINITY), f->tagged[v]);
    }
    return kb_box_min_lanes(left, KB_BRANCH_VECTORS);
}

typedef enum move { TO_BRANCH, TO_LEAF, UP, OUT } move;

/* Down to the tagged child if that is within reach, or else up. */
KB_INLINE move descend_or_ascend(descent *d, float nearest, size_t top)
{
    const kb_box_filter *filter = d->filter;
    const size_t height = d->height;
    frame *f = &d->frames[height - 1];
    int32_t bits, reach_bits; /* which order floats that are not negative */
    memcpy(&bits, &nearest, sizeof bits);
    memcpy(&reach_bits, &(float){filter->entered * filter->entered}, sizeof reach_bits);
    const size_t up = ((bits & ~KB_SLOT_MASK) > reach_bits) | (d->hit_count == MAX_HITS);
    f->taken = nearest;
    d->node = f->branch->children[bits & KB_SLOT_MASK];
    __builtin_prefetch(d->node);
    d->height = height + up;
    return (move)(2 * up + (height == 1 + up * (top - 1)));
}

/* Each descent is written to every queue, and counted in one. */
KB_INLINE void choose(size_t top, queue *choosing, bool by_cost, queue *branches, queue *leaves)
{
    const size_t count = choosing->count;
    float tagged[KB_MAX_FILTERS];
    move moves[KB_MAX_FILTERS];
    for (size_t i = 0; i < count; i++)
        tagged[i] = kb_floats_least(children_left(choosing->waiting[i], by_cost))[0];
    for (size_t i = 0; i < count; i++)
        moves[i] = descend_or_ascend(choosing->waiting[i], tagged[i], top);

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

/* One bit for each of the leaf's entries that is a candidate. */
KB_INLINE uint64_t wanted_slots(const kb_box_tree *tree, const kb_box_filter *filter,
                                const kb_box_leaf *leaf, const kb_grid_probe *probe, bool by_cost)
{
    const float limit = kb_box_leaf_limit(tree, leaf, filter->reach);
    kb_floats squares[KB_LEAF_VECTORS];
    uint64_t slots = 0;
    if (!kb_box_measure_leaf(tree, probe, leaf, limit, squares))
        return 0;
    KB_EACH_VECTOR (v, KB_LEAF_VECTORS) {
        kb_ints wanted = squares[v] <= limit;
        if (by_cost)
            wanted &= kb_floats_load(kb_box_leaf_ranks(tree, leaf) + v * KB_FLOATS) <= filter->rank;
        slots |= (uint64_t)kb_floats_bits(wanted) << v * KB_FLOATS;
    }
    return slots & UINT64_MAX >> (KB_LEAF_SLOTS - leaf->node.count);
}

/* A leaf that may still hold the answer when its descent is over. */
typedef struct candidate_leaf {
    kb_box_filter *filter;
    const kb_box_leaf *leaf;
    uint64_t slots;
} candidate_leaf;

KB_INLINE void list_candidates(const kb_box_tree *tree, candidate_leaf *leaves, size_t count,
                               bool by_cost)
{
    kb_grid_probe probes[2];
    if (count > 0)
        kb_grid_probe_of(tree, leaves[0].filter->probe, leaves[0].leaf, &probes[0]);
    for (size_t i = 0; i < count; i++) {
        candidate_leaf *p = &leaves[i];
        if (i + 1 < count)
            kb_grid_probe_of(tree, p[1].filter->probe, p[1].leaf, &probes[(i + 1) % 2]);
        p->slots = wanted_slots(tree, p->filter, p->leaf, &probes[i % 2], by_cost);
        __builtin_prefetch(kb_box_ids(tree, p->leaf) + __builtin_ctzll(p->slots | 1ULL << 63));
    }
    for (candidate_leaf *p = leaves; p < leaves + count; p++) {
        for (; p->slots && p->filter->count < KB_MAX_CANDIDATES; p->slots &= p->slots - 1) {
            const kb_id id = kb_box_ids(tree, p->leaf)[__builtin_ctzll(p->slots)];
            __builtin_prefetch(kb_pool_at(tree->records, id));
            __builtin_prefetch(kb_box_state(tree, id) + tree->metric.size - 1);
            p->filter->ids[p->filter->count++] = id;
        }
    }
}

KB_INLINE void list_entries(const kb_box_tree *tree, const descent *descents, size_t count,
                            bool by_cost)
{
    candidate_leaf leaves[KB_MAX_FILTERS * MAX_HITS];
    size_t leaf_count = 0;
    for (const descent *d = descents; d < descents + count; d++) {
        kb_box_filter *filter = d->filter;
        filter->count = d->hit_count == MAX_HITS ? KB_MAX_CANDIDATES : 0;
        filter->reach = filter->rank < INFINITY ? filter->radius : filter->reach;
        for (const hit *f = d->hits; f < d->hits + d->hit_count % MAX_HITS; f++) {
            leaves[leaf_count] =
                (candidate_leaf){.filter = filter, .leaf = (const kb_box_leaf *)f->leaf};
            leaf_count += (f->distance <= filter->reach) & (f->rank <= filter->rank);
        }
    }
    list_candidates(tree, leaves, leaf_count, by_cost);
}

KB_INLINE void descend_all(const kb_box_tree *tree, kb_box_filter *filters, size_t count,
                           bool by_cost)
{
    const size_t top = tree->root->height;
    descent descents[KB_MAX_FILTERS];
    queue branches, leaves, choosing;
    branches.count = count;
    leaves.count = choosing.count = 0;
    for (size_t i = 0; i < count; i++) {
        descent *d = branches.waiting[i] = &descents[i];
        d->filter = &filters[i];
        d->node = tree->root;
        d->height = top + 1;
        d->hit_count = 0;
    }
    while (branches.count + leaves.count + choosing.count > 0) {
        enter_branches(tree, &branches, &choosing);
        enter_leaves(tree, &leaves, by_cost, &choosing);
        choose(top, &choosing, by_cost, &branches, &leaves);
    }
    list_entries(tree, descents, count, by_cost);
}

void KB_FOR_ISA(kb_box_filter_all)(const kb_box_tree *tree, kb_box_filter *filters, size_t count)
{
    const size_t top = tree->root->height;
    if (top == 0 || top > MAX_HEIGHT) {
        for (size_t i = 0; i < count; i++)
            filters[i].count = KB_MAX_CANDIDATES;
    } else if (filters->radius > 0) {
        descend_all(tree, filters, count, true);
    } else {
        descend_all(tree, filters, count, false);
    }
}
