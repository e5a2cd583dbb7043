#include "planners/steered/sampler.h"

enum { MAX_TRIES = 64 };

/* Replaces the coordinates that the goal names. It keeps off the rim, which rounding could cross.
 */
static void move_into(const kb_goal *goal, const kb_space *space, kb_random *random, double *state)
{
    double offsets[KB_MAX_COORDINATES] = {0}, squares = 0, depth = 0;
    for (size_t i = 0; i < space->size; i++) {
        if (goal->metric.weights[i] > 0) {
            offsets[i] = kb_random_between(random, -1, 1);
            squares += offsets[i] * offsets[i];
            depth = kb_max(kb_abs(offsets[i]), depth);
        }
    }
    /* The cube, shrunk along each ray to the ball. */
    const double scale = squares > 0 ? 0.999 * goal->radius * depth / sqrt(squares) : 0;
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        const double value = goal->state[i] + scale * offsets[i];
        if (goal->metric.weights[i] > 0)
            state[i] = c->kind == KB_ANGLE ? kb_wrap(value) : kb_min(kb_max(value, c->min), c->max);
    }
}

void kb_sampler_begin(kb_sampler *sampler, const double *root)
{
    kb_simulator *simulator = sampler->simulator;
    const kb_steering *steering = kb_steering_of(simulator);
    memcpy(sampler->root, root, simulator->state_size * sizeof *root);
    sampler->box = simulator->problem->states;
    sampler->box_share = 1;
    sampler->drawn = sampler->kept = 0;
    if (!steering->enclose)
        return;
    double min[3], max[3];
    steering->enclose(simulator, root, min, max);
    for (size_t i = 0; i < 3; i++) {
        kb_coordinate *c = &sampler->box.coordinates[i];
        const double side = c->max - c->min;
        c->min = kb_max(min[i], c->min);
        c->max = kb_max(kb_min(max[i], c->max), c->min);
        sampler->box_share *= (c->max - c->min) / side;
    }
}

bool kb_sampler_draw(kb_sampler *sampler, double *state)
{
    kb_simulator *simulator = sampler->simulator;
    const kb_problem *problem = simulator->problem;
    const kb_steering *steering = kb_steering_of(simulator);
    kb_random *random = &sampler->random;
    const bool in_goal = kb_random_unit(random) < sampler->goal_bias;
    for (size_t tries = 0; tries < MAX_TRIES; tries++) {
        kb_space_sample(&sampler->box, random, state);
        if (in_goal)
            move_into(&problem->goals[kb_random_below(random, problem->goal_count)],
                      &problem->states, random, state);
        const bool kept =
            !steering->may_reach || (steering->may_reach(simulator, sampler->root, state, 0) &&
                                     kb_steering_may_arrive(simulator, state) &&
                                     (!steering->is_valid || steering->is_valid(simulator, state)));
        sampler->drawn += !in_goal;
        sampler->kept += !in_goal && kept;
        if (kept)
            return true;
    }
    return false;
}
