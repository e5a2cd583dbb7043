/* A uniform rod on a driven pivot at the origin. At theta = 0 it points along x; y is up. */
#include "models/model.h"

enum { THETA, OMEGA, STATE_SIZE };

enum { MASS, LENGTH, WIDTH, GRAVITY, DAMPING, MAX_TORQUE, MAX_SPEED };

static const kb_parameter parameters[] = {
    {"mass", KB_POSITIVE, 1, 0, 1e6, .help = "of the rod, in kg"},
    {"length", KB_POSITIVE, 1, 0, 1e3, .help = "of the rod, in m"},
    {"width", KB_POSITIVE, 0.1, 0, 1e3, .help = "of the rod, for collision, in m"},
    {"gravity", KB_REAL, 9.81, 0, 1e3, .help = "in m/s^2"},
    {"damping", KB_REAL, 0, 0, 1e6, .help = "at the pivot, in N m s/rad"},
    {"max_torque", KB_POSITIVE, 1, 0, 1e6, .help = "limit on torque, in N m"},
    {"max_speed", KB_POSITIVE, 7, 0, 1e6, .help = "limit on omega, in rad/s"},
    {0},
};

/* Constants. The first three are angular accelerations. */
enum { PER_TORQUE, FROM_WEIGHT, PER_SPEED, HALF_LENGTH, REACH, MAX_ACCELERATION };

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const double *p = robot->parameters;
    kb_space_add_angle(&robot->states, "theta", 1);
    kb_space_add(&robot->states, "omega", "rad/s", -p[MAX_SPEED], p[MAX_SPEED], 1);
    kb_space_add(&robot->controls, "torque", "N m", -p[MAX_TORQUE], p[MAX_TORQUE], 1);
    robot->shape = (kb_shape){1, {{.half_length = p[LENGTH] / 2, .half_width = p[WIDTH] / 2}}};

    double *c = robot->constants;
    c[PER_TORQUE] = 3 / (p[MASS] * p[LENGTH] * p[LENGTH]);
    c[FROM_WEIGHT] = 1.5 * p[GRAVITY] / p[LENGTH];
    c[PER_SPEED] = c[PER_TORQUE] * p[DAMPING];
    c[HALF_LENGTH] = p[LENGTH] / 2;
    c[REACH] = p[LENGTH] + p[WIDTH] / 2;
    c[MAX_ACCELERATION] = c[PER_TORQUE] * p[MAX_TORQUE] + c[FROM_WEIGHT]; /* damping only slows */
    robot->mobility.rate_coordinates[THETA] = OMEGA;
    robot->mobility.top_rates[OMEGA] = c[MAX_ACCELERATION] + c[PER_SPEED] * p[MAX_SPEED];
    return KB_OK;
}

static void derivative(const double *c, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    rate[THETA] = x[OMEGA];
    rate[OMEGA] =
        (c[PER_TORQUE] * u[0] - c[PER_SPEED] * x[OMEGA]) - c[FROM_WEIGHT] * kb_cos(x[THETA]);
}

static void normalize(kb_lane *x)
{
    x[THETA] = kb_wrap(x[THETA]);
}

static void place(const double *c, const kb_lane *x, kb_pose *poses)
{
    const kb_lane cos = kb_cos(x[THETA]), sin = kb_sin(x[THETA]);
    poses[0] =
        (kb_pose){.x = c[HALF_LENGTH] * cos, .y = c[HALF_LENGTH] * sin, .cos = cos, .sin = sin};
}

static kb_lane travel(const double *c, const kb_lane *before, const kb_lane *after, kb_lane seconds)
{
    (void)after;
    return c[REACH] * seconds * (kb_abs(before[OMEGA]) + 0.5 * c[MAX_ACCELERATION] * seconds);
}

static void overshoot(const kb_robot *robot, double seconds, double *most)
{
    const double *c = robot->constants;
    const double speed = robot->parameters[MAX_SPEED] + c[MAX_ACCELERATION] * seconds;
    const double acceleration = c[MAX_ACCELERATION] + c[PER_SPEED] * speed;
    most[OMEGA] = kb_most_bulge(c[FROM_WEIGHT] * speed + c[PER_SPEED] * acceleration,
                                speed + c[PER_SPEED], seconds);
}

static void assemble(const kb_robot *robot, kb_mechanism *m)
{
    const double *p = robot->parameters, moment = p[MASS] * p[LENGTH] * p[LENGTH] / 12;
    m->gravity.y = -p[GRAVITY];
    kb_mechanism_add_link(m, (kb_link){.joint = KB_WELD});
    const size_t rod = kb_mechanism_add_link(m, (kb_link){.joint = KB_HINGE,
                                                          .axis = {0, 0, 1},
                                                          .damping = p[DAMPING],
                                                          .mass = p[MASS],
                                                          .center = {p[LENGTH] / 2, 0, 0},
                                                          .inertia = {moment, moment, moment}});
    kb_mechanism_add_readout(m, KB_JOINT_POSITION, rod);
    kb_mechanism_add_readout(m, KB_JOINT_SPEED, rod);
    kb_mechanism_add_actuator(m, (kb_actuator){KB_EFFORT, .link = rod});
}

KB_MODEL(pendulum) = {
    .name = "pendulum",
    .summary = "a rod on a driven pivot, too weak to lift it directly",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 1,
    .world_dimensions = 2,
    .path_size = 1,
    .time_step = 0.002,
    .min_steps = 20,
    .max_steps = 200,
    .describe = describe,
    .derivative = derivative,
    .normalize = normalize,
    .place = place,
    .travel = travel,
    .overshoot = overshoot,
    .assemble = assemble,
};
