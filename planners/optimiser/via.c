/* The merit's term for the regions of `via`. Each holds one knot, a little inside its rim. Which
 * knot is chosen anew between iterations, so the moment of passing is free. */
#include "core/search/via.h"

#include "core/base/array.h"
#include "planners/optimiser/merit.h"

static double outside(const kb_goal *region, const double *state)
{
    return kb_metric_distance(&region->metric, state, region->state) / region->radius;
}

kb_status kb_reserve_via(kb_merit *m, const kb_knots *t, kb_error *error)
{
    const size_t count = m->plant->problem->via_count * (t->count + 1);
    return count == 0 || KB_RESERVE(m->via_sums, m->via_capacity, count) ? KB_OK
                                                                         : kb_fail_memory(error);
}

/* The knots in order whose distances to their regions add up to least, by dynamic programming.
 * sums[r][k] is the least for the regions up to r on the knots up to k. */
void kb_update_via(kb_merit *m, const kb_knots *t)
{
    const kb_problem *problem = m->plant->problem;
    const size_t first = kb_via_passed(problem, problem->start), width = t->count + 1;
    for (size_t r = first; r < problem->via_count; r++) {
        double *sums = m->via_sums + r * width;
        sums[0] = INFINITY;
        for (size_t k = 1; k < width; k++) {
            /* Any knot well inside is better than any that is not. */
            const double share = outside(&problem->via[r], t->states + k * m->plant->state_size);
            const double sum =
                kb_max(share, 0.7 + 0.01 * share) + (r > first ? (sums - width)[k] : 0);
            sums[k] = sum < sums[k - 1] ? sum : sums[k - 1];
        }
    }
    size_t knot = t->count;
    for (size_t r = problem->via_count; r-- > first;) {
        const double *sums = m->via_sums + r * width;
        while (knot > 1 && sums[knot] == sums[knot - 1])
            knot--;
        m->via_knots[r] = knot;
    }
}

static void add_region(kb_merit_pass *pass, const kb_goal *region, const double *state)
{
    const kb_merit *m = pass->merit;
    const kb_tangent *tangent = &m->plant->tangent;
    const double share = outside(region, state);
    const double excess = share - 1 + kb_min(20 * m->weights.margin, 0.5);
    if (!(excess > 0))
        return;
    const double stiffness = m->weights.stiffness / 16;
    pass->excesses += stiffness * excess * excess / 2;
    if (!pass->model)
        return;

    double centre[KB_MAX_COORDINATES], offset[KB_MAX_COORDINATES];
    for (size_t i = 0; i < m->plant->state_size; i++) {
        const size_t weighed = region->metric.kinds[i] == KB_ATTITUDE ? tangent->attitude : i;
        centre[i] = region->metric.weights[weighed] > 0 ? region->state[i] : state[i];
    }
    kb_tangent_between(tangent, centre, state, offset);
    const double first = stiffness * excess, bend = first / share;
    kb_slopes along, across;
    along.count = 0;
    for (size_t axis = 0; axis < tangent->size; axis++) {
        const double weight = region->metric.weights[tangent->coordinates[axis]] / region->radius;
        across.count = 0;
        kb_slopes_add(&across, axis, weight);
        kb_merit_model(pass, &across, 0, bend);
        kb_slopes_add(&along, axis, weight * weight * offset[axis] / share);
    }
    kb_merit_model(pass, &along, first, stiffness - bend);
}

void kb_add_via_regions(kb_merit_pass *pass)
{
    const kb_merit *m = pass->merit;
    const kb_problem *problem = m->plant->problem;
    const size_t knot = pass->interval + 1;
    for (size_t r = kb_via_passed(problem, problem->start); r < problem->via_count; r++) {
        if (m->via_knots[r] == knot)
            add_region(pass, &problem->via[r],
                       pass->trajectory->states + knot * m->plant->state_size);
    }
}
