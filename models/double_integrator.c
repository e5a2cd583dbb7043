/* A point on a line, driven by its acceleration. In a world it moves along y = 0. */
#include "models/model.h"

enum { X, V, STATE_SIZE };

enum { MAX_ACCELERATION, MAX_POSITION, MAX_SPEED };

static const kb_parameter parameters[] = {
    {"max_acceleration", KB_POSITIVE, 1, 0, 1e6, .help = "limit on a, in m/s^2"},
    {"max_position", KB_POSITIVE, 10, 0, 1e6, .help = "limit on x, in m"},
    {"max_speed", KB_POSITIVE, 10, 0, 1e6, .help = "limit on v, in m/s"},
    {0},
};

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const double *p = robot->parameters;
    kb_space_add(&robot->states, "x", "m", -p[MAX_POSITION], p[MAX_POSITION], 1);
    kb_space_add(&robot->states, "v", "m/s", -p[MAX_SPEED], p[MAX_SPEED], 1);
    kb_space_add(&robot->controls, "a", "m/s^2", -p[MAX_ACCELERATION], p[MAX_ACCELERATION], 1);
    robot->shape.part_count = 1;
    robot->mobility.rate_coordinates[X] = V;
    robot->mobility.top_rates[V] = p[MAX_ACCELERATION];
    return KB_OK;
}

static void derivative(const double *c, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    (void)c;
    rate[X] = x[V];
    rate[V] = u[0];
}

static void place(const double *c, const kb_lane *x, kb_pose *poses)
{
    (void)c;
    poses[0] = (kb_pose){.x = x[X], .cos = kb_splat(1)};
}

static kb_lane travel(const double *c, const kb_lane *before, const kb_lane *after, kb_lane seconds)
{
    (void)c;
    return seconds * kb_max(kb_abs(before[V]), kb_abs(after[V]));
}

static void overshoot(const kb_robot *robot, double seconds, double *most)
{
    most[X] = kb_most_bulge(robot->parameters[MAX_ACCELERATION], 0, seconds);
    most[V] = 0;
}

KB_MODEL(double_integrator) = {
    .name = "double-integrator",
    .summary = "a point on a line, driven by its acceleration",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 1,
    .world_dimensions = 2,
    .path_size = 1,
    .time_step = 0.02,
    .min_steps = 5,
    .max_steps = 100,
    .describe = describe,
    .derivative = derivative,
    .place = place,
    .travel = travel,
    .overshoot = overshoot,
};
