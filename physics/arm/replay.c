/* Collision by conservative advancement: the true gaps at one moment, and a bound on how fast the
 * edge's joint speeds can close each, give the next moment at which anything could touch. */
#include "physics/arm/replay.h"

#include "models/articulated/arm.h"
#include "physics/checker/separation.h"

#include <stdio.h>
#include <stdlib.h>

static const double contact = 1e-5; /* metres */

typedef struct arm_replay {
    kb_replay base;
    const kb_arm *arm;
    double state[KB_MAX_COORDINATES], edge_start[KB_MAX_COORDINATES];
    double elapsed, safe_until; /* in seconds along the edge */
    /* For each part and each body above it: how fast the part can move in that body's frame. */
    double speeds[KB_ARM_MAX_CAPSULES][KB_ARM_MAX_BODIES];
} arm_replay;

void kb_arm_move(const kb_problem *problem, const double *from, const double *control,
                 double seconds, double *to)
{
    for (size_t i = 0; i < problem->states.size; i++)
        to[i] = kb_problem_difference(problem, i, from[i] + control[i] * seconds, 0);
}

static void begin_edge(kb_replay *base)
{
    arm_replay *r = (arm_replay *)base;
    memcpy(r->edge_start, r->state, sizeof r->state);
    r->elapsed = r->safe_until = 0;
    for (size_t i = 0; i < r->arm->part_count; i++) {
        const kb_arm_part *part = &r->arm->parts[i];
        double lever = fmax(kb_norm(part->capsule.ends[0]), kb_norm(part->capsule.ends[1]));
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

/* A convex thing: an obstacle, with the cosine and sine of its yaw, or else a capsule. */
typedef struct solid {
    const kb_obstacle *obstacle;
    double cos, sin;
    const kb_capsule *capsule;
} solid;

static double distance_to(const solid *s, kb_vector point)
{
    if (s->capsule) {
        const kb_vector span = kb_minus(s->capsule->ends[1], s->capsule->ends[0]);
        const kb_vector off = kb_minus(point, s->capsule->ends[0]);
        const double t = kb_min(kb_max(kb_dot(off, span) / kb_dot(span, span), 0), 1);
        return kb_norm(kb_minus(off, kb_times(t, span))) - s->capsule->radius;
    }
    return kb_distance_outside(s->obstacle, s->cos, s->sin, point);
}

/* A lower bound on the gap that is above `wanted`, or within a tenth of the truth, or within a
 * tenth of `contact`. The distance is convex along the segment, so a golden section finds it. */
static double gap_to(const solid *s, const kb_capsule *capsule, double wanted)
{
    const double golden = 0.6180339887498949;
    const kb_vector span = kb_minus(capsule->ends[1], capsule->ends[0]);
    const double length = kb_norm(span);
    double near = 0, far = 1, best = 1 - golden; /* `best` is nearer to `near` */
    double min_distance = distance_to(s, kb_plus(capsule->ends[0], kb_times(best, span)));
    for (;;) {
        const double doubt = length * fabs(far - best),
                     gap = min_distance - capsule->radius - doubt;
        if (gap > wanted || doubt <= 0.1 * kb_max(gap, contact))
            return gap;
        const double t = near + golden * (far - near);
        const double distance = distance_to(s, kb_plus(capsule->ends[0], kb_times(t, span)));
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

/* Shortens `seconds` to the time for which the two cannot touch; false if they do already. */
static bool keeps_clear(const solid *s, const kb_capsule *capsule, double speed, double *seconds)
{
    const double gap = gap_to(s, capsule, kb_max(speed * *seconds, contact));
    *seconds = kb_min(gap / speed, *seconds);
    return gap >= contact;
}

static bool clears_world(kb_obstacle_tree *tree, const kb_capsule *capsule, double speed,
                         double *seconds, kb_separation *touched)
{
    const kb_world *world = tree->world;
    for (size_t end = 0; end < 2; end++) {
        double at[3];
        kb_vector_store(capsule->ends[end], at);
        for (size_t i = 0; i < 3; i++) {
            const double gap = fmin(at[i] - world->min[i], world->max[i] - at[i]) - capsule->radius;
            if (gap < contact)
                return false;
            *seconds = kb_min(gap / speed, *seconds);
        }
    }

    /* One that is further from the capsule's middle is cleared by the first guess of gap_to. */
    const kb_vector span = kb_minus(capsule->ends[1], capsule->ends[0]);
    double middle[3];
    kb_vector_store(kb_plus(capsule->ends[0], kb_times(0.5, span)), middle);
    const size_t count = kb_obstacle_tree_list(
        tree, middle, kb_max(speed * *seconds, contact) + capsule->radius + kb_norm(span));
    for (size_t i = 0; i < count; i++) {
        const kb_obstacle *o = &world->obstacles[tree->found[i]];
        const solid s = {o, o->yaw == 0 ? 1 : kb_cos(o->yaw), o->yaw == 0 ? 0 : kb_sin(o->yaw),
                         NULL};
        if (!keeps_clear(&s, capsule, speed, seconds)) {
            touched->obstacle = o;
            return false;
        }
    }
    return true;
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
static void name_touching_links(const kb_arm *arm, const kb_capsule *capsules, size_t later,
                                size_t earlier, kb_error *why)
{
    char others[sizeof why->message / 2] = "", pair[2 * KB_URDF_NAME_BYTES + 8];
    const char *one = arm->parts[earlier].link, *other = arm->parts[later].link;
    size_t used = 0;
    for (size_t i = 0; i <= later; i++) {
        for (size_t k = 0; k < i; k++) {
            const char *a = arm->parts[k].link, *b = arm->parts[i].link;
            if (!kb_arm_keeps_apart(arm, i, k) || (strcmp(a, one) == 0 && strcmp(b, other) == 0) ||
                gap_to(&(solid){.capsule = &capsules[k]}, &capsules[i], contact) >= contact)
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
    kb_capsule capsules[KB_ARM_MAX_CAPSULES];
    kb_arm_move(r->base.problem, r->edge_start, r->base.control, r->safe_until, state);
    kb_arm_place(arm, state, capsules);

    for (size_t i = arm->part_count; i-- > 0;) {
        kb_separation touched = {0};
        if (world && arm->parts[i].body != 0 &&
            !clears_world(&r->base.obstacles, &capsules[i], r->speeds[i][0], &seconds, &touched)) {
            kb_error where;
            kb_separation_explain(world, &touched, &where);
            kb_error_set(why, "%s, at the link \"%s\"", where.message, arm->parts[i].link);
            return false;
        }
        for (size_t k = 0; k < i; k++) {
            if (kb_arm_keeps_apart(arm, i, k) &&
                !keeps_clear(&(solid){.capsule = &capsules[k]}, &capsules[i],
                             closing_speed(r, i, k), &seconds)) {
                name_touching_links(arm, capsules, i, k, why);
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
    const kb_arm *arm = ((const arm_replay *)replay)->arm;
    kb_capsule capsules[KB_ARM_MAX_CAPSULES];
    double gap = INFINITY;
    kb_arm_place(arm, replay->state, capsules);
    for (size_t i = 0; i < arm->part_count; i++) {
        if (arm->parts[i].body != 0 &&
            !clears_world(&replay->obstacles, &capsules[i], 1, &gap, &(kb_separation){0}))
            return 0;
    }
    return gap;
}

/* A step's length is its chord, the short way round. */
static kb_status check_time_step(const kb_problem *problem, kb_error *error)
{
    for (size_t i = 0; i < problem->states.size; i++) {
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

kb_status kb_arm_create_replay(const kb_problem *problem, kb_replay **created, kb_error *error)
{
    KB_TRY(check_time_step(problem, error));
    arm_replay *r = calloc(1, sizeof *r);
    if (!r)
        return kb_fail_memory(error);
    r->arm = kb_arm_of(problem->robot);
    memcpy(r->state, problem->start, sizeof r->state);
    memcpy(r->edge_start, problem->start, sizeof r->state);
    r->base = (kb_replay){.problem = problem,
                          .state_size = problem->states.size,
                          .state = r->state,
                          .begin_edge = begin_edge,
                          .integrate = integrate,
                          .collided = collided,
                          .restart = restart,
                          .clearance = clearance};
    return kb_replay_finish(&r->base, problem->world, created, error);
}
