/* A robot in a plugin: a boat with a propeller and a rudder, on a river that flows along x. */
#include <kinobench/robot.h>

enum { X, Y, HEADING, SPEED };
enum { THRUST, RUDDER };
enum { CURRENT, DRAG };

static const kb_parameter_def parameters[] = {
    {"current", KB_REAL, 0.3, -1, 1, .help = "of the river, in m/s"},
    {"drag", KB_POSITIVE, 0.25, 0, 10, .help = "deceleration at 1 m/s, in m/s^2"},
    {0},
};

static kb_status describe(const kb_builder *robot, double *p, kb_error *error)
{
    (void)error;
    robot->position(robot, 2);
    robot->angle(robot, "heading", 0.5);
    robot->state(robot, "speed", "m/s", -0.5, 2, 0.5);
    robot->control(robot, "thrust", "m/s^2", -0.5, 1);
    robot->control(robot, "rudder", "1/m", -0.8, 0.8);
    robot->box(robot, 1.2, 0.5);
    robot->top_speed(robot, 2 + fabs(p[CURRENT]));
    return KB_OK;
}

static void derivative(const double *p, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    rate[X] = x[SPEED] * kb_cos(x[HEADING]) + p[CURRENT];
    rate[Y] = x[SPEED] * kb_sin(x[HEADING]);
    rate[HEADING] = x[SPEED] * u[RUDDER];
    rate[SPEED] = u[THRUST] - p[DRAG] * x[SPEED] * kb_abs(x[SPEED]);
}

static const kb_robot_def boat = {
    .name = "boat",
    .summary = "a boat with a propeller and a rudder, on a river",
    .parameters = parameters,
    .describe = describe,
    .derivative = derivative,
    .time_step = 0.05,
    .min_steps = 5,
    .max_steps = 40,
};

KB_ROBOTS(&boat);
