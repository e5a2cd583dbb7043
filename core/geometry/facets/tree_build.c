/* From the top down. A box lies along its facets, so that one round a flat or gently curved patch
 * is thin, and a search can stop there. */
#include "core/geometry/facets/index.h"

#include <stdlib.h>

/* Below LOPSIDED_DEPTH, nodes are split by count, which bounds the recursion. */
enum { LEAF_SIZE = 4, LOPSIDED_DEPTH = 40, SAMPLES = 16 };

typedef struct item {
    double corners[3][3]; /* from the facets' `min` */
    uint32_t index;
} item;

typedef struct builder {
    kb_facets *facets;
    item *items;
    uint32_t node_count;
} builder;

static bool normalize(double *v)
{
    const double length = sqrt(kb_dot3(v, v));
    for (size_t k = 0; k < 3 && length > 1e-100; k++)
        v[k] /= length;
    return length > 1e-100;
}

static double place_of(const item *it, size_t axis)
{
    return it->corners[0][axis] + it->corners[1][axis] + it->corners[2][axis];
}

/* The mean normal of a sample, whichever way its facets face. */
static bool find_normal(const item *items, size_t count, size_t dimensions, double *normal)
{
    memset(normal, 0, 3 * sizeof *normal);
    for (size_t i = 0; i < count; i += 1 + count / SAMPLES) {
        double along[3], across[3] = {0, 0, 1}, own[3];
        kb_minus3(items[i].corners[1], items[i].corners[0], along);
        if (dimensions == 3)
            kb_minus3(items[i].corners[2], items[i].corners[0], across);
        kb_cross3(along, across, own);
        const double sign = kb_dot3(own, normal) < 0 ? -1 : 1;
        for (size_t k = 0; k < 3; k++)
            normal[k] += sign * own[k];
    }
    return normalize(normal);
}

/* Gives half its surface. The axes are rounded first, so that it holds them as a search sees it. */
static double fit_box(const item *items, size_t count, size_t stride, double axes[3][3],
                      kb_facet_node *box)
{
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < 9; i++)
        axes[i / 3][i % 3] = box->axes[i / 3][i % 3] = (float)axes[i / 3][i % 3];
    for (size_t i = 0; i < count; i += stride) {
        for (size_t corner = 0; corner < 3; corner++) {
            for (size_t k = 0; k < 3; k++) {
                const double along = kb_dot3(axes[k], items[i].corners[corner]);
                low[k] = kb_min(low[k], along);
                high[k] = kb_max(high[k], along);
            }
        }
    }
    double middle[3] = {0}, half[3];
    for (size_t i = 0; i < 9; i++)
        middle[i % 3] += axes[i / 3][i % 3] * (low[i / 3] + high[i / 3]) / 2;
    for (size_t k = 0; k < 3; k++)
        middle[k] = box->middle[k] = (float)middle[k];
    for (size_t k = 0; k < 3; k++) {
        const double along = kb_dot3(axes[k], middle);
        half[k] = kb_max(high[k] - along, along - low[k]);
        box->half[k] = (float)(half[k] * (1 + 1e-6) + 1e-12);
    }
    return half[0] * half[1] + half[1] * half[2] + half[2] * half[0];
}

/* The smaller of two boxes: one along the facets' frame, and one across their normal. */
static void enclose(const item *items, size_t count, size_t dimensions, kb_facet_node *box)
{
    const size_t stride = 1 + count / SAMPLES / 2;
    double square[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, turned[3][3];
    bool turns = find_normal(items, count, dimensions, turned[1]);
    if (turns) {
        kb_cross3(turned[1], square[fabs(turned[1][2]) < 0.9 ? 2 : 0], turned[0]);
        normalize(turned[0]);
        kb_cross3(turned[0], turned[1], turned[2]);
        turns =
            fit_box(items, count, stride, turned, box) < fit_box(items, count, stride, square, box);
    }
    fit_box(items, count, 1, turns ? turned : square, box);

    double least = INFINITY;
    for (size_t i = 0; i < count; i += stride) {
        double centre[3], squares = 0;
        for (size_t k = 0; k < 3; k++) {
            centre[k] = place_of(&items[i], k) / 3;
            squares += (centre[k] - box->middle[k]) * (centre[k] - box->middle[k]);
        }
        for (size_t k = 0; k < 3 && squares < least; k++)
            box->witness[k] = (float)centre[k];
        least = kb_min(least, squares);
    }
}

typedef struct bin {
    double low[3], high[3], count;
} bin;

static void widen(bin *b, const bin *other)
{
    for (size_t k = 0; k < 3 && other->count > 0; k++) {
        b->low[k] = b->count > 0 ? kb_min(b->low[k], other->low[k]) : other->low[k];
        b->high[k] = b->count > 0 ? kb_max(b->high[k], other->high[k]) : other->high[k];
    }
    b->count += other->count;
}

static bin bin_of(const item *it)
{
    bin b = {.count = 1};
    for (size_t k = 0; k < 3; k++) {
        b.low[k] = kb_min(kb_min(it->corners[0][k], it->corners[1][k]), it->corners[2][k]);
        b.high[k] = kb_max(kb_max(it->corners[0][k], it->corners[1][k]), it->corners[2][k]);
    }
    return b;
}

/* The surface area heuristic, with the box grown a little so that flat ones differ. */
static double cost_of(const bin *b, double grown)
{
    const double x = b->high[0] - b->low[0] + grown, y = b->high[1] - b->low[1] + grown;
    const double z = b->high[2] - b->low[2] + grown;
    return b->count > 0 ? b->count * (x * y + y * z + z * x) : INFINITY;
}

/* Puts first those on one side of the cheapest of a few cuts through a sample, and counts them. */
static uint32_t partition(item *items, uint32_t count)
{
    enum { BINS = 8 };
    const size_t stride = 1 + count / (count > 256 ? 8 * SAMPLES : SAMPLES);
    bin all = {0};
    for (size_t i = 0; i < count; i += stride) {
        const bin own = bin_of(&items[i]);
        widen(&all, &own);
    }
    double extents[3], least = INFINITY, cut = 0;
    kb_minus3(all.high, all.low, extents);
    const double grown = 0.02 * (extents[0] + extents[1] + extents[2]);
    size_t chosen = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        bin bins[BINS] = {0}, after[BINS + 1] = {0}, before = {0};
        for (size_t i = 0; i < count && extents[axis] > 1e-100; i += stride) {
            const bin own = bin_of(&items[i]);
            const double share = (place_of(&items[i], axis) / 3 - all.low[axis]) / extents[axis];
            widen(&bins[(size_t)kb_min(kb_max(share * BINS, 0), BINS - 1)], &own);
        }
        for (size_t i = BINS; i-- > 0;) {
            after[i] = after[i + 1];
            widen(&after[i], &bins[i]);
        }
        for (size_t i = 1; i < BINS; i++) {
            widen(&before, &bins[i - 1]);
            const double cost = cost_of(&before, grown) + cost_of(&after[i], grown);
            if (cost < least) {
                least = cost;
                chosen = axis;
                cut = 3 * (all.low[axis] + extents[axis] * (double)i / BINS);
            }
        }
    }

    uint32_t below = 0;
    for (uint32_t end = count; below < end;) {
        if (place_of(&items[below], chosen) < cut) {
            below++;
        } else if (place_of(&items[--end], chosen) < cut) {
            const item swapped = items[below];
            items[below++] = items[end];
            items[end] = swapped;
        }
    }
    return below;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree */
static void build(builder *b, kb_facet_node *node, uint32_t first, uint32_t count, int depth)
{
    enclose(b->items + first, count, b->facets->dimensions, node);
    if (count <= LEAF_SIZE) {
        node->first = first;
        node->count = count;
        return;
    }
    uint32_t below = partition(b->items + first, count);
    if (below == 0 || below == count || depth > LOPSIDED_DEPTH)
        below = count / 2;
    node->first = b->node_count;
    b->node_count += 2;
    build(b, &b->facets->nodes[node->first], first, below, depth + 1);
    build(b, &b->facets->nodes[node->first + 1], first + below, count - below, depth + 1);
}

kb_status kb_facet_tree_build(kb_facets *facets, kb_error *error)
{
    const kb_mesh *mesh = &facets->mesh;
    const uint32_t count = (uint32_t)mesh->triangle_count;
    builder b = {facets, calloc(count, sizeof *b.items), 1};
    facets->nodes = calloc(2 * (size_t)count, sizeof *facets->nodes);
    facets->order = calloc(count, sizeof *facets->order);
    const bool has_room = b.items && facets->nodes && facets->order;
    for (uint32_t i = 0; has_room && i < count; i++) {
        for (size_t k = 0; k < 3; k++)
            kb_minus3(mesh->vertices[mesh->triangles[i][k]], facets->min, b.items[i].corners[k]);
        b.items[i].index = i;
    }
    if (has_room)
        build(&b, facets->nodes, 0, count, 0);
    for (uint32_t i = 0; has_room && i < count; i++)
        facets->order[i] = b.items[i].index;
    free(b.items);
    return has_room ? KB_OK : kb_fail_memory(error);
}
