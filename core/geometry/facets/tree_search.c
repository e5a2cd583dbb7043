#include "core/geometry/facets/index.h"

typedef struct search {
    const kb_facets *facets;
    const kb_placed_part *placed;
    double at[3]; /* from the facets' `min` */
    double share;
    double wanted; /* a box with a gap of this much is not opened */
    double least;  /* of the gaps to those boxes, and to the facets that were reached */
} search;

static inline double squared_to_segment(const double *off, const double *span)
{
    const double along = kb_dot3(off, span), squared = kb_dot3(span, span);
    const double t = along <= 0 ? 0 : along >= squared ? 1 : along / squared;
    const double gap[3] = {off[0] - t * span[0], off[1] - t * span[1], off[2] - t * span[2]};
    return kb_dot3(gap, gap);
}

static double point_to_triangle(const double *point, const double *const corners[3])
{
    double spans[3][3], offs[3][3], normal[3], inward[3], least = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        kb_minus3(corners[(i + 1) % 3], corners[i], spans[i]);
        kb_minus3(point, corners[i], offs[i]);
    }
    kb_cross3(spans[0], spans[1], normal);
    const double area = kb_dot3(normal, normal);
    const bool is_sliver =
        area <= 1e-20 * kb_dot3(spans[0], spans[0]) * kb_dot3(spans[1], spans[1]);
    for (size_t i = 0; i < 3; i++) {
        kb_cross3(normal, spans[i], inward);
        if (is_sliver || kb_dot3(inward, offs[i]) <= 0)
            least = kb_min(least, squared_to_segment(offs[i], spans[i]));
    }
    const double above = kb_dot3(normal, offs[0]);
    return sqrt(least < INFINITY ? least : above * above / area);
}

/* The part is at (x, y) from the other rectangle's middle. */
static inline double to_rectangle(const kb_placed_part *p, double x, double y, double cos,
                                  double sin, double half_x, double half_y)
{
    return kb_between_rectangles(&p->part, p->cos, p->sin, x, y, cos, sin, half_x, half_y);
}

static double to_facet(const search *s, uint32_t index)
{
    const kb_mesh *mesh = &s->facets->mesh;
    const uint32_t *triangle = mesh->triangles[index];
    const double *const corners[3] = {mesh->vertices[triangle[0]], mesh->vertices[triangle[1]],
                                      mesh->vertices[triangle[2]]};
    const kb_placed_part *p = s->placed;
    if (s->facets->dimensions == 3)
        return point_to_triangle(p->at, corners);

    double span[3], off[3];
    kb_minus3(corners[1], corners[0], span);
    kb_minus3(p->at, corners[0], off);
    if (kb_part_is_round(&p->part))
        return sqrt(squared_to_segment(off, span));
    const double length = sqrt(kb_dot3(span, span));
    const bool is_point = length < 1e-100;
    return to_rectangle(p, off[0] - span[0] / 2, off[1] - span[1] / 2,
                        is_point ? 1 : span[0] / length, is_point ? 0 : span[1] / length,
                        length / 2, 0);
}

/* It is shortened for axes that rounding has left out of square. */
KB_INLINE double to_box(const search *s, const kb_facet_node *n, bool round)
{
    const double x = s->at[0] - n->middle[0], y = s->at[1] - n->middle[1];
    if (!round)
        return (1 - 1e-6) *
               to_rectangle(s->placed, x, y, n->axes[0][0], n->axes[0][1], n->half[0], n->half[1]);
    const double z = s->at[2] - n->middle[2];
    double squares = 0;
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        const double beyond =
            fabs(n->axes[i][0] * x + n->axes[i][1] * y + n->axes[i][2] * z) - n->half[i];
        const double twice = beyond + fabs(beyond);
        squares += twice * twice;
    }
    return (0.5 - 1e-6) * sqrt(squares);
}

KB_INLINE double to_witness(const search *s, const kb_facet_node *n, bool round)
{
    const double x = s->at[0] - n->witness[0], y = s->at[1] - n->witness[1];
    const double z = s->at[2] - n->witness[2];
    const kb_placed_part *p = s->placed;
    return round ? sqrt(x * x + y * y + z * z)
                 : kb_beyond_corner(fabs(p->cos * x + p->sin * y) - p->part.half_length,
                                    fabs(p->cos * y - p->sin * x) - p->part.half_width);
}

/* The nearer child comes first. Each witness shows that the truth is no more than its gap. */
KB_INLINE double walk(search *s, bool round)
{
    enum { MAX_DEPTH = 80 };
    const kb_facet_node *nodes = s->facets->nodes;
    const double radius = s->placed->part.radius;
    const bool exact = s->share == 1;
    struct {
        const kb_facet_node *node;
        double gap;
    } stack[MAX_DEPTH];
    size_t depth = 1;
    stack[0].node = nodes;
    stack[0].gap = to_box(s, nodes, round) - radius;
    while (depth > 0) {
        const kb_facet_node *n = stack[--depth].node;
        double gap = stack[depth].gap;
        while (gap < s->wanted && n->count == 0) {
            const kb_facet_node *pair = &nodes[n->first];
            const double first = to_box(s, pair, round), second = to_box(s, pair + 1, round);
            n = pair + (second < first);
            gap = kb_min(first, second) - radius;
            stack[depth].node = pair + !(second < first);
            stack[depth++].gap = kb_max(first, second) - radius;
            const double seen = exact ? INFINITY : to_witness(s, n, round) - radius;
            if (seen <= 0)
                return seen;
            s->wanted = kb_min(s->wanted, s->share * seen);
        }
        if (!(gap < s->wanted)) {
            s->least = kb_min(gap, s->least);
            continue;
        }
        for (uint32_t i = n->first; i < n->first + n->count; i++) {
            const double seen = to_facet(s, s->facets->order[i]) - radius;
            if (seen <= 0 && !exact)
                return seen;
            s->least = kb_min(seen, s->least);
            s->wanted = kb_min(s->wanted, s->share * seen);
        }
    }
    return s->least;
}

double kb_facet_tree_gap(const kb_facets *facets, const kb_placed_part *placed, double enough,
                         double share)
{
    search s = {facets, placed, .share = share, .wanted = enough, .least = INFINITY};
    kb_minus3(placed->at, facets->min, s.at);
    return kb_part_is_round(&placed->part) ? walk(&s, true) : walk(&s, false);
}

/* 1 or -1 if the side from a to b passes beyond the point on the axis `out`, by its direction on
 * the axis `up`. Turning it round turns the answer, whatever the rounding, so no ray slips between
 * two facets. */
static int crossing(const double *a, const double *b, const double *point, size_t out, size_t up)
{
    const bool rises = b[up] > point[up];
    if ((a[up] > point[up]) == rises)
        return 0;
    const double *low = rises ? a : b, *high = rises ? b : a;
    const bool beyond = (high[out] - low[out]) * (point[up] - low[up]) >
                        (point[out] - low[out]) * (high[up] - low[up]);
    return beyond ? (rises ? 1 : -1) : 0;
}

/* Of a ray along x. */
static int facet_crossing(const kb_facets *facets, uint32_t index, const double *point)
{
    const uint32_t *triangle = facets->mesh.triangles[index];
    const double *a = facets->mesh.vertices[triangle[0]], *b = facets->mesh.vertices[triangle[1]];
    const double *c = facets->mesh.vertices[triangle[2]];
    if (facets->dimensions == 2)
        return crossing(a, b, point, 0, 1);
    const int turns =
        crossing(a, b, point, 1, 2) + crossing(b, c, point, 1, 2) + crossing(c, a, point, 1, 2);
    if (turns == 0)
        return 0;
    double along[3], across[3], normal[3], off[3];
    kb_minus3(b, a, along);
    kb_minus3(c, a, across);
    kb_minus3(a, point, off);
    kb_cross3(along, across, normal);
    const bool all_ahead = a[0] > point[0] && b[0] > point[0] && c[0] > point[0];
    const bool some_ahead = a[0] > point[0] || b[0] > point[0] || c[0] > point[0];
    return all_ahead || (some_ahead && turns * kb_dot3(normal, off) > 0) ? turns : 0;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree */
static int winding(const kb_facets *facets, const kb_facet_node *n, const double *point)
{
    for (size_t k = 0; k < facets->dimensions; k++) {
        const double off = point[k] - facets->min[k] - n->middle[k];
        double reach = 1e-6 * ((double)n->half[0] + n->half[1] + n->half[2] + fabsf(n->middle[k]));
        for (size_t i = 0; i < 3; i++)
            reach += (double)fabsf(n->axes[i][k]) * n->half[i];
        if ((k == 0 ? off : fabs(off)) > reach)
            return 0;
    }
    if (n->count == 0)
        return winding(facets, &facets->nodes[n->first], point) +
               winding(facets, &facets->nodes[n->first + 1], point);
    int sum = 0;
    for (uint32_t i = n->first; i < n->first + n->count; i++)
        sum += facets->order[i] < facets->closed_count
                   ? facet_crossing(facets, facets->order[i], point)
                   : 0;
    return sum;
}

bool kb_facet_tree_encloses(const kb_facets *facets, const double point[3])
{
    const int turns = facets->closed_count > 0 ? winding(facets, facets->nodes, point) : 0;
    return facets->oriented ? turns != 0 : turns % 2 != 0;
}
