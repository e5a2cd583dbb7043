/* The merit's term for the goal. A sum of norms |a| + |b|, squared, is the least of |a|²/s + |b|²/t
 * over shares s + t = 1, so one quadratic serves every metric once its shares have settled. */
#include "planners/optimiser/merit.h"

/* The least share of a group, and the most by which the strength changes in an iteration. */
static const double min_share = 0.004, max_adaptation = 2;

/* From the goal's centre, whose other coordinates are the state's own. */
static void offset_from_goal(const kb_merit *m, const double *state, double *centre, double *offset)
{
    const kb_goal *goal = m->pull.goal;
    const size_t attitude = m->plant->tangent.attitude;
    for (size_t i = 0; i < m->plant->state_size; i++) {
        const size_t weighed = goal->metric.kinds[i] == KB_ATTITUDE ? attitude : i;
        centre[i] = goal->metric.weights[weighed] > 0 ? goal->state[i] : state[i];
    }
    kb_tangent_between(&m->plant->tangent, centre, state, offset);
}

static double weight_of(const kb_merit *m, size_t axis)
{
    return m->pull.goal->metric.weights[m->plant->tangent.coordinates[axis]];
}

/* Whether an axis is under one norm with the next. */
static bool joins_next(const kb_merit *m, size_t axis)
{
    const kb_tangent *tangent = &m->plant->tangent;
    const kb_metric *metric = &m->pull.goal->metric;
    if (axis + 1 == tangent->size)
        return false;
    if (!metric->rule || tangent->coordinates[axis] == tangent->coordinates[axis + 1])
        return true;
    return metric->rule->grouped ? metric->joined >> tangent->coordinates[axis] & 1
                                 : !metric->rule->manhattan;
}

static double radius_of(const kb_goal *goal)
{
    return kb_max(goal->radius, 1e-9);
}

void kb_choose_goal(kb_merit *m, double *end)
{
    const kb_problem *problem = m->plant->problem;
    const kb_goal *nearest = problem->goals;
    double min_gap = INFINITY;
    for (const kb_goal *goal = nearest; goal < problem->goals + problem->goal_count; goal++) {
        const double gap =
            kb_max(kb_metric_distance(&goal->metric, end, goal->state) - goal->radius, 0);
        if (gap < min_gap || (gap == min_gap && goal->terminal_cost < nearest->terminal_cost)) {
            min_gap = gap;
            nearest = goal;
        }
    }
    const double radius = radius_of(nearest);
    m->pull = (kb_goal_pull){nearest, .strength = 1 / (radius * radius)};
    for (size_t axis = 0; axis < KB_MAX_COORDINATES; axis++)
        m->pull.shares[axis] = 1;

    double centre[KB_MAX_COORDINATES], offset[KB_MAX_COORDINATES];
    offset_from_goal(m, end, centre, offset);
    kb_tangent_apply(&m->plant->tangent, centre, offset, radius / (radius + min_gap), end);
}

void kb_update_goal(kb_merit *m, const kb_knots *t, bool may_weaken)
{
    kb_goal_pull *pull = &m->pull;
    const size_t axes = m->plant->tangent.size;
    const double *end = t->states + t->count * m->plant->state_size;
    const double radius = radius_of(pull->goal) * (1 - kb_min(20 * m->weights.margin, 0.5));
    double ratio = kb_metric_distance(&pull->goal->metric, end, pull->goal->state) / radius;
    if (!may_weaken) /* time is short: aim deeper, and react sharply */
        ratio = 1 + 16 * (ratio - 1 + 20 * m->weights.margin);
    ratio = kb_min(kb_max(ratio, may_weaken ? 1 / max_adaptation : 1), max_adaptation);
    pull->strength = kb_min(kb_max(pull->strength * ratio, 1e-5 / (radius * radius)),
                            m->weights.stiffness / (radius * radius));
    if (!may_weaken)
        return;

    double centre[KB_MAX_COORDINATES], offset[KB_MAX_COORDINATES], norms[KB_MAX_COORDINATES];
    double squares = 0, sum = 0;
    offset_from_goal(m, end, centre, offset);
    for (size_t axis = 0, first = 0; axis < axes; axis++) {
        squares += weight_of(m, axis) * offset[axis] * weight_of(m, axis) * offset[axis];
        if (joins_next(m, axis))
            continue;
        for (; first <= axis; first++)
            norms[first] = sqrt(squares);
        sum += sqrt(squares);
        squares = 0;
    }
    for (size_t axis = 0; sum > 0 && axis < axes; axis++)
        pull->shares[axis] =
            kb_max(norms[axis] / sum, kb_max(pull->shares[axis] / max_adaptation, min_share));
}

void kb_add_goal(kb_merit_pass *pass)
{
    const kb_merit *m = pass->merit;
    const kb_knots *t = pass->trajectory;
    double centre[KB_MAX_COORDINATES], offset[KB_MAX_COORDINATES];
    offset_from_goal(m, t->states + t->count * m->plant->state_size, centre, offset);
    for (size_t axis = 0; axis < m->plant->tangent.size; axis++) {
        const double weight =
            m->pull.strength * weight_of(m, axis) * weight_of(m, axis) / m->pull.shares[axis];
        pass->rest += weight * offset[axis] * offset[axis] / 2;
        if (pass->model) {
            kb_riccati_gradient(pass->model, pass->interval)[axis] += weight * offset[axis];
            pass->model->hessian[axis * (pass->model->width + 1)] += weight;
        }
    }
}
