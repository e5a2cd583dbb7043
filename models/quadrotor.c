/* A rigid body with four rotors in a cross; z is up. Rotors 1 to 4 stand on the body's +x, +y, -x
 * and -y axes, and the drag of 1 and 3 turns it towards +z. */
#include "models/model.h"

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
    MIN_THRUST,
    MAX_THRUST,
    MAX_SPEED,
    MAX_SPIN
};

static const kb_parameter parameters[] = {
    {"mass", KB_POSITIVE, 1, 0, 1e6, .help = "in kg"},
    {"arm", KB_POSITIVE, 0.17, 0, 1e3, .help = "from the centre to each rotor, in m"},
    {"inertia_x", KB_POSITIVE, 0.015, 0, 1e6, .help = "about the body's x axis, in kg m^2"},
    {"inertia_y", KB_POSITIVE, 0.015, 0, 1e6, .help = "about the body's y axis, in kg m^2"},
    {"inertia_z", KB_POSITIVE, 0.025, 0, 1e6, .help = "about the body's z axis, in kg m^2"},
    {"torque_ratio", KB_REAL, 0.016, 0, 1e3, .help = "a rotor's drag torque over its thrust, in m"},
    {"radius", KB_REAL, 0.25, 0, 1e3, .help = "of the ball that holds it, for collision, in m"},
    {"gravity", KB_REAL, 9.81, 0, 1e3, .help = "in m/s^2"},
    {"min_thrust", KB_REAL, 0, -1e6, 1e6, .help = "lower limit on each thrust, in N"},
    {"max_thrust", KB_POSITIVE, 5, 0, 1e6, .help = "upper limit on each thrust, in N"},
    {"max_speed", KB_POSITIVE, 4, 0, 1e6, .help = "limit on vx, vy and vz, in m/s"},
    {"max_spin", KB_POSITIVE, 6, 0, 1e6, .help = "limit on wx, wy and wz, in rad/s"},
    {0},
};

/* Constants. LEVER and GYRO are three each: the angular acceleration about an axis for a
 * difference of thrusts, and for the product of the other two rates. */
enum { PER_MASS, FALL, MAX_ACCELERATION, LEVER, GYRO = LEVER + 3 };

static void describe_spaces(kb_robot *robot)
{
    static const char *const positions[] = {"x", "y", "z"}, *const speeds[] = {"vx", "vy", "vz"};
    static const char *const spins[] = {"wx", "wy", "wz"};
    static const char *const thrusts[] = {"thrust1", "thrust2", "thrust3", "thrust4"};
    const double *p = robot->parameters;

    for (size_t i = 0; i < 3; i++)
        kb_space_add(&robot->states, positions[i], "m", -INFINITY, INFINITY, 1);
    kb_space_add_attitude(&robot->states, 0.5);
    for (size_t i = 0; i < 3; i++)
        kb_space_add(&robot->states, speeds[i], "m/s", -p[MAX_SPEED], p[MAX_SPEED], 0.5);
    for (size_t i = 0; i < 3; i++)
        kb_space_add(&robot->states, spins[i], "rad/s", -p[MAX_SPIN], p[MAX_SPIN], 0.1);
    for (size_t i = 0; i < 4; i++)
        kb_space_add(&robot->controls, thrusts[i], "N", p[MIN_THRUST], p[MAX_THRUST], 1);
}

/* Tilts the thrust towards the acceleration that it wants. Sideways, the robot is a triple
 * integrator under a held control; these gains put its three poles at 0.4 a maneuver. */
static void pilot(const kb_robot *robot, const double *x, const double velocity[3], double seconds,
                  double *u)
{
    const double speed_gain = 0.216, tilt_gain = 0.864, spin_gain = 1.332, climb_gain = 0.6;
    const double *c = robot->constants;
    const double f[3] = {speed_gain / tilt_gain * (velocity[0] - x[VX]) / seconds,
                         speed_gain / tilt_gain * (velocity[1] - x[VY]) / seconds,
                         climb_gain * (velocity[2] - x[VZ]) / seconds + c[FALL]};
    const double size = fmax(sqrt(f[0] * f[0] + f[1] * f[1] + f[2] * f[2]), 1e-9);

    const double w = x[QW], i = x[QX], j = x[QY], k = x[QZ];
    const double along_x =
        f[0] * (1 - 2 * (j * j + k * k)) + 2 * (f[1] * (i * j + w * k) + f[2] * (i * k - w * j));
    const double along_y =
        f[1] * (1 - 2 * (i * i + k * k)) + 2 * (f[0] * (i * j - w * k) + f[2] * (j * k + w * i));
    const double roll = (-tilt_gain * along_y / size / seconds - spin_gain * x[WX]) / seconds;
    const double pitch = (tilt_gain * along_x / size / seconds - spin_gain * x[WY]) / seconds;

    const double mean = f[2] / fmax(1 - 2 * (i * i + j * j), 0.5) / (4 * c[PER_MASS]);
    u[0] = mean - pitch / (2 * c[LEVER + 1]);
    u[1] = mean + roll / (2 * c[LEVER]);
    u[2] = mean + pitch / (2 * c[LEVER + 1]);
    u[3] = mean - roll / (2 * c[LEVER]);
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    const double *p = robot->parameters, *inertia = p + INERTIA_X;
    if (p[MIN_THRUST] > p[MAX_THRUST])
        return kb_fail(error, KB_BAD_INPUT, "min_thrust (%g) must not be above max_thrust (%g)",
                       p[MIN_THRUST], p[MAX_THRUST]);
    describe_spaces(robot);
    robot->shape = (kb_shape){1, {{.radius = p[RADIUS]}}};

    double *c = robot->constants;
    c[PER_MASS] = 1 / p[MASS];
    c[FALL] = p[GRAVITY];
    c[MAX_ACCELERATION] = 4 * fmax(p[MAX_THRUST], -p[MIN_THRUST]) / p[MASS] + p[GRAVITY];
    for (size_t i = 0; i < 3; i++) {
        c[LEVER + i] = (i == 2 ? p[TORQUE_RATIO] : p[ARM]) / inertia[i];
        c[GYRO + i] = (inertia[(i + 1) % 3] - inertia[(i + 2) % 3]) / inertia[i];
        robot->mobility.rate_coordinates[X + i] = VX + i;
        robot->mobility.top_rates[VX + i] = c[MAX_ACCELERATION];
    }
    robot->mobility.top_speed = sqrt(3) * p[MAX_SPEED];
    robot->mobility.inner_radius = p[RADIUS];
    robot->mobility.pilot = pilot;
    return KB_OK;
}

/* Hover, or head for one of the 6 faces and 8 corners of a cube. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    size_t count = 0;
    for (int i = 0; i < 27; i++) {
        const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1, axes = x * x + y * y + z * z;
        const double speed = 0.3 * robot->parameters[MAX_SPEED] / (axes == 3 ? sqrt(3) : 1);
        if (axes != 2)
            set[count++] = (kb_maneuver){
                .duration = 0.3, .piloted = true, .velocity = {x * speed, y * speed, z * speed}};
    }
    return count;
}

static void derivative(const double *c, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    rate[X] = x[VX];
    rate[Y] = x[VY];
    rate[Z] = x[VZ];

    rate[QW] = -0.5 * (x[QX] * x[WX] + x[QY] * x[WY] + x[QZ] * x[WZ]);
    rate[QX] = 0.5 * (x[QW] * x[WX] + x[QY] * x[WZ] - x[QZ] * x[WY]);
    rate[QY] = 0.5 * (x[QW] * x[WY] + x[QZ] * x[WX] - x[QX] * x[WZ]);
    rate[QZ] = 0.5 * (x[QW] * x[WZ] + x[QX] * x[WY] - x[QY] * x[WX]);

    /* Thrust acts along the body's z axis. */
    const kb_lane odd = u[0] + u[2], even = u[1] + u[3];
    const kb_lane lift = (odd + even) * c[PER_MASS], twice = lift + lift;
    rate[VX] = twice * (x[QX] * x[QZ] + x[QW] * x[QY]);
    rate[VY] = twice * (x[QY] * x[QZ] - x[QW] * x[QX]);
    rate[VZ] = (lift - c[FALL]) - twice * (x[QX] * x[QX] + x[QY] * x[QY]);

    rate[WX] = c[LEVER] * (u[1] - u[3]) + c[GYRO] * x[WY] * x[WZ];
    rate[WY] = c[LEVER + 1] * (u[2] - u[0]) + c[GYRO + 1] * x[WZ] * x[WX];
    rate[WZ] = c[LEVER + 2] * (odd - even) + c[GYRO + 2] * x[WX] * x[WY];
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
    (void)after;
    const kb_lane speed =
        kb_sqrt(before[VX] * before[VX] + before[VY] * before[VY] + before[VZ] * before[VZ]);
    return seconds * (speed + 0.5 * c[MAX_ACCELERATION] * seconds);
}

/* The thrust turns with the body, and each spin bends by the product of the other two. The bounds
 * hold while no spin can pass twice its limit within the step. */
static void overshoot(const kb_robot *robot, double seconds, double *most)
{
    const double *c = robot->constants, *p = robot->parameters, spin = 2 * p[MAX_SPIN];
    double gains[3], gain = 0, gyro = 0;
    for (size_t i = 0; i < 3; i++) {
        gains[i] = (i == 2 ? 2 : 1) * c[LEVER + i] * (p[MAX_THRUST] - p[MIN_THRUST]) +
                   fabs(c[GYRO + i]) * spin * spin;
        gain = fmax(gain, gains[i]);
        gyro = fmax(gyro, fabs(c[GYRO + i]));
    }
    if (gain * seconds > p[MAX_SPIN])
        return;
    const double top = p[MAX_SPIN] + gain * seconds, pace = 2 * top * (1 + gyro);
    for (size_t i = 0; i < 3; i++) {
        const double others = gains[(i + 1) % 3] + gains[(i + 2) % 3];
        most[X + i] = kb_most_bulge(c[MAX_ACCELERATION], pace, seconds);
        most[VX + i] =
            kb_most_bulge((c[MAX_ACCELERATION] - c[FALL]) * sqrt(2) * top, pace, seconds);
        most[WX + i] = kb_most_bulge(fabs(c[GYRO + i]) * top * others, pace, seconds);
    }
}

static void assemble(const kb_robot *robot, kb_mechanism *m)
{
    const double *p = robot->parameters, arm = p[ARM], drag = p[TORQUE_RATIO];
    const kb_vector torques[] = {
        {0, -arm, drag}, {arm, 0, -drag}, {0, arm, drag}, {-arm, 0, -drag}};
    m->gravity.z = -p[GRAVITY];
    kb_mechanism_add_link(
        m, (kb_link){.joint = KB_FREE, .mass = p[MASS], .inertia = kb_vector_of(p + INERTIA_X)});
    kb_mechanism_read_base(m);
    for (size_t i = 0; i < 4; i++)
        kb_mechanism_add_actuator(
            m, (kb_actuator){KB_THRUSTER, i, .force = {0, 0, 1}, .torque = torques[i]});
}

KB_MODEL(quadrotor) = {
    .name = "quadrotor",
    .summary = "a rigid body in the air, driven by the thrusts of four rotors",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 4,
    .world_dimensions = 3,
    .position_size = 3,
    .path_size = 3,
    .time_step = 0.01,
    .min_steps = 5,
    .max_steps = 30,
    .describe = describe,
    .list_maneuvers = list_maneuvers,
    .derivative = derivative,
    .normalize = normalize,
    .place = place,
    .travel = travel,
    .overshoot = overshoot,
    .assemble = assemble,
};
