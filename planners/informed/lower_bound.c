#include "planners/informed/lower_bound.h"

/* How far a coordinate must go, with its sign; 0 if the goal leaves it free. */
static double gap_of(const kb_problem *problem, const double *state, const kb_goal *goal, size_t i)
{
    if (goal->metric.weights[i] == 0 || problem->states.coordinates[i].kind == KB_ATTITUDE)
        return 0;
    return kb_problem_difference(problem, i, goal->state[i], state[i]);
}

/* How far the goal's ball reaches along a coordinate; 0 if it leaves that free. */
static double reach_of(const kb_goal *goal, size_t i)
{
    return goal->metric.weights[i] > 0 ? goal->radius / goal->metric.weights[i] : 0;
}

/* To the goal's ball, over the first `count` coordinates. */
static double min_length(const kb_problem *problem, const double *state, const kb_goal *goal,
                         size_t count)
{
    double sum = 0, reach = 0;
    for (size_t i = 0; i < count; i++) {
        const double gap = gap_of(problem, state, goal, i);
        sum += gap * gap;
        reach = kb_max(reach_of(goal, i), reach);
    }
    return kb_max(sqrt(sum) - reach, 0);
}

/* Full acceleration from `speed`, which may be negative, and then `top` speed. */
static double time_to_cover(double distance, double speed, double top, double acceleration)
{
    const double peak = sqrt(speed * speed + 2 * acceleration * distance);
    if (peak <= top)
        return (peak - speed) / acceleration;
    const double run_up = (top * top - speed * speed) / (2 * acceleration);
    return (top - speed) / acceleration + (distance - run_up) / top;
}

/* How fast a coordinate can change in the direction of `sign`; 0 for no known limit. */
static double top_rate(const kb_mobility *mobility, size_t i, double sign)
{
    return kb_max(mobility->top_rates[i] + copysign(1, sign) * mobility->drifts[i], 0);
}

static double time_for_coordinate(const kb_problem *problem, const double *state,
                                  const kb_goal *goal, size_t i)
{
    const kb_mobility *mobility = &problem->mobility;
    const double gap = gap_of(problem, state, goal, i), distance = fabs(gap) - reach_of(goal, i);
    const size_t rate = mobility->rate_coordinates[i];
    if (distance <= 0)
        return 0;
    if (rate == 0)
        return top_rate(mobility, i, gap) > 0 ? distance / top_rate(mobility, i, gap) : 0;

    const kb_coordinate *limits = &problem->states.coordinates[rate];
    const double top = kb_max(limits->max, -limits->min),
                 acceleration = top_rate(mobility, rate, gap);
    if (acceleration == 0)
        return distance / top;
    /* An angle may go either way round. An engine may apply a step's gain of speed at its start. */
    const bool wraps = problem->states.coordinates[i].kind == KB_ANGLE;
    const double speed = wraps ? fabs(state[rate]) : copysign(1, gap) * state[rate];
    const double slack = acceleration * problem->time_step / 2;
    return time_to_cover(distance, speed + slack, top + slack, acceleration);
}

double kb_time_lower_bound(const kb_problem *problem, const double *state, const kb_goal *goal)
{
    const double speed = problem->mobility.top_speed;
    double bound = speed > 0 ? min_length(problem, state, goal, problem->position_size) / speed : 0;
    for (size_t i = 0; i < problem->states.size; i++) {
        if (goal->metric.weights[i] > 0)
            bound = kb_max(time_for_coordinate(problem, state, goal, i), bound);
    }
    return bound;
}

double kb_cost_lower_bound(const kb_problem *problem, const double *state, const kb_goal *goal)
{
    if (problem->cost == KB_COST_TIME || problem->cost == KB_COST_RISK)
        return kb_time_lower_bound(problem, state, goal);
    if (!kb_problem_measures_path(problem))
        return 0;
    const double length = min_length(problem, state, goal, problem->mobility.path_size);
    if (problem->cost != KB_COST_HEIGHT || problem->mobility.path_size < 3)
        return length;
    const double climb = kb_max(fabs(gap_of(problem, state, goal, 2)) - reach_of(goal, 2), 0);
    return length + problem->height_weight * climb;
}

/* The robot may be at any speed there, and anywhere in what the region leaves free. */
kb_goal kb_bound_between(const kb_problem *problem, const kb_goal *from, const kb_goal *to,
                         kb_problem *relaxed)
{
    *relaxed = *problem;
    kb_goal wider = *to;
    wider.radius += from->radius;
    for (size_t i = 0; i < problem->states.size; i++) {
        const size_t rate = problem->mobility.rate_coordinates[i];
        if (from->metric.weights[i] == 0)
            wider.metric.weights[i] = 0;
        if (rate > 0)
            relaxed->mobility.top_rates[rate] = relaxed->mobility.drifts[rate] = 0;
    }
    return wider;
}
