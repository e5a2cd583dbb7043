/* The inside of the neighbour index: a wide, balanced tree of bounding boxes over the keys of its
 * entries, as in an R-tree (Guttman, 1984). box_tree.c keeps it, box_split.c divides its full
 * nodes, box_scan.c searches it, and box_filter.c lists candidates for many searches at once. */
#ifndef KB_CORE_SEARCH_INDEX_BOX_TREE_H
#define KB_CORE_SEARCH_INDEX_BOX_TREE_H

#include "core/base/isa.h"
#include "core/base/pool.h"
#include "core/search/metric.h"

enum {
    KB_BRANCH_SLOTS = 32,
    KB_LEAF_SLOTS = 64,
    KB_MAX_HEIGHT = 40, /* each level takes eight times the insertions of the one below */
    KB_SLOT_MASK = 63,  /* the low bits of a float that a search borrows to name a slot */
};

/* How a branch and a leaf both begin. */
typedef struct kb_box_node {
    kb_id record;    /* in its pool */
    kb_id duplicate; /* if all the entries below are alike, the lowest of them; else KB_NO_ID */
    uint16_t count;
    uint8_t height;   /* 0 for a leaf */
    uint8_t removals; /* since a leaf's box was last fitted */
} kb_box_node;

typedef struct kb_box_branch {
    kb_box_node node;
    _Alignas(64) kb_box_node *children[KB_BRANCH_SLOTS];
    float ranks[KB_BRANCH_SLOTS]; /* no entry of the child has a lower one */
    struct kb_box_sides {
        float low[KB_BRANCH_SLOTS], high[KB_BRANCH_SLOTS];
    } sides[]; /* one an axis */
} kb_box_branch;

/* A leaf keeps each key in a byte an axis, on a grid of its own: corner + step·code. The corner has
 * zeros up to a whole block. After it come the codes, in a row for each pair of axes; the ranks, if
 * costs are tracked; and the ids, which a search seldom needs. */
typedef struct kb_box_leaf {
    kb_box_node node;
    float step, steps_per_unit;
    _Alignas(32) float corner[];
} kb_box_leaf;

typedef struct kb_box_tree kb_box_tree;

/* A search offers every entry within `reach`, and of rank at most `rank` once `by_cost` is set.
 * `offer` may lower the two, and may set `by_cost`, as it learns. */
typedef struct kb_box_search {
    void (*offer)(struct kb_box_search *search, kb_id id);
    float reach; /* from kb_probe_reach */
    float rank;
    bool by_cost;         /* cheapest first, rather than nearest first */
    bool skip_duplicates; /* until `by_cost`, the lowest of entries that are alike will do */
    const kb_box_tree *tree;
    kb_probe probe;
} kb_box_search;

enum { KB_MAX_FILTERS = 64, KB_MAX_CANDIDATES = 16 };

/* One query's filter step. It lowers `reach` and `rank` as far as the keys suggest that a search
 * will, and lists the entries within both. The search must confirm that estimate. */
typedef struct kb_box_filter {
    const kb_probe *probe;
    float reach, rank;
    float radius;  /* as a reach, if the cheapest within it is wanted; else 0 */
    float shrink;  /* it enters only the nodes within the radius, or this share of the reach */
    float entered; /* the larger of those */
    size_t count;  /* KB_MAX_CANDIDATES if it gave up */
    kb_id ids[KB_MAX_CANDIDATES];
} kb_box_filter;

typedef void kb_box_filtering(const kb_box_tree *tree, kb_box_filter *filters, size_t count);
typedef void kb_box_visitor(kb_box_search *search, const kb_box_node *node);
/* Sets slots[height] to the child to take at each height, on the way to a leaf near the key. */
typedef void kb_box_chooser(const kb_box_branch *root, const float *key, size_t axes,
                            uint8_t *slots);
/* Bit i is set if the box of child i holds the key. */
typedef uint64_t kb_box_locator(const kb_box_branch *branch, const float *key, size_t axes);
KB_DECLARE_FOR_ISAS(kb_box_filtering, kb_box_filter_all);
KB_DECLARE_FOR_ISAS(kb_box_visitor, kb_box_visit);
KB_DECLARE_FOR_ISAS(kb_box_chooser, kb_box_choose);
KB_DECLARE_FOR_ISAS(kb_box_locator, kb_box_locate);

struct kb_box_tree {
    kb_box_node *root; /* NULL when empty */
    size_t count;
    kb_isa isa;

    const kb_pool *records;
    size_t state_offset, cost_offset;
    bool has_costs;
    kb_metric metric;

    /* Set by the first insertion. */
    kb_key_map map;
    /* In a leaf's steps: */
    float grid_error; /* how far the gap between a code and a rounded probe can be from the truth */
    float grid_range; /* a probe that is further off on an axis counts as this far */
    size_t codes_offset, ranks_offset, ids_offset; /* in a leaf */
    kb_pool branches, leaves;
};

kb_status kb_box_tree_insert(kb_box_tree *tree, kb_id id, kb_error *error);
void kb_box_tree_remove(kb_box_tree *tree, kb_id id);
void kb_box_tree_clear(kb_box_tree *tree);

static inline const double *kb_box_state(const kb_box_tree *tree, kb_id id)
{
    return (const double *)((const char *)kb_pool_at(tree->records, id) + tree->state_offset);
}

static inline double kb_box_cost(const kb_box_tree *tree, kb_id id)
{
    return *(const double *)((const char *)kb_pool_at(tree->records, id) + tree->cost_offset);
}

/* A cost, coarsely: a finite float with no slot bits. A lower cost never has a higher rank. */
static inline float kb_box_rank(double cost)
{
    cost = cost < 0x1p127 ? cost : 0x1p127;
    union {
        float value;
        int32_t bits;
    } rank = {(float)(cost > -0x1p127 ? cost : -0x1p127)};
    rank.bits &= ~KB_SLOT_MASK;
    return rank.value;
}

static inline uint8_t *kb_box_code(const kb_box_tree *tree, const kb_box_leaf *leaf, size_t axis,
                                   size_t slot)
{
    return (uint8_t *)leaf + tree->codes_offset + (axis / 2 * KB_LEAF_SLOTS + slot) * 2 + axis % 2;
}

static inline float *kb_box_leaf_ranks(const kb_box_tree *tree, const kb_box_leaf *leaf)
{
    return (float *)((char *)leaf + tree->ranks_offset);
}

static inline kb_id *kb_box_ids(const kb_box_tree *tree, const kb_box_leaf *leaf)
{
    return (kb_id *)((char *)leaf + tree->ids_offset);
}

#endif
