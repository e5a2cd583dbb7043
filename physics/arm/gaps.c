#include "physics/arm/gaps.h"

#include "physics/checker/separation.h"

typedef struct kb_triangle_node node;

static const double contact = KB_ARM_CONTACT;

static double distance_to_walls(const kb_world *world, kb_vector point)
{
    double at[3], gap = INFINITY;
    kb_vector_store(point, at);
    for (size_t i = 0; i < 3; i++)
        gap = fmin(gap, fmin(at[i] - world->min[i], world->max[i] - at[i]));
    return gap;
}

static double distance_to(const kb_gap_target *s, kb_vector point)
{
    if (s->capsule)
        return kb_distance_to_segment(s->capsule->ends[0], s->capsule->ends[1], point) -
               s->capsule->radius;
    if (s->obstacle)
        return kb_distance_outside(s->obstacle, s->cos, s->sin, point) - s->margin;
    return s->walls ? distance_to_walls(s->walls, point)
                    : kb_distance_to_triangle(s->triangle, point);
}

/* The distance is convex along the segment, so a golden section finds it. */
static double search_capsule(const kb_gap_target *target, const kb_capsule *capsule, double wanted,
                             kb_vector *nearest)
{
    const double golden = 0.6180339887498949;
    const kb_vector span = kb_minus(capsule->ends[1], capsule->ends[0]);
    const double length = kb_norm(span);
    double near = 0, far = 1, best = 1 - golden; /* `best` is nearer to `near` */
    double min_distance = distance_to(target, kb_plus(capsule->ends[0], kb_times(best, span)));
    for (;;) {
        const double doubt = length * fabs(far - best),
                     gap = min_distance - capsule->radius - doubt;
        if (gap > wanted || doubt <= 0.1 * kb_max(gap, contact)) {
            *nearest = kb_plus(capsule->ends[0], kb_times(best, span));
            return gap;
        }
        const double t = near + golden * (far - near);
        const double distance = distance_to(target, kb_plus(capsule->ends[0], kb_times(t, span)));
        if (distance < min_distance) {
            near = best;
            best = t;
            min_distance = distance;
        } else {
            far = near;
            near = t;
        }
    }
}

double kb_gap_to_capsule(const kb_gap_target *target, const kb_capsule *capsule, double wanted)
{
    if (target->walls)
        return fmin(distance_to(target, capsule->ends[0]), distance_to(target, capsule->ends[1])) -
               capsule->radius;
    return search_capsule(target, capsule, wanted, &(kb_vector){0});
}

/* A convex distance stays above its tangent plane at any point, and that plane rises towards each
 * corner at least as the distance does just behind the point. Between parallel faces this is exact,
 * however narrow the gap. */
static double gap_by_tangent(const kb_gap_target *target, kb_vector point, const kb_vector *corners,
                             size_t count)
{
    const double distance = distance_to(target, point);
    double gap = distance;
    for (size_t i = 0; i < count && distance >= contact; i++) {
        const kb_vector way = kb_minus(corners[i], point);
        const double step = 0.02 * distance / (kb_norm(way) + distance);
        const double behind = distance_to(target, kb_minus(point, kb_times(step, way)));
        gap = kb_min(gap, distance + (distance - behind) / step);
    }
    return gap;
}

/* The functions from here on give at most `wanted`, and stop at the first contact. */

/* The strip of a triangle between two shares of the way from its longest side, t[0] to t[1], up to
 * t[2]. It lies in the capsule around its lower side, raised by half the strip's height. */
/* NOLINTNEXTLINE(misc-no-recursion): each call halves the strip */
static double gap_to_strip(const kb_gap_target *target, const kb_vector *t, kb_vector height,
                           double low, double high, double wanted)
{
    const kb_vector raise = kb_times((high - low) / 2, height);
    kb_capsule capsule = {.radius = kb_norm(raise)};
    kb_vector corners[4], nearest;
    for (size_t i = 0; i < 4; i++)
        corners[i] = kb_plus(t[i % 2], kb_times(i < 2 ? low : high, kb_minus(t[2], t[i % 2])));
    for (size_t end = 0; end < 2; end++)
        capsule.ends[end] = kb_plus(corners[end], raise);
    const double gap = search_capsule(target, &capsule, wanted, &nearest);
    if (gap >= wanted || (high - low) * kb_norm(kb_minus(t[1], t[0])) <= 0.1 * kb_max(gap, contact))
        return kb_min(gap, wanted);

    /* That point is in the triangle, or beside it; the answer need be no more than its distance. */
    const double share = (low + high) / 2, sample = distance_to(target, nearest);
    if (kb_distance_to_triangle(t, nearest) <= 0.05 * kb_max(sample, contact))
        wanted = sample < 0.9 * contact ? sample - 0.1 * contact
                                        : kb_min(wanted, kb_max(0.9 * sample, contact));
    if (gap_by_tangent(target, nearest, corners, 4) >= wanted)
        return wanted;
    if (wanted >= contact)
        wanted = gap_to_strip(target, t, height, low, share, wanted);
    return wanted < contact ? wanted : gap_to_strip(target, t, height, share, high, wanted);
}

static double gap_to_triangle(const kb_gap_target *target, const kb_vector *corners, double wanted)
{
    if (target->capsule)
        return kb_min(
            kb_gap_to_capsule(&(kb_gap_target){.triangle = corners}, target->capsule, wanted),
            wanted);
    size_t first = 0;
    double longest = 0;
    for (size_t i = 0; i < 3; i++) {
        const double length = kb_norm(kb_minus(corners[(i + 1) % 3], corners[i]));
        first = length > longest ? i : first;
        longest = kb_max(longest, length);
        wanted = kb_min(distance_to(target, corners[i]), wanted);
    }
    if (target->walls || wanted < contact || longest == 0)
        return wanted;
    const kb_vector t[3] = {corners[first], corners[(first + 1) % 3], corners[(first + 2) % 3]};
    const kb_vector along = kb_times(1 / longest, kb_minus(t[1], t[0])), up = kb_minus(t[2], t[0]);
    return gap_to_strip(target, t, kb_minus(up, kb_times(kb_dot(up, along), along)), 0, 1, wanted);
}

/* The gap between their shadows on a line. */
static double gap_along(const kb_vector *a, const kb_vector *b, kb_vector line)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < 9; i++) {
        const double apart = kb_dot(kb_minus(b[i / 3], a[i % 3]), line);
        low = kb_min(apart, low);
        high = kb_max(apart, high);
    }
    return kb_max(low, -high) / (kb_norm(line) + 1e-300);
}

/* Of their nearest points, one is on a side. */
static double gap_between_triangles(const kb_vector *a, const kb_vector *b, kb_vector apart,
                                    double margin, double wanted)
{
    if (gap_along(a, b, apart) - margin >= wanted ||
        gap_along(a, b, kb_triangle_normal(a)) - margin >= wanted ||
        gap_along(a, b, kb_triangle_normal(b)) - margin >= wanted)
        return wanted;
    for (size_t i = 0; i < 6 && wanted >= contact; i++) {
        const kb_vector *t = i < 3 ? a : b;
        const kb_capsule side = {{t[i % 3], t[(i + 1) % 3]}, margin};
        wanted = kb_min(
            kb_gap_to_capsule(&(kb_gap_target){.triangle = i < 3 ? b : a}, &side, wanted), wanted);
    }
    return wanted;
}

static kb_vector place(const kb_triangle_tree *tree, kb_vector point)
{
    return kb_plus(tree->frame.position, kb_rotate(tree->frame.attitude, point));
}

static void place_triangle(const kb_triangle_tree *tree, const node *leaf, kb_vector *corners)
{
    for (size_t c = 0; c < 3; c++)
        corners[c] = place(tree, kb_vector_of(kb_triangle_corner(tree, leaf->first, c)));
}

kb_capsule kb_triangle_tree_bound(const kb_triangle_tree *tree)
{
    const kb_vector center = place(tree, tree->nodes->center);
    return (kb_capsule){{center, center}, tree->nodes->radius};
}

/* Whether a node's ball is so small, for its gap, that its triangles would add little to that. */
static bool is_settled(double gap, double radius, double wanted)
{
    return gap >= wanted || (gap >= contact && radius <= 0.05 * gap);
}

/* The nearer child comes first. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree */
static double gap_to_node(const kb_gap_target *target, kb_triangle_tree *tree, node *n, double gap,
                          double wanted)
{
    if (wanted < contact || is_settled(gap, n->radius, wanted))
        return wanted < contact ? wanted : kb_min(gap, wanted);
    if (n->count == 1) {
        kb_vector corners[3];
        place_triangle(tree, n, corners);
        return gap_to_triangle(target, corners, wanted);
    }
    node *children = kb_triangle_children(tree, n);
    double gaps[2];
    for (size_t i = 0; i < 2; i++)
        gaps[i] = distance_to(target, place(tree, children[i].center)) - children[i].radius;
    const bool nearer = gaps[1] < gaps[0];
    wanted = gap_to_node(target, tree, &children[nearer], gaps[nearer], wanted);
    return gap_to_node(target, tree, &children[!nearer], gaps[!nearer], wanted);
}

double kb_gap_to_mesh(const kb_gap_target *target, kb_triangle_tree *tree, double wanted)
{
    const kb_capsule bound = kb_triangle_tree_bound(tree);
    return gap_to_node(target, tree, tree->nodes, distance_to(target, bound.ends[0]) - bound.radius,
                       wanted);
}

typedef struct placed_node {
    kb_triangle_tree *tree;
    node *node;
    kb_vector center;
    double margin; /* by which its triangles are grown */
} placed_node;

static placed_node place_node(kb_triangle_tree *tree, node *n, double margin)
{
    return (placed_node){tree, n, place(tree, n->center), margin};
}

static double gap_between_balls(const placed_node *a, const placed_node *b)
{
    return kb_norm(kb_minus(a->center, b->center)) - a->node->radius - b->node->radius -
           (a->margin + b->margin);
}

/* The larger is split. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the two trees */
static double gap_between_nodes(const placed_node *a, const placed_node *b, double gap,
                                double wanted)
{
    if (wanted < contact || is_settled(gap, a->node->radius + b->node->radius, wanted))
        return wanted < contact ? wanted : kb_min(gap, wanted);
    if (a->node->count == 1 && b->node->count == 1) {
        kb_vector corners[2][3];
        place_triangle(a->tree, a->node, corners[0]);
        place_triangle(b->tree, b->node, corners[1]);
        return gap_between_triangles(corners[0], corners[1], kb_minus(b->center, a->center),
                                     a->margin + b->margin, wanted);
    }
    const bool splits_a =
        b->node->count == 1 || (a->node->count > 1 && a->node->radius > b->node->radius);
    const placed_node *split = splits_a ? a : b, *kept = splits_a ? b : a;
    node *children = kb_triangle_children(split->tree, split->node);
    const placed_node halves[2] = {place_node(split->tree, &children[0], split->margin),
                                   place_node(split->tree, &children[1], split->margin)};
    const double gaps[2] = {gap_between_balls(&halves[0], kept),
                            gap_between_balls(&halves[1], kept)};
    const bool nearer = gaps[1] < gaps[0];
    wanted = gap_between_nodes(&halves[nearer], kept, gaps[nearer], wanted);
    return gap_between_nodes(&halves[!nearer], kept, gaps[!nearer], wanted);
}

double kb_gap_between_meshes(kb_triangle_tree *one, kb_triangle_tree *other, double margin,
                             double wanted)
{
    const placed_node a = place_node(one, one->nodes, 0),
                      b = place_node(other, other->nodes, margin);
    return gap_between_nodes(&a, &b, gap_between_balls(&a, &b), wanted);
}
