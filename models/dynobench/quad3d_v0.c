/* Dynobench's two quadrotors; z is up. The Crazyflie has four rotors in an X, and a control of 1 on
 * all hovers. OMPL.app's takes a thrust and three torques. Their step is Euler's, but that the
 * attitude turns exactly at the old rate. */
#include "core/base/elementary.h"
#include "models/appearance.h"
#include "models/maneuvers.h"
#include "models/quadrotor.h"

// clang-format off
#define BODY_PARAMETERS(x, y, z)                                                                   \
    {KB_PARAMETER(quadrotor, inertia_x), KB_POSITIVE, x, 0, 1e6,                                   \
     .help = "about the body's x, in kg m^2"},                                                     \
    {KB_PARAMETER(quadrotor, inertia_y), KB_POSITIVE, y, 0, 1e6,                                   \
     .help = "about the body's y, in kg m^2"},                                                     \
    {KB_PARAMETER(quadrotor, inertia_z), KB_POSITIVE, z, 0, 1e6,                                   \
     .help = "about the body's z, in kg m^2"}

#define FLIGHT_PARAMETERS(thrust, thrust_help)                                                     \
    {KB_PARAMETER(quadrotor, radius), KB_REAL, 0.25, 0, 1e3,                                       \
     .help = "of the ball for collision, in m"},                                                   \
    {KB_PARAMETER(quadrotor, gravity), KB_POSITIVE, 9.81, 0, 1e3, .help = "in m/s^2"},             \
    {KB_PARAMETER(quadrotor, max_thrust), KB_POSITIVE, thrust, 0, 1e6, .help = (thrust_help)},     \
    {KB_PARAMETER(quadrotor, max_speed), KB_POSITIVE, 4, 0, 1e6,                                   \
     .help = "limit on vx, vy and vz, in m/s"},                                                    \
    {KB_PARAMETER(quadrotor, max_spin), KB_POSITIVE, 8, 0, 1e6,                                    \
     .help = "limit on wx, wy and wz, in rad/s"}
// clang-format on

static const kb_parameter parameters[] = {
    {KB_PARAMETER(quadrotor, mass), KB_POSITIVE, 0.034, 0, 1e6, .help = "in kg"},
    {KB_PARAMETER(quadrotor, arm), KB_POSITIVE, 0.046, 0, 1e3,
     .help = "from the centre to each rotor, in m"},
    BODY_PARAMETERS(16.571710e-6, 16.655602e-6, 29.261652e-6),
    {KB_PARAMETER(quadrotor, torque_ratio), KB_POSITIVE, 0.006, 0, 1e3,
     .help = "a rotor's drag over its thrust, in m"},
    FLIGHT_PARAMETERS(1.3, "limit on u1 to u4; 1 hovers"),
    {0},
};

static bool takes_torques(const quadrotor *p)
{
    return p->unit_torque > 0;
}

/* Which way each rotor turns the body about each axis. */
static const double senses[3][4] = {{-1, -1, 1, 1}, {-1, 1, 1, -1}, {-1, 1, -1, 1}};

/* The angular acceleration that the pilot asks for. Weak torques limit it, and the spin too, which
 * they must be able to stop within the angle. */
static double turning_about(const quadrotor *p, size_t axis, double angle, double spin,
                            double seconds)
{
    if (!takes_torques(p))
        return kb_turning_for(angle, spin, p->max_spin, seconds);
    const double limit = p->max_torque * p->lever[axis];
    const double max_spin = fmin(p->max_spin, sqrt(limit * fabs(angle)));
    return fmin(fmax(kb_turning_for(angle, spin, max_spin, seconds), -limit), limit);
}

/* Tilts the shortest way, and keeps the heading. Turning comes first: the mean thrust leaves room
 * for the differences. */
static void pilot(const kb_robot *robot, const double *x, const double velocity[3], double seconds,
                  double *u)
{
    const quadrotor *p = kb_constants_of(robot);
    const kb_vector wanted = kb_times(1 / (KB_PILOT_LAG * seconds),
                                      kb_minus(kb_vector_of(velocity), kb_vector_of(x + VX)));
    const kb_thrust thrust =
        kb_thrust_for(wanted, p->gravity, p->max_thrust * p->gravity, kb_rotation_of(x + QW));
    const kb_vector f = thrust.aim;
    const double aside = sqrt(f.x * f.x + f.y * f.y), tilt = kb_atan2(aside, f.z);
    const double angles[3] = {aside > 0 ? -tilt * f.y / aside : tilt,
                              aside > 0 ? tilt * f.x / aside : 0, 0};

    double halfway[3], lowest = 0, highest = 0;
    memset(u, 0, 4 * sizeof *u);
    for (size_t i = 0; i < 3; i++) {
        const double turning = turning_about(p, i, angles[i], x[WX + i], seconds);
        const double gyro = p->gyro[i] * x[WX + (i + 1) % 3] * x[WX + (i + 2) % 3];
        halfway[i] = kb_mean_turn(x[WX + i], turning, seconds);
        if (takes_torques(p)) {
            u[1 + i] = (turning - gyro) / p->lever[i];
            continue;
        }
        for (size_t k = 0; k < 4; k++)
            u[k] += senses[i][k] * (turning - gyro) / (4 * p->lever[i]);
    }
    const kb_vector up = {halfway[1], -halfway[0], 1};
    const double along = kb_dot(thrust.need, up) / kb_norm(up) / p->gravity;
    if (takes_torques(p)) {
        u[0] = along;
        return;
    }
    for (size_t k = 0; k < 4; k++) {
        lowest = fmin(lowest, u[k]);
        highest = fmax(highest, u[k]);
    }
    for (size_t k = 0; k < 4; k++)
        u[k] += fmin(fmax(along, -lowest), p->max_thrust - highest);
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    static const char *const controls[] = {"u1", "u2", "u3", "u4"};
    quadrotor *p = KB_BIND_ROBOT(quadrotor, robot);
    /* Dynobench weighs half the angle between two attitudes by 0.5. */
    const quadrotor_weights weights = {.attitude = 0.25, .speed = 0.1, .spin = 0.05};
    p->max_acceleration = p->max_thrust * p->gravity;
    if (takes_torques(p))
        describe_body(robot, p, weights, p->unit_torque, p->unit_torque);
    else
        describe_body(robot, p, weights, p->arm / sqrt(2) * p->mass * p->gravity / 4,
                      p->torque_ratio * p->mass * p->gravity / 4);
    for (size_t i = 0; i < 4; i++) {
        if (i > 0 && takes_torques(p))
            kb_space_add(&robot->controls, controls[i], "", -p->max_torque, p->max_torque, 1);
        else
            kb_space_add(&robot->controls, controls[i], "", 0, p->max_thrust, 1);
    }
    robot->mobility.drifts[VZ] = -p->gravity;
    robot->mobility.pilot = pilot;
    return KB_OK;
}

static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    const quadrotor *p = kb_constants_of(robot);
    return kb_list_velocities(3, p->max_speed, set);
}

/* The attitude times the rotation of one step at the body's rates. */
static void turn(const kb_lane *x, kb_lane seconds, kb_lane *next)
{
    const kb_lane spin =
        kb_max(kb_sqrt(x[WX] * x[WX] + x[WY] * x[WY] + x[WZ] * x[WZ]), kb_splat(1e-100));
    const kb_lane cos = kb_cos(0.5 * seconds * spin);
    kb_lane change[4];
    attitude_times_spin(x, kb_sin(0.5 * seconds * spin) / spin, change);
    _Pragma("GCC unroll 4") for (size_t i = 0; i < 4; i++)
    {
        next[QW + i] = cos * x[QW + i] + change[i];
    }
}

static void step(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    const quadrotor *p = constants;
    kb_lane lift = u[0] * p->gravity, torque[3] = {u[1], u[2], u[3]}, acceleration[3];
    if (!takes_torques(p)) {
        lift = ((u[0] + u[1]) + (u[2] + u[3])) * (p->gravity / 4);
        torque[0] = (u[2] + u[3]) - (u[0] + u[1]);
        torque[1] = (u[1] + u[2]) - (u[0] + u[3]);
        torque[2] = (u[1] + u[3]) - (u[0] + u[2]);
    }
    accelerate(p, x, lift, acceleration);
    _Pragma("GCC unroll 3") for (size_t i = 0; i < 3; i++)
    {
        next[X + i] = x[X + i] + seconds * x[VX + i];
        next[VX + i] = x[VX + i] + seconds * acceleration[i];
        next[WX + i] = x[WX + i] + seconds * spin_rate(p, x, i, torque[i]);
    }
    turn(x, seconds, next);
}

static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    (void)constants;
    (void)after;
    return seconds * speed_of(before);
}

#define QUADROTOR                                                                                  \
    .state_size = STATE_SIZE, .control_size = 4, .world_dimensions = 3, .position_size = 3,        \
    .path_size = 3, .time_step = 0.01, .min_steps = 2, .max_steps = 10, .describe = describe,      \
    .list_maneuvers = list_maneuvers, .step = step, .normalize = normalize,                        \
    .place = kb_place_ball, .travel = travel, .appearance = &kb_cross_quadrotor_appearance

KB_MODEL(quad3d_v0) = {
    .name = "quad3d_v0",
    .summary = "Dynobench's Crazyflie, driven by the thrusts of four rotors",
    .parameters = parameters,
    QUADROTOR,
};

#if KB_LANES == 1
static const kb_parameter torque_parameters[] = {
    BODY_PARAMETERS(1, 1, 1),
    FLIGHT_PARAMETERS(1.5, "limit on u1; 1 hovers"),
    {KB_PARAMETER(quadrotor, unit_torque), KB_POSITIVE, 20, 0, 1e6,
     .help = "for a control of 1, in N m"},
    {KB_PARAMETER(quadrotor, max_torque), KB_POSITIVE, 2, 0, 1e6, .help = "limit on u2 to u4"},
    {0},
};

KB_MODEL(quad3d_omplapp) = {
    .name = "quad3d_omplapp",
    .summary = "Dynobench's quadrotor from OMPL.app, driven by a thrust and three torques",
    .parameters = torque_parameters,
    QUADROTOR,
};
#endif
