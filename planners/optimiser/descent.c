#include "planners/optimiser/descent.h"

#include "core/base/array.h"
#include "core/base/elementary.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_HALVINGS = 5 };

/* A step keeps this share of a control's distance to its limit. */
static const double kept_share = 0.1;

void kb_descent_free(kb_descent *d)
{
    kb_merit_free(&d->merit);
    kb_knots_free(&d->trajectory);
    kb_knots_free(&d->trial);
    kb_jacobians_free(&d->jacobians);
    kb_riccati_free(&d->riccati);
    free(d->duals);
}

static const kb_coordinate *limits_of(const kb_descent *d, size_t control)
{
    return &d->plant->problem->controls.coordinates[control];
}

/* The barrier's weight on each limit. */
static double barrier_weight(const kb_descent *d)
{
    return d->settings.weights.barrier / (double)d->trajectory.count;
}

/* Moves the controls off their limits, and gives each the duals of the central path. */
static void centre_controls(kb_descent *d)
{
    const size_t controls = d->plant->control_size;
    for (size_t i = 0; i < d->trajectory.count * controls; i++) {
        const kb_coordinate *c = limits_of(d, i % controls);
        const double room = kb_half_range(c) * kb_min(d->settings.weights.barrier, 0.1) / 4;
        double *control = &d->trajectory.controls[i];
        *control = kb_min(kb_max(*control, c->min + room), c->max - room);
        d->duals[2 * i] = room > 0 ? barrier_weight(d) / (*control - c->min) : 0;
        d->duals[2 * i + 1] = room > 0 ? barrier_weight(d) / (c->max - *control) : 0;
    }
}

kb_status kb_descent_begin(kb_descent *d, kb_descent_settings settings, kb_error *error)
{
    const kb_plant *plant = d->plant;
    const size_t count = d->trajectory.count, axes = plant->tangent.size;
    d->settings = settings;
    d->piece = 0;
    KB_TRY(kb_jacobians_reset(&d->jacobians, plant, count, error));
    KB_TRY(kb_riccati_reset(&d->riccati, axes, plant->control_size, settings.weights.smoothness > 0,
                            count, error));
    if (!KB_RESERVE(d->duals, d->capacity,
                    count * (2 * plant->control_size + axes + d->riccati.width)))
        return kb_fail_memory(error);
    d->defects = d->duals + 2 * count * plant->control_size;
    d->corrections = d->defects + count * axes;

    centre_controls(d);
    KB_TRY(kb_knots_copy(&d->trial, &d->trajectory, plant, error));
    KB_TRY(kb_knots_simulate(&d->trajectory, d->plant, error));
    return kb_descent_resume(d, settings, error);
}

kb_status kb_descent_resume(kb_descent *d, kb_descent_settings settings, kb_error *error)
{
    d->settings = settings;
    return kb_merit_rescale(&d->merit, &d->trajectory, settings.weights, error);
}

static double barrier_of(const kb_descent *d, const kb_knots *t)
{
    const size_t controls = d->plant->control_size;
    double sum = 0;
    for (size_t i = 0; i < controls; i++) {
        const kb_coordinate *c = limits_of(d, i);
        const double scale = 1 / (kb_half_range(c) * kb_half_range(c));
        double product = 1;
        for (size_t k = i; c->max > c->min && k < t->count * controls; k += controls) {
            product *= (t->controls[k] - c->min) * (c->max - t->controls[k]) * scale;
            if (product < 1e-200) {
                sum -= kb_log(product);
                product = 1;
            }
        }
        sum -= kb_log(product);
    }
    return barrier_weight(d) * sum;
}

static double total_of(const kb_descent *d, const kb_merit_pass *pass)
{
    return kb_merit_total(pass) + barrier_of(d, pass->trajectory);
}

static void begin_pass(kb_merit_pass *pass, const kb_descent *d, const kb_knots *t,
                       kb_riccati *model)
{
    memset(pass, 0, offsetof(kb_merit_pass, poses));
    pass->merit = &d->merit;
    pass->trajectory = t;
    pass->model = model;
}

static void note_progress(kb_descent *d, const kb_merit_pass *pass)
{
    d->cost = pass->cost;
    d->penalty = pass->defects + pass->excesses;
}

static void model_barrier_and_damping(kb_descent *d, size_t interval)
{
    kb_riccati *r = &d->riccati;
    const double damping = d->damping / (double)r->count, weight = barrier_weight(d);
    double *gradient = kb_riccati_gradient(r, interval);
    for (size_t axis = 0; axis < r->axes; axis++)
        r->hessian[axis * (r->width + 1)] +=
            damping / (d->plant->spans[axis] * d->plant->spans[axis]);
    /* Large defects are soonest made small by shrinking the duration, which leads nowhere. */
    r->hessian[r->time_at * (r->width + 1)] +=
        4 * damping + 0.5 * (d->merit.caution - 1) / (double)r->count;
    for (size_t i = 0; i < r->controls; i++) {
        const kb_coordinate *c = limits_of(d, i);
        const size_t at = interval * r->controls + i;
        const double control = d->trajectory.controls[at], half = kb_half_range(c);
        double *diagonal = &r->hessian[(r->control_at + i) * (r->width + 1)];
        if (!(half > 0)) {
            *diagonal = 1e100;
            continue;
        }
        const double below = 1 / (control - c->min), above = 1 / (c->max - control);
        gradient[r->control_at + i] += weight * (above - below);
        *diagonal +=
            d->duals[2 * at] * below + d->duals[2 * at + 1] * above + damping / (half * half);
    }
}

/* Adds the gradient of the penalty on these defects of one interval. */
static void pull_on_defects(kb_descent *d, size_t interval, const double *defect)
{
    const kb_riccati *r = &d->riccati;
    double *restrict gradient = kb_riccati_gradient(r, interval);
    for (size_t axis = 0; axis < r->axes; axis++) {
        const double *restrict row = kb_jacobian_row(&d->jacobians, interval, axis);
        const double force = d->merit.defect_weights[axis] * defect[axis];
        gradient[axis] -= force;
        for (size_t i = 0; i < d->jacobians.columns; i++)
            gradient[r->control_at + i] += force * row[i];
    }
}

/* Gives the merit. */
static double pass_backward(kb_descent *d)
{
    kb_riccati *r = &d->riccati;
    kb_merit_pass pass;
    begin_pass(&pass, d, &d->trajectory, r);
    for (size_t k = r->count; k-- > 0;) {
        kb_riccati_open(r, k);
        kb_merit_add_interval(&pass, k, d->defects + k * r->axes);
        model_barrier_and_damping(d, k);
        pull_on_defects(d, k, d->defects + k * r->axes);
        for (size_t axis = 0; axis < r->axes; axis++) {
            r->rows[axis * (r->width + 1)] = -1;
            memcpy(r->rows + axis * r->width + r->control_at,
                   kb_jacobian_row(&d->jacobians, k, axis), d->jacobians.columns * sizeof(double));
        }
        kb_riccati_close(r, k, d->merit.defect_weights);
    }
    note_progress(d, &pass);
    return total_of(d, &pass);
}

/* The largest share of the step that turns nothing by more than about a radian. */
static double trusted_share(const kb_descent *d)
{
    const kb_riccati *r = &d->riccati;
    double largest = kb_max(1, 2.5 * fabs(r->steps[r->time_at]));
    for (size_t axis = 0; axis < r->axes; axis++) {
        const double per_span = 1 / d->plant->spans[axis];
        for (size_t k = 0; k < r->count; k++)
            largest = kb_max(fabs(r->steps[k * r->width + axis]) * per_span, largest);
    }
    return 1 / largest;
}

/* Sets the trial to `share` of the step plus `bend` of the correction, and simulates it. */
static kb_status make_trial(kb_descent *d, double share, double bend, kb_error *error)
{
    const kb_riccati *r = &d->riccati;
    const kb_knots *t = &d->trajectory;
    const size_t size = d->plant->state_size;
    const double stretch =
        share * r->steps[r->time_at] + (bend > 0 ? bend * d->corrections[r->time_at] : 0);
    const double seconds = t->seconds[0] * kb_exp(kb_min(kb_max(stretch, -1), 1));
    for (size_t k = 0; k < t->count; k++) {
        double change[2 * KB_MAX_COORDINATES];
        for (size_t i = 0; i < r->first_at; i++)
            change[i] = share * r->steps[k * r->width + i] +
                        (bend > 0 ? bend * d->corrections[k * r->width + i] : 0);
        kb_tangent_apply(&d->plant->tangent, t->states + (k + 1) * size, change, 1,
                         d->trial.states + (k + 1) * size);
        for (size_t i = 0; i < r->controls; i++) {
            const kb_coordinate *c = limits_of(d, i);
            const double control = t->controls[k * r->controls + i];
            const double least = 1e-9 * kb_half_range(c);
            const double low = c->min + kb_max(kept_share * (control - c->min), least);
            const double high = c->max - kb_max(kept_share * (c->max - control), least);
            d->trial.controls[k * r->controls + i] =
                kb_min(kb_max(control + change[r->control_at + i], low), high);
        }
        d->trial.seconds[k] = seconds;
    }
    return kb_knots_simulate(&d->trial, d->plant, error);
}

/* A second-order correction: a further step against the defects that the trial has and the model
 * did not foresee. It lets the line search follow a curved valley. */
static void correct(kb_descent *d, double share)
{
    kb_riccati *r = &d->riccati;
    const size_t size = d->plant->state_size;
    for (size_t k = 0; k < r->count; k++) {
        const double *step = r->steps + k * r->width;
        double surprise[KB_MAX_COORDINATES];
        kb_tangent_between(&d->plant->tangent, d->trial.states + (k + 1) * size,
                           d->trial.ends + k * size, surprise);
        for (size_t axis = 0; axis < r->axes; axis++) {
            const double change = kb_inner_product(kb_jacobian_row(&d->jacobians, k, axis),
                                                   step + r->control_at, d->jacobians.columns);
            surprise[axis] -= d->defects[k * r->axes + axis] + share * (change - step[axis]);
            surprise[axis] = isfinite(surprise[axis]) ? surprise[axis] : 0;
        }
        memset(kb_riccati_gradient(r, k), 0, r->width * sizeof *step);
        pull_on_defects(d, k, surprise);
    }
    kb_riccati_solve(r, d->settings.free_time, d->corrections);
}

static double next_dual(double weight, double dual, double slack, double change, double new_slack)
{
    const double central = weight / new_slack, spread = 10;
    return kb_min(kb_max((weight - dual * change) / slack, central / spread), central * spread);
}

static void accept_trial(kb_descent *d, double share)
{
    const kb_riccati *r = &d->riccati;
    const double weight = barrier_weight(d);
    for (size_t k = 0, at = 0; k < r->count; k++) {
        for (size_t i = 0; i < r->controls; i++, at++) {
            const kb_coordinate *c = limits_of(d, i);
            const double before = d->trajectory.controls[at], after = d->trial.controls[at];
            const double change = share * r->steps[k * r->width + r->control_at + i];
            double *duals = d->duals + 2 * at;
            if (c->max > c->min) {
                duals[0] = next_dual(weight, duals[0], before - c->min, change, after - c->min);
                duals[1] = next_dual(weight, duals[1], c->max - before, -change, c->max - after);
            }
        }
    }
    const kb_knots accepted = d->trial;
    d->trial = d->trajectory;
    d->trajectory = accepted;
}

/* The backward pass, and the first trial. */
static kb_status propose(kb_descent *d, kb_error *error)
{
    kb_merit_update(&d->merit, &d->trajectory, d->settings.free_time);
    d->value = pass_backward(d);
    d->foreseen = kb_riccati_solve(&d->riccati, d->settings.free_time, d->riccati.steps);
    d->trusted = trusted_share(d);
    d->fall = 0;
    d->cut_short = true;
    if (!isfinite(d->value + d->foreseen)) {
        d->penalty = INFINITY;
        return KB_OK;
    }
    KB_TRY(make_trial(d, d->trusted, 0, error));
    correct(d, d->trusted);
    return KB_OK;
}

/* Tries that part of the trusted step, and takes it if the merit falls enough. */
static kb_status try_step(kb_descent *d, double part, bool *taken, kb_error *error)
{
    const double share = part * d->trusted;
    double defect[KB_MAX_COORDINATES];
    kb_merit_pass pass;
    KB_TRY(make_trial(d, share, part * part, error));
    begin_pass(&pass, d, &d->trial, NULL);
    for (size_t k = d->trial.count; k-- > 0;)
        kb_merit_add_interval(&pass, k, defect);
    const double fall = d->value - total_of(d, &pass);
    const double ratio = fall / (d->foreseen * share * (2 - share));
    *taken = ratio > 0.05;
    if (!*taken)
        return KB_OK;

    accept_trial(d, share);
    note_progress(d, &pass);
    d->fall = fall;
    d->cut_short = share < 0.5;
    d->damping *= share < 1 ? kb_min(1 / share, 4) : ratio > 0.5 ? 0.33 : 1;
    d->damping = kb_max(d->damping, 1e-5);
    return KB_OK;
}

/* An iteration's pieces are the Jacobians' columns, the proposal and the line search's trials. */
kb_status kb_descent_advance(kb_descent *d, bool *iterated, kb_error *error)
{
    const size_t piece = d->piece++, columns = d->jacobians.columns;
    *iterated = false;
    if (piece < columns) {
        kb_linearise(&d->jacobians, d->plant, &d->trajectory, piece);
    } else if (piece == columns) {
        KB_TRY(propose(d, error));
        *iterated = !isfinite(d->penalty);
    } else {
        const size_t halvings = piece - columns - 1;
        KB_TRY(try_step(d, 1.0 / (1U << halvings), iterated, error));
        if (!*iterated && halvings == MAX_HALVINGS) {
            d->damping = kb_max(10 * d->damping, 0.1);
            *iterated = true;
        }
    }
    if (*iterated)
        d->piece = 0;
    return KB_OK;
}
