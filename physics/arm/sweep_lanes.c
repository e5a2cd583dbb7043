/* The sweep test of several states at once. Compiled for each instruction set.
 *
 * A body or a cluster is passed over only if its ball shows that it leaves enough span in every
 * lane, so no lane's result depends on its neighbours. */
#include "physics/arm/lane_distances.h"
#include "physics/arm/sweep.h"

/* The arm, where it is. A cluster's leaves are placed when something first comes near it. */
typedef struct scene {
    const kb_arm_sweep *sweep;
    float enough;
    unsigned fatal;
    frames bodies[KB_ARM_MAX_BODIES];
    points body_centres[KB_ARM_MAX_BODIES], centres[KB_ARM_MAX_CAPSULES];
    points starts[KB_ARM_MAX_CAPSULES], spans[KB_ARM_MAX_CAPSULES];
    bool placed[KB_ARM_MAX_CAPSULES];
} scene;

/* Two things that must stay apart. */
typedef struct contact {
    float weight;
    float pad;       /* a gap that leaves enough span */
    kb_floats least; /* d² - r² so far */
} contact;

KB_INLINE points place(const frames *f, const float *v)
{
    return along(along(along(f->origin, splat(v[0]), f->axes[0]), splat(v[1]), f->axes[1]),
                 splat(v[2]), f->axes[2]);
}

KB_INLINE void place_bodies(scene *s, const kb_arm_batch *batch, size_t first)
{
    static const float identity[4][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
    const kb_arm_geometry *g = s->sweep->geometry;
    kb_floats sines[KB_ARM_MAX_BODIES], cosines[KB_ARM_MAX_BODIES];
    for (size_t i = 1; i < g->body_count; i++) {
        const kb_lane_body *joint = &g->bodies[i];
        sines[i] = joint->multiplier * kb_floats_load(batch->states[joint->coordinate] + first) +
                   joint->offset;
        if (!joint->slides)
            sine_and_cosine(sines[i], &sines[i], &cosines[i]);
    }
    s->bodies[0] = (frames){{spread(identity[0]), spread(identity[1]), spread(identity[2])},
                            spread(identity[3])};
    s->body_centres[0] = spread(s->sweep->bodies[0].ball.centre);
    for (size_t i = 1; i < g->body_count; i++) {
        const kb_lane_body *joint = &g->bodies[i];
        const kb_sweep_body *body = &s->sweep->bodies[i];
        const frames *parent = &s->bodies[joint->parent];
        frames f = {.origin = place(parent, joint->position)};
#pragma GCC unroll 3
        for (size_t k = 0; k < 3; k++)
            f.axes[k] = body->square ? times(splat(body->signs[k]), parent->axes[body->axes[k]])
                                     : turn(parent, joint->rotation[k]);
        if (joint->slides) {
            f.origin = along(f.origin, sines[i], f.axes[2]);
        } else {
            const points x = f.axes[0], y = f.axes[1];
            f.axes[0] = along(times(cosines[i], x), sines[i], y);
            f.axes[1] = minus(times(cosines[i], y), times(sines[i], x));
        }
        s->bodies[i] = f;
        s->body_centres[i] = place(&f, body->ball.centre);
    }
}

KB_INLINE void place_clusters(scene *s)
{
    for (size_t i = 0; i < s->sweep->cluster_count; i++) {
        const kb_sweep_cluster *cluster = &s->sweep->clusters[i];
        s->centres[i] = place(&s->bodies[cluster->body], cluster->ball.centre);
        s->placed[i] = false;
    }
}

KB_INLINE const kb_lane_capsule *capsule_of(const scene *s, size_t leaf)
{
    return &s->sweep->geometry->capsules[s->sweep->parts[leaf]];
}

KB_INLINE void place_leaves(scene *s, size_t index)
{
    if (s->placed[index])
        return;
    const kb_sweep_cluster *cluster = &s->sweep->clusters[index];
    const frames *frame = &s->bodies[cluster->body];
    s->placed[index] = true;
    for (size_t i = cluster->leaves.first; i < cluster->leaves.end; i++)
        s->starts[i] = place(frame, s->sweep->leaves[i].centre);
    if (!cluster->spheres)
        s->spans[cluster->leaves.first] = turn(frame, capsule_of(s, cluster->leaves.first)->span);
}

KB_INLINE segments segment_of(const scene *s, size_t leaf)
{
    const points none = {0};
    return (segments){s->starts[leaf],
                      .span = capsule_of(s, leaf)->squared_length > 0 ? s->spans[leaf] : none};
}

KB_INLINE contact contact_of(const scene *s, size_t index, float radius)
{
    contact c = {1, s->sweep->rounding, splat(INFINITY)};
    if (s->enough > 0) {
        c.weight = s->sweep->weights[index];
        c.pad += 1.01f * (sqrtf(radius * radius + s->enough * s->enough / c.weight) - radius);
    }
    return c;
}

KB_INLINE bool is_within(kb_floats squared, float distance)
{
    return kb_floats_bits(squared < distance * distance) != 0;
}

KB_INLINE bool is_fatal(const scene *s, kb_floats least)
{
    return (kb_floats_bits(least < 0) & s->fatal) != 0;
}

KB_INLINE kb_floats squared(kb_floats x)
{
    return x * x;
}

KB_INLINE kb_floats positive(kb_floats x)
{
    return kb_floats_max(x, splat(0));
}

/* For an obstacle with no facets. A `plain` one is an upright box with no margin. */
KB_INLINE kb_floats squared_distance(const kb_lane_obstacle *o, bool plain, points p)
{
    if (plain || !o->tilted)
        p = to_box_axes(o, p);
    else
        p = (points){
            {dot(spread(o->axes[0]), p), dot(spread(o->axes[1]), p), dot(spread(o->axes[2]), p)}};
    const points gap = out_of_box(o, p);
    kb_floats level = squared(gap.v[0]) + squared(gap.v[1]);
    if (plain)
        return level + squared(gap.v[2]);
    const bool cylinder = o->kind == KB_CYLINDER;
    if (cylinder)
        level = squared(positive(root(level) - o->radius));
    const kb_floats whole = level + squared(gap.v[2]);
    const float rounding = o->margin + (cylinder ? 0 : o->radius);
    return rounding > 0 ? squared(positive(root(whole) - rounding)) : whole;
}

/* Any leaves against any obstacle. */
static __attribute__((noinline)) kb_floats
test_capsules(const scene *s, kb_sweep_range leaves, const kb_lane_obstacle *obstacle, float pad)
{
    kb_floats least = splat(INFINITY);
    for (size_t i = leaves.first; i < leaves.end; i++) {
        if (kb_part_set_has(obstacle->touching, s->sweep->parts[i]))
            continue;
        const kb_lane_capsule *capsule = capsule_of(s, i);
        const segments at = segment_of(s, i);
        const kb_floats distance =
            distance_to_obstacle(obstacle, capsule, &at, splat(pad / capsule->speed));
        least =
            kb_floats_min(least, squared(positive(distance)) - capsule->radius * capsule->radius);
    }
    return least;
}

KB_INLINE void test_obstacle(scene *s, size_t index, const kb_lane_obstacle *o, bool plain,
                             contact *c)
{
    const kb_arm_sweep *sweep = s->sweep;
    const kb_sweep_body *body = &sweep->bodies[index];
    const bool measured = plain || !o->facets;
    if (measured &&
        !is_within(squared_distance(o, plain, s->body_centres[index]), body->ball.radius + c->pad))
        return;
    for (size_t k = body->clusters.first; k < body->clusters.end; k++) {
        const kb_sweep_cluster *cluster = &sweep->clusters[k];
        if (measured &&
            !is_within(squared_distance(o, plain, s->centres[k]), cluster->ball.radius + c->pad))
            continue;
        place_leaves(s, k);
        if (!cluster->spheres || !measured || o->touching) {
            c->least = kb_floats_min(c->least, test_capsules(s, cluster->leaves, o, c->pad));
            continue;
        }
        for (size_t i = cluster->leaves.first; i < cluster->leaves.end; i++) {
            const float radius = sweep->leaves[i].radius;
            c->least =
                kb_floats_min(c->least, squared_distance(o, plain, s->starts[i]) - radius * radius);
        }
    }
}

/* Here the lanes hold obstacles, against one box around the body in all its states. */
KB_INLINE void test_world(scene *s, size_t index, contact *c)
{
    const kb_arm_sweep *sweep = s->sweep;
    const float radius = sweep->bodies[index].ball.radius + c->pad;
    points low, high;
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k++) {
        low.v[k] = kb_floats_least(s->body_centres[index].v[k]) - radius;
        high.v[k] = radius - kb_floats_least(-s->body_centres[index].v[k]);
    }
    for (size_t first = 0; first < sweep->obstacle_count; first += 32) {
        unsigned near = 0;
        for (size_t i = first; i < first + 32 && i < sweep->obstacle_count; i += KB_FLOATS) {
            const kb_sweep_bounds *bounds = &sweep->bounds[i / KB_ARM_BATCH];
            kb_ints overlaps = ~(kb_ints){0};
#pragma GCC unroll 3
            for (size_t k = 0; k < 3; k++)
                overlaps &= (low.v[k] < kb_floats_load(bounds->high[k] + i % KB_ARM_BATCH)) &
                            (kb_floats_load(bounds->low[k] + i % KB_ARM_BATCH) < high.v[k]);
            near |= kb_floats_bits(overlaps) << (i - first);
        }
        for (; near; near &= near - 1) {
            const kb_lane_obstacle *o = &sweep->obstacles[first + (size_t)__builtin_ctz(near)];
            if (o->basic && o->kind == KB_BOX)
                test_obstacle(s, index, o, true, c);
            else
                test_obstacle(s, index, o, false, c);
            if (is_fatal(s, c->least))
                return;
        }
    }
}

KB_INLINE kb_floats squared_gap(const points *at, const kb_sweep_pair *pair)
{
    const points gap = minus(at[pair->one], at[pair->other]);
    return dot(gap, gap);
}

static __attribute__((noinline)) kb_floats squared_gap_of_capsules(const scene *s,
                                                                   const kb_sweep_pair *pair)
{
    const segments a = segment_of(s, pair->one), b = segment_of(s, pair->other);
    return squared(distance_between(capsule_of(s, pair->one), &a, capsule_of(s, pair->other), &b));
}

KB_INLINE void test_bodies(scene *s, const kb_sweep_pair *bodies, contact *c)
{
    const kb_arm_sweep *sweep = s->sweep;
    for (size_t k = bodies->below.first; k < bodies->below.end; k++) {
        const kb_sweep_pair *clusters = &sweep->pairs[KB_CLUSTER_PAIRS][k];
        if (!is_within(squared_gap(s->centres, clusters), clusters->radius + c->pad))
            continue;
        place_leaves(s, clusters->one);
        place_leaves(s, clusters->other);
        const bool spheres =
            sweep->clusters[clusters->one].spheres && sweep->clusters[clusters->other].spheres;
        for (size_t i = clusters->below.first; i < clusters->below.end; i++) {
            const kb_sweep_pair *pair = &sweep->pairs[KB_LEAF_PAIRS][i];
            const kb_floats gap =
                spheres ? squared_gap(s->starts, pair) : squared_gap_of_capsules(s, pair);
            c->least = kb_floats_min(c->least, gap - pair->radius * pair->radius);
        }
    }
}

/* Each state's span², which is below 0 in collision. The bodies furthest out come first, since they
 * collide most. The base may touch the world. */
KB_INLINE kb_floats find_spans(scene *s)
{
    const kb_arm_sweep *sweep = s->sweep;
    const size_t body_count = sweep->geometry->body_count;
    kb_floats spans = splat(s->enough * s->enough);
    for (size_t i = body_count - 1; i > 0; i--) {
        const kb_sweep_body *body = &sweep->bodies[i];
        if (body->clusters.first == body->clusters.end)
            continue;
        contact c = contact_of(s, i, body->min_radius);
        test_world(s, i, &c);
        spans = kb_floats_min(spans, c.least * c.weight);
        if (is_fatal(s, spans))
            return spans;
    }
    for (size_t i = 0; i < sweep->pair_counts[KB_BODY_PAIRS]; i++) {
        const kb_sweep_pair *pair = &sweep->pairs[KB_BODY_PAIRS][i];
        contact c =
            contact_of(s, body_count + i,
                       sweep->bodies[pair->one].min_radius + sweep->bodies[pair->other].min_radius);
        if (!is_within(squared_gap(s->body_centres, pair), pair->radius + c.pad))
            continue;
        test_bodies(s, pair, &c);
        spans = kb_floats_min(spans, c.least * c.weight);
    }
    return spans;
}

unsigned KB_FOR_ISA(kb_arm_sweep_batch)(const kb_arm_sweep *sweep, kb_arm_batch *batch,
                                        unsigned fatal)
{
    scene s;
    unsigned blocked = 0;
    s.sweep = sweep;
    s.enough = batch->enough;
    for (size_t first = 0; first < KB_ARM_BATCH; first += KB_FLOATS) {
        s.fatal = fatal >> first;
        place_bodies(&s, batch, first);
        place_clusters(&s);
        const kb_floats spans = find_spans(&s), leeway = root(positive(spans));
        if (is_fatal(&s, spans))
            return KB_ARM_WHOLE_BATCH;
        blocked |= kb_floats_bits(spans < 0) << first;
        memcpy(batch->leeway + first, &leeway, sizeof leeway);
    }
    return blocked;
}
