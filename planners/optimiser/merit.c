#include "planners/optimiser/merit.h"

#include "core/base/array.h"
#include "core/base/elementary.h"

#include <stdlib.h>

void kb_merit_free(kb_merit *m)
{
    free(m->bulges);
    free(m->via_sums);
}

/* A cost that happens to be near 0 is no scale, so this is a small share of a typical one. */
static double min_cost_scale(const kb_plant *plant, double duration)
{
    const kb_problem *problem = plant->problem;
    double rate = 0;
    if (kb_problem_measures_path(problem)) {
        for (size_t axis = 0; axis < problem->mobility.path_size; axis++)
            rate += plant->rates[axis] / 10;
    } else if (problem->cost == KB_COST_EFFORT) {
        for (size_t i = 0; i < plant->control_size; i++) {
            const double half = kb_half_range(&problem->controls.coordinates[i]);
            rate += half * half / 100;
        }
    }
    return kb_max(rate * duration, 1e-12);
}

kb_status kb_merit_rescale(kb_merit *m, const kb_knots *t, kb_merit_weights weights,
                           kb_error *error)
{
    const kb_plant *plant = m->plant;
    const double duration = kb_knots_duration(t);
    m->weights = weights;
    m->duration = duration;
    m->steps = kb_knots_steps(t);
    if (!KB_RESERVE(m->bulges, m->capacity, (m->steps + t->count) * plant->state_size + t->count))
        return kb_fail_memory(error);
    KB_TRY(kb_reserve_via(m, t, error));
    m->max_bulges = m->bulges + m->steps * plant->state_size;
    m->clearances = m->max_bulges + t->count * plant->state_size;

    const double range = kb_min(3 * sqrt(weights.barrier), 0.5);
    const double softness = sqrt(weights.barrier / weights.stiffness);
    m->barrier = (kb_soft_barrier){weights.barrier / (double)m->steps, range,
                                   1 / (range + softness), softness / (range + softness)};
    /* Obstacles are measured against the shape, so that passing through one never pays. */
    const double length = plant->speed * duration;
    m->length_scale = kb_min(kb_max(2 * plant->thickness, length / 500), length / 10);
    for (size_t axis = 0; axis < plant->tangent.size; axis++) {
        const double reach = plant->rates[axis] * duration;
        m->scales[axis] = kb_min(plant->spans[axis], reach / 10);
        m->defect_weights[axis] = weights.stiffness * (double)t->count / (reach * reach);
    }
    kb_merit_pass pass = {m, t, .model = NULL};
    for (pass.interval = 0; pass.interval < t->count; pass.interval++)
        kb_add_costs(&pass);
    m->cost_scale = kb_max(pass.cost, min_cost_scale(plant, duration));
    return KB_OK;
}

static double penalty_on_defect(const kb_merit *m, const kb_knots *t, size_t interval,
                                double *defect)
{
    const size_t size = m->plant->state_size;
    double penalty = 0;
    kb_tangent_between(&m->plant->tangent, t->states + (interval + 1) * size,
                       t->ends + interval * size, defect);
    for (size_t axis = 0; axis < m->plant->tangent.size; axis++)
        penalty += m->defect_weights[axis] * defect[axis] * defect[axis] / 2;
    return penalty;
}

void kb_merit_update(kb_merit *m, const kb_knots *t, bool free_time)
{
    double penalty = 0, defect[KB_MAX_COORDINATES];
    for (size_t k = 0; m->caution > 1 && k < t->count; k++)
        penalty += penalty_on_defect(m, t, k, defect);
    m->caution = kb_max(kb_min(m->caution, 10 * penalty), 1);
    m->barrier.weight = m->caution * m->weights.barrier / (double)m->steps;
    kb_update_limits(m, t);
    kb_update_via(m, t);
    kb_update_goal(m, t, free_time);
}

void kb_merit_model(const kb_merit_pass *pass, const kb_slopes *slopes, double first, double second)
{
    const kb_riccati *r = pass->model;
    double *gradient = kb_riccati_gradient(r, pass->interval);
    for (size_t i = 0; i < slopes->count; i++) {
        const size_t a = slopes->variables[i];
        const double scaled = second * slopes->values[i];
        gradient[a] += first * slopes->values[i];
        for (size_t k = i; k < slopes->count; k++) {
            const size_t b = slopes->variables[k];
            r->hessian[a < b ? a * r->width + b : b * r->width + a] += scaled * slopes->values[k];
        }
    }
}

double kb_merit_total(const kb_merit_pass *pass)
{
    return pass->cost / pass->merit->cost_scale + pass->defects + pass->excesses + pass->rest -
           pass->merit->barrier.weight * kb_log(pass->product);
}

void kb_merit_add_interval(kb_merit_pass *pass, size_t interval, double *defect)
{
    const kb_merit *m = pass->merit;
    const kb_knots *t = pass->trajectory;
    pass->interval = interval;
    if (pass->steps_done == 0)
        pass->product = 1;
    pass->defects += penalty_on_defect(m, t, interval, defect);
    kb_add_costs(pass);
    kb_add_limits(pass);
    kb_add_via_regions(pass);
    if (interval + 1 == t->count)
        kb_add_goal(pass);
    pass->steps_done += t->steps[interval];
}
