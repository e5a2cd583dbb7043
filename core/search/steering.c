#include "core/search/steering.h"

bool kb_steering_may_arrive(kb_simulator *simulator, const double *from)
{
    const kb_steering *steering = kb_steering_of(simulator);
    const kb_problem *problem = simulator->problem;
    if (!steering || !steering->may_reach)
        return true;
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        double centre[KB_MAX_COORDINATES];
        for (size_t i = 0; i < problem->states.size; i++)
            centre[i] = goal->metric.weights[i] > 0 ? goal->state[i] : NAN;
        if (steering->may_reach(simulator, from, centre, goal->radius))
            return true;
    }
    return false;
}
