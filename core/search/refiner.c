#include "core/search/refiner.h"

double kb_jump_roughness(const kb_problem *problem, const double *before, const double *after)
{
    double sum = 0;
    for (size_t i = 0; i < problem->controls.size; i++) {
        const kb_coordinate *c = &problem->controls.coordinates[i];
        if (c->max > c->min)
            sum += fabs(after[i] - before[i]) / (c->max - c->min);
    }
    return sum;
}

double kb_plan_roughness(const kb_problem *problem, const kb_plan *plan)
{
    double sum = 0;
    for (size_t i = 1; i < plan->edge_count; i++)
        sum += kb_jump_roughness(problem, kb_plan_control(plan, i - 1), kb_plan_control(plan, i));
    return sum;
}
