#include "physics/checker/checker.h"

#include "core/search/via.h"
#include "physics/checker/replay.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* How far a claim may be from the replay, relative to its size or to 1. A plan of ours matches to
 * the bit; this leaves room for one that another program printed with seven digits. */
static const double tolerance = 1e-6;

KB_PRINTF(2, 3) static bool reject(kb_verdict *verdict, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(verdict->reason, sizeof verdict->reason, format, arguments);
    va_end(arguments);
    return false;
}

static bool agrees(double gap, double truth)
{
    return fabs(gap) <= tolerance * fmax(1, fabs(truth));
}

static bool check_claim(const kb_replay *replay, const kb_plan *plan, const double *claim,
                        const char *what, kb_verdict *verdict)
{
    if (isnan(claim[0]))
        return true;
    const kb_space *states = &replay->problem->states;
    for (size_t i = 0; i < plan->state_size && i < replay->state_size; i++) {
        const kb_coordinate *c = i < states->size ? &states->coordinates[i] : NULL;
        const double truth = replay->state[i];
        if (c && c->kind == KB_ATTITUDE) {
            const double angle = kb_attitude_angle(claim + i, replay->state + i);
            if (!agrees(angle, 1))
                return reject(verdict, "the plan's %s is turned %.3g rad from the true one", what,
                              angle);
            i += 3;
        } else if (i < kb_own_size(replay->problem) || !isnan(claim[i])) {
            const double gap = claim[i] - truth;
            if (!agrees(c && c->kind == KB_ANGLE ? kb_wrap(gap) : gap, truth))
                return reject(verdict, "the plan's %s has %s = %.9g, but it is %.9g", what,
                              c ? c->name : "engine_state", claim[i], truth);
        }
    }
    return true;
}

/* Under a tolerance, the replay goes on from the state that the plan lists. */
static bool follow_claim(kb_replay *replay, const double *claim, double within, const char *what,
                         const char *truth, kb_verdict *verdict)
{
    const kb_problem *problem = replay->problem;
    if (within == 0 || isnan(claim[0]))
        return true;
    double state[KB_MAX_COORDINATES], ones[KB_MAX_COORDINATES];
    for (size_t i = 0; i < problem->states.size; i++) {
        ones[i] = i < kb_own_size(problem);
        state[i] = i < kb_own_size(problem) ? claim[i] : replay->state[i];
    }
    kb_robot_normalize(problem->robot, state);

    const kb_metric metric = kb_goal_metric(problem, ones);
    const double gap = kb_metric_distance(&metric, state, replay->state);
    verdict->seconds = replay->seconds;
    if (!(gap < within))
        return reject(verdict, "the plan's %s is %.3g from %s, and the tolerance is %g", what, gap,
                      truth, within);
    /* Rescaling changes the last bit of an attitude, and the motion after it would drift. */
    if (!kb_metric_alike(&metric, claim, replay->state))
        memcpy(replay->state, state, problem->states.size * sizeof *state);
    return true;
}

static bool check_motion(kb_replay *replay, kb_verdict *verdict)
{
    kb_error why;
    verdict->seconds = replay->seconds;
    return !kb_replay_fault(replay, &why) || reject(verdict, "the robot %s", why.message);
}

static bool check_edge(kb_replay *replay, const kb_plan *plan, size_t edge, kb_verdict *verdict)
{
    const kb_problem *problem = replay->problem;
    const double *control = kb_plan_control(plan, edge), duration = plan->durations[edge];
    const int at = kb_replay_violation(replay, &problem->controls, control);
    if (at >= 0) {
        const kb_coordinate *c = &problem->controls.coordinates[at];
        return reject(verdict, "the control %s is %.9g, outside its limits [%.9g, %.9g]", c->name,
                      control[at], c->min, c->max);
    }
    if (!(duration >= 0))
        return reject(verdict, "the duration is %.9g; it cannot be negative", duration);
    if ((replay->seconds + duration) / problem->time_step > KB_MAX_PLAN_STEPS)
        return reject(verdict, "the plan is longer than the limit of %d steps", KB_MAX_PLAN_STEPS);

    if (problem->rules.whole_steps && kb_steps_of(duration, problem->time_step).rest > 0)
        return reject(verdict, "the duration is %.9g, but the rules ask for whole steps of %g",
                      duration, problem->time_step);

    kb_replay_hold(replay, control, duration);
    /* An edge shorter than a step may not jump, or a plan could cross the world in no time. */
    const double within = replay->steps.whole > 0 ? problem->rules.step_tolerance : 0;
    const double *claim = kb_plan_state(plan, edge);
    while (kb_replay_step(replay)) {
        const bool last = replay->steps_taken == replay->steps.whole + (replay->steps.rest > 0);
        if (last &&
            !follow_claim(replay, claim, within, "end state", "where the edge ends", verdict))
            return false;
        if (!check_motion(replay, verdict))
            return false;
    }
    return within > 0 || check_claim(replay, plan, claim, "end state", verdict);
}

static bool check_end(const kb_replay *replay, const kb_plan *plan, kb_verdict *verdict)
{
    const kb_problem *problem = replay->problem;
    const size_t passed = kb_via_passed(problem, replay->state);
    if (passed < problem->via_count)
        return reject(verdict, "the plan misses via region %zu of %zu%s", passed + 1,
                      problem->via_count, passed > 0 ? ", after the one before it" : "");
    const int goal = kb_problem_goal_at(problem, replay->state);
    if (goal < 0)
        return reject(verdict, "the plan ends %.6g outside the goal",
                      kb_problem_goal_distance(problem, replay->state));

    const double cost = replay->cost + problem->goals[goal].terminal_cost;
    if (!isnan(plan->cost) && !agrees(plan->cost - cost, cost))
        return reject(verdict, "the plan claims a cost of %.9g, but it is %.9g", plan->cost, cost);
    verdict->cost = cost;
    return true;
}

static void record(const kb_replay *replay, const kb_plan *plan, double *state)
{
    for (size_t i = 0; i < plan->state_size && i < replay->state_size; i++)
        state[i] = replay->state[i];
}

static bool check(kb_replay *replay, const kb_plan *plan, bool fills, kb_verdict *verdict)
{
    const kb_problem *problem = replay->problem;
    if (plan->control_size != problem->controls.size || plan->state_size < problem->states.size)
        return reject(verdict, "the plan's controls and states are not those of this robot");
    const double within = problem->rules.start_tolerance;
    if (!follow_claim(replay, plan->start, within, "start", "the problem's", verdict) ||
        (within == 0 && !check_claim(replay, plan, plan->start, "start", verdict)) ||
        !check_motion(replay, verdict))
        return false;
    if (fills)
        record(replay, plan, plan->start);

    for (size_t edge = 0; edge < plan->edge_count; edge++) {
        if (!check_edge(replay, plan, edge, verdict)) {
            verdict->edge = edge + 1;
            return false;
        }
        if (fills)
            record(replay, plan, kb_plan_state(plan, edge));
    }
    return check_end(replay, plan, verdict);
}

static void swap_meshes(kb_checker_cache *cache, kb_obstacle_tree *obstacles)
{
    const kb_checker_cache kept = *cache;
    *cache = (kb_checker_cache){obstacles->meshes, obstacles->mesh_count};
    obstacles->meshes = kept.meshes;
    obstacles->mesh_count = kept.mesh_count;
}

void kb_checker_cache_clear(kb_checker_cache *cache)
{
    kb_obstacle_tree obstacles = {0};
    swap_meshes(cache, &obstacles);
    kb_obstacle_tree_free(&obstacles);
}

static kb_status judge(const kb_problem *problem, const kb_engine *engine, const kb_plan *plan,
                       bool fills, kb_checker_cache *cache, kb_verdict *verdict, kb_error *error)
{
    kb_replay *replay;
    KB_TRY(engine->create_replay(problem, &replay, error));
    if (cache && cache->meshes)
        swap_meshes(cache, &replay->obstacles);
    *verdict = (kb_verdict){.cost = NAN};
    verdict->valid = check(replay, plan, fills, verdict);
    if (cache)
        swap_meshes(cache, &replay->obstacles);
    kb_replay_destroy(replay);
    return KB_OK;
}

kb_status kb_check_plan(const kb_problem *problem, const kb_engine *engine, const kb_plan *plan,
                        kb_verdict *verdict, kb_error *error)
{
    return judge(problem, engine, plan, false, NULL, verdict, error);
}

kb_status kb_check_plan_cached(const kb_problem *problem, const kb_engine *engine,
                               const kb_plan *plan, kb_checker_cache *cache, kb_verdict *verdict,
                               kb_error *error)
{
    return judge(problem, engine, plan, false, cache, verdict, error);
}

kb_status kb_check_and_fill_plan(const kb_problem *problem, const kb_engine *engine, kb_plan *plan,
                                 kb_verdict *verdict, kb_error *error)
{
    return judge(problem, engine, plan, true, NULL, verdict, error);
}

kb_status kb_check_start(const kb_problem *problem, const kb_engine *engine, kb_error *error)
{
    kb_replay *replay;
    KB_TRY(engine->create_replay(problem, &replay, error));
    const bool faulty = kb_replay_fault(replay, error);
    kb_replay_destroy(replay);
    if (!faulty)
        return KB_OK;
    kb_error_prefix(error, "the start ");
    return KB_BAD_INPUT;
}
