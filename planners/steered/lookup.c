#include "planners/steered/lookup.h"

#include "core/base/elementary.h"

kb_metric kb_lookup_metric(const kb_simulator *simulator)
{
    const kb_problem *problem = simulator->problem;
    if (!kb_steering_of(simulator)->reach)
        return problem->metric;
    double weights[KB_MAX_COORDINATES] = {0};
    memcpy(weights, problem->metric.weights, 3 * sizeof *weights);
    return kb_metric_weighted(&problem->states, weights);
}

kb_search_ball kb_lookup_ball(kb_simulator *simulator, kb_lookup lookup, const double *state,
                              bool ahead, double radius)
{
    const kb_steering *steering = kb_steering_of(simulator);
    kb_search_ball ball = {.radius = radius};
    memcpy(ball.centre, state, simulator->state_size * sizeof *state);
    if (lookup == KB_LOOKUP_SYMMETRIC || !steering->reach)
        return ball;

    const kb_cone cone = steering->reach(simulator, state, ahead);
    const double cos = kb_cos(cone.half_angle), sin = kb_sin(cone.half_angle);
    double shift;
    if (lookup == KB_LOOKUP_EQUAL_VOLUME) {
        /* The paper equates areas in a plane. In space the cone has this share of the ball. */
        ball.radius = radius * kb_pow((1 - cos) / 2, 1.0 / 3);
        shift = ball.radius / sin;
    } else if (cos > sin) {
        shift = ball.radius = radius / (2 * cos);
    } else {
        ball.radius = radius * sin;
        shift = radius * cos;
    }
    const double *weights = simulator->problem->metric.weights;
    for (size_t i = 0; i < 3; i++)
        ball.centre[i] += weights[i] > 0 ? shift * cone.axis[i] / weights[i] : 0;
    return ball;
}

double kb_lookup_radius(const kb_problem *problem, double share, size_t count)
{
    /* The volumes of the unit balls of this dimension and the next. */
    double volume = share, dimensions = 0, ball = 1, next_ball = 2;
    for (size_t i = 0; i < problem->states.size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        const double side = problem->metric.weights[i] * kb_sample_width(c);
        if (!(side > 0))
            continue;
        volume *= side;
        const double after_next = ball * 2 * KB_PI / (dimensions + 2);
        ball = next_ball;
        next_ball = after_next;
        dimensions++;
    }
    if (dimensions == 0)
        return 0;
    const double n = (double)count + 2; /* so that it falls from the first vertex on */
    return 2 * kb_pow((1 + 1 / dimensions) * volume / ball * kb_log(n) / n, 1 / dimensions);
}
