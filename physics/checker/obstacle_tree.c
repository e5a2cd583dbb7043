#include "physics/checker/obstacle_tree.h"

#include "core/base/sort.h"
#include "core/base/trig.h"
#include "core/geometry/moving_obstacle.h"

#include <stdlib.h>

/* Below LOPSIDED_DEPTH, nodes are split by count, which bounds the recursion. */
enum { LEAF_SIZE = 8, LOPSIDED_DEPTH = 48 };

/* Of a length, what is added to it to cover the rounding to floats. */
static const double slop = 1e-6;

typedef struct box {
    float low[3], high[3];
} box;

typedef struct kb_obstacle_entry {
    box box;
    float cos, sin; /* of the yaw */
    uint32_t index;
} entry;

typedef struct kb_obstacle_node {
    box box;
    uint32_t first, count; /* of the entries */
    uint32_t children;     /* the first of two; 0 until it is split */
} node;

static int compare_meshes(const void *a, const void *b)
{
    return KB_ORDER((uintptr_t)((const kb_triangle_tree *)a)->mesh,
                    (uintptr_t)((const kb_triangle_tree *)b)->mesh);
}

kb_triangle_tree *kb_triangles_of(const kb_obstacle_tree *tree, const kb_obstacle *obstacle)
{
    kb_triangle_tree *found =
        bsearch(&(kb_triangle_tree){.mesh = &obstacle->facets->mesh}, tree->meshes,
                tree->mesh_count, sizeof *tree->meshes, compare_meshes);
    if (found && found->node_count == 0)
        kb_triangle_tree_add_root(found);
    return found;
}

static kb_status add_meshes(kb_obstacle_tree *tree, const kb_world *world, kb_error *error)
{
    const size_t still = world->obstacle_count, all = still + world->moving_count;
    size_t count = 0;
    for (size_t i = 0; i < all; i++) {
        const kb_obstacle *o = i < still ? &world->obstacles[i] : &world->moving[i - still].shape;
        if (!o->facets)
            continue;
        if (!tree->meshes && !(tree->meshes = calloc(all, sizeof *tree->meshes)))
            return kb_fail_memory(error);
        tree->meshes[count++].mesh = &o->facets->mesh;
    }
    if (count > 1)
        qsort(tree->meshes, count, sizeof *tree->meshes, compare_meshes);
    for (size_t i = 0; i < count; i++) {
        const kb_mesh *mesh = tree->meshes[i].mesh;
        if (i == 0 || mesh != tree->meshes[tree->mesh_count - 1].mesh)
            KB_TRY(kb_triangle_tree_reserve(&tree->meshes[tree->mesh_count++], mesh, error));
    }
    return KB_OK;
}

kb_status kb_obstacle_tree_init(kb_obstacle_tree *tree, const kb_world *world, kb_error *error)
{
    const size_t room = 1 + (world ? world->obstacle_count : 0);
    *tree = (kb_obstacle_tree){.world = world,
                               .entries = malloc(room * sizeof(entry)),
                               .nodes = malloc(2 * room * sizeof(node)),
                               .found = malloc(room * sizeof(uint32_t))};
    if (!tree->entries || !tree->nodes || !tree->found)
        return kb_fail_memory(error);
    return world ? add_meshes(tree, world, error) : KB_OK;
}

void kb_obstacle_tree_free(kb_obstacle_tree *tree)
{
    for (size_t i = 0; i < tree->mesh_count; i++)
        kb_triangle_tree_free(&tree->meshes[i]);
    free(tree->meshes);
    free(tree->entries);
    free(tree->nodes);
    free(tree->found);
    *tree = (kb_obstacle_tree){0};
}

static entry entry_of(const kb_obstacle *o, uint32_t index)
{
    const double cos = o->yaw == 0 ? 1 : kb_cos(o->yaw), sin = o->yaw == 0 ? 0 : kb_sin(o->yaw);
    double middle[3], halves[3];
    kb_obstacle_bounds(o, middle, halves);
    entry e = {.cos = (float)cos, .sin = (float)sin, .index = index};
    for (size_t axis = 0; axis < 3; axis++) {
        const double half = halves[axis] + slop * (1 + halves[axis] + fabs(middle[axis]));
        e.box.low[axis] = (float)(middle[axis] - half);
        e.box.high[axis] = (float)(middle[axis] + half);
    }
    return e;
}

static void add_node(kb_obstacle_tree *tree, uint32_t first, uint32_t count)
{
    box all = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (const entry *e = tree->entries + first; e < tree->entries + first + count; e++) {
        for (size_t i = 0; i < 3; i++) {
            all.low[i] = e->box.low[i] < all.low[i] ? e->box.low[i] : all.low[i];
            all.high[i] = e->box.high[i] > all.high[i] ? e->box.high[i] : all.high[i];
        }
    }
    tree->nodes[tree->node_count++] = (node){all, first, count, 0};
}

/* Twice the middle; 0 for every height. */
static float place_of(const entry *e, size_t axis)
{
    return isinf(e->box.low[axis]) ? 0 : e->box.low[axis] + e->box.high[axis];
}

/* At the mean of a sample of the entries, across the axis along which those spread the most. */
static void split(kb_obstacle_tree *tree, node *n, int depth)
{
    entry *entries = tree->entries + n->first;
    size_t axis = 0;
    float widest = 0, cut = 0;
    for (size_t i = 0; i < 3; i++) {
        float low = INFINITY, high = -INFINITY, sum = 0;
        for (size_t k = 0; k < LEAF_SIZE; k++) {
            const float place = place_of(&entries[k * n->count / LEAF_SIZE], i);
            low = fminf(low, place);
            high = fmaxf(high, place);
            sum += place;
        }
        if (high - low > widest) {
            widest = high - low;
            axis = i;
            cut = sum / LEAF_SIZE;
        }
    }

    uint32_t below = 0;
    for (uint32_t i = 0; i < n->count; i++) {
        const entry e = entries[i];
        entries[i] = entries[below];
        entries[below] = e;
        below += place_of(&e, axis) < cut;
    }
    if (below == 0 || below == n->count || depth > LOPSIDED_DEPTH)
        below = n->count / 2;
    n->children = tree->node_count;
    add_node(tree, n->first, below);
    add_node(tree, n->first + below, n->count - below);
}

static double squared_gap(const box *b, const double *point)
{
    double sum = 0;
    for (size_t i = 0; i < 3; i++) {
        const double gap = kb_max(kb_max(b->low[i] - point[i], point[i] - b->high[i]), 0);
        sum += gap * gap;
    }
    return sum;
}

/* A long wall at a slant fills little of its bounding box. */
static bool is_off_to_a_side(const entry *e, const kb_obstacle *o, const kb_obstacle_search *search)
{
    if (o->facets || kb_obstacle_is_tilted(o))
        return false;
    const double x = search->centre[0] - o->center[0], y = search->centre[1] - o->center[1];
    const double range = search->range + o->radius + slop * (1 + fabs(x) + fabs(y));
    return fabs(e->cos * x + e->sin * y) > range + o->size[0] / 2 ||
           fabs(e->cos * y - e->sin * x) > range + o->size[1] / 2;
}

static bool is_out_of_range(const box *b, const kb_obstacle_search *search)
{
    return squared_gap(b, search->centre) > search->range * search->range;
}

static void search_node(kb_obstacle_tree *tree, node *n, int depth, kb_obstacle_search *search)
{
    if (is_out_of_range(&n->box, search))
        return;
    if (n->count <= LEAF_SIZE) {
        for (const entry *e = tree->entries + n->first; e < tree->entries + n->first + n->count;
             e++) {
            const kb_obstacle *obstacle = &tree->world->obstacles[e->index];
            if (!is_out_of_range(&e->box, search) && !is_off_to_a_side(e, obstacle, search))
                search->visit(search, obstacle);
        }
        return;
    }
    if (!n->children)
        split(tree, n, depth);
    node *pair = &tree->nodes[n->children];
    const bool second_is_nearer =
        squared_gap(&pair[1].box, search->centre) < squared_gap(&pair[0].box, search->centre);
    search_node(tree, &pair[second_is_nearer], depth + 1, search);
    search_node(tree, &pair[!second_is_nearer], depth + 1, search);
}

void kb_obstacle_tree_search(kb_obstacle_tree *tree, kb_obstacle_search *search)
{
    if (tree->node_count == 0) {
        const uint32_t count = (uint32_t)tree->world->obstacle_count;
        for (uint32_t i = 0; i < count; i++)
            tree->entries[i] = entry_of(&tree->world->obstacles[i], i);
        add_node(tree, 0, count);
    }
    search_node(tree, tree->nodes, 0, search);
}

typedef struct listing {
    kb_obstacle_tree *tree;
    size_t count;
} listing;

static void list_obstacle(kb_obstacle_search *search, const kb_obstacle *obstacle)
{
    listing *l = search->context;
    l->tree->found[l->count++] = (uint32_t)(obstacle - l->tree->world->obstacles);
}

static int compare_indices(const void *a, const void *b)
{
    const uint32_t one = *(const uint32_t *)a, other = *(const uint32_t *)b;
    return (one > other) - (one < other);
}

size_t kb_obstacle_tree_list(kb_obstacle_tree *tree, const double centre[3], double range)
{
    listing l = {tree, 0};
    kb_obstacle_search search = {{centre[0], centre[1], centre[2]}, range, list_obstacle, &l};
    kb_obstacle_tree_search(tree, &search);
    qsort(tree->found, l.count, sizeof *tree->found, compare_indices);
    return l.count;
}
