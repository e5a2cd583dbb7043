/* Points, frames and the distances of capsules, in the lanes, for both of the planners' tests. */
#ifndef KB_PHYSICS_ARM_LANE_DISTANCES_H
#define KB_PHYSICS_ARM_LANE_DISTANCES_H

#include "core/base/floats.h"
#include "physics/arm/geometry.h"

#define splat kb_floats_splat

typedef struct points {
    kb_floats v[3];
} points;

typedef struct frames {
    points axes[3], origin;
} frames;

typedef struct segments {
    points start, span;
    points low, high; /* past these, nothing can leave it short of leeway */
} segments;

KB_INLINE kb_floats root(kb_floats x)
{
#ifdef KB_X86_FLOATS
    return KB_X86_FLOATS(sqrt)(x);
#else
    return (kb_floats){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
#endif
}

/* A NaN becomes `low`. */
KB_INLINE kb_floats clamp(kb_floats x, float low, float high)
{
    return kb_floats_min(kb_floats_max(x, splat(low)), splat(high));
}

KB_INLINE kb_floats dot(points a, points b)
{
    return a.v[0] * b.v[0] + a.v[1] * b.v[1] + a.v[2] * b.v[2];
}

KB_INLINE kb_floats norm(points a)
{
    return root(dot(a, a));
}

/* a + t·b */
KB_INLINE points along(points a, kb_floats t, points b)
{
    return (points){{a.v[0] + t * b.v[0], a.v[1] + t * b.v[1], a.v[2] + t * b.v[2]}};
}

KB_INLINE points minus(points a, points b)
{
    return (points){{a.v[0] - b.v[0], a.v[1] - b.v[1], a.v[2] - b.v[2]}};
}

KB_INLINE points times(kb_floats t, points a)
{
    return (points){{t * a.v[0], t * a.v[1], t * a.v[2]}};
}

KB_INLINE points spread(const float *v)
{
    return (points){{splat(v[0]), splat(v[1]), splat(v[2])}};
}

KB_INLINE points turn(const frames *f, const float *v)
{
    return along(along(times(splat(v[0]), f->axes[0]), splat(v[1]), f->axes[1]), splat(v[2]),
                 f->axes[2]);
}

KB_INLINE points carry(const frames *f, const float *v)
{
    return along(f->origin, splat(1), turn(f, v));
}

/* As core/base/trig.h does, to a float's precision: Taylor's series within a quarter turn of 0. */
KB_INLINE void sine_and_cosine(kb_floats angle, kb_floats *sin, kb_floats *cos)
{
    const float rounder = 0x1.8p23f;
    const kb_floats shifted = angle * (float)(1 / KB_PI) + rounder, count = shifted - rounder;
    const kb_floats x = (angle - count * 3.140625f) - count * 9.67653589793e-4f;
    const kb_floats z = x * x, z2 = z * z;
    const kb_floats odd = (-1.0f / 6 + z * (1.0f / 120)) +
                          z2 * ((-1.0f / 5040 + z * (1.0f / 362880)) - z2 * (1.0f / 39916800.0f));
    const kb_floats even =
        (-0.5f + z * (1.0f / 24)) + z2 * ((-1.0f / 720 + z * (1.0f / 40320)) +
                                          z2 * (-1.0f / 3628800 + z * (1.0f / 479001600.0f)));
    const kb_ints flip = (((kb_ints)shifted & 1) != 0) & INT32_MIN;
    *sin = (kb_floats)((kb_ints)(x + (x * z) * odd) ^ flip);
    *cos = (kb_floats)((kb_ints)(1 + z * even) ^ flip);
}

/* From the nearest point of the box to p. */
KB_INLINE points out_of_box(const kb_lane_obstacle *box, points p)
{
    return (points){{p.v[0] - clamp(p.v[0], box->min[0], box->max[0]),
                     p.v[1] - clamp(p.v[1], box->min[1], box->max[1]),
                     p.v[2] - clamp(p.v[2], box->min[2], box->max[2])}};
}

KB_INLINE points to_box_axes(const kb_lane_obstacle *box, points p)
{
    return (points){
        {box->cos * p.v[0] + box->sin * p.v[1], box->cos * p.v[1] - box->sin * p.v[0], p.v[2]}};
}

/* Along the segment, the slope of the squared distance rises, and is linear between the planes of
 * the box's faces. So it crosses 0 between the last plane where it is below and the first above. */
KB_INLINE kb_floats distance_to_box(const kb_lane_obstacle *box, const segments *s)
{
    const points start = to_box_axes(box, s->start), span = to_box_axes(box, s->span);
    kb_floats early = splat(0), late = splat(1);
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        const kb_floats inverse = 1 / span.v[i];
#pragma GCC unroll 2
        for (size_t side = 0; side < 2; side++) {
            const kb_floats t =
                clamp(((side ? box->max : box->min)[i] - start.v[i]) * inverse, 0, 1);
            const kb_ints rising = dot(span, out_of_box(box, along(start, t, span))) > 0;
            early = kb_floats_select(rising, early, kb_floats_max(early, t));
            late = kb_floats_select(rising, kb_floats_min(late, t), late);
        }
    }
    const kb_floats below = dot(span, out_of_box(box, along(start, early, span)));
    const kb_floats above = dot(span, out_of_box(box, along(start, late, span)));
    const kb_floats share = clamp(-below / kb_floats_max(above - below, splat(1e-30f)), 0, 1);
    const points gap = out_of_box(box, along(start, early + share * (late - early), span));
    return norm(gap);
}

KB_INLINE points out_of_cylinder(const kb_lane_obstacle *cylinder, points p)
{
    const points gap = out_of_box(cylinder, p);
    const kb_floats from_axis = root(gap.v[0] * gap.v[0] + gap.v[1] * gap.v[1]);
    const kb_floats share = clamp(1 - cylinder->radius / from_axis, 0, 1);
    return (points){{share * gap.v[0], share * gap.v[1], gap.v[2]}};
}

/* By bisection on that slope, to within far less than the distance of contact. */
KB_INLINE kb_floats distance_to_cylinder(const kb_lane_obstacle *cylinder, const segments *s)
{
    enum { HALVINGS = 15 };
    kb_floats t = splat(0.5f), step = splat(0.25f);
    for (int i = 0; i < HALVINGS; i++) {
        const points gap = out_of_cylinder(cylinder, along(s->start, t, s->span));
        t += kb_floats_select(dot(s->span, gap) > 0, -step, step);
        step *= 0.5f;
    }
    const points gap = out_of_cylinder(cylinder, along(s->start, t, s->span));
    return norm(gap);
}

KB_INLINE kb_floats distance_to_upright(const kb_lane_obstacle *obstacle,
                                        const kb_lane_capsule *capsule, const segments *s)
{
    const bool has_length = capsule->inverse_squared_length > 0;
    switch (obstacle->kind) {
    case KB_BOX:
        return has_length ? distance_to_box(obstacle, s)
                          : norm(out_of_box(obstacle, to_box_axes(obstacle, s->start)));
    case KB_SPHERE: {
        const points off = minus(s->start, spread(obstacle->min));
        const kb_floats t = clamp(dot(off, s->span) * -capsule->inverse_squared_length, 0, 1);
        return norm(along(off, t, s->span)) - obstacle->radius;
    }
    case KB_CYLINDER:
        return has_length ? distance_to_cylinder(obstacle, s)
                          : norm(out_of_cylinder(obstacle, s->start));
    case KB_CAPSULE:
    case KB_POLYGON:
    case KB_MESH:
        break;
    }
    __builtin_unreachable();
}

/* A lane at a time. One whose bounding box leaves it `leeway` is passed over, as it would be if its
 * neighbours were all as far. */
static kb_floats distance_to_facets(const kb_lane_obstacle *obstacle,
                                    const kb_lane_capsule *capsule, const segments *s,
                                    kb_floats leeway)
{
    kb_floats distances = splat(INFINITY);
    for (int lane = 0; lane < KB_FLOATS; lane++) {
        const double enough = 1.001 * leeway[lane] * capsule->speed;
        double start[3], span[3], apart = 0;
        for (size_t i = 0; i < 3; i++) {
            start[i] = s->start.v[i][lane];
            span[i] = s->span.v[i][lane];
            apart = fmax(apart, fmax(obstacle->low[i] - start[i] - fmax(span[i], 0),
                                     start[i] + fmin(span[i], 0) - obstacle->high[i]));
        }
        if (enough > 0 && apart < capsule->radius + enough)
            distances[lane] =
                capsule->radius + (float)kb_detail_capsule_clearance(obstacle->facets, start, span,
                                                                     capsule->radius, enough);
    }
    return distances;
}

/* Out of line, to leave the registers to the common kinds. */
static __attribute__((noinline)) kb_floats distance_to_other(const kb_lane_obstacle *obstacle,
                                                             const kb_lane_capsule *capsule,
                                                             const segments *s, kb_floats leeway)
{
    if (obstacle->facets)
        return distance_to_facets(obstacle, capsule, s, leeway);
    segments own = {s->start, .span = s->span};
    for (size_t i = 0; obstacle->tilted && i < 3; i++) {
        own.start.v[i] = dot(spread(obstacle->axes[i]), s->start);
        own.span.v[i] = dot(spread(obstacle->axes[i]), s->span);
    }
    return (obstacle->kind == KB_CAPSULE ? distance_to_box(obstacle, &own) - obstacle->radius
                                         : distance_to_upright(obstacle, capsule, &own)) -
           obstacle->margin;
}

/* One that would leave more than `leeway` may be given as any other that does. */
KB_INLINE kb_floats distance_to_obstacle(const kb_lane_obstacle *obstacle,
                                         const kb_lane_capsule *capsule, const segments *s,
                                         kb_floats leeway)
{
    return obstacle->basic ? distance_to_upright(obstacle, capsule, s)
                           : distance_to_other(obstacle, capsule, s, leeway);
}

/* The point of the first line that is nearest the second, held to its segment; then the nearest to
 * that on the second, and the nearest to that on the first. */
KB_INLINE kb_floats distance_between(const kb_lane_capsule *one, const segments *a,
                                     const kb_lane_capsule *other, const segments *b)
{
    const points off = minus(a->start, b->start);
    const kb_floats both = dot(a->span, b->span);
    const kb_floats on_a = dot(a->span, off), on_b = dot(b->span, off);
    const kb_floats skew = one->squared_length * other->squared_length - both * both;
    const kb_floats guess = clamp(
        (both * on_b - other->squared_length * on_a) / kb_floats_max(skew, splat(1e-30f)), 0, 1);
    const kb_floats t = clamp((both * guess + on_b) * other->inverse_squared_length, 0, 1);
    const kb_floats s = clamp((both * t - on_a) * one->inverse_squared_length, 0, 1);
    const points gap = along(along(off, s, a->span), -t, b->span);
    return norm(gap);
}

#endif
