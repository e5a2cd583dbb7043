/* The terms of a learned model, over lanes, so that learning and prediction share them. */
#ifndef KB_PLANNERS_SURROGATE_TERMS_H
#define KB_PLANNERS_SURROGATE_TERMS_H

#include "planners/surrogate/model.h"

typedef struct kb_heading {
    kb_lane cos, sin;
} kb_heading;

/* Along x for a robot that has none, or whose nose points straight up. */
KB_INLINE kb_heading kb_heading_of(const kb_learned_model *model, const kb_lane *state)
{
    const kb_lane *q = state + model->heading;
    if (!model->heading)
        return (kb_heading){kb_splat(1), kb_splat(0)};
    if (model->problem->states.coordinates[model->heading].kind == KB_ANGLE)
        return (kb_heading){kb_cos(*q), kb_sin(*q)};
    const kb_lane x = 1 - 2 * (q[2] * q[2] + q[3] * q[3]) + 1e-100;
    const kb_lane y = 2 * (q[1] * q[2] + q[0] * q[3]), scale = 1 / kb_sqrt(x * x + y * y);
    return (kb_heading){scale * x, scale * y};
}

/* The frame of the velocity at a stride's end. Wheels take the velocity round with the heading, and
 * the air does not. */
KB_INLINE kb_heading kb_end_frame(const kb_learned_model *model, kb_heading before,
                                  const kb_lane *to)
{
    return model->grounded ? kb_heading_of(model, to) : before;
}

/* Turns a vector of two from the world's frame to the heading's, or with a `sign` of -1 back. */
KB_INLINE void kb_turn_pair(kb_heading heading, double sign, kb_lane *pair)
{
    const kb_lane x = pair[0], y = pair[1], sin = sign * heading.sin;
    pair[0] = heading.cos * x + sin * y;
    pair[1] = heading.cos * y - sin * x;
}

/* The product of two quaternions. */
KB_INLINE void kb_compose_attitudes(const kb_lane *a, const kb_lane *b, kb_lane *product)
{
    product[0] = a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3];
    product[1] = a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2];
    product[2] = a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1];
    product[3] = a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0];
}

/* NaN over a hole. */
KB_INLINE kb_lane kb_heights_at(const kb_terrain *terrain, kb_lane x, kb_lane y)
{
    double xs[KB_LANES], ys[KB_LANES];
    memcpy(xs, &x, sizeof x);
    memcpy(ys, &y, sizeof y);
    for (size_t i = 0; i < KB_LANES; i++)
        xs[i] = kb_terrain_height(terrain, xs[i], ys[i]);
    memcpy(&x, xs, sizeof x);
    return x;
}

/* Along a unit vector; 0 beside a hole. */
KB_INLINE kb_lane kb_slope_along(const kb_learned_model *model, const kb_lane *state, kb_lane x,
                                 kb_lane y)
{
    const double reach = model->footprint;
    const kb_lane rise = kb_heights_at(model->terrain, state[0] + reach * x, state[1] + reach * y) -
                         kb_heights_at(model->terrain, state[0] - reach * x, state[1] - reach * y);
    return kb_select(kb_abs(rise) < INFINITY, rise * (0.5 / reach), kb_splat(0));
}

/* From -1 to 1 over the range that is sampled. */
KB_INLINE kb_lane kb_normalized(const kb_coordinate *c, kb_lane value)
{
    const double half = kb_sample_width(c) / 2;
    return half > 0 && half < INFINITY ? (value - (kb_sample_min(c) + half)) * (1 / half)
                                       : kb_splat(0);
}

/* Gives their number. */
KB_INLINE size_t kb_list_inputs(const kb_learned_model *model, const kb_lane *state,
                                kb_heading heading, const kb_lane *control, kb_lane *inputs)
{
    const kb_problem *problem = model->problem;
    size_t count = 0;
    for (size_t i = 0; i < problem->controls.size; i++)
        inputs[count++] = kb_normalized(&problem->controls.coordinates[i], control[i]);
    if (model->terrain) {
        inputs[count++] = kb_slope_along(model, state, heading.cos, heading.sin);
        inputs[count++] = kb_slope_along(model, state, -heading.sin, heading.cos);
    }
    const size_t first = model->grounded ? 3 : problem->position_size >= 2 ? 2 : 0;
    for (size_t i = first; i < kb_own_size(problem); i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        const kb_lane *x = state + i;
        if (c->kind == KB_ATTITUDE) {
            if (!model->grounded) { /* where its own z points, less the world's */
                inputs[count] = 2 * (x[1] * x[3] + x[0] * x[2]);
                inputs[count + 1] = 2 * (x[2] * x[3] - x[0] * x[1]);
                inputs[count + 2] = -2 * (x[1] * x[1] + x[2] * x[2]);
                kb_turn_pair(heading, 1, inputs + count);
                count += 3;
            }
            i += 3;
        } else if (c->kind == KB_ANGLE) {
            /* A heading seldom matters, but a robot in a vertical plane has one too. */
            const double scale = model->heading && i == model->heading ? 0.1 : 1;
            inputs[count++] = scale * kb_cos(*x);
            inputs[count++] = scale * kb_sin(*x);
        } else if (model->velocity && i == model->velocity) {
            kb_lane pair[2] = {x[0], x[1]};
            kb_turn_pair(heading, 1, pair);
            inputs[count++] = kb_normalized(c, pair[0]);
            inputs[count++] = kb_normalized(c + 1, pair[1]);
            i++;
        } else {
            inputs[count++] = kb_normalized(c, *x);
        }
    }
    return count;
}

/* The constant, the inputs, and then their products. */
KB_INLINE void kb_list_terms(const kb_learned_model *model, const kb_lane *state,
                             kb_heading heading, const kb_lane *control, kb_lane *terms)
{
    terms[0] = kb_splat(1);
    const size_t inputs = kb_list_inputs(model, state, heading, control, terms + 1);
    size_t count = 1 + inputs;
    for (size_t j = 1; j <= inputs && j <= KB_MAX_PAIRED; j++) {
        for (size_t i = 1; i <= j; i++)
            terms[count++] = terms[i] * terms[j];
    }
}

#endif
