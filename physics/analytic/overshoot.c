#include "physics/analytic/overshoot.h"

#include "models/equations/equations.h"
#include "models/foreign/foreign.h"

static const double share_of_range = 1e-5, max_tolerance = 1e-4;

/* It stays above the rounding of a bound that is far from 0. */
static double tolerance_of(const kb_coordinate *c)
{
    return fmax(fmin(share_of_range * (c->max - c->min), max_tolerance),
                1e-12 * fmin(fabs(c->min), fabs(c->max)));
}

/* Then the test of collision keeps the position in the world's box. */
static bool walls_hold_position(const kb_problem *problem)
{
    const kb_foreign_model *foreign = kb_foreign_model_of(problem->robot->model);
    const kb_equations *equations = kb_equations_of(problem->robot->model);
    return problem->world && !problem->world->open && !(foreign && foreign->scalar.place) &&
           !(equations && !equations->covers_position);
}

/* For each coordinate and then the excess; infinite where nothing is known. */
static void bound_overshoots(const kb_problem *problem, double *max_overshoots)
{
    const kb_model *model = problem->robot->model;
    const size_t size = kb_own_size(problem);
    for (size_t i = 0; i < size; i++) {
        const bool ramps = model->controls_are_rates && i + problem->controls.size >= size;
        max_overshoots[i] = model->derivative && !ramps ? INFINITY : 0;
    }
    max_overshoots[size] = model->excess ? INFINITY : 0;
    if (model->overshoot)
        model->overshoot(problem->robot, problem->time_step, max_overshoots);
    for (size_t i = 0; i < problem->position_size && walls_hold_position(problem); i++)
        max_overshoots[i] = 0;
}

void kb_watch_list_init(kb_watch_list *list, const kb_problem *problem)
{
    list->count = list->coordinates = 0;
    if (problem->rules.steps_only || problem->rules.bounds_at_ends)
        return;
    const size_t size = kb_own_size(problem);
    double max_overshoots[KB_MAX_COORDINATES + 1];
    bound_overshoots(problem, max_overshoots);
    for (size_t i = 0; i < size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        if (c->kind == KB_LINEAR && !(max_overshoots[i] <= tolerance_of(c)))
            list->bounds[list->count++] = (kb_watched_bound){i, c->min, c->max, tolerance_of(c)};
    }
    if (!(max_overshoots[size] <= share_of_range))
        list->bounds[list->count++] = (kb_watched_bound){size, -INFINITY, 0, share_of_range};
    for (size_t i = 0; i < list->count; i++)
        list->coordinates |= (uint64_t)1 << list->bounds[i].coordinate;
}

bool kb_bounds_bind_between_steps(const kb_problem *problem)
{
    kb_watch_list list;
    kb_watch_list_init(&list, problem);
    return list.count > 0;
}
