/* Where to divide a full node of the box tree. */
#ifndef KB_CORE_SEARCH_INDEX_BOX_SPLIT_H
#define KB_CORE_SEARCH_INDEX_BOX_SPLIT_H

#include "core/search/index/box_tree.h"

typedef struct kb_box {
    float low[KB_MAX_COORDINATES], high[KB_MAX_COORDINATES];
} kb_box;

static inline void kb_box_empty(kb_box *box, size_t axes)
{
    for (size_t axis = 0; axis < axes; axis++) {
        box->low[axis] = INFINITY;
        box->high[axis] = -INFINITY;
    }
}

static inline float kb_lower(float a, float b)
{
    return a < b ? a : b;
}

static inline float kb_higher(float a, float b)
{
    return a > b ? a : b;
}

static inline void kb_box_add_child(kb_box *box, const kb_box_branch *branch, size_t slot,
                                    size_t axes)
{
    for (size_t axis = 0; axis < axes; axis++) {
        box->low[axis] = kb_lower(box->low[axis], branch->sides[axis].low[slot]);
        box->high[axis] = kb_higher(box->high[axis], branch->sides[axis].high[slot]);
    }
}

/* The entries of a leaf, with their keys in full. */
typedef struct kb_box_entries {
    kb_id ids[KB_LEAF_SLOTS];
    float keys[KB_LEAF_SLOTS][KB_MAX_COORDINATES];
} kb_box_entries;

/* Each lists all the slots in `order`, and returns how many of them make the first part. */
size_t kb_box_split_leaf(const kb_box_entries *entries, size_t axes, uint8_t *order);
size_t kb_box_split_branch(const kb_box_branch *branch, size_t axes, uint8_t *order);

#endif
