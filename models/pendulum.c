/* A uniform rod on a driven pivot at the origin. At theta = 0 it points along x; y is up. */
#include "models/model.h"

enum { THETA, OMEGA, STATE_SIZE };

typedef struct pendulum {
    double mass, length, width, gravity, damping, max_torque, max_speed;

    /* Derived. */
    double per_torque, from_weight, per_speed; /* angular accelerations */
    double half_length, reach, max_acceleration;
} pendulum;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(pendulum, mass), KB_POSITIVE, 1, 0, 1e6, .help = "of the rod, in kg"},
    {KB_PARAMETER(pendulum, length), KB_POSITIVE, 1, 0, 1e3, .help = "of the rod, in m"},
    {KB_PARAMETER(pendulum, width), KB_POSITIVE, 0.1, 0, 1e3,
     .help = "of the rod, for collision, in m"},
    {KB_PARAMETER(pendulum, gravity), KB_REAL, 9.81, 0, 1e3, .help = "in m/s^2"},
    {KB_PARAMETER(pendulum, damping), KB_REAL, 0, 0, 1e6, .help = "at the pivot, in N m s/rad"},
    {KB_PARAMETER(pendulum, max_torque), KB_POSITIVE, 1, 0, 1e6, .help = "limit on torque, in N m"},
    {KB_PARAMETER(pendulum, max_speed), KB_POSITIVE, 7, 0, 1e6, .help = "limit on omega, in rad/s"},
    {0},
};

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    pendulum *p = KB_BIND_ROBOT(pendulum, robot);
    kb_space_add_angle(&robot->states, "theta", 1);
    kb_space_add(&robot->states, "omega", "rad/s", -p->max_speed, p->max_speed, 1);
    kb_space_add(&robot->controls, "torque", "N m", -p->max_torque, p->max_torque, 1);
    robot->shape = (kb_shape){1, {{.half_length = p->length / 2, .half_width = p->width / 2}}};

    p->per_torque = 3 / (p->mass * p->length * p->length);
    p->from_weight = 1.5 * p->gravity / p->length;
    p->per_speed = p->per_torque * p->damping;
    p->half_length = p->length / 2;
    p->reach = p->length + p->width / 2;
    p->max_acceleration = p->per_torque * p->max_torque + p->from_weight; /* damping only slows */
    robot->mobility.rate_coordinates[THETA] = OMEGA;
    robot->mobility.top_rates[OMEGA] = p->max_acceleration + p->per_speed * p->max_speed;
    return KB_OK;
}

static void derivative(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    const pendulum *p = constants;
    rate[THETA] = x[OMEGA];
    rate[OMEGA] =
        (p->per_torque * u[0] - p->per_speed * x[OMEGA]) - p->from_weight * kb_cos(x[THETA]);
}

static void normalize(kb_lane *x)
{
    x[THETA] = kb_wrap(x[THETA]);
}

static void place(const void *constants, const kb_lane *x, kb_pose *poses)
{
    const pendulum *p = constants;
    const kb_lane cos = kb_cos(x[THETA]), sin = kb_sin(x[THETA]);
    poses[0] =
        (kb_pose){.x = p->half_length * cos, .y = p->half_length * sin, .cos = cos, .sin = sin};
}

static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    (void)after;
    const pendulum *p = constants;
    return p->reach * seconds * (kb_abs(before[OMEGA]) + 0.5 * p->max_acceleration * seconds);
}

static void overshoot(const kb_robot *robot, double seconds, double *excursions)
{
    const pendulum *p = kb_constants_of(robot);
    const double speed = p->max_speed + p->max_acceleration * seconds;
    const double acceleration = p->max_acceleration + p->per_speed * speed;
    excursions[OMEGA] = kb_max_bulge(p->from_weight * speed + p->per_speed * acceleration,
                                     speed + p->per_speed, seconds);
}

static void assemble(const kb_robot *robot, kb_mechanism *m)
{
    const pendulum *p = kb_constants_of(robot);
    const double moment = p->mass * p->length * p->length / 12;
    m->gravity.y = -p->gravity;
    kb_mechanism_add_link(m, (kb_link){.joint = KB_WELD});
    const size_t rod = kb_mechanism_add_link(m, (kb_link){.joint = KB_HINGE,
                                                          .axis = {0, 0, 1},
                                                          .damping = p->damping,
                                                          .mass = p->mass,
                                                          .center = {p->length / 2, 0, 0},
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
