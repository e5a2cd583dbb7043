#include "physics/checker/triangle_tree.h"

#include "core/base/lanes.h"

#include <stdlib.h>

typedef struct kb_triangle_node node;

double kb_distance_to_segment(kb_vector from, kb_vector to, kb_vector point)
{
    const kb_vector span = kb_minus(to, from), off = kb_minus(point, from);
    const double t = kb_min(kb_max(kb_dot(off, span) / kb_dot(span, span), 0), 1);
    return kb_norm(kb_minus(off, kb_times(t, span)));
}

kb_vector kb_triangle_normal(const kb_vector *t)
{
    return kb_cross(kb_minus(t[1], t[0]), kb_minus(t[2], t[0]));
}

double kb_distance_to_triangle(const kb_vector *t, kb_vector point)
{
    const kb_vector normal = kb_triangle_normal(t);
    const double area = kb_norm(normal);
    double to_sides = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const kb_vector from = t[i], to = t[(i + 1) % 3];
        if (area < 1e-13 ||
            kb_dot(kb_cross(kb_minus(to, from), kb_minus(point, from)), normal) <= 0)
            to_sides = kb_min(kb_distance_to_segment(from, to, point), to_sides);
    }
    return to_sides < INFINITY ? to_sides : fabs(kb_dot(kb_minus(point, t[0]), normal)) / area;
}

const double *kb_triangle_corner(const kb_triangle_tree *tree, size_t place, size_t corner)
{
    return tree->mesh->vertices[tree->mesh->triangles[tree->order[place]][corner]];
}

/* A large node is judged by a sample, except for its radius. */
static size_t stride_of(uint32_t count)
{
    return 1 + count / 512;
}

static void add_node(kb_triangle_tree *tree, uint32_t first, uint32_t count)
{
    const kb_mesh *mesh = tree->mesh;
    const uint32_t *order = tree->order + first;
    double center[3], squared = 0;
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i += stride_of(count)) {
        for (size_t corner = 0; corner < 3; corner++) {
            const double *v = mesh->vertices[mesh->triangles[order[i]][corner]];
            for (size_t k = 0; k < 3; k++) {
                low[k] = kb_min(low[k], v[k]);
                high[k] = kb_max(high[k], v[k]);
            }
        }
    }
    for (size_t k = 0; k < 3; k++)
        center[k] = (low[k] + high[k]) / 2;
    for (size_t i = 0; i < count; i++) {
        for (size_t corner = 0; corner < 3; corner++) {
            const double *v = mesh->vertices[mesh->triangles[order[i]][corner]];
            const kb_vector off = kb_minus(kb_vector_of(v), kb_vector_of(center));
            squared = kb_max(squared, kb_dot(off, off));
        }
    }
    tree->nodes[tree->node_count++] = (node){kb_vector_of(center), sqrt(squared), first, count, 0};
}

static inline double key_of(const kb_triangle_tree *tree, size_t place, size_t axis)
{
    const kb_mesh *mesh = tree->mesh;
    const uint32_t *t = mesh->triangles[tree->order[place]];
    return mesh->vertices[t[0]][axis] + mesh->vertices[t[1]][axis] + mesh->vertices[t[2]][axis];
}

/* Parts the triangles by their centres, in the middle of the axis on which those spread most. */
struct kb_triangle_node *kb_triangle_children(kb_triangle_tree *tree,
                                              struct kb_triangle_node *parent)
{
    if (parent->children > 0)
        return &tree->nodes[parent->children];
    const uint32_t first = parent->first, end = first + parent->count;
    size_t axis = 0;
    double width = 0, middle = 0;
    for (size_t k = 0; k < 3; k++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = first; i < end; i += stride_of(parent->count)) {
            low = kb_min(low, key_of(tree, i, k));
            high = kb_max(high, key_of(tree, i, k));
        }
        if (high - low > width) {
            axis = k;
            width = high - low;
            middle = (low + high) / 2;
        }
    }
    uint32_t cut = first;
    for (size_t i = first; i < end; i++) {
        if (key_of(tree, i, axis) < middle) {
            const uint32_t triangle = tree->order[i];
            tree->order[i] = tree->order[cut];
            tree->order[cut++] = triangle;
        }
    }
    cut = cut == first || cut == end ? first + parent->count / 2 : cut;
    parent->children = (uint32_t)tree->node_count;
    add_node(tree, first, cut - first);
    add_node(tree, cut, end - cut);
    return &tree->nodes[parent->children];
}

kb_status kb_triangle_tree_reserve(kb_triangle_tree *tree, const kb_mesh *mesh, kb_error *error)
{
    const size_t count = mesh->triangle_count;
    *tree = (kb_triangle_tree){mesh,
                               {.attitude.w = 1},
                               malloc((count + 1) * sizeof *tree->order),
                               .nodes = malloc((2 * count + 1) * sizeof *tree->nodes)};
    return tree->order && tree->nodes ? KB_OK : kb_fail_memory(error);
}

void kb_triangle_tree_add_root(kb_triangle_tree *tree)
{
    for (uint32_t i = 0; i < tree->mesh->triangle_count; i++)
        tree->order[i] = i;
    add_node(tree, 0, (uint32_t)tree->mesh->triangle_count);
}

kb_status kb_triangle_tree_init(kb_triangle_tree *tree, const kb_mesh *mesh, kb_error *error)
{
    KB_TRY(kb_triangle_tree_reserve(tree, mesh, error));
    kb_triangle_tree_add_root(tree);
    return KB_OK;
}

void kb_triangle_tree_free(kb_triangle_tree *tree)
{
    free(tree->order);
    free(tree->nodes);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree */
static void search_node(kb_triangle_tree *tree, node *n, kb_triangle_search *search)
{
    kb_vector off = kb_minus(n->center, search->point);
    off.y = search->along_y ? kb_min(off.y, 0) : off.y;
    if (kb_norm(off) > (n->radius + search->range) * (1 + 1e-9))
        return;
    if (n->count <= 4) {
        for (uint32_t i = n->first; i < n->first + n->count; i++)
            search->visit(search, tree->order[i]);
        return;
    }
    node *pair = kb_triangle_children(tree, n);
    const bool nearer = kb_norm(kb_minus(pair[1].center, search->point)) <
                        kb_norm(kb_minus(pair[0].center, search->point));
    search_node(tree, &pair[nearer], search);
    search_node(tree, &pair[!nearer], search);
}

void kb_search_triangles(const kb_mesh *mesh, kb_triangle_tree *tree, kb_triangle_search *search)
{
    for (uint32_t i = 0; !tree && i < mesh->triangle_count; i++)
        search->visit(search, i);
    if (tree && mesh->triangle_count > 0)
        search_node(tree, tree->nodes, search);
}

typedef struct ray {
    const kb_facets *facets;
    int crossings; /* outwards, less inwards */
} ray;

/* The side of the line from a to b that the point is on, seen along y. A point on the line is moved
 * by a hair, and two triangles that share the line get opposite answers, to the bit. */
static int side_along_y(const double *a, const double *b, kb_vector p)
{
    const double area = (a[0] - p.x) * (b[2] - p.z) - (a[2] - p.z) * (b[0] - p.x);
    const double sign = area != 0 ? area : a[2] != b[2] ? a[2] - b[2] : b[0] - a[0];
    return (sign > 0) - (sign < 0);
}

static void count_crossing(kb_triangle_search *search, uint32_t index)
{
    ray *r = search->context;
    const kb_mesh *mesh = &r->facets->mesh;
    const double *a = mesh->vertices[mesh->triangles[index][0]];
    const double *b = mesh->vertices[mesh->triangles[index][1]];
    const double *c = mesh->vertices[mesh->triangles[index][2]];
    const kb_vector p = search->point;
    if (index >= r->facets->closed_count)
        return;
    if (r->facets->dimensions == 2) {
        if ((a[0] > p.x) != (b[0] > p.x) &&
            a[1] + (p.x - a[0]) / (b[0] - a[0]) * (b[1] - a[1]) > p.y)
            r->crossings += a[0] > p.x ? 1 : -1;
        return;
    }
    const int side = side_along_y(a, b, p);
    const kb_vector t[3] = {kb_vector_of(a), kb_vector_of(b), kb_vector_of(c)};
    if (side == side_along_y(b, c, p) && side == side_along_y(c, a, p) &&
        side * kb_dot(kb_triangle_normal(t), kb_minus(p, t[0])) > 0)
        r->crossings -= side;
}

bool kb_is_enclosed(const kb_facets *facets, kb_triangle_tree *tree, kb_vector point)
{
    double at[3];
    kb_vector_store(point, at);
    for (size_t k = 0; k < facets->dimensions; k++) {
        if (facets->closed_count == 0 || !(at[k] > facets->min[k] && at[k] < facets->max[k]))
            return false;
    }
    ray r = {facets, 0};
    kb_search_triangles(&facets->mesh, tree,
                        &(kb_triangle_search){point, 0, true, count_crossing, &r});
    return facets->oriented ? r.crossings != 0 : r.crossings % 2 != 0;
}
