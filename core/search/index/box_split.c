#include "core/search/index/box_split.h"

/* Counts rather than compares and branches, which is quicker for so few. */
KB_INLINE void sort_slots(const float *values, int count, uint8_t *order)
{
    for (int i = 0; i < count; i++) {
        int place = 0;
        for (int j = 0; j < count; j++)
            place += (values[j] < values[i]) | ((values[j] == values[i]) & (j < i));
        order[place] = (uint8_t)i;
    }
}

/* At the median of the axis of most variance. */
size_t kb_box_split_leaf(const kb_box_entries *entries, size_t axes, uint8_t *order)
{
    size_t widest = 0;
    float max_spread = 0;
    for (size_t axis = 0; axis < axes; axis++) {
        float sum = 0, squares = 0;
        for (size_t slot = 0; slot < KB_LEAF_SLOTS; slot++) {
            const float offset = entries->keys[slot][axis] - entries->keys[0][axis];
            sum += offset;
            squares += offset * offset;
        }
        const float spread = squares - sum * sum / KB_LEAF_SLOTS;
        if (spread > max_spread) {
            max_spread = spread;
            widest = axis;
        }
    }

    float values[KB_LEAF_SLOTS];
    for (size_t slot = 0; slot < KB_LEAF_SLOTS; slot++)
        values[slot] = entries->keys[slot][widest];
    sort_slots(values, KB_LEAF_SLOTS, order);
    return KB_LEAF_SLOTS / 2;
}

/* The mean side of a child, as a guess at the width of a search. */
static double search_width(const kb_box_branch *branch, size_t axes)
{
    double sum = 0x1p-60;
    for (size_t axis = 0; axis < axes; axis++) {
        for (size_t slot = 0; slot < KB_BRANCH_SLOTS; slot++)
            sum += branch->sides[axis].high[slot] - branch->sides[axis].low[slot];
    }
    return sum / (double)(axes * KB_BRANCH_SLOTS);
}

/* In proportion to the chance that such a search meets the box. */
static double exposure(const kb_box *box, size_t axes, double width)
{
    double volume = 1;
    for (size_t axis = 0; axis < axes; axis++)
        volume *= 1 + (box->high[axis] - box->low[axis]) / width;
    return volume;
}

/* Of the cuts across each axis that leave neither part small, the one that searches meet least. */
size_t kb_box_split_branch(const kb_box_branch *branch, size_t axes, uint8_t *order)
{
    enum { MIN_PART = KB_BRANCH_SLOTS / 4, MAX_PART = KB_BRANCH_SLOTS - MIN_PART };
    const double width = search_width(branch, axes);
    double min_cost = INFINITY;
    size_t best_cut = 0;

    for (size_t axis = 0; axis < axes; axis++) {
        float centres[KB_BRANCH_SLOTS];
        uint8_t sorted[KB_BRANCH_SLOTS];
        for (size_t slot = 0; slot < KB_BRANCH_SLOTS; slot++)
            centres[slot] = branch->sides[axis].low[slot] + branch->sides[axis].high[slot];
        sort_slots(centres, KB_BRANCH_SLOTS, sorted);

        double first_part[KB_BRANCH_SLOTS];
        kb_box box;
        kb_box_empty(&box, axes);
        for (size_t cut = 1; cut <= MAX_PART; cut++) {
            kb_box_add_child(&box, branch, sorted[cut - 1], axes);
            first_part[cut] = exposure(&box, axes, width);
        }
        kb_box_empty(&box, axes);
        for (size_t cut = KB_BRANCH_SLOTS - 1; cut >= MIN_PART; cut--) {
            kb_box_add_child(&box, branch, sorted[cut], axes);
            if (cut > MAX_PART)
                continue;
            /* Between cuts that are about as good, as all are on a line, the more even wins. */
            const double unevenness = fabs((double)cut / KB_BRANCH_SLOTS - 0.5);
            const double both =
                (first_part[cut] + exposure(&box, axes, width)) * (1 + unevenness / 8);
            if (both < min_cost || best_cut == 0) {
                min_cost = both;
                best_cut = cut;
                memcpy(order, sorted, sizeof sorted);
            }
        }
    }
    return best_cut;
}
