/* The mission of a robot that knows its world and follows its plans exactly. The rest of its last
 * plan therefore stays valid, and is kept whenever a cycle finds none. Only obstacles that move may
 * surprise it, if it knows no more of them than their present velocities. */
#include "core/base/array.h"
#include "core/search/cheaper.h"
#include "physics/checker/checker.h"
#include "planners/lattice/selector.h"
#include "solve/episodes/forecast.h"
#include "solve/episodes/mission.h"

#include <stdlib.h>

enum { MAX_POSITIONS = 2000 }; /* of a plan, for its distance from the last */

typedef struct replanning {
    kb_mission mission;
    kb_searcher searcher;
    const double *selector; /* its parameters, or NULL */
    const kb_plan *fresh;

    bool has_plan;
    kb_plan plan;
    size_t edge;       /* the next of `plan`; what was followed is taken off its duration */
    double final_cost; /* of the trail, were the plan followed to its end */
    kb_course positions, previous;
    kb_forecast forecast;
} replanning;

static bool forecasts(const kb_problem *problem)
{
    return problem->time_at && !problem->episode->known_paths;
}

static kb_status plan(kb_mission *mission, kb_error *error)
{
    replanning *r = (replanning *)mission;
    kb_problem *problem = &r->searcher.problem;
    memcpy(problem->start, mission->trail.replay->state, problem->states.size * sizeof(double));
    if (problem->position_size >= 2) {
        mission->cycle.x = problem->start[0];
        mission->cycle.y = problem->start[1];
    }
    if (!forecasts(problem))
        return kb_searcher_search(&r->searcher, KB_NEW_START, &r->fresh, &mission->cycle, error);
    KB_TRY(kb_forecast_make(&r->forecast, mission->problem->world,
                            kb_time_of(problem, problem->start), error));
    problem->world = &r->forecast.world;
    return kb_searcher_search(&r->searcher, KB_NEW_START | KB_NEW_WORLD, &r->fresh, &mission->cycle,
                              error);
}

static kb_status add_position(kb_course *course, const double *state, kb_error *error)
{
    if (!KB_RESERVE(course->points, course->capacity, course->count + 1))
        return kb_fail_memory(error);
    course->points[course->count++] = (kb_waypoint){.at = {state[0], state[1], 0}};
    return KB_OK;
}

/* As seen from above, at the ends of steps. */
static kb_status sample_positions(replanning *r, kb_replay *replay, kb_error *error)
{
    double seconds = 0;
    for (size_t i = 0; i < r->plan.edge_count; i++)
        seconds += r->plan.durations[i];
    r->positions.count = 0;
    KB_TRY(add_position(&r->positions, replay->state, error));
    for (size_t i = 0; i < r->plan.edge_count; i++) {
        kb_replay_hold(replay, kb_plan_control(&r->plan, i), r->plan.durations[i]);
        while (kb_replay_step(replay)) {
            if (replay->seconds * MAX_POSITIONS >= seconds * (double)r->positions.count)
                KB_TRY(add_position(&r->positions, replay->state, error));
        }
    }
    return KB_OK;
}

static kb_status switch_to_fresh(replanning *r, kb_error *error)
{
    kb_cycle *cycle = &r->mission.cycle;
    KB_TRY(kb_plan_copy(&r->plan, r->fresh, error));
    r->has_plan = true;
    r->edge = 0;
    r->final_cost = r->mission.trail.replay->cost + cycle->new_cost;
    cycle->choice = KB_CHOSE_NEW;
    cycle->cost = cycle->new_cost;
    if (r->searcher.problem.position_size < 2)
        return KB_OK;

    kb_replay *replay = NULL;
    KB_TRY(kb_course_copy(&r->previous, &r->positions, 0, error));
    KB_TRY(r->searcher.engine->create_replay(&r->searcher.problem, &replay, error));
    const kb_status status = sample_positions(r, replay, error);
    kb_replay_destroy(replay);
    if (status == KB_OK && r->previous.count > 0)
        cycle->mhd = kb_course_distance(&r->positions, &r->previous);
    return status;
}

static kb_status cost_fresh(replanning *r, kb_error *error)
{
    kb_verdict verdict;
    KB_TRY(kb_check_plan(&r->searcher.problem, r->searcher.engine, r->fresh, &verdict, error));
    r->mission.cycle.new_cost = verdict.cost;
    if (!verdict.valid) {
        r->mission.trail.ending = KB_MISLED;
        kb_error_set(&r->mission.trail.why, "%s", verdict.reason);
    }
    return KB_OK;
}

/* Whether the rest of the old plan is valid in this cycle's forecast. */
static kb_status still_holds(replanning *r, bool *holds, kb_error *error)
{
    kb_replay *replay = NULL;
    KB_TRY(r->searcher.engine->create_replay(&r->searcher.problem, &replay, error));
    *holds = true;
    for (size_t i = r->edge; *holds && i < r->plan.edge_count; i++) {
        kb_replay_hold(replay, kb_plan_control(&r->plan, i), r->plan.durations[i]);
        while (*holds && kb_replay_step(replay))
            *holds = !kb_replay_fault(replay, &(kb_error){0});
    }
    kb_replay_destroy(replay);
    return KB_OK;
}

static kb_status choose(replanning *r, kb_error *error)
{
    kb_cycle *cycle = &r->mission.cycle;
    kb_trail *trail = &r->mission.trail;
    if (r->fresh)
        KB_TRY(cost_fresh(r, error));
    if (trail->ending != KB_UNDER_WAY)
        return KB_OK;
    if (r->has_plan) {
        cycle->old_cost = r->final_cost - trail->replay->cost;
        cycle->alpha = r->selector ? kb_selector_of(r->selector, false).alpha : NAN;
    }
    bool holds = true;
    if (r->fresh && r->has_plan && forecasts(r->mission.problem))
        KB_TRY(still_holds(r, &holds, error));
    if (!holds) {
        cycle->old_cost = NAN;
        KB_TRY(switch_to_fresh(r, error));
        cycle->choice = KB_CHOSE_FORCED;
        return KB_OK;
    }
    if (r->fresh &&
        (isnan(cycle->alpha) || kb_is_cheaper(cycle->new_cost, cycle->old_cost, cycle->alpha)))
        return switch_to_fresh(r, error);
    if (r->has_plan) {
        cycle->choice = KB_CHOSE_KEPT;
        cycle->cost = cycle->old_cost;
        cycle->mhd = r->positions.count > 0 ? 0 : NAN;
    } else {
        trail->ending = KB_STRANDED;
        kb_error_set(&trail->why, "the first cycle found no plan");
    }
    return KB_OK;
}

/* An edge is cut only where a step ends, so that its rest moves the robot as it would have. */
static kb_status follow(kb_mission *mission, kb_error *error)
{
    replanning *r = (replanning *)mission;
    kb_trail *trail = &mission->trail;
    const double time_step = mission->problem->time_step;
    uint64_t left = kb_mission_steps(mission, mission->problem->episode->period);
    KB_TRY(choose(r, error));
    while (left > 0 && r->edge < r->plan.edge_count && trail->ending == KB_UNDER_WAY) {
        double *duration = &r->plan.durations[r->edge];
        const kb_steps steps = kb_steps_of(*duration, time_step);
        const bool whole = steps.whole + (steps.rest > 0) <= left;
        const double seconds = whole ? *duration : (double)left * time_step;
        KB_TRY(kb_trail_hold(trail, kb_plan_control(&r->plan, r->edge), seconds, false, error));
        *duration -= seconds;
        left = whole ? left - steps.whole - (steps.rest > 0) : 0;
        r->edge += whole;
    }
    if (r->has_plan && r->edge == r->plan.edge_count) {
        r->has_plan = false;
        kb_trail_try_arrival(trail);
    }
    return KB_OK;
}

static void release(kb_mission *mission)
{
    replanning *r = (replanning *)mission;
    kb_searcher_free(&r->searcher);
    kb_forecast_free(&r->forecast);
    kb_plan_free(&r->plan);
    kb_course_free(&r->positions);
    kb_course_free(&r->previous);
}

kb_status kb_replanning_create(const kb_searcher *searcher, kb_mission **mission, kb_error *error)
{
    replanning *r = calloc(1, sizeof *r);
    if (!r)
        return kb_fail_memory(error);
    r->mission =
        (kb_mission){.searcher = &r->searcher, .plan = plan, .follow = follow, .release = release};
    r->searcher = *searcher;
    r->selector = kb_selector_parameters(searcher->algorithm, searcher->parameters);
    *mission = &r->mission;
    return KB_OK;
}
