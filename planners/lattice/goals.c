#include "planners/lattice/goals.h"

double kb_goals_terminal_cost(const kb_problem *problem, kb_place place)
{
    double state[KB_MAX_COORDINATES], min_cost = INFINITY;
    kb_place_store(place, state);
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        if (kb_metric_distance(&goal->metric, goal->state, state) < goal->radius - 1e-8)
            min_cost = kb_min(min_cost, goal->terminal_cost);
    }
    return min_cost;
}

kb_place kb_goal_centre(const kb_goal *goal, kb_place place)
{
    const double *named = goal->metric.weights;
    return (kb_place){named[0] > 0 ? goal->state[0] : place.x,
                      named[1] > 0 ? goal->state[1] : place.y,
                      named[2] > 0 ? goal->state[2] : place.theta};
}

double kb_goals_estimate(const kb_driving *driving, kb_place place, double *gap)
{
    const kb_problem *problem = driving->problem;
    double estimate = INFINITY, nearest = INFINITY;
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        const double metres =
            kb_max(kb_place_distance(place, kb_goal_centre(goal, place)) - goal->radius, 0);
        nearest = kb_min(nearest, metres);
        estimate = kb_min(estimate, metres / driving->limits.speed + goal->terminal_cost);
    }
    if (gap)
        *gap = nearest;
    return estimate;
}
