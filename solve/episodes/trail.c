#include "solve/episodes/trail.h"

#include "core/base/array.h"
#include "problems/keys/episode.h"

#include <stdlib.h>

kb_status kb_trail_init(kb_trail *trail, const kb_problem *problem, const kb_engine *engine,
                        kb_error *error)
{
    *trail = (kb_trail){0};
    KB_TRY(engine->create_replay(problem, &trail->replay, error));
    trail->start = calloc(trail->replay->state_size, sizeof *trail->start);
    if (!trail->start)
        return kb_fail_memory(error);
    memcpy(trail->start, trail->replay->state, trail->replay->state_size * sizeof *trail->start);
    kb_trail_try_arrival(trail);
    return KB_OK;
}

void kb_trail_free(kb_trail *trail)
{
    kb_replay_destroy(trail->replay);
    free(trail->start);
    free(trail->rows);
}

void kb_trail_try_arrival(kb_trail *trail)
{
    if ((trail->ending == KB_UNDER_WAY || trail->ending == KB_OUT_OF_TIME) &&
        kb_problem_goal_at(trail->replay->problem, trail->replay->state) >= 0)
        trail->ending = KB_ARRIVED;
}

static size_t row_size(const kb_replay *replay)
{
    return 1 + replay->problem->controls.size + replay->state_size;
}

static void judge_step(kb_trail *trail, bool may_arrive)
{
    kb_replay *replay = trail->replay;
    const double limit = replay->problem->episode->time_limit;
    if (kb_replay_fault(replay, &trail->why)) {
        trail->ending = KB_COLLIDED;
        kb_error_prefix(&trail->why, "at %.6g s the robot ", replay->seconds);
    } else if (replay->seconds >= limit * (1 - 1e-12)) {
        trail->ending = KB_OUT_OF_TIME;
        kb_error_set(&trail->why, "the robot had not arrived at its time_limit of %g s", limit);
    }
    if (may_arrive)
        kb_trail_try_arrival(trail);
}

kb_status kb_trail_hold(kb_trail *trail, const double *control, double seconds, bool may_arrive,
                        kb_error *error)
{
    kb_replay *replay = trail->replay;
    const size_t size = row_size(replay), controls = replay->problem->controls.size;
    if (!KB_RESERVE(trail->rows, trail->capacity, (trail->edge_count + 1) * size))
        return kb_fail_memory(error);
    kb_replay_hold(replay, control, seconds);
    while (trail->ending == KB_UNDER_WAY && kb_replay_step(replay))
        judge_step(trail, may_arrive);

    double *row = trail->rows + trail->edge_count++ * size;
    const bool whole = replay->steps_taken == replay->steps.whole + (replay->steps.rest > 0);
    row[0] = whole ? seconds : (double)replay->steps_taken * replay->problem->time_step;
    memcpy(row + 1, control, controls * sizeof *row);
    memcpy(row + 1 + controls, replay->state, replay->state_size * sizeof *row);
    return KB_OK;
}

const double *kb_trail_state(const kb_trail *trail, size_t edge)
{
    return trail->rows + (edge + 1) * row_size(trail->replay) - trail->replay->state_size;
}

kb_status kb_trail_to_plan(const kb_trail *trail, kb_plan *plan, kb_error *error)
{
    const kb_replay *replay = trail->replay;
    const size_t controls = replay->problem->controls.size;
    KB_TRY(kb_plan_reset(plan, trail->edge_count, controls, replay->state_size, error));
    memcpy(plan->start, trail->start, replay->state_size * sizeof *plan->start);
    for (size_t i = 0; i < trail->edge_count; i++) {
        const double *row = trail->rows + i * row_size(replay);
        plan->durations[i] = row[0];
        memcpy(kb_plan_control(plan, i), row + 1, controls * sizeof *row);
        memcpy(kb_plan_state(plan, i), kb_trail_state(trail, i), replay->state_size * sizeof *row);
    }
    return KB_OK;
}
