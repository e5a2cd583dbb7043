#include "solve/execution/lqr.h"

#include "core/search/via.h"
#include "planners/optimiser/linearise.h"

#include <stdlib.h>
#include <string.h>

enum { MAX = KB_MAX_INPUTS, CHUNK = 256 /* intervals are linearised at a time */ };

/* A tolerance is what an axis typically changes by in this share of the robot's time scale, or in
 * an interval if that is longer. */
static const double tolerated_share = 0.1;
/* However near a bound is, it leaves this share of a tolerance. */
static const double least_room = 0.1;
/* A miss by this share of a goal's radius costs as much as a time scale at a tolerance. */
static const double tolerated_miss = 0.3;
/* Contact has no useful slope at a point, so on an engine the differences are this wide. */
static const double secant_share = 0.25;

static void derive_scales(kb_lqr *lqr, const kb_nominal *nominal, const kb_reference *reference)
{
    const kb_plant *plant = &nominal->plant;
    double seconds = tolerated_share * plant->time_scale;
    for (size_t k = 0; k < reference->count; k++)
        seconds = fmax(seconds, reference->seconds[k]);
    lqr->axes = nominal->axes;
    lqr->controls = plant->control_size;
    lqr->inputs = lqr->controls + (lqr->pace > 0);
    lqr->corrections[lqr->controls] = lqr->pace;
    for (size_t axis = 0; axis < lqr->axes; axis++)
        lqr->tolerances[axis] = seconds * plant->rates[axis];
    lqr->min[lqr->controls] = -lqr->pace;
    lqr->max[lqr->controls] = lqr->pace;
    for (size_t i = 0; i < lqr->controls; i++) {
        const kb_coordinate *c = &nominal->problem.controls.coordinates[i];
        lqr->corrections[i] = kb_sample_width(c) > 0 ? kb_sample_width(c) / 2 : 1;
        lqr->min[i] = c->min;
        lqr->max[i] = c->max;
    }
}

static void add_target(const kb_lqr *lqr, const kb_plant *plant, const kb_goal *target,
                       double *weights)
{
    for (size_t axis = 0; axis < lqr->axes; axis++) {
        const double weight = target->metric.weights[plant->tangent.coordinates[axis]];
        const double miss =
            kb_max(tolerated_miss * target->radius, 1e-3 * weight * lqr->tolerances[axis]);
        weights[axis] += plant->time_scale * (weight / miss) * (weight / miss);
    }
}

static const kb_goal *nearest_goal(const kb_problem *problem, const double *state)
{
    const kb_goal *nearest = problem->goals;
    double least = INFINITY;
    for (const kb_goal *goal = nearest; goal < problem->goals + problem->goal_count; goal++) {
        const double gap = kb_metric_distance(&goal->metric, goal->state, state) - goal->radius;
        if (gap < least) {
            least = gap;
            nearest = goal;
        }
    }
    return nearest;
}

void kb_lqr_state_weights(const kb_lqr *lqr, const kb_nominal *nominal,
                          const kb_reference *reference, size_t interval, double *weights)
{
    const kb_problem *problem = &nominal->problem;
    const kb_plant *plant = &nominal->plant;
    const double *state = kb_reference_state(reference, interval + 1);
    for (size_t axis = 0; axis < lqr->axes; axis++) {
        const size_t at = plant->tangent.coordinates[axis];
        const kb_coordinate *c = &problem->states.coordinates[at];
        const bool counts = problem->metric.weights[at] > 0 || at < problem->mobility.path_size;
        double tolerance = counts ? lqr->tolerances[axis] : INFINITY;
        if (c->kind == KB_LINEAR && c->min < c->max) {
            const double room = fmin(state[at] - c->min, c->max - state[at]);
            tolerance = fmin(tolerance, fmax(room, least_room * lqr->tolerances[axis]));
        }
        weights[axis] = reference->seconds[interval] / (tolerance * tolerance);
    }
    const size_t before = kb_via_passed(problem, kb_reference_state(reference, interval));
    for (size_t i = before; i < kb_via_passed(problem, state); i++)
        add_target(lqr, plant, &problem->via[i], weights);
    if (interval + 1 == reference->end)
        add_target(lqr, plant, nearest_goal(problem, state), weights);
}

/* Gauss-Jordan, for a matrix whose leading square is positive definite. */
static void eliminate(double rows[][2 * MAX], size_t count, size_t width)
{
    for (size_t pivot = 0; pivot < count; pivot++) {
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): width >= count
        const double scale = 1 / rows[pivot][pivot];
        for (size_t k = pivot; k < width; k++)
            rows[pivot][k] *= scale;
        for (size_t i = 0; i < count; i++) {
            const double factor = rows[i][pivot];
            for (size_t k = pivot; i != pivot && k < width; k++)
                rows[i][k] -= factor * rows[pivot][k];
        }
    }
}

/* One step of the Riccati recursion. `slopes` is [B A]. With the cost to go P from the interval's
 * end in `value`, the gain is K = (R + B'PB)⁻¹ B'PA, and `value` becomes that from its start,
 * (A - BK)' P (A - BK) + K'RK, a form that rounding keeps positive. */
static void step_back(kb_lqr *lqr, size_t interval, double slopes[][2 * MAX], double seconds,
                      double *value)
{
    const size_t n = lqr->axes, m = lqr->inputs;
    double *gain = lqr->gains + interval * m * n;
    double product[MAX][2 * MAX], normal[MAX][2 * MAX], closed[MAX][MAX], carried[MAX][MAX];
    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k < m + n; k++) {
            product[i][k] = 0;
            for (size_t j = 0; j < n; j++)
                product[i][k] += value[i * n + j] * slopes[j][k];
        }
    }
    for (size_t i = 0; i < m; i++) {
        for (size_t k = 0; k < m + n; k++) {
            normal[i][k] = k == i ? kb_lqr_control_weight(lqr, i, seconds) : 0;
            for (size_t j = 0; j < n; j++)
                normal[i][k] += slopes[j][i] * product[j][k];
        }
    }
    for (size_t i = 0; i < m; i++)
        memcpy(lqr->curvatures + (interval * m + i) * m, normal[i], m * sizeof(double));
    eliminate(normal, m, m + n);
    for (size_t i = 0; i < m; i++) {
        for (size_t k = 0; k < n; k++)
            gain[i * n + k] = isfinite(normal[i][m + k]) ? normal[i][m + k] : 0;
    }

    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k < n; k++) {
            closed[i][k] = slopes[i][m + k];
            carried[i][k] = product[i][m + k];
            for (size_t j = 0; j < m; j++) {
                closed[i][k] -= slopes[i][j] * gain[j * n + k];
                carried[i][k] -= product[i][j] * gain[j * n + k];
            }
        }
    }
    for (size_t i = 0; i < n; i++) {
        for (size_t k = i; k < n; k++) {
            double sum = 0;
            for (size_t j = 0; j < n; j++)
                sum += closed[j][i] * carried[j][k];
            for (size_t j = 0; j < m; j++)
                sum += gain[j * n + i] * kb_lqr_control_weight(lqr, j, seconds) * gain[j * n + k];
            value[i * n + k] = value[k * n + i] = isfinite(sum) ? sum : 0;
        }
    }
}

typedef struct chunk {
    kb_knots knots;
    kb_jacobians sides[2]; /* by differences up, and for the controls down too */
} chunk;

static kb_status linearise(chunk *c, const kb_lqr *lqr, kb_plant *plant,
                           const kb_reference *reference, size_t first, size_t count,
                           kb_error *error)
{
    kb_knots *t = &c->knots;
    KB_TRY(kb_knots_reset(t, plant, count, error));
    memcpy(t->states, kb_reference_state(reference, first),
           count * plant->state_size * sizeof(double));
    memcpy(t->controls, kb_reference_control(reference, first),
           count * plant->control_size * sizeof(double));
    for (size_t k = 0; k < count; k++) {
        const kb_steps steps =
            kb_steps_of(reference->seconds[first + k], plant->problem->time_step);
        t->steps[k] = (uint32_t)steps.whole + (steps.rest > 0 || steps.whole == 0);
        t->seconds[k] = reference->seconds[first + k] / t->steps[k];
    }
    kb_plant_move(plant, &(kb_motions){count, t->states, t->controls, t->steps, t->seconds, t->ends,
                                       .trace = NULL});
    for (size_t side = 0; side < 2; side++) {
        const double share = (plant->exact ? 1e-5 : secant_share) * (side == 0 ? 1 : -1);
        KB_TRY(kb_jacobians_reset(&c->sides[side], plant, count, error));
        for (size_t i = 0; i < lqr->controls + (side == 0 ? lqr->axes : 0); i++) {
            const double scale =
                i < lqr->controls ? lqr->corrections[i] : lqr->tolerances[i - lqr->controls];
            kb_linearise_by(&c->sides[side], plant, t, i, share * scale);
        }
    }
    return KB_OK;
}

static void read_slopes(const chunk *c, const kb_lqr *lqr, const kb_plant *plant,
                        const kb_reference *reference, size_t interval, double slopes[][2 * MAX])
{
    double progress[MAX];
    kb_tangent_between(&plant->tangent, kb_reference_state(reference, interval),
                       kb_reference_state(reference, interval + 1), progress);
    for (size_t row = 0; row < lqr->axes; row++) {
        const double *up = kb_jacobian_row(&c->sides[0], interval % CHUNK, row);
        const double *down = kb_jacobian_row(&c->sides[1], interval % CHUNK, row);
        for (size_t k = 0; k < lqr->controls; k++) {
            const bool fixed = kb_half_range(&plant->problem->controls.coordinates[k]) == 0;
            slopes[row][k] = fixed ? 0 : (up[k] + down[k]) / 2;
        }
        slopes[row][lqr->controls] = -progress[row]; /* of the pace, if it is an input */
        memcpy(&slopes[row][lqr->inputs], up + lqr->controls, lqr->axes * sizeof *up);
    }
}

static kb_status sweep(kb_lqr *lqr, chunk *c, kb_nominal *nominal, const kb_reference *reference,
                       kb_error *error)
{
    const size_t n = lqr->axes;
    double value[MAX * MAX] = {0}, weights[MAX], slopes[MAX][2 * MAX];
    for (size_t k = reference->count; k-- > 0;) {
        if (k + 1 == reference->count || k % CHUNK == CHUNK - 1)
            KB_TRY(
                linearise(c, lqr, &nominal->plant, reference, k - k % CHUNK, k % CHUNK + 1, error));
        /* Overtime is for a robot that has missed the goal, and no reason to miss it. */
        if (k + 1 == reference->end)
            memset(value, 0, sizeof value);
        kb_lqr_state_weights(lqr, nominal, reference, k, weights);
        for (size_t i = 0; i < n; i++)
            value[i * n + i] += weights[i];
        if (lqr->values)
            memcpy(lqr->values + k * n * n, value, n * n * sizeof *value);
        read_slopes(c, lqr, &nominal->plant, reference, k, slopes);
        step_back(lqr, k, slopes, reference->seconds[k], value);
    }
    return KB_OK;
}

kb_status kb_lqr_solve(kb_lqr *lqr, kb_nominal *nominal, const kb_reference *reference,
                       kb_error *error)
{
    derive_scales(lqr, nominal, reference);
    lqr->gains = calloc(reference->count + 1, lqr->inputs * lqr->axes * sizeof(double));
    lqr->curvatures = calloc(reference->count + 1, lqr->inputs * lqr->inputs * sizeof(double));
    if (lqr->keeps_values)
        lqr->values = calloc(reference->count + 1, lqr->axes * lqr->axes * sizeof(double));
    if (!lqr->gains || !lqr->curvatures || (lqr->keeps_values && !lqr->values))
        return kb_fail_memory(error);
    chunk c = {0};
    const kb_status status = sweep(lqr, &c, nominal, reference, error);
    kb_jacobians_free(&c.sides[0]);
    kb_jacobians_free(&c.sides[1]);
    kb_knots_free(&c.knots);
    return status;
}

void kb_lqr_free(kb_lqr *lqr)
{
    free(lqr->gains);
    free(lqr->curvatures);
    free(lqr->values);
}

void kb_lqr_correct(const kb_lqr *lqr, size_t interval, const double *deviation, double *inputs)
{
    const double *row = lqr->gains + interval * lqr->inputs * lqr->axes;
    for (size_t i = 0; i < lqr->inputs; i++, row += lqr->axes)
        inputs[i] -= kb_inner_product(row, deviation, lqr->axes);
}

/* By projected Gauss-Seidel. */
void kb_lqr_limit(const kb_lqr *lqr, size_t interval, double *inputs)
{
    const double *min = lqr->min, *max = lqr->max;
    enum { SWEEPS = 16 };
    const size_t m = lqr->inputs;
    double wanted[MAX];
    bool moved = false;
    for (size_t i = 0; i < m; i++) {
        wanted[i] = inputs[i];
        inputs[i] = fmin(fmax(wanted[i], min[i]), max[i]);
        moved |= inputs[i] != wanted[i];
    }
    for (int sweep = 0; moved && sweep < SWEEPS; sweep++) {
        for (size_t i = 0; i < m; i++) {
            const double *row = lqr->curvatures + (interval * m + i) * m;
            double slope = 0;
            for (size_t k = 0; k < m; k++)
                slope += row[k] * (inputs[k] - wanted[k]);
            if (isfinite(slope / row[i]))
                inputs[i] = fmin(fmax(inputs[i] - slope / row[i], min[i]), max[i]);
        }
    }
}

kb_status kb_gains_along(const kb_resolved_problem *resolved, size_t count, const double *times,
                         const double *states, size_t state_size, const double *controls,
                         double **gains, size_t *axes, kb_error *error)
{
    if (count > KB_MAX_REFERENCE_STEPS)
        return kb_fail(error, KB_BAD_INPUT, "gains are given for at most %d times, not %zu",
                       KB_MAX_REFERENCE_STEPS, count);
    kb_nominal nominal;
    kb_reference r = {0};
    kb_lqr lqr = {.effort = 1};
    kb_status status = kb_nominal_init(&nominal, resolved, error);
    if (status == KB_OK)
        status = kb_reference_reserve(&r, &nominal.problem, count, error);
    for (size_t k = 0; status == KB_OK && k < count; k++) {
        r.count = r.end = k;
        r.seconds[k] = k + 1 < count ? times[k + 1] - times[k] : 0;
        memcpy(kb_reference_state(&r, k), states + k * state_size, r.state_size * sizeof *states);
        memcpy(kb_reference_control(&r, k), controls + k * r.control_size,
               r.control_size * sizeof *controls);
    }
    if (status == KB_OK)
        status = kb_lqr_solve(&lqr, &nominal, &r, error);
    if (status == KB_OK) {
        const size_t size = lqr.controls * lqr.axes;
        if (r.count > 0)
            memcpy(lqr.gains + r.count * size, lqr.gains + (r.count - 1) * size,
                   size * sizeof(double));
        *gains = lqr.gains;
        *axes = lqr.axes;
        lqr.gains = NULL;
    }
    kb_lqr_free(&lqr);
    kb_reference_free(&r);
    kb_nominal_free(&nominal);
    return status;
}
