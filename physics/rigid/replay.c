/* A rigid-body engine for the checker: a simulation of its own, which begins each edge from the
 * state in which it ended the last. */
#include "physics/rigid/rigid.h"

#include "core/base/elementary.h"
#include "physics/checker/sweep.h"
#include "physics/rigid/self_collision.h"

#include <stdlib.h>

typedef struct rigid_replay {
    kb_replay base;
    kb_rigid rigid;
    kb_pose before[KB_MAX_PARTS], after[KB_MAX_PARTS]; /* the engine's last step */
    kb_self_test *self;                                /* or NULL */
    double named[KB_MAX_COORDINATES];                  /* when it was last judged */
    double time;                                       /* then */
    bool faulty;                                       /* in the last step, */
    kb_error why;                                      /* and the first reason */
} rigid_replay;

static void poses_between(const void *context, double share, kb_pose *poses)
{
    const rigid_replay *replay = context;
    for (size_t i = 0; i < replay->base.problem->robot->shape.part_count; i++) {
        const kb_pose *a = &replay->before[i], *b = &replay->after[i];
        const double turn =
            share * kb_atan2(a->cos * b->sin - a->sin * b->cos, a->cos * b->cos + a->sin * b->sin);
        const double cos = kb_cos(turn), sin = kb_sin(turn);
        poses[i] = (kb_pose){a->x + share * (b->x - a->x), a->y + share * (b->y - a->y),
                             a->z + share * (b->z - a->z), a->cos * cos - a->sin * sin,
                             a->sin * cos + a->cos * sin};
    }
}

static void explain(const kb_rigid *rigid, kb_fault fault, kb_error *why)
{
    const kb_hull *hull = fault == KB_STRUCK ? kb_rigid_striking(rigid) : NULL;
    const kb_link *link = fault == KB_RACED ? kb_rigid_racing(rigid) : NULL;
    if (link)
        kb_error_set(why, "is out of bounds: joint \"%s\" is past its top speed of %.6g",
                     link->name, link->max_speed);
    else if (hull && hull->bears)
        kb_error_set(why, "is in collision with the ground, which passes through %s%s%s",
                     hull->name ? "link \"" : "a wheel", hull->name ? hull->name : "",
                     hull->name ? "\"" : "");
    else if (hull && hull->name)
        kb_error_set(why,
                     "is in collision with the ground: link \"%s\" strikes, and is not among the "
                     "ground_links",
                     hull->name);
    else if (rigid->complaint)
        kb_error_set(why, "has blown up: %s", rigid->complaint);
    else if (rigid->stalled)
        kb_error_set(why, "could not be simulated: the engine failed, as when it lacks memory");
    else if (fault == KB_BLEW_UP)
        kb_error_set(why, "has blown up: its simulation reached an absurd speed or force");
    else if (fault == KB_TIPPED)
        kb_error_set(why, "has tipped over: it tilts %.6g rad, past the limit of %.6g",
                     kb_rigid_tilt(rigid), rigid->mechanism.max_tilt);
    else if (fault == KB_STRUCK)
        kb_error_set(why, "is in collision with the ground: its chassis strikes");
    else
        kb_error_set(why, "is out of bounds: the terrain has no data there");
}

/* Judges the motion from the poses before to the named coordinates now. */
static void judge(rigid_replay *replay, kb_fault fault, double seconds)
{
    const double began = replay->time;
    replay->time += seconds;
    const kb_robot *robot = replay->base.problem->robot;
    memcpy(replay->before, replay->after, robot->shape.part_count * sizeof *replay->before);
    kb_rigid_place(&replay->rigid, replay->after);
    if (fault == KB_BLEW_UP || (fault != KB_NO_FAULT && !replay->faulty)) {
        explain(&replay->rigid, fault, &replay->why);
        replay->faulty = true;
    } else if (!replay->faulty && replay->base.problem->world) {
        const kb_sweep sweep = {&replay->base.obstacles, &robot->shape, 1,
                                poses_between,           replay,        &replay->base.swept};
        replay->faulty =
            kb_sweep_collides(&sweep, &replay->why) ||
            kb_sweep_meets_moving(&replay->base.moving, &sweep, began, replay->time, &replay->why);
    }
    if (replay->self && !replay->faulty)
        replay->faulty =
            !kb_self_test_check(replay->self, replay->named, replay->rigid.named, &replay->why);
    memcpy(replay->named, replay->rigid.named, sizeof replay->named);
}

static void begin_edge(kb_replay *base)
{
    if (!base->unbroken && !base->blown_up)
        kb_rigid_restore(&((rigid_replay *)base)->rigid, base->state);
}

static void integrate(kb_replay *base, double seconds)
{
    rigid_replay *replay = (rigid_replay *)base;
    if (base->blown_up)
        return;
    const unsigned substeps = kb_rigid_substeps(base->problem, &replay->rigid.mechanism, seconds);
    replay->faulty = false;
    replay->time = base->step_time;
    for (unsigned i = 0; i < substeps && !base->blown_up; i++) {
        const kb_fault fault = kb_rigid_advance(&replay->rigid, base->control, seconds / substeps);
        base->blown_up = fault == KB_BLEW_UP;
        judge(replay, fault, seconds / substeps);
        replay->faulty =
            replay->faulty || kb_replay_out_of_bounds(base, replay->rigid.named, &replay->why);
    }
    kb_rigid_save(&replay->rigid, base->state);
}

static bool collided(kb_replay *base, kb_error *why)
{
    const rigid_replay *replay = (const rigid_replay *)base;
    if (replay->faulty)
        *why = replay->why;
    return replay->faulty;
}

static void judge_start(rigid_replay *replay)
{
    replay->faulty = false;
    kb_rigid_place(&replay->rigid, replay->after);
    memcpy(replay->named, replay->rigid.named, sizeof replay->named);
    replay->time = replay->base.step_time;
    judge(replay, kb_rigid_footing(&replay->rigid), 0);
}

static void restart(kb_replay *base, bool whole)
{
    rigid_replay *replay = (rigid_replay *)base;
    if (!whole)
        kb_rigid_complete(&replay->rigid, base->state);
    kb_rigid_restore(&replay->rigid, base->state);
    judge_start(replay);
}

const double *kb_replay_joints(const kb_replay *replay)
{
    if (replay->integrate != integrate)
        return NULL;
    const kb_rigid *rigid = &((const rigid_replay *)replay)->rigid;
    return rigid->backend->native ? rigid->backend->native->positions(rigid->simulation)
                                  : rigid->configuration.position;
}

static void destroy(kb_replay *replay)
{
    kb_self_test_destroy(((rigid_replay *)replay)->self);
    kb_rigid_close(&((rigid_replay *)replay)->rigid);
    free(replay);
}

kb_status kb_rigid_create_replay(const kb_problem *problem, kb_backend_finder *find,
                                 kb_replay **created, kb_error *error)
{
    rigid_replay *replay = calloc(1, sizeof *replay);
    if (!replay)
        return kb_fail_memory(error);
    kb_status status = kb_rigid_open(&replay->rigid, problem, find, error);
    if (status == KB_OK)
        status = kb_self_test_create(problem, true, &replay->self, error);
    if (status != KB_OK) {
        destroy(&replay->base);
        return status;
    }
    /* The replay never goes back to the start, so that can hold its state. */
    replay->base = (kb_replay){.problem = problem,
                               .state_size = replay->rigid.state_size,
                               .state = replay->rigid.start,
                               .begin_edge = begin_edge,
                               .integrate = integrate,
                               .collided = collided,
                               .restart = restart,
                               .destroy = destroy};
    KB_TRY(kb_replay_finish(&replay->base, &replay->rigid.solids, created, error));
    judge_start(replay);
    return KB_OK;
}
