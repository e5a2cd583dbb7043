#include "physics/plausible.h"

#include "core/search/added.h"
#include "core/search/via.h"
#include "models/model.h"

#include <string.h>

/* A narrower range is always taken as it is. */
static const double wide_positions = 50, wide_speeds = 100;

static const double usual_spin = 10, gravity = 9.81, min_room = 2;

static bool has_unit(const kb_coordinate *c, const char *unit)
{
    return c->kind == KB_LINEAR && strcmp(c->unit, unit) == 0;
}

static bool is_wide(const kb_coordinate *c, const char *unit, double width)
{
    return has_unit(c, unit) && c->max - c->min >= width;
}

static bool is_wide_speed(const kb_coordinate *c)
{
    return is_wide(c, "m/s", wide_speeds) || is_wide(c, "rad/s", wide_speeds);
}

/* Unless that keeps half of the range, which is then no waste. */
static void narrow(kb_space *space, size_t i, double min, double max)
{
    const kb_coordinate *c = &space->coordinates[i];
    min = fmax(min, c->min);
    max = fmin(max, c->max);
    if (min < max && max - min < (c->max - c->min) / 2)
        kb_space_narrow(space, i, min, max);
}

/* Sets the range that the start and the goals span, and tells whether a goal names it. */
static bool span_task(const kb_problem *problem, size_t i, double *min, double *max)
{
    bool named = false;
    *min = *max = problem->start[i];
    for (size_t target = 0; target < kb_target_count(problem); target++) {
        const kb_goal *goal = kb_target_at(problem, target);
        if (goal->metric.weights[i] > 0) {
            named = true;
            *min = fmin(*min, goal->state[i]);
            *max = fmax(*max, goal->state[i]);
        }
    }
    return named;
}

/* How far a robot that stays in place may have to slide, to get round the obstacles. */
static double reach_of_obstacles(const kb_problem *problem)
{
    double reach = 0;
    const kb_world *world = problem->position_size == 0 ? problem->world : NULL;
    for (size_t i = 0; world && i < world->obstacle_count; i++) {
        const kb_obstacle *o = &world->obstacles[i];
        double size[3], middle[3];
        kb_obstacle_bounds(o, middle, size);
        for (size_t axis = 0; axis < 2; axis++)
            size[axis] *= 2;
        if (kb_obstacle_is_basic(o))
            kb_obstacle_size(o, world->dimensions, size);
        for (size_t axis = 0; axis < 2; axis++)
            reach = fmax(reach, fabs(middle[axis]) + fmax(size[0], size[1]) / 2);
    }
    return reach;
}

static void narrow_position(const kb_problem *problem, const kb_extent *visited, kb_space *states,
                            size_t i)
{
    const bool turns = is_wide(&states->coordinates[i], "rad", wide_positions);
    if (i < problem->position_size ||
        !(turns || is_wide(&states->coordinates[i], "m", wide_positions)))
        return;
    double min, max;
    const bool named = span_task(problem, i, &min, &max);
    /* Half a turn each way holds every pose. But a joint that no goal holds back may spin on. */
    const double room =
        turns ? KB_PI : fmax(fmax(max - min, min_room), 1.5 * reach_of_obstacles(problem));
    min -= room;
    max += room;
    if (visited && !(turns && named)) {
        min = fmin(min, visited->min[i]);
        max = fmax(max, visited->max[i]);
    }
    narrow(states, i, min, max);
}

/* For a length, the speed of a fall through half of the longest that is sampled. */
static double usual_speed(const kb_problem *problem, const kb_coordinate *speed)
{
    if (has_unit(speed, "rad/s"))
        return usual_spin;
    kb_space states = problem->states;
    double longest = 0;
    for (size_t i = 0; i < states.size; i++) {
        narrow_position(problem, NULL, &states, i);
        if (has_unit(&states.coordinates[i], "m"))
            longest = fmax(longest, kb_sample_width(&states.coordinates[i]));
    }
    return longest > 0 ? sqrt(gravity * longest) : INFINITY;
}

/* Half as much again as the start and the goals have. */
static double needed_speed(const kb_problem *problem, size_t i)
{
    double min, max;
    span_task(problem, i, &min, &max);
    return 1.5 * fmax(-min, max);
}

void kb_narrow_controls(kb_problem *problem)
{
    const kb_space *states = &problem->states;
    for (size_t i = 0; i < problem->controls.size; i++) {
        const kb_coordinate *c = &problem->controls.coordinates[i];
        const bool turns = has_unit(c, "rad/s");
        /* A small wheel does turn that fast. */
        if (c->narrowed || !is_wide_speed(c) || (turns && problem->mobility.follows_ground))
            continue;
        double max_speed = usual_speed(problem, c);
        /* Without inertia it moves at once, so the longest edge need cover only a part of that. */
        if (problem->robot->model->kinematic && problem->position_size == 0)
            max_speed /= 4;
        for (size_t k = 0; k < states->size; k++) {
            if (has_unit(&states->coordinates[k], c->unit))
                max_speed = fmax(max_speed, needed_speed(problem, k));
        }
        narrow(&problem->controls, i, -max_speed, max_speed);
    }
}

void kb_narrow_states(kb_problem *problem, const kb_extent *visited)
{
    kb_space *states = &problem->states;
    for (size_t i = 0; i < states->size; i++) {
        const kb_coordinate *c = &states->coordinates[i];
        if (problem->metric.weights[i] == 0 && !problem->metric.rule)
            continue;
        narrow_position(problem, visited, states, i);
        if (!is_wide_speed(c))
            continue;
        const double max_speed = fmax(fmax(usual_speed(problem, c), needed_speed(problem, i)),
                                      fmax(-visited->min[i], visited->max[i]));
        narrow(states, i, -max_speed, max_speed);
    }
    if (problem->time_at)
        kb_scale_time(problem);
    if (problem->via_count > 0)
        kb_scale_via(problem);
}
