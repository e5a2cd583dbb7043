/* The box of a world that gives none. */
#include "problems/keys/world.h"

#include "core/geometry/moving_obstacle.h"
#include "core/search/via.h"

#include <math.h>

static void enclose(kb_world *world, size_t axis, double centre, double reach)
{
    world->min[axis] = fmin(world->min[axis], centre - reach);
    world->max[axis] = fmax(world->max[axis], centre + reach);
}

/* The robot at its start and its goals, or all that it can reach if it has no position. */
static void enclose_robot(const kb_problem *problem, kb_world *world, size_t axis)
{
    const kb_robot *robot = problem->robot;
    double length = 0;
    for (size_t i = 0; i < robot->shape.part_count; i++)
        length += 2 * kb_part_reach(&robot->shape.parts[i]);

    if (axis >= problem->position_size) {
        const kb_coordinate *c = &robot->states.coordinates[axis];
        const bool slides = axis < robot->mobility.path_size && c->kind == KB_LINEAR;
        length += slides ? fmax(-c->min, c->max) : 0;
        enclose(world, axis, 0, robot->reach > 0 ? robot->reach : length);
        return;
    }
    enclose(world, axis, problem->start[axis], length / 2);
    for (size_t i = 0; i < kb_target_count(problem); i++) {
        if (kb_target_at(problem, i)->metric.weights[axis] > 0)
            enclose(world, axis, kb_target_at(problem, i)->state[axis], length / 2);
    }
}

static void enclose_moving(const kb_moving_obstacle *obstacle, kb_world *world, size_t axis)
{
    double middle[3], half[3], min[3], max[3];
    kb_obstacle_bounds(&obstacle->shape, middle, half);
    kb_shifts_between(obstacle, -INFINITY, INFINITY, min, max);
    if (!isfinite(half[axis]))
        return;
    enclose(world, axis, middle[axis] + min[axis], half[axis]);
    enclose(world, axis, middle[axis] + max[axis], half[axis]);
}

void kb_default_bounds(const kb_problem *problem, kb_world *world, size_t first)
{
    const double margin = 5;
    for (size_t axis = first; axis < world->dimensions; axis++) {
        world->min[axis] = INFINITY;
        world->max[axis] = -INFINITY;
        enclose_robot(problem, world, axis);
        for (size_t i = 0; i < world->obstacle_count; i++) {
            double middle[3], half[3];
            kb_obstacle_bounds(&world->obstacles[i], middle, half);
            if (isfinite(half[axis]))
                enclose(world, axis, middle[axis], half[axis]);
        }
        for (size_t i = 0; i < world->moving_count; i++)
            enclose_moving(&world->moving[i], world, axis);
        if (world->terrain) {
            world->min[axis] = world->terrain->lowest;
            world->max[axis] = fmax(world->max[axis], world->terrain->highest);
        }
        world->min[axis] = fmax(floor(world->min[axis] - margin), -KB_MAX_EXTENT);
        world->max[axis] = fmin(ceil(world->max[axis] + margin), KB_MAX_EXTENT);
    }
}
