/* The merit's terms for the bounds, the robot's own limit and the obstacles, at every step. */
#include "core/base/elementary.h"
#include "core/geometry/clearance.h"
#include "planners/optimiser/merit.h"

#include <string.h>

static const double nudge_share = 1e-6; /* of an axis's scale */

/* An interval, whose steps lie along the line between its knots, each with its bulge. */
typedef struct chord {
    kb_merit_pass *pass;
    const kb_plant *plant;
    const double *from, *bulges;
    double change[KB_MAX_COORDINATES];
    uint32_t steps;
    double per_step;
} chord;

/* Coordinate by coordinate, the short way round. */
static void difference(const kb_plant *plant, const double *from, const double *to, double *change)
{
    const kb_tangent *tangent = &plant->tangent;
    const size_t q = tangent->attitude;
    for (size_t i = 0; i < plant->state_size; i++)
        change[i] = to[i] - from[i];
    for (size_t i = 0; i < tangent->angle_count; i++) {
        if (fabs(change[tangent->angles[i]]) > KB_PI)
            change[tangent->angles[i]] = kb_wrap(change[tangent->angles[i]]);
    }
    if (q < plant->state_size && kb_inner_product(from + q, to + q, 4) < 0) {
        for (size_t i = q; i < q + 4; i++)
            change[i] = -to[i] - from[i];
    }
}

void kb_update_limits(kb_merit *m, const kb_knots *t)
{
    const kb_plant *plant = m->plant;
    const size_t size = plant->state_size;
    const double *state = t->trace;
    double *restrict bulge = m->bulges;
    for (size_t k = 0; k < t->count; k++) {
        const double *from = t->states + k * size;
        double *restrict max_bulge = memset(m->max_bulges + k * size, 0, size * sizeof *bulge);
        if (plant->around.grid) {
            const double *end = t->ends + k * size;
            const double *late = t->steps[k] > 1 ? state + (t->steps[k] - 2) * size : from;
            const double travel =
                kb_max(plant->motion->travel(plant->simulator, from, state, t->seconds[k]),
                       plant->motion->travel(plant->simulator, late, end, t->seconds[k]));
            m->clearances[k] = travel / 2 + 2 * KB_SKIN + 2 * m->weights.margin * m->length_scale;
        }
        double whole[KB_MAX_COORDINATES];
        difference(plant, from, t->ends + k * size, whole);
        for (uint32_t step = 1; step <= t->steps[k]; step++, state += size, bulge += size) {
            const double share = (double)step / t->steps[k];
            difference(plant, from, state, bulge);
            for (size_t i = 0; i < size; i++) {
                bulge[i] -= share * whole[i];
                max_bulge[i] = kb_max(fabs(bulge[i]), max_bulge[i]);
            }
        }
    }
}

static void state_at(const chord *c, uint32_t step, double *state)
{
    const size_t size = c->plant->state_size, q = c->plant->tangent.attitude;
    for (size_t i = 0; i < size; i++)
        state[i] =
            c->from[i] + step * c->per_step * c->change[i] + c->bulges[(step - 1) * size + i];
    if (q < size) {
        const double scale = 1 / sqrt(kb_inner_product(state + q, state + q, 4));
        for (size_t i = q; i < q + 4 && i < size; i++)
            state[i] *= scale;
    }
}

/* The first two derivatives of a limit's term, by its slack. */
typedef struct bend {
    double first, second;
} bend;

/* For a slack within the barrier's range, in units of 1 / `per_scale`. */
static inline bend add_barrier(kb_merit_pass *pass, double slack, double per_scale)
{
    const kb_soft_barrier *b = &pass->merit->barrier;
    const double per_slack = per_scale * b->per_width;
    const double wanted = 1 - b->range * b->per_width + slack * per_slack;
    const double z = kb_max(wanted, b->min_argument), beyond = wanted - z, inverse = 1 / z;
    const double first = -b->weight * (1 - z) * (1 - z) * inverse;
    const double second = b->weight * (inverse * inverse - 1);
    pass->excesses += second * beyond * beyond / 2;
    pass->rest += first * beyond + b->weight * (z - 1) * (3 - z) / 2;
    pass->product *= z;
    if (pass->product < 1e-200) {
        pass->rest -= b->weight * kb_log(pass->product);
        pass->product = 1;
    }
    return (bend){(first + second * beyond) * per_slack, second * per_slack * per_slack};
}

/* `slopes` are those of the slack along the axes of the state at that step. */
static void model_limit(const chord *c, uint32_t step, const double *slopes, bend b)
{
    const double share = step * c->per_step;
    kb_slopes spread;
    spread.count = 0;
    for (size_t axis = 0; axis < c->plant->tangent.size; axis++) {
        if (slopes[axis] != 0) {
            kb_slopes_add(&spread, axis, share * slopes[axis]);
            kb_slopes_add(&spread, c->pass->model->first_at + axis, (1 - share) * slopes[axis]);
        }
    }
    kb_merit_model(c->pass, &spread, b.first, b.second);
}

/* `sense` is 1 for a lower bound and -1 for an upper one. */
static void add_bound(const chord *c, size_t axis, double bound, double sense)
{
    kb_merit_pass *pass = c->pass;
    const kb_merit *m = pass->merit;
    const size_t i = c->plant->tangent.coordinates[axis], size = c->plant->state_size;
    const double scale = m->scales[axis], range = m->barrier.range * scale;
    const double at_first = sense * (c->from[i] - bound) - m->weights.margin * scale;
    const double change = sense * c->change[i];
    if (at_first + kb_min(change, 0) - m->max_bulges[pass->interval * size + i] >= range)
        return;

    const double per_scale = 1 / scale;
    double pulls[2] = {0}, curvatures[3] = {0};
    for (uint32_t step = 1; step <= c->steps; step++) {
        const double share = step * c->per_step;
        const double slack = at_first + share * change + sense * c->bulges[(step - 1) * size + i];
        if (slack >= range)
            continue;
        const bend b = add_barrier(pass, slack, per_scale);
        pulls[0] += b.first * share;
        pulls[1] += b.first * (1 - share);
        curvatures[0] += b.second * share * share;
        curvatures[1] += b.second * share * (1 - share);
        curvatures[2] += b.second * (1 - share) * (1 - share);
    }
    const kb_riccati *r = pass->model;
    if (!r)
        return;
    const size_t earlier = r->first_at + axis;
    kb_riccati_gradient(r, pass->interval)[axis] += sense * pulls[0];
    kb_riccati_gradient(r, pass->interval)[earlier] += sense * pulls[1];
    r->hessian[axis * r->width + axis] += curvatures[0];
    r->hessian[axis * r->width + earlier] += curvatures[1];
    r->hessian[earlier * r->width + earlier] += curvatures[2];
}

static void add_own_limit(const chord *c, uint32_t step)
{
    const kb_plant *plant = c->plant;
    const kb_merit *m = c->pass->merit;
    double state[KB_MAX_COORDINATES], nudged[KB_MAX_COORDINATES], slopes[KB_MAX_COORDINATES];
    state_at(c, step, state);
    const double excess = plant->motion->excess(plant->simulator, state);
    const double slack = -excess - m->weights.margin * plant->excess_span;
    if (slack >= m->barrier.range * plant->excess_span)
        return;
    const bend b = add_barrier(c->pass, slack, 1 / plant->excess_span);
    if (!c->pass->model)
        return;
    for (size_t axis = 0; axis < plant->tangent.size; axis++) {
        const double nudge = nudge_share * m->scales[axis];
        kb_plant_nudge(plant, state, axis, nudge, nudged);
        slopes[axis] = (excess - plant->motion->excess(plant->simulator, nudged)) / nudge;
    }
    model_limit(c, step, slopes, b);
}

/* How a part's x, y, z and heading change along each axis. */
static void differentiate_pose(const chord *c, const double *state, size_t part,
                               const kb_pose *pose, double (*slopes)[4])
{
    const kb_plant *plant = c->plant;
    for (size_t axis = 0; axis < plant->tangent.size; axis++) {
        memset(slopes[axis], 0, sizeof slopes[axis]);
        if (!plant->moves_shape[axis])
            continue;
        const double nudge = nudge_share * c->pass->merit->scales[axis];
        double nudged[KB_MAX_COORDINATES];
        kb_pose poses[KB_MAX_PARTS];
        kb_plant_nudge(plant, state, axis, nudge, nudged);
        plant->motion->place(plant->simulator, nudged, poses);
        const kb_pose *moved = &poses[part];
        slopes[axis][0] = (moved->x - pose->x) / nudge;
        slopes[axis][1] = (moved->y - pose->y) / nudge;
        slopes[axis][2] = (moved->z - pose->z) / nudge;
        slopes[axis][3] = (pose->cos * moved->sin - pose->sin * moved->cos) / nudge;
    }
}

/* Gives how much further the shape is from everything than it needs to be. */
static double add_gaps(const chord *c, uint32_t step)
{
    const kb_plant *plant = c->plant;
    kb_merit_pass *pass = c->pass;
    const kb_merit *m = pass->merit;
    const double needed = m->clearances[pass->interval];
    const double range = needed + m->barrier.range * m->length_scale;
    double state[KB_MAX_COORDINATES], clearance = INFINITY;
    kb_pose poses[KB_MAX_PARTS];
    state_at(c, step, state);
    plant->motion->place(plant->simulator, state, poses);
    const double time = kb_time_of(plant->problem, state);

    for (size_t part = 0; part < plant->around.shape->part_count; part++) {
        kb_gaps found;
        double pose_slopes[KB_MAX_COORDINATES][4], slopes[KB_MAX_COORDINATES];
        kb_find_gaps(&plant->around, &plant->around.shape->parts[part], &poses[part], time, range,
                     pass->model, &found);
        clearance = kb_min(found.clearance, clearance);
        if (pass->model && found.count > 0)
            differentiate_pose(c, state, part, &poses[part], pose_slopes);
        for (const kb_gap *gap = found.gap; gap < found.gap + found.count; gap++) {
            const bend b = add_barrier(pass, gap->distance - needed, 1 / m->length_scale);
            if (!pass->model)
                continue;
            for (size_t axis = 0; axis < plant->tangent.size; axis++)
                slopes[axis] = kb_inner_product(gap->slopes, pose_slopes[axis], 4);
            if (plant->problem->time_at)
                slopes[plant->problem->time_at + plant->tangent.size - plant->state_size] +=
                    gap->rate;
            model_limit(c, step, slopes, b);
        }
    }
    return clearance - range;
}

/* Each step spends its travel from the slack, and obstacles are looked at only when that runs out.
 */
static void add_obstacles(const chord *c)
{
    const kb_plant *plant = c->plant;
    kb_merit_pass *pass = c->pass;
    kb_pose *first = pass->poses[pass->interval % 2], *last = pass->poses[!(pass->interval % 2)];
    if (pass->steps_done == 0)
        plant->motion->place(plant->simulator, c->from + plant->state_size, last);
    plant->motion->place(plant->simulator, c->from, first);
    const double travel =
        1.5 * kb_shape_displacement(plant->around.shape, first, last) * c->per_step +
        (0.1 * plant->speed + (plant->around.traffic ? plant->around.traffic->top_speed : 0)) *
            pass->trajectory->seconds[pass->interval];
    for (uint32_t step = c->steps; step > 0; step--) {
        if (!(pass->slack > 0))
            pass->slack = add_gaps(c, step);
        pass->slack -= travel;
    }
}

void kb_add_limits(kb_merit_pass *pass)
{
    const kb_merit *m = pass->merit;
    const kb_plant *plant = m->plant;
    chord c;
    c.pass = pass;
    c.plant = plant;
    c.steps = pass->trajectory->steps[pass->interval];
    c.per_step = 1.0 / c.steps;
    c.from = pass->trajectory->states + pass->interval * plant->state_size;
    c.bulges = m->bulges + (m->steps - pass->steps_done - c.steps) * plant->state_size;
    difference(plant, c.from, c.from + plant->state_size, c.change);

    for (size_t axis = 0; axis < plant->tangent.size; axis++) {
        const kb_coordinate *bounds = kb_plant_axis(plant, axis);
        if (bounds->kind == KB_LINEAR &&
            plant->tangent.coordinates[axis] < kb_own_size(plant->problem)) {
            add_bound(&c, axis, bounds->min, 1);
            add_bound(&c, axis, bounds->max, -1);
        }
    }
    for (uint32_t step = 1; plant->excess_span > 0 && step <= c.steps; step++)
        add_own_limit(&c, step);
    if (plant->around.grid)
        add_obstacles(&c);
}
