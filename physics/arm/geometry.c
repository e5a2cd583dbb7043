#include "physics/arm/geometry.h"

#include "core/geometry/broad_phase.h"

#include <stdlib.h>

static void store(kb_vector v, float *numbers)
{
    numbers[0] = (float)v.x;
    numbers[1] = (float)v.y;
    numbers[2] = (float)v.z;
}

static kb_lane_body lane_body(const kb_arm_body *body)
{
    static const kb_vector axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    kb_lane_body made = {.multiplier = (float)body->multiplier,
                         .offset = (float)body->offset,
                         .parent = (uint32_t)body->parent,
                         .coordinate = (uint32_t)body->coordinate,
                         .slides = body->slides};
    for (size_t i = 0; i < 3; i++)
        store(kb_rotate(body->origin.attitude, axes[i]), made.rotation[i]);
    store(body->origin.position, made.position);
    return made;
}

static double from_z_axis(kb_vector v)
{
    return sqrt(v.x * v.x + v.y * v.y);
}

/* The segment is always within `slack` of `ends`, in the frame of the body in hand. */
static void find_levers(const kb_arm *arm, const kb_arm_part *part, double *levers)
{
    kb_vector ends[2] = {part->capsule.ends[0], part->capsule.ends[1]};
    double slack = part->mesh ? part->capsule.radius : 0;
    for (size_t i = part->body; i != 0; i = arm->bodies[i].parent) {
        const kb_arm_body *body = &arm->bodies[i];
        const double radius = fmax(from_z_axis(ends[0]), from_z_axis(ends[1]));
        levers[i] = body->slides ? 1 : radius + slack;

        /* A turn keeps each end's height along the axis, and sweeps the rest. */
        slack += body->slides ? kb_arm_stroke(arm, i) : radius;
        for (size_t k = 0; k < 2; k++) {
            const kb_vector kept = body->slides ? ends[k] : (kb_vector){0, 0, ends[k].z};
            ends[k] = kb_plus(body->origin.position, kb_rotate(body->origin.attitude, kept));
        }
    }
}

/* Adds how fast each coordinate can move the part, through the joints below the body `top`. */
static void add_levers(const kb_arm_geometry *geometry, const kb_arm *arm, const kb_arm_part *part,
                       size_t top, double *levers)
{
    const double *by_body = kb_arm_levers(geometry, (size_t)(part - arm->parts));
    for (size_t i = part->body; i != top; i = arm->bodies[i].parent)
        levers[arm->bodies[i].coordinate] += fabs(arm->bodies[i].multiplier) * by_body[i];
}

/* Of one part as another sees it, or as the world does if `other` is NULL. Never 0. */
static float speed_between(const kb_arm_geometry *geometry, const kb_arm *arm,
                           const kb_arm_part *one, const kb_arm_part *other)
{
    size_t top = one->body;
    for (size_t below = other ? other->body : 0; top != below;) {
        if (top > below)
            top = arm->bodies[top].parent;
        else
            below = arm->bodies[below].parent;
    }
    double levers[KB_MAX_COORDINATES] = {0}, squares = 1e-6;
    add_levers(geometry, arm, one, top, levers);
    if (other)
        add_levers(geometry, arm, other, top, levers);
    for (size_t i = 0; i < arm->joint_count; i++)
        squares += levers[i] * levers[i];
    return (float)sqrt(squares);
}

/* Contact is further for a long arm, whose floats are coarser. */
static kb_lane_capsule lane_capsule(const kb_arm_geometry *geometry, const kb_arm *arm,
                                    const kb_arm_part *part, kb_cover_node node)
{
    const kb_vector span = kb_minus(node.capsule.ends[1], node.capsule.ends[0]);
    const double squared = kb_dot(span, span);
    kb_lane_capsule made = {.squared_length = (float)squared,
                            .inverse_squared_length = squared > 1e-12 ? (float)(1 / squared) : 0,
                            .radius =
                                (float)(node.capsule.radius + arm->margin * fmax(1, arm->reach)),
                            .speed = speed_between(geometry, arm, part, NULL),
                            .body = (uint32_t)part->body,
                            .size = (uint32_t)node.size};
    store(node.capsule.ends[0], made.start);
    store(span, made.span);
    return made;
}

/* A box is turned about the origin and kept by its faces, so that a face near the arm stays exact
 * however large the box is. A large round obstacle grows by the error of its floats. */
static kb_lane_obstacle lane_obstacle(const kb_obstacle *obstacle)
{
    double solid[KB_SOLID_SIZE];
    kb_solid_init(solid, obstacle, 3);
    const double *c = solid + KB_SOLID_X, cos = solid[KB_SOLID_COS], sin = solid[KB_SOLID_SIN];
    const double ball = solid[KB_SOLID_BALL] * (1 + 1e-6),
                 radius = solid[KB_SOLID_ROUND] * (1 + 1e-6) + ball;
    const kb_vector centre = {cos * c[0] + sin * c[1], cos * c[1] - sin * c[0], c[2]};
    const kb_vector half = kb_vector_of(solid + KB_SOLID_HALF_X);
    const kb_vector extent = {fabs(cos) * half.x + fabs(sin) * half.y + radius,
                              fabs(sin) * half.x + fabs(cos) * half.y + radius, half.z + ball};
    kb_lane_obstacle made = {
        .kind = obstacle->kind, .cos = (float)cos, .sin = (float)sin, .radius = (float)radius};
    store(kb_minus(centre, half), made.min);
    store(kb_plus(centre, half), made.max);
    store(kb_minus(kb_vector_of(c), extent), made.low);
    store(kb_plus(kb_vector_of(c), extent), made.high);
    return made;
}

/* The same, turned upright about the origin. */
static kb_lane_obstacle tilted_obstacle(const kb_obstacle *obstacle)
{
    kb_detail detail;
    double middle[3], half[3];
    kb_detail_init(&detail, obstacle, 3, 0);
    kb_detail_bounds(&detail, middle, half);
    kb_obstacle upright = {obstacle->facets ? KB_BOX : obstacle->kind, .radius = obstacle->radius};
    for (size_t i = 0; i < 3; i++) {
        upright.center[i] = kb_dot(kb_vector_of(detail.axes[i]), kb_vector_of(obstacle->center));
        upright.size[i] = obstacle->size[i];
    }
    kb_lane_obstacle made = lane_obstacle(&upright);
    made.tilted = true;
    for (size_t i = 0; i < 3; i++) {
        store(kb_vector_of(detail.axes[i]), made.axes[i]);
        made.low[i] = (float)(middle[i] - half[i] * (1 + 2e-6));
        made.high[i] = (float)(middle[i] + half[i] * (1 + 2e-6));
    }
    return made;
}

static kb_status add_world(kb_arm_geometry *geometry, const kb_world *world, const kb_arm *arm,
                           kb_error *error)
{
    for (size_t i = 0; i < 3; i++) {
        geometry->min[i] = world ? (float)world->min[i] : -1e9f;
        geometry->max[i] = world ? (float)world->max[i] : 1e9f;
    }
    if (!world || world->obstacle_count == 0)
        return KB_OK;
    geometry->obstacles = calloc(world->obstacle_count, sizeof *geometry->obstacles);
    geometry->details = calloc(world->obstacle_count, sizeof *geometry->details);
    if (!geometry->obstacles || !geometry->details)
        return kb_fail_memory(error);
    for (size_t i = 0; i < world->obstacle_count; i++) {
        const kb_obstacle *given = &world->obstacles[i];
        kb_lane_obstacle obstacle =
            kb_has_detail(given) ? tilted_obstacle(given) : lane_obstacle(given);
        obstacle.margin = (float)world->clearance;
        obstacle.basic = kb_obstacle_is_basic(given) && world->clearance == 0;
        if (given->facets) {
            kb_detail_init(&geometry->details[i], given, 3, world->clearance);
            obstacle.facets = &geometry->details[i];
        }
        obstacle.touching = kb_arm_touching(arm, i);
        bool near = true;
        for (size_t k = 0; k < 3; k++) {
            obstacle.low[k] -= obstacle.margin;
            obstacle.high[k] += obstacle.margin;
            near = near && fmaxf(obstacle.low[k], -obstacle.high[k]) < arm->reach + 0.02;
        }
        if (near)
            geometry->obstacles[geometry->obstacle_count++] = obstacle;
    }
    return KB_OK;
}

static kb_status add_covers(kb_arm_geometry *geometry, const kb_arm *arm, kb_error *error)
{
    uint32_t count = 0;
    for (size_t i = 0; i < arm->part_count; i++) {
        geometry->roots[i] = count;
        count += arm->parts[i].cover ? geometry->capsules[i].size : 0;
    }
    if (count == 0)
        return KB_OK;
    geometry->nodes = calloc(count, sizeof *geometry->nodes);
    if (!geometry->nodes)
        return kb_fail_memory(error);
    for (size_t i = 0; i < arm->part_count; i++) {
        const kb_arm_part *part = &arm->parts[i];
        for (size_t k = 0; part->cover && k < part->cover->nodes->size; k++) {
            kb_cover_node node = part->cover->nodes[k];
            node.capsule = kb_carry_capsule(&part->frame, node.capsule);
            geometry->nodes[geometry->roots[i] + k] = lane_capsule(geometry, arm, part, node);
        }
    }
    return KB_OK;
}

kb_status kb_arm_geometry_init(kb_arm_geometry *geometry, const kb_problem *problem,
                               kb_error *error)
{
    const kb_arm *arm = kb_arm_of(problem->robot);
    geometry->body_count = arm->body_count;
    for (size_t i = 1; i < arm->body_count; i++)
        geometry->bodies[i] = lane_body(&arm->bodies[i]);
    geometry->capsule_count = arm->part_count;
    geometry->pairs = calloc(arm->part_count * arm->part_count / 2 + 1, sizeof *geometry->pairs);
    geometry->levers = calloc(arm->part_count * arm->body_count + 1, sizeof *geometry->levers);
    if (!geometry->pairs || !geometry->levers)
        return kb_fail_memory(error);
    for (uint32_t i = 0; i < arm->part_count; i++) {
        const kb_arm_part *part = &arm->parts[i];
        find_levers(arm, part, kb_arm_levers(geometry, i));
        geometry->capsules[i] = lane_capsule(
            geometry, arm, part,
            (kb_cover_node){part->capsule, part->cover ? part->cover->nodes->size : 1});
        for (uint32_t k = 0; k < i; k++) {
            if (kb_arm_keeps_apart(arm, i, k))
                geometry->pairs[geometry->pair_count++] = (kb_lane_pair){
                    i, k, speed_between(geometry, arm, &arm->parts[i], &arm->parts[k])};
        }
    }
    KB_TRY(add_covers(geometry, arm, error));
    return add_world(geometry, problem->world, arm, error);
}

void kb_arm_geometry_free(kb_arm_geometry *geometry)
{
    free(geometry->nodes);
    free(geometry->pairs);
    free(geometry->levers);
    free(geometry->obstacles);
    free(geometry->details);
}
