#include "physics/checker/replay.h"

#include "core/geometry/risk.h"
#include "core/search/via.h"
#include "physics/checker/separation.h"

#include <stdlib.h>
#include <string.h>

void kb_replay_destroy(kb_replay *replay)
{
    if (!replay)
        return;
    kb_obstacle_tree_free(&replay->obstacles);
    kb_moving_frames_free(&replay->moving);
    if (replay->destroy)
        replay->destroy(replay);
    else
        free(replay);
}

kb_status kb_replay_finish(kb_replay *replay, const kb_world *world, kb_replay **created,
                           kb_error *error)
{
    kb_status status = kb_obstacle_tree_init(&replay->obstacles, world, error);
    if (status == KB_OK)
        status = kb_moving_frames_init(&replay->moving, world, error);
    replay->step_time = kb_time_of(replay->problem, replay->state);
    if (status == KB_OK)
        *created = replay;
    else
        kb_replay_destroy(replay);
    return status;
}

void kb_replay_restart(kb_replay *replay, const double *state, size_t size)
{
    memmove(replay->state, state, size * sizeof *state);
    memset(replay->control, 0, sizeof replay->control);
    replay->seconds = replay->cost = replay->duration = 0;
    replay->blown_up = false;
    replay->step_time = kb_time_of(replay->problem, replay->state);
    replay->restart(replay, size == replay->state_size);
}

double kb_replay_clearance(kb_replay *replay)
{
    const kb_robot *robot = replay->problem->robot;
    if (!replay->problem->world)
        return INFINITY;
    if (replay->clearance)
        return replay->clearance(replay);
    kb_pose poses[KB_MAX_PARTS];
    memset(poses, 0, robot->shape.part_count * sizeof *poses);
    robot->model->place(robot->constants, replay->state, poses);
    kb_separation nearest = kb_separation_in(&replay->obstacles, &robot->shape, poses);
    if (replay->obstacles.world->terrain)
        kb_separation_add_terrain(replay->obstacles.world, &robot->shape, poses, &nearest);
    return fmin(nearest.distance,
                kb_distance_to_moving(&replay->moving, &robot->shape, poses,
                                      kb_time_of(replay->problem, replay->state), &(kb_error){0}));
}

void kb_replay_hold(kb_replay *replay, const double *control, double duration)
{
    memcpy(replay->control, control, replay->problem->controls.size * sizeof *control);
    replay->duration = duration;
    replay->path_length = 0;
    replay->start_seconds = replay->seconds;
    replay->start_cost = replay->cost;
    replay->start_time = kb_time_of(replay->problem, replay->state);
    replay->steps = kb_steps_of(duration, replay->problem->time_step);
    replay->steps_taken = 0;
    if (replay->begin_edge)
        replay->begin_edge(replay);
}

bool kb_replay_step(kb_replay *replay)
{
    const kb_problem *problem = replay->problem;
    const uint64_t total = replay->steps.whole + (replay->steps.rest > 0);
    if (replay->steps_taken == total)
        return false;

    const bool measured = kb_problem_measures_path(problem);
    double before[KB_MAX_COORDINATES];
    if (measured || problem->added_size > 0)
        memcpy(before, replay->state, problem->states.size * sizeof *before);
    const bool whole = replay->steps_taken++ < replay->steps.whole;
    const double seconds = whole ? problem->time_step : replay->steps.rest;
    replay->step_time = kb_time_of(problem, replay->state);
    replay->integrate(replay, seconds);
    if (problem->risk)
        replay->path_length +=
            seconds * kb_risk_rate(problem->risk, kb_risk_distance(problem->risk, replay->state));
    if (measured)
        replay->path_length +=
            kb_problem_step_length(problem, problem->mobility.path_size, before, replay->state);

    const double elapsed = replay->steps_taken == total
                               ? replay->duration
                               : (double)replay->steps_taken * problem->time_step;
    for (size_t i = kb_own_size(problem); i < problem->states.size; i++)
        replay->state[i] = i == problem->time_at ? replay->start_time + elapsed : before[i];
    if (problem->via_count > 0)
        kb_via_advance(problem, replay->state);
    replay->seconds = replay->start_seconds + elapsed;
    replay->cost = replay->start_cost +
                   kb_problem_cost(problem, replay->control, elapsed, replay->path_length);
    return true;
}

bool kb_replay_follow(kb_replay *replay, const kb_plan *plan, size_t *edges_begun)
{
    while (*edges_begun == 0 || !kb_replay_step(replay)) {
        if (*edges_begun == plan->edge_count)
            return false;
        const size_t edge = (*edges_begun)++;
        kb_replay_hold(replay, kb_plan_control(plan, edge), plan->durations[edge]);
    }
    return true;
}

int kb_replay_violation(const kb_replay *replay, const kb_space *space, const double *point)
{
    const double tolerance = replay->problem->rules.bound_tolerance;
    if (tolerance == 0)
        return kb_space_violation(space, point);
    kb_space wider = *space;
    for (kb_coordinate *c = wider.coordinates; c < wider.coordinates + wider.size; c++) {
        c->min = nextafter(c->min - tolerance, c->min);
        c->max = nextafter(c->max + tolerance, c->max);
    }
    return kb_space_violation(&wider, point);
}

bool kb_replay_out_of_bounds(const kb_replay *replay, const double *state, kb_error *why)
{
    const kb_space *states = &replay->problem->states;
    const int at = kb_replay_violation(replay, states, state);
    if (at < 0)
        return false;
    const kb_coordinate *c = &states->coordinates[at];
    kb_error_set(why, "is out of bounds: %s is %.9g, outside [%.9g, %.9g]", c->name, state[at],
                 c->min, c->max);
    return true;
}

static bool is_past_limit(const kb_replay *replay, kb_error *why)
{
    const kb_robot *robot = replay->problem->robot;
    const double excess =
        robot->model->excess ? robot->model->excess(robot->constants, replay->state) : 0;
    if (excess <= 0 || excess < replay->problem->rules.bound_tolerance)
        return false;
    kb_error_set(why, "is out of bounds: %s is %.3g past its limit", robot->model->limit, excess);
    return true;
}

bool kb_replay_fault(kb_replay *replay, kb_error *why)
{
    if (replay->blown_up)
        return replay->collided(replay, why);
    return kb_replay_out_of_bounds(replay, replay->state, why) || is_past_limit(replay, why) ||
           replay->collided(replay, why);
}
