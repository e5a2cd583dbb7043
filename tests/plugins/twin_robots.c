/* Built-in robots again, through the public interface and with the same order of operations. */
#include <kinobench/robot.h>

static kb_status describe_car(const kb_builder *robot, double *p, kb_error *error)
{
    (void)p, (void)error;
    robot->position(robot, 2);
    robot->angle(robot, "theta", 0.5);
    robot->state(robot, "v", "m/s", -1, 2, 0.25);
    robot->state(robot, "phi", "rad", -0.6, 0.6, 0.25);
    robot->control(robot, "a", "m/s^2", -1, 1);
    robot->control(robot, "steer_rate", "rad/s", -1, 1);
    robot->box(robot, 1.4, 0.7);
    return KB_OK;
}

static void move_car(const double *p, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    (void)p;
    const kb_lane forward = x[3] * kb_cos(x[4]);
    rate[0] = forward * kb_cos(x[2]);
    rate[1] = forward * kb_sin(x[2]);
    rate[2] = x[3] * kb_sin(x[4]);
    rate[3] = u[0];
    rate[4] = u[1];
}

enum { GRAVITY, FROM_WEIGHT };

static const kb_parameter_def pendulum_parameters[] = {{"gravity", KB_REAL, 9.81, 0, 100}, {0}};

static kb_status describe_pendulum(const kb_builder *robot, double *p, kb_error *error)
{
    if (p[GRAVITY] == 13)
        return kb_plugin_fail(error, KB_BAD_INPUT, "that gravity is unlucky");
    p[FROM_WEIGHT] = 1.5 * p[GRAVITY];
    robot->angle(robot, "theta", 1);
    robot->state(robot, "omega", "rad/s", -7, 7, 1);
    robot->control(robot, "torque", "N m", -1, 1);
    robot->box(robot, 1, 0.1);
    return KB_OK;
}

static void move_pendulum(const double *p, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    rate[0] = x[1];
    rate[1] = 3 * u[0] - p[FROM_WEIGHT] * kb_cos(x[0]);
}

static void place_pendulum(const double *p, const kb_lane *x, size_t part, kb_lane pose[4])
{
    (void)p, (void)part;
    pose[0] = 0.5 * kb_cos(x[0]);
    pose[1] = 0.5 * kb_sin(x[0]);
    pose[3] = x[0];
}

/* No twin: a ball that is given its velocity and its rate of yaw. */
static kb_status describe_ball(const kb_builder *robot, double *p, kb_error *error)
{
    static const char *const controls[] = {"vx", "vy", "vz", "yaw_rate"};
    (void)p, (void)error;
    robot->position(robot, 3);
    robot->attitude(robot, 1);
    for (size_t i = 0; i < 4; i++)
        robot->control(robot, controls[i], "", -20, 20);
    robot->ball(robot, 0.05);
    return KB_OK;
}

static void move_ball(const double *p, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    (void)p;
    for (size_t i = 0; i < 3; i++)
        rate[i] = u[i];
    rate[3] = -0.5 * x[6] * u[3];
    rate[4] = 0.5 * x[5] * u[3];
    rate[5] = -0.5 * x[4] * u[3];
    rate[6] = 0.5 * x[3] * u[3];
}

static const kb_robot_def car = {"twin-car", .describe = describe_car, .derivative = move_car};
static const kb_robot_def ball = {"ball", .describe = describe_ball, .derivative = move_ball};
static const kb_robot_def pendulum = {"twin-pendulum",
                                      .parameters = pendulum_parameters,
                                      .describe = describe_pendulum,
                                      .derivative = move_pendulum,
                                      .place = place_pendulum,
                                      .time_step = 0.002,
                                      .min_steps = 20,
                                      .max_steps = 200};

KB_ROBOTS(&car, &pendulum, &ball);
