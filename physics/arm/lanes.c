/* Forward kinematics and leeway for several states at once. Compiled for each instruction set.
 *
 * A pair is skipped only if its bounding boxes show that it has enough leeway in every lane, so no
 * lane's result depends on its neighbours. */
#include "physics/arm/lane_distances.h"

KB_INLINE void place_bodies(const kb_arm_geometry *g, const kb_arm_batch *batch, size_t first,
                            frames *placed)
{
    static const float identity[4][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
    placed[0] = (frames){{spread(identity[0]), spread(identity[1]), spread(identity[2])},
                         spread(identity[3])};
    for (size_t i = 1; i < g->body_count; i++) {
        const kb_lane_body *body = &g->bodies[i];
        const frames *parent = &placed[body->parent];
        const kb_floats position =
            body->multiplier * kb_floats_load(batch->states[body->coordinate] + first) +
            body->offset;
        const points x = turn(parent, body->rotation[0]), y = turn(parent, body->rotation[1]);
        const points z = turn(parent, body->rotation[2]), origin = carry(parent, body->position);
        if (body->slides) {
            placed[i] = (frames){{x, y, z}, along(origin, position, z)};
        } else {
            kb_floats sin, cos;
            sine_and_cosine(position, &sin, &cos);
            placed[i] =
                (frames){{along(times(cos, x), sin, y), along(times(cos, y), -sin, x), z}, origin};
        }
    }
}

/* Gives the distance from the segment to the nearest face of the world. */
KB_INLINE kb_floats place_segment(const kb_arm_geometry *g, const kb_lane_capsule *capsule,
                                  const frames *frame, float enough, segments *s)
{
    const float margin = 1.01f * (capsule->radius + enough * capsule->speed);
    kb_floats inside = splat(INFINITY);
    s->start = carry(frame, capsule->start);
    s->span = turn(frame, capsule->span);
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        const kb_floats start = s->start.v[i], end = start + s->span.v[i];
        const kb_floats low = kb_floats_min(start, end), high = kb_floats_max(start, end);
        inside = kb_floats_min(inside, kb_floats_min(low - g->min[i], g->max[i] - high));
        s->low.v[i] = low - margin;
        s->high.v[i] = high + margin;
    }
    return inside;
}

KB_INLINE bool is_near(const segments *s, points low, points high)
{
    return kb_floats_bits((s->low.v[0] < high.v[0]) & (low.v[0] < s->high.v[0]) &
                          (s->low.v[1] < high.v[1]) & (low.v[1] < s->high.v[1]) &
                          (s->low.v[2] < high.v[2]) & (low.v[2] < s->high.v[2])) != 0;
}

KB_INLINE bool is_blocked(kb_floats leeway)
{
    return kb_floats_bits(leeway < KB_ARM_MIN_LEEWAY) != 0;
}

/* A node of a mesh's cover, or a plain capsule, where it is. */
typedef struct placed_node {
    const kb_lane_capsule *capsule;
    const frames *frame;
    segments at;
} placed_node;

/* The search down a cover. A lane goes on to a node's children only if the node leaves it less than
 * the leeway so far, so its result is what it would be alone. */
typedef struct descent {
    const kb_arm_geometry *geometry;
    const kb_lane_obstacle *obstacle; /* or NULL for the world's faces */
    float speed;                      /* of a pair */
    kb_floats leeway;
} descent;

KB_INLINE placed_node root_of(const kb_arm_geometry *g, size_t part, const frames *bodies,
                              const segments *placed)
{
    const kb_lane_capsule *capsule = &g->capsules[part];
    return (placed_node){capsule->size > 1 ? &g->nodes[g->roots[part]] : capsule,
                         &bodies[capsule->body], placed[part]};
}

/* Gives the lanes that must look closer; at a leaf, none. */
KB_INLINE kb_ints narrow(descent *d, kb_floats leeway, kb_ints lanes, bool is_leaf)
{
    lanes &= (leeway < d->leeway) & (d->leeway >= KB_ARM_MIN_LEEWAY);
    if (is_leaf)
        d->leeway = kb_floats_select(lanes, leeway, d->leeway);
    return is_leaf ? (kb_ints){0} : lanes;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the cover */
static void descend_to_world(descent *d, const kb_lane_capsule *node, const frames *frame,
                             kb_ints lanes)
{
    segments at;
    kb_floats distance = place_segment(d->geometry, node, frame, 0, &at);
    if (d->obstacle)
        distance = distance_to_obstacle(d->obstacle, node, &at,
                                        kb_floats_select(lanes, d->leeway, splat(0)));
    lanes = narrow(d, (distance - node->radius) / node->speed, lanes, node->size == 1);
    if (kb_floats_bits(lanes) == 0)
        return;
    descend_to_world(d, node + 1, frame, lanes);
    descend_to_world(d, node + 1 + node[1].size, frame, lanes);
}

/* The wider is opened. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the two covers */
static void descend_between(descent *d, const placed_node *a, const placed_node *b, kb_ints lanes)
{
    const kb_lane_capsule *one = a->capsule, *other = b->capsule;
    const kb_floats gap =
        distance_between(one, &a->at, other, &b->at) - (one->radius + other->radius);
    lanes = narrow(d, gap / d->speed, lanes, one->size == 1 && other->size == 1);
    if (kb_floats_bits(lanes) == 0)
        return;
    const bool opens_a = other->size == 1 || (one->size > 1 && one->radius > other->radius);
    const placed_node *opened = opens_a ? a : b;
    placed_node child;
    child.capsule = opened->capsule + 1;
    child.frame = opened->frame;
    for (size_t i = 0; i < 2; i++, child.capsule += child.capsule->size) {
        child.at.start = carry(child.frame, child.capsule->start);
        child.at.span = turn(child.frame, child.capsule->span);
        descend_between(d, &child, opens_a ? b : a, lanes);
    }
}

static kb_floats mesh_leeway(const kb_arm_geometry *g, size_t part, const placed_node *root,
                             kb_floats leeway)
{
    descent d = {g, .leeway = leeway};
    descend_to_world(&d, root->capsule, root->frame, ~(kb_ints){0});
    for (size_t k = 0; k < g->obstacle_count; k++) {
        d.obstacle = &g->obstacles[k];
        if (is_near(&root->at, spread(d.obstacle->low), spread(d.obstacle->high)) &&
            !kb_part_set_has(d.obstacle->touching, part))
            descend_to_world(&d, root->capsule, root->frame, ~(kb_ints){0});
    }
    return d.leeway;
}

static kb_floats pair_leeway(const kb_arm_geometry *g, const kb_lane_pair *pair,
                             const frames *bodies, const segments *placed, kb_floats leeway)
{
    const placed_node a = root_of(g, pair->one, bodies, placed);
    const placed_node b = root_of(g, pair->other, bodies, placed);
    descent d = {g, .speed = pair->speed, .leeway = leeway};
    descend_between(&d, &a, &b, ~(kb_ints){0});
    return d.leeway;
}

/* The parts furthest out come first, since they collide most. The base may touch the world. */
static kb_floats find_leeway(const kb_arm_geometry *g, const kb_arm_batch *batch, size_t first,
                             bool hasty)
{
    frames bodies[KB_ARM_MAX_BODIES];
    segments placed[KB_ARM_MAX_CAPSULES];
    kb_floats leeway = splat(batch->enough);
    place_bodies(g, batch, first, bodies);

    for (size_t i = g->capsule_count; i-- > 0;) {
        const kb_lane_capsule *capsule = &g->capsules[i];
        kb_floats distance =
            place_segment(g, capsule, &bodies[capsule->body], batch->enough, &placed[i]);
        if (capsule->body == 0)
            continue;
        if (capsule->size > 1) {
            const placed_node root = root_of(g, i, bodies, placed);
            leeway = mesh_leeway(g, i, &root, leeway);
            if (hasty && is_blocked(leeway))
                return leeway;
            continue;
        }
        for (size_t k = 0; k < g->obstacle_count; k++) {
            const kb_lane_obstacle *obstacle = &g->obstacles[k];
            if (is_near(&placed[i], spread(obstacle->low), spread(obstacle->high)) &&
                !kb_part_set_has(obstacle->touching, i))
                distance = kb_floats_min(
                    distance, distance_to_obstacle(obstacle, capsule, &placed[i], leeway));
        }
        leeway = kb_floats_min(leeway, (distance - capsule->radius) / capsule->speed);
        if (hasty && is_blocked(leeway))
            return leeway;
    }
    for (const kb_lane_pair *pair = g->pairs; pair < g->pairs + g->pair_count; pair++) {
        const segments *a = &placed[pair->one], *b = &placed[pair->other];
        if (!is_near(a, b->low, b->high))
            continue;
        const kb_lane_capsule *one = &g->capsules[pair->one], *other = &g->capsules[pair->other];
        const kb_floats gap = distance_between(one, a, other, b) - (one->radius + other->radius);
        if (one->size + other->size == 2)
            leeway = kb_floats_min(leeway, gap / pair->speed);
        else if (kb_floats_bits(gap / pair->speed < leeway) != 0)
            leeway = pair_leeway(g, pair, bodies, placed, leeway);
    }
    return leeway;
}

bool KB_FOR_ISA(kb_arm_test_batch)(const kb_arm_geometry *geometry, kb_arm_batch *batch, bool hasty)
{
    bool all_free = true;
    for (size_t first = 0; first < KB_ARM_BATCH && (all_free || !hasty); first += KB_FLOATS) {
        const kb_floats leeway = find_leeway(geometry, batch, first, hasty);
        memcpy(batch->leeway + first, &leeway, sizeof leeway);
        all_free = all_free && !is_blocked(leeway);
    }
    return all_free;
}
