#include "physics/arm/proximity.h"

#include <stdlib.h>
#include <string.h>

enum { SELF_WEIGHT = 4 };

typedef struct box {
    double middle[3], half[3];
} box;

struct kb_arm_proximity {
    const kb_world *world; /* or NULL */
    const kb_arm_geometry *geometry;
    kb_arm_balls balls;
    struct bounded_obstacle {
        kb_detail detail;
        box bounds;
    } obstacles[];
};

kb_arm_proximity *kb_arm_proximity_create(const kb_problem *problem,
                                          const kb_arm_geometry *geometry, size_t *ball_count)
{
    const kb_world *world = problem->world;
    const size_t count = world ? world->obstacle_count : 0;
    kb_arm_proximity *made = malloc(sizeof *made + count * sizeof *made->obstacles);
    if (!made)
        return NULL;
    made->world = world;
    made->geometry = geometry;
    kb_arm_balls_init(&made->balls, kb_arm_of(problem->robot));
    *ball_count = made->balls.shape.part_count;
    for (size_t i = 0; i < count; i++) {
        struct bounded_obstacle *o = &made->obstacles[i];
        kb_detail_init(&o->detail, &world->obstacles[i], 3, world->clearance);
        kb_detail_bounds(&o->detail, o->bounds.middle, o->bounds.half);
    }
    return made;
}

/* One state's measurement. */
typedef struct survey {
    const kb_arm_proximity *proximity;
    const kb_arm_balls *balls;
    double range;
    bool with_slopes;
    kb_body_sphere *spheres;
    kb_transform frames[KB_ARM_MAX_BODIES];
    box bounds[KB_ARM_MAX_CAPSULES]; /* of each part */
} survey;

static bool are_within(const box *a, const box *b, double distance)
{
    bool within = true;
    for (size_t k = 0; k < 3; k++)
        within &= fabs(a->middle[k] - b->middle[k]) < a->half[k] + b->half[k] + distance;
    return within;
}

static double radius_of(const survey *s, size_t ball)
{
    return s->balls->shape.parts[ball].radius;
}

static kb_vector centre_of(const kb_arm_balls *balls, const kb_transform *frames, size_t ball)
{
    const kb_transform *frame = &frames[balls->bodies[ball]];
    return kb_plus(frame->position, kb_rotate(frame->attitude, balls->centres[ball]));
}

static void place_part(survey *s, size_t part)
{
    const kb_arm_part *own = &s->balls->arm->parts[part];
    const kb_capsule capsule = kb_carry_capsule(&s->frames[own->body], own->capsule);
    box *bounds = &s->bounds[part];
    double radius = capsule.radius;
    for (size_t i = s->balls->firsts[part]; i < s->balls->firsts[part + 1]; i++) {
        s->spheres[i] = (kb_body_sphere){.gap = s->range};
        kb_vector_store(centre_of(s->balls, s->frames, i), s->spheres[i].centre);
        radius = kb_max(radius, radius_of(s, i) + (own->mesh ? capsule.radius : 0));
    }
    kb_vector_store(kb_times(0.5, kb_plus(capsule.ends[0], capsule.ends[1])), bounds->middle);
    kb_vector_store(kb_times(0.5, kb_minus(capsule.ends[0], capsule.ends[1])), bounds->half);
    for (size_t k = 0; k < 3; k++)
        bounds->half[k] = fabs(bounds->half[k]) + radius;
}

static void meet_faces(const survey *s, const kb_world *world, size_t ball)
{
    kb_body_sphere *sphere = &s->spheres[ball];
    for (size_t k = 0; k < 3; k++) {
        const double above = sphere->centre[k] - world->min[k];
        const double below = world->max[k] - sphere->centre[k];
        const double gap = kb_min(above, below) - radius_of(s, ball);
        if (gap < sphere->gap) {
            sphere->gap = gap;
            memset(sphere->slope, 0, sizeof sphere->slope);
            sphere->slope[k] = above < below ? 1 : -1;
        }
    }
}

static void meet_obstacle(const survey *s, const kb_detail *obstacle, size_t ball)
{
    const double nudge = 1e-6;
    kb_body_sphere *sphere = &s->spheres[ball];
    kb_placed_part placed = {.part.radius = radius_of(s, ball), .cos = 1};
    memcpy(placed.at, sphere->centre, sizeof placed.at);
    const double gap = kb_detail_distance(obstacle, &placed);
    if (!(gap < sphere->gap))
        return;
    sphere->gap = gap;
    for (size_t k = 0; k < 3 && s->with_slopes; k++) {
        placed.at[k] += nudge;
        sphere->slope[k] = (kb_detail_distance(obstacle, &placed) - gap) / nudge;
        placed.at[k] = sphere->centre[k];
    }
}

static void meet_world(const survey *s, const kb_world *world, size_t part)
{
    const size_t first = s->balls->firsts[part], end = s->balls->firsts[part + 1];
    for (size_t i = first; i < end; i++)
        meet_faces(s, world, i);
    for (size_t k = 0; k < world->obstacle_count; k++) {
        const struct bounded_obstacle *o = &s->proximity->obstacles[k];
        if (!are_within(&s->bounds[part], &o->bounds, s->range + world->clearance) ||
            kb_part_set_has(kb_arm_touching(s->balls->arm, k), part))
            continue;
        for (size_t i = first; i < end; i++)
            meet_obstacle(s, &o->detail, i);
    }
}

/* The balls of a part against a capsule of another, or against a mesh's own balls. */
static void meet_capsule(const survey *s, size_t part, kb_capsule capsule)
{
    const kb_vector span = kb_minus(capsule.ends[1], capsule.ends[0]);
    const double inverse = 1 / kb_max(kb_dot(span, span), 1e-18);
    for (size_t i = s->balls->firsts[part]; i < s->balls->firsts[part + 1]; i++) {
        kb_body_sphere *sphere = &s->spheres[i];
        const kb_vector off = kb_minus(kb_vector_of(sphere->centre), capsule.ends[0]);
        const double along = kb_min(kb_max(kb_dot(off, span) * inverse, 0), 1);
        const kb_vector away = kb_minus(off, kb_times(along, span));
        const double distance = kb_norm(away);
        const double gap = SELF_WEIGHT * (distance - capsule.radius - radius_of(s, i));
        if (gap < sphere->gap) {
            sphere->gap = gap;
            kb_vector_store(kb_times(SELF_WEIGHT / kb_max(distance, 1e-9), away), sphere->slope);
        }
    }
}

static void meet_part(const survey *s, size_t part, size_t other)
{
    const kb_arm_part *met = &s->balls->arm->parts[other];
    if (!met->mesh || met->body == 0) {
        meet_capsule(s, part, kb_carry_capsule(&s->frames[met->body], met->capsule));
        return;
    }
    for (size_t i = s->balls->firsts[other]; i < s->balls->firsts[other + 1]; i++) {
        const kb_vector centre = kb_vector_of(s->spheres[i].centre);
        meet_capsule(s, part, (kb_capsule){{centre, centre}, radius_of(s, i)});
    }
}

void kb_arm_proximity_measure(const kb_arm_proximity *proximity, const double *state, double range,
                              bool with_slopes, kb_body_sphere *spheres)
{
    const kb_arm *arm = proximity->balls.arm;
    const kb_arm_geometry *geometry = proximity->geometry;
    survey s;
    s.proximity = proximity;
    s.balls = &proximity->balls;
    s.range = range;
    s.with_slopes = with_slopes;
    s.spheres = spheres;
    kb_arm_place_bodies(arm, state, s.frames);
    for (size_t part = 0; part < arm->part_count; part++) {
        place_part(&s, part);
        if (proximity->world && arm->parts[part].body != 0)
            meet_world(&s, proximity->world, part);
    }
    for (size_t i = 0; i < geometry->pair_count; i++) {
        const kb_lane_pair *pair = &geometry->pairs[i];
        if (are_within(&s.bounds[pair->one], &s.bounds[pair->other], range / SELF_WEIGHT)) {
            meet_part(&s, pair->one, pair->other);
            meet_part(&s, pair->other, pair->one);
        }
    }
}

/* The vectors are forces, and each body passes their sum and moment on to its parent. */
void kb_arm_proximity_pull_back(const kb_arm_proximity *proximity, const double *state,
                                const double (*vectors)[3], double *by_coordinate)
{
    const kb_arm_balls *balls = &proximity->balls;
    const kb_arm *arm = balls->arm;
    kb_transform frames[KB_ARM_MAX_BODIES];
    kb_vector forces[KB_ARM_MAX_BODIES] = {0}, moments[KB_ARM_MAX_BODIES] = {0};
    kb_arm_place_bodies(arm, state, frames);
    for (size_t i = 0; i < balls->shape.part_count; i++) {
        const size_t body = balls->bodies[i];
        const kb_vector force = kb_vector_of(vectors[i]);
        if (kb_dot(force, force) == 0)
            continue;
        forces[body] = kb_plus(forces[body], force);
        moments[body] = kb_plus(moments[body], kb_cross(centre_of(balls, frames, i), force));
    }
    memset(by_coordinate, 0, arm->joint_count * sizeof *by_coordinate);
    for (size_t i = arm->body_count; i-- > 1;) {
        const kb_arm_body *body = &arm->bodies[i];
        const kb_vector axis = kb_rotate(frames[i].attitude, (kb_vector){0, 0, 1});
        const kb_vector moment = kb_minus(moments[i], kb_cross(frames[i].position, forces[i]));
        by_coordinate[body->coordinate] +=
            body->multiplier * kb_dot(axis, body->slides ? forces[i] : moment);
        forces[body->parent] = kb_plus(forces[body->parent], forces[i]);
        moments[body->parent] = kb_plus(moments[body->parent], moments[i]);
    }
}
