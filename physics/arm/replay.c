/* Collision by conservative advancement: the true gaps at one moment, and a bound on how fast the
 * edge's joint speeds can close each, give the next moment at which anything could touch. */
#include "physics/arm/replay.h"

#include "core/geometry/moving_obstacle.h"
#include "models/articulated/arm.h"
#include "physics/arm/gaps.h"
#include "physics/checker/separation.h"

#include <stdio.h>
#include <stdlib.h>

static const double contact = KB_ARM_CONTACT;

typedef struct arm_replay {
    kb_replay base;
    const kb_arm *arm;
    double state[KB_MAX_COORDINATES], edge_start[KB_MAX_COORDINATES];
    double elapsed, safe_until; /* in seconds along the edge */
    /* For each part and each body above it: how fast the part can move in that body's frame. */
    double speeds[KB_ARM_MAX_CAPSULES][KB_ARM_MAX_BODIES];

    /* The parts, where they were last placed. For a mesh the capsule is a ball around it. */
    kb_capsule capsules[KB_ARM_MAX_CAPSULES];
    kb_triangle_tree meshes[KB_ARM_MAX_CAPSULES];
    double levers[KB_ARM_MAX_CAPSULES]; /* from its body's origin to what must be followed of it */
} arm_replay;

void kb_arm_move(const kb_problem *problem, const double *from, const double *control,
                 double seconds, double *to)
{
    for (size_t i = 0; i < kb_own_size(problem); i++)
        to[i] = kb_problem_difference(problem, i, from[i] + control[i] * seconds, 0);
}

static void begin_edge(kb_replay *base)
{
    arm_replay *r = (arm_replay *)base;
    memcpy(r->edge_start, r->state, sizeof r->state);
    r->elapsed = r->safe_until = 0;
    for (size_t i = 0; i < r->arm->part_count; i++) {
        const kb_arm_part *part = &r->arm->parts[i];
        double lever = r->levers[i];
        for (size_t at = part->body; at != 0; at = r->arm->bodies[at].parent) {
            const kb_arm_body *body = &r->arm->bodies[at];
            const double rate = fabs(body->multiplier * base->control[body->coordinate]);
            r->speeds[i][body->parent] = r->speeds[i][at] + rate * (body->slides ? 1 : lever);
            lever += kb_norm(body->origin.position) + kb_arm_stroke(r->arm, at);
        }
    }
}

/* From the edge's start each time, so that no rounding builds up. */
static void integrate(kb_replay *base, double seconds)
{
    arm_replay *r = (arm_replay *)base;
    const bool last = base->steps_taken == base->steps.whole + (base->steps.rest > 0);
    r->elapsed = last ? base->duration : (double)base->steps_taken * seconds;
    kb_arm_move(base->problem, r->edge_start, base->control, r->elapsed, r->state);
}

static void place_parts(arm_replay *r, const double *state)
{
    kb_transform frames[KB_ARM_MAX_BODIES];
    kb_arm_place_bodies(r->arm, state, frames);
    for (size_t i = 0; i < r->arm->part_count; i++) {
        const kb_arm_part *part = &r->arm->parts[i];
        if (part->mesh)
            r->meshes[i].frame = kb_chain(frames[part->body], part->frame);
        r->capsules[i] = part->mesh ? kb_triangle_tree_bound(&r->meshes[i])
                                    : kb_carry_capsule(&frames[part->body], part->capsule);
    }
}

static double gap_to_part(arm_replay *r, const kb_gap_target *target, size_t part, double wanted)
{
    return r->meshes[part].mesh ? kb_gap_to_mesh(target, &r->meshes[part], wanted)
                                : kb_gap_to_capsule(target, &r->capsules[part], wanted);
}

static double gap_between(arm_replay *r, size_t later, size_t earlier, double wanted)
{
    if (!r->meshes[earlier].mesh)
        return gap_to_part(r, &(kb_gap_target){.capsule = &r->capsules[earlier]}, later, wanted);
    if (!r->meshes[later].mesh)
        return gap_to_part(r, &(kb_gap_target){.capsule = &r->capsules[later]}, earlier, wanted);
    return kb_gap_between_meshes(&r->meshes[later], &r->meshes[earlier], 0, wanted);
}

static kb_triangle_tree *place_facets(arm_replay *r, const kb_obstacle *o)
{
    kb_triangle_tree *tree = kb_triangles_of(&r->base.obstacles, o);
    tree->frame.position = kb_vector_of(o->center);
    tree->frame.attitude = kb_obstacle_is_tilted(o) ? kb_rotation_of(o->attitude)
                                                    : kb_turn((kb_vector){0, 0, 1}, o->yaw);
    return tree;
}

/* A part that touches no facet is inside a solid if any one of its points is. */
static bool is_enclosed(arm_replay *r, const kb_obstacle *o, size_t part)
{
    kb_triangle_tree *tree = place_facets(r, o), *own = &r->meshes[part];
    const kb_vector point =
        own->mesh ? kb_plus(own->frame.position,
                            kb_rotate(own->frame.attitude, kb_vector_of(own->mesh->vertices[0])))
                  : r->capsules[part].ends[0];
    return kb_is_enclosed(
        o->facets, tree,
        kb_rotate(kb_inverse(tree->frame.attitude), kb_minus(point, tree->frame.position)));
}

static double gap_to_facets(arm_replay *r, const kb_obstacle *o, size_t part, double margin,
                            double wanted)
{
    if (is_enclosed(r, o, part))
        return 0;
    kb_capsule grown = r->capsules[part];
    grown.radius += margin;
    return r->meshes[part].mesh
               ? kb_gap_between_meshes(&r->meshes[part], place_facets(r, o), margin, wanted)
               : kb_gap_to_mesh(&(kb_gap_target){.capsule = &grown}, place_facets(r, o), wanted);
}

/* Less the world's clearance. */
static double gap_to_obstacle(arm_replay *r, const kb_obstacle *o, size_t part, double wanted)
{
    const double margin = r->base.obstacles.world->clearance;
    if (o->facets)
        return gap_to_facets(r, o, part, margin, wanted);
    const kb_gap_target target = {o, o->yaw == 0 ? 1 : kb_cos(o->yaw),
                                  o->yaw == 0 ? 0 : kb_sin(o->yaw), .margin = margin};
    return gap_to_part(r, &target, part, wanted);
}

/* A gap of this much lasts for `seconds`. */
static double lasting(double speed, double seconds)
{
    return kb_max(speed * seconds, contact);
}

/* Shortens `seconds` to the time for which the gap cannot close; false if it has already. */
static bool keeps_clear(double gap, double speed, double *seconds)
{
    *seconds = kb_min(gap / speed, *seconds);
    return gap >= contact;
}

static bool clears_world(arm_replay *r, size_t part, double speed, double *seconds,
                         kb_separation *touched)
{
    kb_obstacle_tree *tree = &r->base.obstacles;
    const kb_world *world = tree->world;
    const kb_capsule *capsule = &r->capsules[part];
    if (!keeps_clear(
            gap_to_part(r, &(kb_gap_target){.walls = world}, part, lasting(speed, *seconds)), speed,
            seconds))
        return false;

    /* One that is further from the capsule's middle is cleared by the first guess of its gap. */
    const kb_vector span = kb_minus(capsule->ends[1], capsule->ends[0]);
    double middle[3];
    kb_vector_store(kb_plus(capsule->ends[0], kb_times(0.5, span)), middle);
    const size_t count = kb_obstacle_tree_list(tree, middle,
                                               lasting(speed, *seconds) + capsule->radius +
                                                   kb_norm(span) + world->clearance);
    for (size_t i = 0; i < count; i++) {
        if (kb_part_set_has(kb_arm_touching(r->arm, tree->found[i]), part))
            continue;
        const kb_obstacle *o = &world->obstacles[tree->found[i]];
        if (!keeps_clear(gap_to_obstacle(r, o, part, lasting(speed, *seconds)), speed, seconds)) {
            touched->obstacle = o;
            touched->inside = o->facets && is_enclosed(r, o, part);
            return false;
        }
    }
    return true;
}

static double gap_to_moving(arm_replay *r, size_t part, const kb_moving_obstacle *obstacle,
                            double time, double wanted)
{
    const kb_obstacle now = kb_obstacle_at(obstacle, time);
    return gap_to_obstacle(r, &now, part, wanted);
}

/* Each closes the gap at its own speed too, for as long as it keeps that. Gives the first that
 * touches the part at that time, or NULL. */
static const kb_moving_obstacle *meet_moving(arm_replay *r, size_t part, double speed, double time,
                                             double *seconds)
{
    const kb_world *world = r->base.problem->world;
    for (size_t i = 0; i < world->moving_count; i++) {
        const kb_leg leg = kb_leg_at(&world->moving[i], time);
        const double closing = speed + leg.speed;
        *seconds = kb_min(kb_max(leg.end - time, 1e-15 * (1 + time)), *seconds);
        if (!keeps_clear(
                gap_to_moving(r, part, &world->moving[i], time, lasting(closing, *seconds)),
                closing, seconds))
            return &world->moving[i];
    }
    return NULL;
}

static double closing_speed(const arm_replay *r, size_t one, size_t other)
{
    size_t a = r->arm->parts[one].body, b = r->arm->parts[other].body;
    while (a != b) {
        size_t *lower = a > b ? &a : &b;
        *lower = r->arm->bodies[*lower].parent;
    }
    return r->speeds[one][a] + r->speeds[other][a];
}

/* After the first pair, the others follow in the form of the key `allowed`, as many as fit. */
static void name_touching_links(arm_replay *r, size_t later, size_t earlier, kb_error *why)
{
    const kb_arm *arm = r->arm;
    char others[sizeof why->message / 2] = "", pair[2 * KB_URDF_NAME_BYTES + 8];
    const char *one = arm->parts[earlier].link, *other = arm->parts[later].link;
    size_t used = 0;
    for (size_t i = 0; i <= later; i++) {
        for (size_t k = 0; k < i; k++) {
            const char *a = arm->parts[k].link, *b = arm->parts[i].link;
            if (!kb_arm_keeps_apart(arm, i, k) || (strcmp(a, one) == 0 && strcmp(b, other) == 0) ||
                gap_between(r, i, k, contact) >= contact)
                continue;
            const size_t size = (size_t)snprintf(pair, sizeof pair, ", [%s, %s]", a, b);
            if (!strstr(others, pair) && used + size < sizeof others) {
                memcpy(others + used, pair, size + 1);
                used += size;
            }
        }
    }
    kb_error_set(why, "is in self-collision: the links \"%s\" and \"%s\" touch%s%s", one, other,
                 used > 0 ? "; so do" : "", others + (used > 0));
}

/* Looks at the moment `safe_until`, and moves that on. */
static bool advance(arm_replay *r, kb_error *why)
{
    const kb_world *world = r->base.problem->world;
    const kb_arm *arm = r->arm;
    double state[KB_MAX_COORDINATES], seconds = r->base.duration + 1;
    kb_arm_move(r->base.problem, r->edge_start, r->base.control, r->safe_until, state);
    place_parts(r, state);
    const double time = kb_time_of(r->base.problem, r->edge_start) + r->safe_until;

    for (size_t i = arm->part_count; i-- > 0;) {
        kb_separation touched = {0};
        if (world && arm->parts[i].body != 0 &&
            !clears_world(r, i, r->speeds[i][0], &seconds, &touched)) {
            kb_error where;
            kb_separation_explain(world, &touched, &where);
            kb_error_set(why, "%s, at the link \"%s\"", where.message, arm->parts[i].link);
            return false;
        }
        const kb_moving_obstacle *met = world && arm->parts[i].body != 0
                                            ? meet_moving(r, i, r->speeds[i][0], time, &seconds)
                                            : NULL;
        if (met) {
            kb_error where;
            kb_explain_meeting(met, &where);
            kb_error_set(why, "%s, at the link \"%s\"", where.message, arm->parts[i].link);
            return false;
        }
        for (size_t k = 0; k < i; k++) {
            if (!kb_arm_keeps_apart(arm, i, k))
                continue;
            const double speed = closing_speed(r, i, k);
            if (!keeps_clear(gap_between(r, i, k, lasting(speed, seconds)), speed, &seconds)) {
                name_touching_links(r, i, k, why);
                return false;
            }
        }
    }
    r->safe_until = fmax(r->safe_until + seconds, nextafter(r->safe_until, INFINITY));
    return true;
}

static bool collided(kb_replay *base, kb_error *why)
{
    arm_replay *r = (arm_replay *)base;
    while (r->safe_until <= r->elapsed) {
        if (!advance(r, why))
            return true;
    }
    return false;
}

static void restart(kb_replay *replay, bool whole)
{
    (void)whole;
    begin_edge(replay);
}

/* At a speed of 1 m/s, the seconds for which a part stays clear are its gap in metres. */
static double clearance(kb_replay *replay)
{
    arm_replay *r = (arm_replay *)replay;
    const kb_arm *arm = r->arm;
    const kb_world *world = replay->problem->world;
    const double time = kb_time_of(replay->problem, replay->state);
    double gap = INFINITY;
    place_parts(r, replay->state);
    for (size_t i = 0; i < arm->part_count; i++) {
        if (arm->parts[i].body != 0 && !clears_world(r, i, 1, &gap, &(kb_separation){0}))
            return 0;
        for (size_t k = 0; arm->parts[i].body != 0 && k < world->moving_count; k++)
            gap = kb_min(gap_to_moving(r, i, &world->moving[k], time, gap), gap);
    }
    return kb_max(gap, 0);
}

/* A step's length is its chord, the short way round. */
static kb_status check_time_step(const kb_problem *problem, kb_error *error)
{
    for (size_t i = 0; i < kb_own_size(problem); i++) {
        const kb_coordinate *speed = &problem->controls.coordinates[i];
        if (problem->states.coordinates[i].kind == KB_ANGLE &&
            speed->max * problem->time_step >= KB_PI)
            return kb_fail(error, KB_BAD_INPUT,
                           "the joint \"%s\" can make half a turn in one step; time_step must be "
                           "below %g",
                           speed->name, KB_PI / speed->max);
    }
    return KB_OK;
}

static void destroy(kb_replay *replay)
{
    arm_replay *r = (arm_replay *)replay;
    for (size_t i = 0; i < r->arm->part_count; i++)
        kb_triangle_tree_free(&r->meshes[i]);
    free(r);
}

/* A capsule's axis is followed, and every point of a mesh. */
static kb_status measure_parts(arm_replay *r, kb_error *error)
{
    for (size_t i = 0; i < r->arm->part_count; i++) {
        const kb_arm_part *part = &r->arm->parts[i];
        r->levers[i] = fmax(kb_norm(part->capsule.ends[0]), kb_norm(part->capsule.ends[1]));
        if (!part->mesh)
            continue;
        KB_TRY(kb_triangle_tree_init(&r->meshes[i], part->mesh, error));
        r->meshes[i].frame = part->frame;
        const kb_capsule bound = kb_triangle_tree_bound(&r->meshes[i]);
        r->levers[i] = kb_norm(bound.ends[0]) + bound.radius;
    }
    return KB_OK;
}

kb_status kb_arm_create_replay(const kb_problem *problem, kb_replay **created, kb_error *error)
{
    KB_TRY(check_time_step(problem, error));
    arm_replay *r = calloc(1, sizeof *r);
    if (!r)
        return kb_fail_memory(error);
    r->arm = kb_arm_of(problem->robot);
    const kb_status status = measure_parts(r, error);
    if (status != KB_OK) {
        destroy(&r->base);
        return status;
    }
    memcpy(r->state, problem->start, sizeof r->state);
    memcpy(r->edge_start, problem->start, sizeof r->state);
    r->base = (kb_replay){.problem = problem,
                          .state_size = problem->states.size,
                          .state = r->state,
                          .begin_edge = begin_edge,
                          .integrate = integrate,
                          .collided = collided,
                          .restart = restart,
                          .clearance = clearance,
                          .destroy = destroy};
    return kb_replay_finish(&r->base, problem->world, created, error);
}
