/* The merit's terms for each cost that a problem can name, and for smoothness. */
#include "core/geometry/risk.h"
#include "planners/optimiser/merit.h"

/* A cost that does not count time still pays for it, by so many times the barrier. Otherwise the
 * barrier would make the motion ever slower. */
static const double idle_price = 8;

static double duration_of(const kb_merit_pass *pass)
{
    return pass->trajectory->steps[pass->interval] * pass->trajectory->seconds[pass->interval];
}

static void model_cost(const kb_merit_pass *pass, const kb_slopes *slopes, double first,
                       double second)
{
    const double scale = pass->merit->cost_scale;
    kb_merit_model(pass, slopes, first / scale, second / scale);
}

/* Something that is in proportion to the duration, whose variable is its logarithm. */
static void model_in_time(const kb_merit_pass *pass, double value)
{
    if (!pass->model)
        return;
    const kb_riccati *r = pass->model;
    kb_riccati_gradient(r, pass->interval)[r->time_at] += value;
    r->hessian[r->time_at * (r->width + 1)] += value;
}

static void add_time(kb_merit_pass *pass, double rate)
{
    pass->cost += rate * duration_of(pass);
    model_in_time(pass, rate * duration_of(pass) / pass->merit->cost_scale);
}

static void add_effort(kb_merit_pass *pass)
{
    const size_t controls = pass->merit->plant->control_size;
    const double *control = pass->trajectory->controls + pass->interval * controls;
    const double duration = duration_of(pass);
    for (size_t i = 0; i < controls; i++) {
        pass->cost += duration * control[i] * control[i];
        if (!pass->model)
            continue;
        kb_slopes slopes;
        slopes.count = 0;
        kb_slopes_add(&slopes, pass->model->control_at + i, 1);
        kb_slopes_add(&slopes, pass->model->time_at, control[i] / 2);
        model_cost(pass, &slopes, 2 * duration * control[i], 2 * duration);
    }
}

/* `weight` times the length of the chord over some axes, rounded off where it is near 0. */
static void add_chord(kb_merit_pass *pass, size_t first, size_t end, double weight)
{
    const kb_plant *plant = pass->merit->plant;
    const double *from = pass->trajectory->states + pass->interval * plant->state_size;
    const double rounding = 10 * pass->merit->weights.margin * pass->merit->scales[first] /
                            (double)pass->trajectory->count;
    double chord[KB_MAX_COORDINATES];
    kb_tangent_between(&plant->tangent, from, from + plant->state_size, chord);
    const double length =
        sqrt(kb_inner_product(chord + first, chord + first, end - first) + rounding * rounding);
    pass->cost += weight * length;
    if (!pass->model)
        return;

    kb_slopes along, across;
    along.count = 0;
    for (size_t axis = first; axis < end; axis++) {
        across.count = 0;
        kb_slopes_add(&across, axis, 1);
        kb_slopes_add(&across, pass->model->first_at + axis, -1);
        model_cost(pass, &across, 0, weight / length);
        kb_slopes_add(&along, axis, chord[axis] / length);
        kb_slopes_add(&along, pass->model->first_at + axis, -chord[axis] / length);
    }
    /* Along the chord its length has no curvature, but a little keeps the knots apart. */
    model_cost(pass, &along, weight, -0.75 * weight / length);
}

static double risk_rate_at(const kb_risk *risk, const double *position)
{
    return kb_risk_rate(risk, kb_risk_distance(risk, position));
}

/* By the midpoint rule. */
static void add_risk(kb_merit_pass *pass)
{
    const kb_plant *plant = pass->merit->plant;
    const kb_risk *risk = plant->problem->risk;
    const double *from = pass->trajectory->states + pass->interval * plant->state_size;
    double middle[KB_MAX_COORDINATES];
    kb_tangent_blend(&plant->tangent, from, from + plant->state_size, 0.5, middle);
    const double rate = risk_rate_at(risk, middle), nudge = 1e-3 * risk->cell;
    add_time(pass, 1 + rate);
    if (!pass->model || !(rate > 0))
        return;

    kb_slopes slopes;
    slopes.count = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        double nudged[3] = {middle[0], middle[1], middle[2]};
        nudged[axis] += nudge;
        const double slope = (risk_rate_at(risk, nudged) - rate) / nudge;
        kb_slopes_add(&slopes, axis, slope / 2);
        kb_slopes_add(&slopes, pass->model->first_at + axis, slope / 2);
    }
    model_cost(pass, &slopes, duration_of(pass), duration_of(pass) / (rate + risk->weight / 16));
}

/* The size of each control's jump from the interval before, rounded off where it is near 0. */
static void add_roughness(kb_merit_pass *pass)
{
    const kb_plant *plant = pass->merit->plant;
    const double *control = pass->trajectory->controls + pass->interval * plant->control_size;
    const double *earlier = control - plant->control_size;
    const double weight = pass->merit->weights.smoothness;
    const double rounding = 0.5 / (double)pass->trajectory->count;
    for (size_t i = 0; i < plant->control_size; i++) {
        const double range = 2 * kb_half_range(&plant->problem->controls.coordinates[i]);
        if (!(range > 0))
            continue;
        const double jump = (control[i] - earlier[i]) / range;
        const double size = sqrt(jump * jump + rounding * rounding);
        pass->cost += weight * (size - rounding);
        if (!pass->model)
            continue;
        kb_slopes slopes;
        slopes.count = 0;
        kb_slopes_add(&slopes, pass->model->control_at + i, 1 / range);
        kb_slopes_add(&slopes, pass->model->earlier_at + i, -1 / range);
        model_cost(pass, &slopes, weight * jump / size, weight / size);
    }
}

/* It rises steeply near the longest duration, and is no part of the cost. */
static void add_idling(kb_merit_pass *pass)
{
    const double count = (double)pass->trajectory->count;
    const double share = (double)pass->merit->steps * pass->trajectory->seconds[pass->interval] /
                         pass->merit->max_duration;
    const double squared = share * share, fourth = squared * squared;
    const double steep = fourth * fourth / (8 * count);
    const double gentle =
        idle_price * pass->merit->weights.barrier * duration_of(pass) / pass->merit->duration;
    pass->rest += gentle + steep;
    model_in_time(pass, gentle + 8 * steep);
    if (pass->model)
        pass->model->hessian[pass->model->time_at * (pass->model->width + 1)] += 56 * steep;
}

void kb_add_costs(kb_merit_pass *pass)
{
    const kb_problem *problem = pass->merit->plant->problem;
    if (problem->cost == KB_COST_TIME) {
        add_time(pass, 1);
    } else if (problem->cost == KB_COST_RISK) {
        add_risk(pass);
    } else {
        add_idling(pass);
        if (problem->cost == KB_COST_EFFORT)
            add_effort(pass);
        else
            add_chord(pass, 0, problem->mobility.path_size, 1);
        if (problem->cost == KB_COST_HEIGHT && problem->mobility.path_size >= 3)
            add_chord(pass, 2, 3, problem->height_weight);
    }
    if (pass->merit->weights.smoothness > 0 && pass->interval > 0)
        add_roughness(pass);
}
