/* The analytic engine for the checker: scalar steps, and collision and bounds by bisecting each
 * step. */
#include "physics/analytic/analytic.h"

#include "physics/analytic/bound_sweep.h"
#include "physics/checker/replay.h"
#include "physics/checker/separation.h"
#include "physics/checker/sweep.h"

#include <stdlib.h>

typedef struct analytic_replay {
    kb_replay base;
    double state[KB_MAX_COORDINATES];
    double before[KB_MAX_COORDINATES]; /* the last step's start, */
    double seconds;                    /* and its length: 0 before the first */
    kb_watch_list watched;
} analytic_replay;

static void rk4(const kb_robot *robot, const double *from, const double *control, double seconds,
                double *to)
{
    const kb_model *model = robot->model;
    double k1[KB_MAX_COORDINATES], k2[KB_MAX_COORDINATES], k3[KB_MAX_COORDINATES];
    double k4[KB_MAX_COORDINATES], probe[KB_MAX_COORDINATES];
    const size_t size = model->state_size;

    model->derivative(robot->constants, from, control, k1);
    for (size_t i = 0; i < size; i++)
        probe[i] = from[i] + 0.5 * seconds * k1[i];
    model->derivative(robot->constants, probe, control, k2);
    for (size_t i = 0; i < size; i++)
        probe[i] = from[i] + 0.5 * seconds * k2[i];
    model->derivative(robot->constants, probe, control, k3);
    for (size_t i = 0; i < size; i++)
        probe[i] = from[i] + seconds * k3[i];
    model->derivative(robot->constants, probe, control, k4);
    for (size_t i = 0; i < size; i++)
        to[i] = from[i] + seconds * (1.0 / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
}

static void advance(const kb_robot *robot, const double *from, const double *control,
                    double seconds, double *to)
{
    if (robot->model->step)
        robot->model->step(robot->constants, from, control, seconds, to);
    else
        rk4(robot, from, control, seconds, to);
    kb_robot_normalize(robot, to);
}

static void integrate(kb_replay *base, double seconds)
{
    analytic_replay *replay = (analytic_replay *)base;
    for (size_t i = 0; i < base->state_size; i++)
        replay->before[i] = replay->state[i];
    replay->seconds = seconds;
    advance(base->problem->robot, replay->before, base->control, seconds, replay->state);
}

/* The robot at some time into the last step. */
static void place_at(const void *context, double seconds, kb_pose *poses)
{
    const analytic_replay *replay = context;
    const kb_robot *robot = replay->base.problem->robot;
    double between[KB_MAX_COORDINATES];
    const double *state = seconds == replay->seconds ? replay->state : replay->before;
    if (seconds > 0 && seconds < replay->seconds) {
        advance(robot, replay->before, replay->base.control, seconds, between);
        state = between;
    }
    robot->model->place(robot->constants, state, poses);
}

static void state_at(const void *context, double seconds, double *state)
{
    const analytic_replay *replay = context;
    if (seconds > 0)
        advance(replay->base.problem->robot, replay->before, replay->base.control, seconds, state);
    else
        memcpy(state, replay->before, sizeof replay->before);
}

static bool state_collides(kb_replay *replay, kb_error *why)
{
    const kb_problem *problem = replay->problem;
    const kb_robot *robot = problem->robot;
    kb_pose poses[KB_MAX_PARTS];
    robot->model->place(robot->constants, replay->state, poses);
    kb_separation nearest = kb_separation_in(&replay->obstacles, &robot->shape, poses);
    if (problem->world->terrain)
        kb_separation_add_terrain(problem->world, &robot->shape, poses, &nearest);
    if (nearest.distance > -problem->rules.depth_tolerance)
        return !(kb_distance_to_moving(&replay->moving, &robot->shape, poses,
                                       kb_time_of(problem, replay->state),
                                       why) > -problem->rules.depth_tolerance);
    kb_separation_explain(problem->world, &nearest, why);
    return true;
}

static bool collided(kb_replay *base, kb_error *why)
{
    const analytic_replay *replay = (const analytic_replay *)base;
    const kb_problem *problem = base->problem;
    if (problem->rules.steps_only)
        return problem->world && state_collides(base, why);
    const kb_sweep sweep = {
        &base->obstacles, &problem->robot->shape, replay->seconds, place_at, base, &base->swept};
    const kb_bound_sweep bounds = {problem, &replay->watched, replay->seconds, state_at, base};
    return (problem->world && kb_sweep_collides(&sweep, why)) ||
           kb_sweep_meets_moving(&base->moving, &sweep, base->step_time,
                                 kb_time_of(problem, base->state), why) ||
           (replay->seconds > 0 && kb_sweep_passes_bound(&bounds, why));
}

static void restart(kb_replay *replay, bool whole)
{
    (void)whole;
    ((analytic_replay *)replay)->seconds = 0;
}

kb_status kb_analytic_create_replay(const kb_problem *problem, kb_replay **created, kb_error *error)
{
    KB_TRY(kb_analytic_check_world(problem, error));
    analytic_replay *replay = calloc(1, sizeof *replay);
    if (!replay)
        return kb_fail_memory(error);
    memcpy(replay->state, problem->start, sizeof replay->state);
    replay->base = (kb_replay){.problem = problem,
                               .state_size = problem->states.size,
                               .state = replay->state,
                               .integrate = integrate,
                               .collided = collided,
                               .restart = restart};
    kb_watch_list_init(&replay->watched, problem);
    return kb_replay_finish(&replay->base, problem->world, created, error);
}
