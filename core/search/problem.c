#include "core/search/problem.h"

const char *kb_cost_name(kb_cost cost)
{
    static const char *const names[KB_COST_COUNT] = {"time", "distance", "effort", "height",
                                                     "risk"};
    return names[cost];
}

kb_metric kb_goal_metric(const kb_problem *problem, const double *named)
{
    const kb_metric *distance = &problem->rules.distance;
    kb_metric metric = distance->size > 0 ? *distance : kb_metric_weighted(&problem->states, named);
    for (size_t i = 0; i < problem->states.size; i++)
        metric.weights[i] *= named[i];
    return metric;
}

static double outside(const kb_goal *goal, const double *state)
{
    return kb_metric_distance(&goal->metric, state, goal->state) - goal->radius;
}

int kb_problem_goal_at(const kb_problem *problem, const double *state)
{
    int best = -1;
    for (size_t i = 0; i < problem->goal_count; i++) {
        const kb_goal *goal = &problem->goals[i];
        if (outside(goal, state) <= 0 &&
            (best < 0 || goal->terminal_cost < problem->goals[best].terminal_cost))
            best = (int)i;
    }
    return best;
}

double kb_problem_goal_distance(const kb_problem *problem, const double *state)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < problem->goal_count; i++)
        nearest = kb_min(outside(&problem->goals[i], state), nearest);
    return kb_max(nearest, 0);
}

double kb_problem_min_terminal_cost(const kb_problem *problem)
{
    double min_cost = INFINITY;
    for (size_t i = 0; i < problem->goal_count; i++)
        min_cost = kb_min(problem->goals[i].terminal_cost, min_cost);
    return min_cost;
}

double kb_problem_cost(const kb_problem *problem, const double *control, double duration,
                       double path_length)
{
    if (problem->cost == KB_COST_TIME)
        return duration;
    if (problem->cost == KB_COST_RISK)
        return duration + path_length;
    if (kb_problem_measures_path(problem))
        return path_length;
    double power = 0;
    for (size_t i = 0; i < problem->controls.size; i++)
        power += control[i] * control[i];
    return power * duration;
}

void kb_problem_sample(const kb_problem *problem, double goal_bias, kb_random *random,
                       double *state)
{
    kb_space_sample(&problem->states, random, state);
    if (problem->time_at) {
        const double median = kb_sample_width(&problem->states.coordinates[problem->time_at]) / 2;
        const double share = 0.999 * kb_random_unit(random);
        state[problem->time_at] = problem->start[problem->time_at] + median * share / (1 - share);
    }
    if (kb_random_unit(random) >= goal_bias)
        return;

    const kb_goal *goal = &problem->goals[kb_random_below(random, problem->goal_count)];
    for (size_t i = 0; i < problem->states.size; i++) {
        if (goal->metric.weights[i] > 0)
            state[i] = goal->state[i];
    }
}
