#include "planners/optimiser/plant.h"

#include <string.h>

enum { TRIALS = 48, MAX_STRIDE = 16 };

/* A stride may change a rate by this share of its typical size. */
static const double stride_error = 0.02;

/* Random states, each with a random control. */
typedef struct trials {
    double from[TRIALS * KB_MAX_COORDINATES], controls[TRIALS * KB_MAX_COORDINATES];
} trials;

void kb_plant_nudge(const kb_plant *plant, const double *state, size_t axis, double size,
                    double *nudged)
{
    const size_t coordinate = plant->tangent.coordinates[axis];
    if (coordinate == plant->tangent.attitude) {
        double change[KB_MAX_COORDINATES];
        memset(change, 0, plant->tangent.size * sizeof *change);
        change[axis] = size;
        kb_tangent_apply(&plant->tangent, state, change, 1, nudged);
        return;
    }
    memcpy(nudged, state, plant->state_size * sizeof *state);
    nudged[coordinate] += size;
}

double kb_plant_seconds(const kb_plant *plant, const double *from, const double *to,
                        bool shape_only)
{
    double change[KB_MAX_COORDINATES], sum = 0;
    kb_tangent_between(&plant->tangent, from, to, change);
    for (size_t axis = 0; axis < plant->tangent.size - plant->problem->added_size; axis++) {
        const double seconds = change[axis] / plant->rates[axis];
        sum += plant->moves_shape[axis] || !shape_only ? seconds * seconds : 0;
    }
    return sqrt(sum);
}

void kb_plant_centre_control(const kb_plant *plant, double *control)
{
    for (size_t i = 0; i < plant->control_size; i++) {
        const kb_coordinate *c = &plant->problem->controls.coordinates[i];
        control[i] = (c->min + c->max) / 2;
    }
}

static void run_trials(kb_plant *plant, const trials *t, uint32_t steps, double seconds, double *to)
{
    uint32_t each_steps[TRIALS];
    double each_seconds[TRIALS];
    for (size_t i = 0; i < TRIALS; i++) {
        each_steps[i] = steps;
        each_seconds[i] = seconds;
    }
    kb_plant_move(plant, &(kb_motions){TRIALS, t->from, t->controls, each_steps, each_seconds, to,
                                       .trace = NULL});
}

/* On each axis, the mean size of the change between two sets of states, for each second. */
static void mean_rates(const kb_plant *plant, const double *from, const double *to, double seconds,
                       double *rates)
{
    memset(rates, 0, plant->tangent.size * sizeof *rates);
    for (size_t i = 0; i < TRIALS * plant->state_size; i += plant->state_size) {
        double change[KB_MAX_COORDINATES];
        kb_tangent_between(&plant->tangent, from + i, to + i, change);
        for (size_t axis = 0; axis < plant->tangent.size; axis++)
            rates[axis] += isfinite(change[axis]) ? fabs(change[axis]) / (TRIALS * seconds) : 0;
    }
}

static void measure_axes(kb_plant *plant, const trials *t, const double *to)
{
    const kb_problem *problem = plant->problem;
    mean_rates(plant, t->from, to, problem->time_step, plant->rates);
    plant->time_scale = 4 * problem->max_steps * problem->time_step;
    for (size_t axis = 0; axis < plant->tangent.size; axis++) {
        const kb_coordinate *c = kb_plant_axis(plant, axis);
        const double span = c->kind == KB_LINEAR ? kb_sample_width(c) / 2 : 1;
        plant->spans[axis] = span > 0 ? span : 1;
        if (span > 0 && plant->rates[axis] * plant->time_scale > span)
            plant->time_scale = span / plant->rates[axis];
    }
    for (size_t axis = 0; axis < plant->tangent.size; axis++)
        plant->rates[axis] =
            kb_max(plant->rates[axis], 1e-4 * plant->spans[axis] / plant->time_scale);
}

static void measure_shape(kb_plant *plant, const trials *t, const double *to)
{
    const kb_simulator *simulator = plant->simulator;
    const kb_shape *shape = plant->around.shape;
    plant->thickness = INFINITY;
    for (const kb_part *p = shape->parts; p < shape->parts + shape->part_count; p++)
        plant->thickness =
            kb_min(kb_min(p->half_length, p->half_width) + p->radius, plant->thickness);
    for (size_t i = 0; i < TRIALS; i++) {
        const double *from = t->from + i * plant->state_size;
        kb_pose before[KB_MAX_PARTS], after[KB_MAX_PARTS];
        plant->motion->place(simulator, from, before);
        plant->motion->place(simulator, to + i * plant->state_size, after);
        const double moved = kb_shape_displacement(shape, before, after);
        plant->speed += isfinite(moved) ? moved / (TRIALS * plant->problem->time_step) : 0;

        for (size_t axis = 0; i < 4 && axis < plant->tangent.size; axis++) {
            double nudged[KB_MAX_COORDINATES];
            kb_plant_nudge(plant, from, axis, plant->spans[axis] / 8, nudged);
            plant->motion->place(simulator, nudged, after);
            plant->moves_shape[axis] |= kb_shape_displacement(shape, before, after) > 0;
        }
    }
}

static void measure_excess(kb_plant *plant, const trials *t)
{
    for (size_t i = 0; i < TRIALS; i++) {
        const double excess =
            plant->motion->excess(plant->simulator, t->from + i * plant->state_size);
        plant->excess_span += isfinite(excess) ? fabs(excess) / TRIALS : 0;
    }
}

/* A stride must not pass over an obstacle either, so it is at most the smallest part's reach. */
static bool allows_stride(kb_plant *plant, const trials *t, uint32_t stride)
{
    const double seconds = stride * plant->problem->time_step;
    const kb_shape *shape = plant->around.shape;
    if (seconds > plant->time_scale / 4)
        return false;
    for (size_t i = 0; plant->around.grid && i < shape->part_count; i++) {
        if (2 * plant->speed * seconds > kb_part_reach(&shape->parts[i]))
            return false;
    }
    double fine[TRIALS * KB_MAX_COORDINATES], rough[TRIALS * KB_MAX_COORDINATES];
    double errors[KB_MAX_COORDINATES];
    run_trials(plant, t, stride, plant->problem->time_step, fine);
    run_trials(plant, t, 1, seconds, rough);
    mean_rates(plant, fine, rough, seconds, errors);
    for (size_t axis = 0; axis < plant->tangent.size; axis++) {
        if (errors[axis] > stride_error * plant->rates[axis])
            return false;
    }
    return true;
}

void kb_plant_measure(kb_plant *plant, kb_simulator *simulator)
{
    const kb_problem *problem = simulator->problem;
    const kb_free_motion *motion = kb_free_motion_of(simulator);
    *plant = (kb_plant){simulator,
                        problem,
                        motion,
                        motion->surroundings(simulator),
                        kb_tangent_of(&problem->states),
                        problem->states.size,
                        problem->controls.size,
                        .exact = simulator->state_size == problem->states.size,
                        .max_stride = 1};
    trials t;
    kb_random random = kb_random_seeded(0, 0);
    for (size_t i = 0; i < TRIALS; i++) {
        kb_space_sample(&problem->states, &random, t.from + i * plant->state_size);
        kb_space_sample(&problem->controls, &random, t.controls + i * plant->control_size);
    }
    double to[TRIALS * KB_MAX_COORDINATES];
    run_trials(plant, &t, 1, problem->time_step, to);
    if (!plant->exact) { /* its first step has set the robot on the ground, if it has one */
        memcpy(t.from, to, TRIALS * plant->state_size * sizeof *to);
        run_trials(plant, &t, 1, problem->time_step, to);
    }
    measure_axes(plant, &t, to);
    if (plant->around.grid)
        measure_shape(plant, &t, to);
    for (size_t axis = 0; !plant->around.grid && axis < problem->mobility.path_size; axis++)
        plant->moves_shape[axis] = true;
    plant->speed = kb_max(plant->speed, 1e-9);
    if (motion->excess)
        measure_excess(plant, &t);
    while (plant->exact && plant->max_stride < MAX_STRIDE &&
           allows_stride(plant, &t, 2 * plant->max_stride))
        plant->max_stride *= 2;
}
