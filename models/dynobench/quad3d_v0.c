/* Dynobench's Crazyflie: four rotors in an X; z is up. A control of 1 on all hovers. Its step is
 * Euler's, but that the attitude turns exactly at the old rate. */
#include "core/base/elementary.h"
#include "models/maneuvers.h"

enum { X, Y, Z, QW, QX, QY, QZ, VX, VY, VZ, WX, WY, WZ, STATE_SIZE };

enum {
    MASS,
    ARM,
    INERTIA_X,
    INERTIA_Y,
    INERTIA_Z,
    TORQUE_RATIO,
    RADIUS,
    GRAVITY,
    MAX_THRUST,
    MAX_SPEED,
    MAX_SPIN
};

static const kb_parameter parameters[] = {
    {"mass", KB_POSITIVE, 0.034, 0, 1e6, .help = "in kg"},
    {"arm", KB_POSITIVE, 0.046, 0, 1e3, .help = "from the centre to each rotor, in m"},
    {"inertia_x", KB_POSITIVE, 16.571710e-6, 0, 1e6, .help = "about the body's x, in kg m^2"},
    {"inertia_y", KB_POSITIVE, 16.655602e-6, 0, 1e6, .help = "about the body's y, in kg m^2"},
    {"inertia_z", KB_POSITIVE, 29.261652e-6, 0, 1e6, .help = "about the body's z, in kg m^2"},
    {"torque_ratio", KB_POSITIVE, 0.006, 0, 1e3, .help = "a rotor's drag over its thrust, in m"},
    {"radius", KB_REAL, 0.25, 0, 1e3, .help = "of the ball for collision, in m"},
    {"gravity", KB_POSITIVE, 9.81, 0, 1e3, .help = "in m/s^2"},
    {"max_thrust", KB_POSITIVE, 1.3, 0, 1e6, .help = "limit on u1 to u4; 1 hovers"},
    {"max_speed", KB_POSITIVE, 4, 0, 1e6, .help = "limit on vx, vy and vz, in m/s"},
    {"max_spin", KB_POSITIVE, 8, 0, 1e6, .help = "limit on wx, wy and wz, in rad/s"},
    {0},
};

/* Constants. LEVER and GYRO are three each: the angular acceleration about an axis for a control of
 * 1 on one rotor, and for the product of the other two rates. */
enum { FALL, LEVER, GYRO = LEVER + 3 };

/* Which way each rotor turns the body about each axis. */
static const double senses[3][4] = {{-1, -1, 1, 1}, {-1, 1, 1, -1}, {-1, 1, -1, 1}};

/* Tilts the shortest way, and keeps the heading. Turning comes first: the mean thrust leaves room
 * for the differences. */
static void pilot(const kb_robot *robot, const double *x, const double velocity[3], double seconds,
                  double *u)
{
    const double *p = robot->parameters, *c = robot->constants;
    const kb_vector wanted = kb_times(1 / (KB_PILOT_LAG * seconds),
                                      kb_minus(kb_vector_of(velocity), kb_vector_of(x + VX)));
    const kb_thrust thrust =
        kb_thrust_for(wanted, p[GRAVITY], p[MAX_THRUST] * p[GRAVITY], kb_rotation_of(x + QW));
    const kb_vector f = thrust.aim;
    const double aside = sqrt(f.x * f.x + f.y * f.y), tilt = kb_atan2(aside, f.z);
    const double angles[3] = {aside > 0 ? -tilt * f.y / aside : tilt,
                              aside > 0 ? tilt * f.x / aside : 0, 0};

    double halfway[3], lowest = 0, highest = 0;
    memset(u, 0, 4 * sizeof *u);
    for (size_t i = 0; i < 3; i++) {
        const double turning = kb_turning_for(angles[i], x[WX + i], p[MAX_SPIN], seconds);
        const double gyro = c[GYRO + i] * x[WX + (i + 1) % 3] * x[WX + (i + 2) % 3];
        halfway[i] = kb_mean_turn(x[WX + i], turning, seconds);
        for (size_t k = 0; k < 4; k++)
            u[k] += senses[i][k] * (turning - gyro) / (4 * c[LEVER + i]);
    }
    for (size_t k = 0; k < 4; k++) {
        lowest = fmin(lowest, u[k]);
        highest = fmax(highest, u[k]);
    }
    const kb_vector up = {halfway[1], -halfway[0], 1};
    const double along = kb_dot(thrust.need, up) / kb_norm(up) / p[GRAVITY];
    for (size_t k = 0; k < 4; k++)
        u[k] += fmin(fmax(along, -lowest), p[MAX_THRUST] - highest);
}

/* Dynobench weighs half the angle between two attitudes by 0.5. */
static void describe_spaces(kb_robot *robot)
{
    static const char *const names[] = {"x", "y", "z", "vx", "vy", "vz", "wx", "wy", "wz"};
    static const char *const rotors[] = {"u1", "u2", "u3", "u4"};
    const double *p = robot->parameters;
    for (size_t i = 0; i < 3; i++)
        kb_space_add(&robot->states, names[i], "m", -INFINITY, INFINITY, 1);
    kb_space_add_attitude(&robot->states, 0.25);
    for (size_t i = 3; i < 6; i++)
        kb_space_add(&robot->states, names[i], "m/s", -p[MAX_SPEED], p[MAX_SPEED], 0.1);
    for (size_t i = 6; i < 9; i++)
        kb_space_add(&robot->states, names[i], "rad/s", -p[MAX_SPIN], p[MAX_SPIN], 0.05);
    for (size_t i = 0; i < 4; i++)
        kb_space_add(&robot->controls, rotors[i], "", 0, p[MAX_THRUST], 1);
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const double *p = robot->parameters, *inertia = p + INERTIA_X;
    describe_spaces(robot);
    robot->shape = (kb_shape){1, {{.radius = p[RADIUS]}}};

    double *c = robot->constants;
    kb_mobility *m = &robot->mobility;
    c[FALL] = p[GRAVITY];
    for (size_t i = 0; i < 3; i++) {
        const double lever = i == 2 ? p[TORQUE_RATIO] : p[ARM] / sqrt(2);
        c[LEVER + i] = lever * p[MASS] * p[GRAVITY] / 4 / inertia[i];
        c[GYRO + i] = (inertia[(i + 1) % 3] - inertia[(i + 2) % 3]) / inertia[i];
        m->rate_coordinates[X + i] = VX + i;
        m->top_rates[VX + i] = p[MAX_THRUST] * p[GRAVITY];
    }
    m->drifts[VZ] = -p[GRAVITY];
    m->top_speed = sqrt(3) * p[MAX_SPEED];
    m->inner_radius = p[RADIUS];
    m->pilot = pilot;
    return KB_OK;
}

static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    return kb_list_velocities(3, robot->parameters[MAX_SPEED], set);
}

/* The attitude times the rotation of one step at the body's rates. */
static void turn(const kb_lane *x, kb_lane seconds, kb_lane *next)
{
    const kb_lane spin =
        kb_max(kb_sqrt(x[WX] * x[WX] + x[WY] * x[WY] + x[WZ] * x[WZ]), kb_splat(1e-100));
    const kb_lane w = kb_cos(0.5 * seconds * spin), scale = kb_sin(0.5 * seconds * spin) / spin;
    next[QW] = w * x[QW] - scale * (x[QX] * x[WX] + x[QY] * x[WY] + x[QZ] * x[WZ]);
    next[QX] = w * x[QX] + scale * (x[QW] * x[WX] + x[QY] * x[WZ] - x[QZ] * x[WY]);
    next[QY] = w * x[QY] + scale * (x[QW] * x[WY] + x[QZ] * x[WX] - x[QX] * x[WZ]);
    next[QZ] = w * x[QZ] + scale * (x[QW] * x[WZ] + x[QX] * x[WY] - x[QY] * x[WX]);
}

static void step(const double *c, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    const kb_lane lift = ((u[0] + u[1]) + (u[2] + u[3])) * (c[FALL] / 4), twice = lift + lift;
    const kb_lane gain[3] = {twice * (x[QX] * x[QZ] + x[QW] * x[QY]),
                             twice * (x[QY] * x[QZ] - x[QW] * x[QX]),
                             (lift - c[FALL]) - twice * (x[QX] * x[QX] + x[QY] * x[QY])};
    const kb_lane torque[3] = {(u[2] + u[3]) - (u[0] + u[1]), (u[1] + u[2]) - (u[0] + u[3]),
                               (u[1] + u[3]) - (u[0] + u[2])};
    _Pragma("GCC unroll 3") for (size_t i = 0; i < 3; i++)
    {
        const kb_lane gyro = c[GYRO + i] * x[WX + (i + 1) % 3] * x[WX + (i + 2) % 3];
        next[X + i] = x[X + i] + seconds * x[VX + i];
        next[VX + i] = x[VX + i] + seconds * gain[i];
        next[WX + i] = x[WX + i] + seconds * (c[LEVER + i] * torque[i] + gyro);
    }
    turn(x, seconds, next);
}

static void normalize(kb_lane *x)
{
    const kb_lane scale =
        1 / kb_sqrt((x[QW] * x[QW] + x[QX] * x[QX]) + (x[QY] * x[QY] + x[QZ] * x[QZ]));
    for (size_t i = QW; i <= QZ; i++)
        x[i] *= scale;
}

static void place(const double *c, const kb_lane *x, kb_pose *poses)
{
    (void)c;
    poses[0] = (kb_pose){.x = x[X], .y = x[Y], .z = x[Z], .cos = kb_splat(1)};
}

static kb_lane travel(const double *c, const kb_lane *before, const kb_lane *after, kb_lane seconds)
{
    (void)c;
    (void)after;
    return seconds *
           kb_sqrt(before[VX] * before[VX] + before[VY] * before[VY] + before[VZ] * before[VZ]);
}

KB_MODEL(quad3d_v0) = {
    .name = "quad3d_v0",
    .summary = "Dynobench's Crazyflie, driven by the thrusts of four rotors",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 4,
    .world_dimensions = 3,
    .position_size = 3,
    .path_size = 3,
    .time_step = 0.01,
    .min_steps = 2,
    .max_steps = 10,
    .describe = describe,
    .list_maneuvers = list_maneuvers,
    .step = step,
    .normalize = normalize,
    .place = place,
    .travel = travel,
};
