/* One run of OMPL by itself, on one of our problems, with the radii and goal bias of our `sst`.
 *
 *     benchmark_ompl PROBLEM sst|rrt SEED SECONDS
 *
 * Our code reads the problem, and has no part in the search but for the robot's equations. */
#include "flat.h"

#include "bench/suites/suite.h"
#include "core/base/array.h"
#include "physics/checker/replay.h"

#include <stdio.h>
#include <stdlib.h>

flat_step step_pendulum, step_car, step_acrobot, step_quadrotor;

static const struct {
    const char *robot;
    flat_step *step;
} steps[] = {{"pendulum", step_pendulum},
             {"car", step_car},
             {"acrobot", step_acrobot},
             {"quadrotor", step_quadrotor}};

static kb_status flatten_world(const kb_problem *problem, flat_problem *flat, kb_error *error)
{
    const kb_world *world = problem->world;
    const kb_part *body = &problem->robot->shape.parts[0];
    if (!kb_part_is_round(body) || world->terrain || world->obstacle_count > FLAT_BOXES)
        return kb_fail(error, KB_BAD_INPUT, "the baseline takes a round robot among up to %d boxes",
                       FLAT_BOXES);
    flat->radius = body->radius;
    flat->box_count = (unsigned)world->obstacle_count;
    for (size_t axis = 0; axis < world->dimensions; axis++) {
        flat->min[axis] += body->radius;
        flat->max[axis] -= body->radius;
        for (size_t i = 0; i < world->obstacle_count; i++) {
            const kb_obstacle *box = &world->obstacles[i];
            if (box->kind != KB_BOX || box->yaw != 0)
                return kb_fail(error, KB_BAD_INPUT, "the baseline takes only unturned boxes");
            flat->boxes[i].center[axis] = box->center[axis];
            flat->boxes[i].half[axis] = box->size[axis] / 2;
        }
    }
    return KB_OK;
}

static double parameter(const kb_experiment *experiment, const char *name)
{
    return experiment->parameters[kb_parameters_find(experiment->algorithm->parameters, name)];
}

static kb_status flatten(const kb_experiment *experiment, flat_problem *flat, kb_error *error)
{
    const kb_problem *problem = &experiment->problem->problem;
    *flat = (flat_problem){.robot = problem->robot->model->name,
                           .constants = problem->robot->constants,
                           .time_step = problem->time_step,
                           .min_steps = problem->min_steps,
                           .max_steps = problem->max_steps,
                           .control_size = (unsigned)problem->controls.size,
                           .goal_radius = problem->goals->radius,
                           .goal_bias = parameter(experiment, "goal_bias"),
                           .selection_radius = parameter(experiment, "selection_radius"),
                           .pruning_radius = parameter(experiment, "pruning_radius")};
    for (size_t i = 0; i < KB_COUNT(steps); i++) {
        if (strcmp(steps[i].robot, flat->robot) == 0)
            flat->step = steps[i].step;
    }
    if (!flat->step || problem->goal_count != 1 || problem->cost != KB_COST_TIME ||
        problem->metric.rule)
        return kb_fail(error, KB_BAD_INPUT,
                       "the baseline takes a pendulum, car, acrobot or quadrotor, with one goal, "
                       "the cost time and a weighted metric");
    for (size_t i = 0; i < problem->states.size; i++) {
        flat->min[i] = problem->states.coordinates[i].min;
        flat->max[i] = problem->states.coordinates[i].max;
        flat->weights[i] = problem->metric.weights[i];
        flat->start[i] = problem->start[i];
        flat->goal[i] = problem->goals->state[i];
        flat->goal_weights[i] = problem->goals->metric.weights[i];
    }
    for (size_t i = 0; i < problem->controls.size; i++) {
        flat->control_min[i] = problem->controls.coordinates[i].min;
        flat->control_max[i] = problem->controls.coordinates[i].max;
    }
    return problem->world ? flatten_world(problem, flat, error) : KB_OK;
}

/* The comparison is void unless both sides take the same steps. */
static kb_status compare_steps(const kb_resolved_problem *resolved, const flat_problem *flat,
                               kb_error *error)
{
    const kb_problem *problem = &resolved->problem;
    kb_random random = kb_random_seeded(0, 0);
    kb_replay *replay;
    KB_TRY(resolved->engine->create_replay(problem, &replay, error));
    double worst = 0, state[KB_MAX_COORDINATES], control[KB_MAX_COORDINATES];
    for (int i = 0; i < 100; i++) {
        kb_space_sample(&problem->states, &random, replay->state);
        kb_space_sample(&problem->controls, &random, control);
        flat->step(flat->constants, replay->state, control, flat->time_step, state);
        kb_replay_hold(replay, control, flat->time_step);
        kb_replay_step(replay);
        worst = fmax(worst, kb_metric_distance(&problem->metric, state, replay->state));
    }
    kb_replay_destroy(replay);
    return worst < 1e-12 ? KB_OK
                         : kb_fail(error, KB_FAILED, "the baseline's step is %g from ours", worst);
}

static kb_status run(char **words, kb_suite *suite, kb_error *error)
{
    flat_problem flat;
    KB_TRY(kb_suite_single(words[1], "sst", NULL, suite, error));
    KB_TRY(flatten(suite->experiments, &flat, error));
    KB_TRY(compare_steps(suite->experiments->problem, &flat, error));
    if (!flat_solve(&flat, words[2], (unsigned)strtoul(words[3], NULL, 10), strtod(words[4], NULL)))
        return kb_fail(error, KB_BAD_INPUT, "unknown planner \"%s\"", words[2]);
    return KB_OK;
}

int main(int count, char **words)
{
    if (count != 5) {
        fprintf(stderr, "usage: %s PROBLEM sst|rrt SEED SECONDS\n", words[0]);
        return 2;
    }
    kb_suite suite;
    kb_error error;
    const kb_status status = run(words, &suite, &error);
    if (status != KB_OK)
        fprintf(stderr, "%s\n", error.message);
    kb_suite_free(&suite);
    return status == KB_OK ? 0 : 2;
}
