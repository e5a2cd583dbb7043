/* A point on a line, driven by its acceleration. In a world it moves along y = 0. */
#include "models/model.h"

enum { X, V, STATE_SIZE };

typedef struct double_integrator {
    double max_acceleration, max_position, max_speed;
} double_integrator;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(double_integrator, max_acceleration), KB_POSITIVE, 1, 0, 1e6,
     .help = "limit on a, in m/s^2"},
    {KB_PARAMETER(double_integrator, max_position), KB_POSITIVE, 10, 0, 1e6,
     .help = "limit on x, in m"},
    {KB_PARAMETER(double_integrator, max_speed), KB_POSITIVE, 10, 0, 1e6,
     .help = "limit on v, in m/s"},
    {0},
};

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    double_integrator *p = KB_BIND_ROBOT(double_integrator, robot);
    kb_space_add(&robot->states, "x", "m", -p->max_position, p->max_position, 1);
    kb_space_add(&robot->states, "v", "m/s", -p->max_speed, p->max_speed, 1);
    kb_space_add(&robot->controls, "a", "m/s^2", -p->max_acceleration, p->max_acceleration, 1);
    robot->shape.part_count = 1;
    robot->mobility.rate_coordinates[X] = V;
    robot->mobility.top_rates[V] = p->max_acceleration;
    return KB_OK;
}

static void derivative(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    (void)constants;
    rate[X] = x[V];
    rate[V] = u[0];
}

static void place(const void *constants, const kb_lane *x, kb_pose *poses)
{
    (void)constants;
    poses[0] = (kb_pose){.x = x[X], .cos = kb_splat(1)};
}

static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    (void)constants;
    return seconds * kb_max(kb_abs(before[V]), kb_abs(after[V]));
}

static void overshoot(const kb_robot *robot, double seconds, double *excursions)
{
    const double_integrator *p = kb_constants_of(robot);
    excursions[X] = kb_max_bulge(p->max_acceleration, 0, seconds);
    excursions[V] = 0;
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
