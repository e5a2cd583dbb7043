#include "core/search/problem.h"

#include "core/search/via.h"

#include <string.h>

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
    if (kb_via_passed(problem, state) < problem->via_count)
        return best;
    for (size_t i = 0; i < problem->goal_count; i++) {
        const kb_goal *goal = &problem->goals[i];
        if (outside(goal, state) <= 0 &&
            (best < 0 || goal->terminal_cost < problem->goals[best].terminal_cost))
            best = (int)i;
    }
    return best;
}

static double distance_to_goals(const kb_problem *problem, const double *state)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < problem->goal_count; i++)
        nearest = kb_min(outside(&problem->goals[i], state), nearest);
    return kb_max(nearest, 0);
}

double kb_problem_goal_distance(const kb_problem *problem, const double *state)
{
    const size_t passed = kb_via_passed(problem, state);
    if (passed == problem->via_count)
        return distance_to_goals(problem, state);
    double point[KB_MAX_COORDINATES], sum = 0;
    memcpy(point, state, problem->states.size * sizeof *point);
    for (size_t i = passed; i < problem->via_count; i++) {
        sum += kb_max(outside(&problem->via[i], point), 0);
        kb_move_to_centre(&problem->via[i], point);
    }
    return sum + distance_to_goals(problem, point);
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

void kb_sample_after(const kb_problem *problem, size_t passed, double goal_bias, kb_random *random,
                     double *state)
{
    kb_space_sample(&problem->states, random, state);
    if (problem->via_count > 0)
        state[problem->via_at] = (double)passed;
    if (problem->time_at) {
        const double median = kb_sample_width(&problem->states.coordinates[problem->time_at]) / 2;
        const double share = 0.999 * kb_random_unit(random);
        state[problem->time_at] = problem->start[problem->time_at] + median * share / (1 - share);
    }
    if (kb_random_unit(random) >= goal_bias)
        return;

    const kb_targets targets = kb_targets_after(problem, passed);
    kb_move_to_centre(
        targets.first + kb_random_below(random, (size_t)(targets.end - targets.first)), state);
}

void kb_problem_sample(const kb_problem *problem, double goal_bias, kb_random *random,
                       double *state)
{
    const size_t passed =
        problem->via_count > 0 ? kb_random_below(random, problem->via_count + 1) : 0;
    kb_sample_after(problem, passed, goal_bias, random, state);
}
