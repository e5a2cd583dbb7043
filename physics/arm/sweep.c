#include "physics/arm/sweep.h"

#include <stdlib.h>

enum { CLUSTER_SIZE = 8 };

static const kb_lane_capsule *capsule_of(const kb_arm_sweep *sweep, size_t leaf)
{
    return &sweep->geometry->capsules[sweep->parts[leaf]];
}

static kb_vector point_on(const kb_lane_capsule *c, double t)
{
    return (kb_vector){c->start[0] + t * c->span[0], c->start[1] + t * c->span[1],
                       c->start[2] + t * c->span[2]};
}

/* The least radius about `centre` that holds the leaves, and the end that sets it. */
static double reach_from(const kb_arm_sweep *sweep, kb_sweep_range leaves, kb_vector centre,
                         kb_vector *furthest)
{
    double most = -1;
    for (size_t i = leaves.first; i < leaves.end; i++) {
        const kb_lane_capsule *capsule = capsule_of(sweep, i);
        for (int end = 0; end <= (capsule->squared_length > 0); end++) {
            const kb_vector point = point_on(capsule, end);
            const double reach = kb_norm(kb_minus(point, centre)) + capsule->radius;
            if (reach > most) {
                most = reach;
                *furthest = point;
            }
        }
    }
    return most;
}

/* Nearly the least, by ever shorter steps towards the furthest point (Badoiu and Clarkson, 2003).
 */
static kb_sweep_ball enclose(const kb_arm_sweep *sweep, kb_sweep_range leaves)
{
    kb_vector centre = point_on(capsule_of(sweep, leaves.first), 0.5), furthest = centre;
    kb_sweep_ball best = {.radius = INFINITY};
    for (int step = 2; step < 26; step++) {
        const float radius = (float)reach_from(sweep, leaves, centre, &furthest);
        if (radius < best.radius)
            best = (kb_sweep_ball){{(float)centre.x, (float)centre.y, (float)centre.z}, radius};
        centre = kb_plus(centre, kb_times(1.0 / step, kb_minus(furthest, centre)));
    }
    return best;
}

static float middle_of(const kb_arm_sweep *sweep, size_t leaf, size_t axis)
{
    return capsule_of(sweep, leaf)->start[axis] + capsule_of(sweep, leaf)->span[axis] / 2;
}

static void sort_along_widest_axis(kb_arm_sweep *sweep, kb_sweep_range leaves)
{
    size_t widest = 0;
    float width = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        float low = INFINITY, high = -INFINITY;
        for (size_t i = leaves.first; i < leaves.end; i++) {
            low = fminf(low, middle_of(sweep, i, axis));
            high = fmaxf(high, middle_of(sweep, i, axis));
        }
        widest = high - low > width ? axis : widest;
        width = fmaxf(width, high - low);
    }
    for (size_t i = leaves.first + 1; i < leaves.end; i++) {
        for (size_t k = i;
             k > leaves.first && middle_of(sweep, k, widest) < middle_of(sweep, k - 1, widest);
             k--) {
            const uint16_t part = sweep->parts[k];
            sweep->parts[k] = sweep->parts[k - 1];
            sweep->parts[k - 1] = part;
        }
    }
}

/* Halves the leaves until a few spheres or one capsule is left. */
/* NOLINTNEXTLINE(misc-no-recursion): eight deep at most */
static void add_clusters(kb_arm_sweep *sweep, kb_sweep_range leaves, uint32_t body)
{
    const uint32_t count = leaves.end - leaves.first, middle = leaves.first + count / 2;
    bool spheres = true;
    for (size_t i = leaves.first; i < leaves.end; i++)
        spheres = spheres && capsule_of(sweep, i)->squared_length == 0;
    if (count <= (spheres ? CLUSTER_SIZE : 1)) {
        sweep->clusters[sweep->cluster_count++] =
            (kb_sweep_cluster){enclose(sweep, leaves), leaves, body, spheres};
        return;
    }
    sort_along_widest_axis(sweep, leaves);
    add_clusters(sweep, (kb_sweep_range){leaves.first, middle}, body);
    add_clusters(sweep, (kb_sweep_range){middle, leaves.end}, body);
}

/* What is dropped is far below the rounding of a float. */
static void find_square_axes(const kb_lane_body *joint, kb_sweep_body *body)
{
    size_t zeros = 0;
    for (size_t i = 0; i < 3; i++) {
        for (uint8_t k = 0; k < 3; k++) {
            if (fabsf(joint->rotation[i][k]) < 1e-8f) {
                zeros++;
            } else {
                body->axes[i] = k;
                body->signs[i] = joint->rotation[i][k];
            }
        }
    }
    body->square = zeros == 6;
}

static void add_body(kb_arm_sweep *sweep, const kb_arm *arm, uint32_t index)
{
    kb_sweep_body *body = &sweep->bodies[index];
    float *levers = sweep->levers + index * arm->body_count;
    kb_sweep_range leaves = {(uint32_t)sweep->leaf_count, (uint32_t)sweep->leaf_count};
    find_square_axes(&sweep->geometry->bodies[index], body);
    body->min_radius = INFINITY;
    for (uint16_t part = 0; part < arm->part_count; part++) {
        if (arm->parts[part].body != index)
            continue;
        const double *own = kb_arm_levers(sweep->geometry, part);
        for (size_t i = index; i != 0; i = arm->bodies[i].parent)
            levers[i] = fmaxf(levers[i], (float)own[i]);
        body->min_radius = fminf(body->min_radius, sweep->geometry->capsules[part].radius);
        body->max_radius = fmaxf(body->max_radius, sweep->geometry->capsules[part].radius);
        sweep->parts[leaves.end++] = part;
    }
    if (leaves.end == leaves.first)
        return;
    sweep->leaf_count = leaves.end;
    body->ball = enclose(sweep, leaves);
    body->clusters.first = (uint32_t)sweep->cluster_count;
    add_clusters(sweep, leaves, index);
    body->clusters.end = (uint32_t)sweep->cluster_count;
    for (size_t i = leaves.first; i < leaves.end; i++) {
        memcpy(sweep->leaves[i].centre, capsule_of(sweep, i)->start, sizeof body->ball.centre);
        sweep->leaves[i].radius = capsule_of(sweep, i)->radius;
    }
}

/* Unless nothing was added below it since `first`. */
static void add_pair(kb_arm_sweep *sweep, enum kb_sweep_level level, size_t one, size_t other,
                     float radius, size_t first)
{
    const size_t end = level == KB_LEAF_PAIRS ? first : sweep->pair_counts[level + 1];
    if (level == KB_LEAF_PAIRS || end > first)
        sweep->pairs[level][sweep->pair_counts[level]++] = (kb_sweep_pair){
            (uint16_t)one, (uint16_t)other, radius, {(uint32_t)first, (uint32_t)end}};
}

static void pair_clusters(kb_arm_sweep *sweep, const kb_arm *arm, size_t one, size_t other)
{
    const kb_sweep_cluster *a = &sweep->clusters[one], *b = &sweep->clusters[other];
    const size_t first = sweep->pair_counts[KB_LEAF_PAIRS];
    for (size_t i = a->leaves.first; i < a->leaves.end; i++) {
        for (size_t k = b->leaves.first; k < b->leaves.end; k++) {
            const size_t p = sweep->parts[i], q = sweep->parts[k];
            if (kb_arm_keeps_apart(arm, p > q ? p : q, p > q ? q : p))
                add_pair(sweep, KB_LEAF_PAIRS, i, k,
                         sweep->leaves[i].radius + sweep->leaves[k].radius, 0);
        }
    }
    add_pair(sweep, KB_CLUSTER_PAIRS, one, other, a->ball.radius + b->ball.radius, first);
}

static void pair_bodies(kb_arm_sweep *sweep, const kb_arm *arm, size_t one, size_t other)
{
    const kb_sweep_body *a = &sweep->bodies[one], *b = &sweep->bodies[other];
    const size_t first = sweep->pair_counts[KB_CLUSTER_PAIRS];
    for (size_t i = a->clusters.first; i < a->clusters.end; i++) {
        for (size_t k = b->clusters.first; k < b->clusters.end; k++)
            pair_clusters(sweep, arm, i, k);
    }
    add_pair(sweep, KB_BODY_PAIRS, one, other, a->ball.radius + b->ball.radius, first);
}

static void add_wall(kb_arm_sweep *sweep, size_t axis, float low, float high, float far)
{
    kb_lane_obstacle wall = {.kind = KB_BOX, .cos = 1, .basic = true};
    for (size_t i = 0; i < 3; i++) {
        wall.low[i] = wall.min[i] = i == axis ? low : -far;
        wall.high[i] = wall.max[i] = i == axis ? high : far;
    }
    sweep->obstacles[sweep->obstacle_count++] = wall;
}

static void add_obstacles(kb_arm_sweep *sweep, const kb_arm *arm, size_t blocks)
{
    const kb_arm_geometry *g = sweep->geometry;
    const float reach = 1.01f * (float)arm->reach + 0.02f, far = 2 * reach;
    for (size_t i = 0; i < g->obstacle_count; i++)
        sweep->obstacles[sweep->obstacle_count++] = g->obstacles[i];
    for (size_t axis = 0; axis < 3; axis++) {
        if (g->min[axis] > -reach)
            add_wall(sweep, axis, -far, g->min[axis], far);
        if (g->max[axis] < reach)
            add_wall(sweep, axis, g->max[axis], far, far);
    }
    for (size_t i = 0; i < blocks * KB_ARM_BATCH; i++) {
        kb_sweep_bounds *bounds = &sweep->bounds[i / KB_ARM_BATCH];
        const bool spare = i >= sweep->obstacle_count;
        for (size_t k = 0; k < 3; k++) {
            bounds->low[k][i % KB_ARM_BATCH] = spare ? INFINITY : sweep->obstacles[i].low[k];
            bounds->high[k][i % KB_ARM_BATCH] = spare ? -INFINITY : sweep->obstacles[i].high[k];
        }
    }
}

kb_status kb_arm_sweep_init(kb_arm_sweep *sweep, const kb_arm *arm, const kb_arm_geometry *geometry,
                            kb_error *error)
{
    const size_t bodies = arm->body_count,
                 blocks = (geometry->obstacle_count + 6) / KB_ARM_BATCH + 1;
    sweep->geometry = geometry;
    sweep->rounding = 2e-5f * fmaxf(1, (float)arm->reach);
    sweep->levers = calloc(bodies * bodies, sizeof *sweep->levers);
    sweep->weights = calloc(bodies * bodies, sizeof *sweep->weights);
    sweep->obstacles = calloc(geometry->obstacle_count + 6, sizeof *sweep->obstacles);
    sweep->bounds = calloc(blocks, sizeof *sweep->bounds);
    if (!sweep->levers || !sweep->weights || !sweep->obstacles || !sweep->bounds)
        return kb_fail_memory(error);
    for (size_t level = 0; level < 3; level++) {
        sweep->pairs[level] = calloc(geometry->pair_count + 1, sizeof(kb_sweep_pair));
        if (!sweep->pairs[level])
            return kb_fail_memory(error);
    }
    for (uint32_t i = 0; i < bodies; i++)
        add_body(sweep, arm, i);
    for (size_t one = bodies; one-- > 0;) {
        for (size_t other = 0; other < one; other++)
            pair_bodies(sweep, arm, one, other);
    }
    add_obstacles(sweep, arm, blocks);
    return KB_OK;
}

void kb_arm_sweep_free(kb_arm_sweep *sweep)
{
    for (size_t level = 0; level < 3; level++)
        free(sweep->pairs[level]);
    free(sweep->levers);
    free(sweep->weights);
    free(sweep->obstacles);
    free(sweep->bounds);
}

/* Bounds on how a body's points move, in the frame of the body `top` above it. */
typedef struct motion {
    size_t body, top;
    float speed, acceleration;
} motion;

/* Takes in one more joint. A turn adds a centripetal and a Coriolis term. */
static inline void climb(const kb_arm_sweep *sweep, const float *rates, motion *m)
{
    const kb_lane_body *joint = &sweep->geometry->bodies[m->top];
    const float rate = rates[m->top];
    const float speed = rate * sweep->levers[m->body * sweep->geometry->body_count + m->top];
    if (!joint->slides)
        m->acceleration += rate * (speed + 2 * m->speed);
    m->speed += speed;
    m->top = joint->parent;
}

static float weigh(const kb_arm_sweep *sweep, const float *rates, size_t one, size_t other,
                   float radius, float longest)
{
    motion a = {one, one, 0, 0}, b = {other, other, 0, 0};
    while (a.top != b.top) {
        if (a.top > b.top)
            climb(sweep, rates, &a);
        else
            climb(sweep, rates, &b);
    }
    const float speed = a.speed + b.speed, acceleration = a.acceleration + b.acceleration;
    const float bend = acceleration * longest / 4;
    return 0.999f / (speed * speed + radius * acceleration + bend * bend + 1e-6f);
}

void kb_arm_sweep_aim(kb_arm_sweep *sweep, const float *direction, float longest)
{
    const kb_arm_geometry *g = sweep->geometry;
    float rates[KB_ARM_MAX_BODIES];
    for (size_t i = 1; i < g->body_count; i++) {
        rates[i] = fabsf(g->bodies[i].multiplier * direction[g->bodies[i].coordinate]);
        sweep->weights[i] = weigh(sweep, rates, i, 0, sweep->bodies[i].max_radius, longest);
    }
    for (size_t i = 0; i < sweep->pair_counts[KB_BODY_PAIRS]; i++) {
        const kb_sweep_pair *pair = &sweep->pairs[KB_BODY_PAIRS][i];
        const float radius =
            sweep->bodies[pair->one].max_radius + sweep->bodies[pair->other].max_radius;
        sweep->weights[g->body_count + i] =
            weigh(sweep, rates, pair->one, pair->other, radius, longest);
    }
}
