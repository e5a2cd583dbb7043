/* A rigid body with four rotors in a cross; z is up. Rotors 1 to 4 stand on the body's +x, +y, -x
 * and -y axes, and the drag of 1 and 3 turns it towards +z. */
#include "models/quadrotor.h"

#include "models/appearance.h"

static const kb_parameter parameters[] = {
    {KB_PARAMETER(quadrotor, mass), KB_POSITIVE, 1, 0, 1e6, .help = "in kg"},
    {KB_PARAMETER(quadrotor, arm), KB_POSITIVE, 0.17, 0, 1e3,
     .help = "from the centre to each rotor, in m"},
    {KB_PARAMETER(quadrotor, inertia_x), KB_POSITIVE, 0.015, 0, 1e6,
     .help = "about the body's x axis, in kg m^2"},
    {KB_PARAMETER(quadrotor, inertia_y), KB_POSITIVE, 0.015, 0, 1e6,
     .help = "about the body's y axis, in kg m^2"},
    {KB_PARAMETER(quadrotor, inertia_z), KB_POSITIVE, 0.025, 0, 1e6,
     .help = "about the body's z axis, in kg m^2"},
    {KB_PARAMETER(quadrotor, torque_ratio), KB_REAL, 0.016, 0, 1e3,
     .help = "a rotor's drag torque over its thrust, in m"},
    {KB_PARAMETER(quadrotor, radius), KB_REAL, 0.25, 0, 1e3,
     .help = "of the ball that holds it, for collision, in m"},
    {KB_PARAMETER(quadrotor, gravity), KB_REAL, 9.81, 0, 1e3, .help = "in m/s^2"},
    {KB_PARAMETER(quadrotor, min_thrust), KB_REAL, 0, -1e6, 1e6,
     .help = "lower limit on each thrust, in N"},
    {KB_PARAMETER(quadrotor, max_thrust), KB_POSITIVE, 5, 0, 1e6,
     .help = "upper limit on each thrust, in N"},
    {KB_PARAMETER(quadrotor, max_speed), KB_POSITIVE, 4, 0, 1e6,
     .help = "limit on vx, vy and vz, in m/s"},
    {KB_PARAMETER(quadrotor, max_spin), KB_POSITIVE, 6, 0, 1e6,
     .help = "limit on wx, wy and wz, in rad/s"},
    {0},
};

/* Tilts the thrust towards the acceleration that it wants. Sideways, the robot is a triple
 * integrator under a held control; these gains put its three poles at 0.4 a maneuver. */
static void pilot(const kb_robot *robot, const double *x, const double velocity[3], double seconds,
                  double *u)
{
    const quadrotor *p = kb_constants_of(robot);
    const double speed_gain = 0.216, tilt_gain = 0.864, spin_gain = 1.332, climb_gain = 0.6;
    const double f[3] = {speed_gain / tilt_gain * (velocity[0] - x[VX]) / seconds,
                         speed_gain / tilt_gain * (velocity[1] - x[VY]) / seconds,
                         climb_gain * (velocity[2] - x[VZ]) / seconds + p->gravity};
    const double size = fmax(sqrt(f[0] * f[0] + f[1] * f[1] + f[2] * f[2]), 1e-9);

    const double w = x[QW], i = x[QX], j = x[QY], k = x[QZ];
    const double along_x =
        f[0] * (1 - 2 * (j * j + k * k)) + 2 * (f[1] * (i * j + w * k) + f[2] * (i * k - w * j));
    const double along_y =
        f[1] * (1 - 2 * (i * i + k * k)) + 2 * (f[0] * (i * j - w * k) + f[2] * (j * k + w * i));
    const double roll = (-tilt_gain * along_y / size / seconds - spin_gain * x[WX]) / seconds;
    const double pitch = (tilt_gain * along_x / size / seconds - spin_gain * x[WY]) / seconds;

    const double mean = f[2] / fmax(1 - 2 * (i * i + j * j), 0.5) / (4 * p->per_mass);
    u[0] = mean - pitch / (2 * p->lever[1]);
    u[1] = mean + roll / (2 * p->lever[0]);
    u[2] = mean + pitch / (2 * p->lever[1]);
    u[3] = mean - roll / (2 * p->lever[0]);
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    static const char *const thrusts[] = {"thrust1", "thrust2", "thrust3", "thrust4"};
    quadrotor *p = KB_BIND_ROBOT(quadrotor, robot);
    KB_TRY(kb_check_limits("thrust", p->min_thrust, p->max_thrust, error));
    p->per_mass = 1 / p->mass;
    p->max_acceleration = 4 * fmax(p->max_thrust, -p->min_thrust) / p->mass + p->gravity;
    describe_body(robot, p, (quadrotor_weights){.attitude = 0.5, .speed = 0.5, .spin = 0.1}, p->arm,
                  p->torque_ratio);
    for (size_t i = 0; i < 4; i++)
        kb_space_add(&robot->controls, thrusts[i], "N", p->min_thrust, p->max_thrust, 1);
    robot->mobility.pilot = pilot;
    return KB_OK;
}

/* Hover, or head for one of the 6 faces and 8 corners of a cube. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    const quadrotor *p = kb_constants_of(robot);
    size_t count = 0;
    for (int i = 0; i < 27; i++) {
        const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1, axes = x * x + y * y + z * z;
        const double speed = 0.3 * p->max_speed / (axes == 3 ? sqrt(3) : 1);
        if (axes != 2)
            set[count++] = (kb_maneuver){
                .duration = 0.3, .piloted = true, .velocity = {x * speed, y * speed, z * speed}};
    }
    return count;
}

static void derivative(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    const quadrotor *p = constants;
    rate[X] = x[VX];
    rate[Y] = x[VY];
    rate[Z] = x[VZ];
    attitude_times_spin(x, kb_splat(0.5), rate + QW);

    const kb_lane odd = u[0] + u[2], even = u[1] + u[3];
    accelerate(p, x, (odd + even) * p->per_mass, rate + VX);
    rate[WX] = spin_rate(p, x, 0, u[1] - u[3]);
    rate[WY] = spin_rate(p, x, 1, u[2] - u[0]);
    rate[WZ] = spin_rate(p, x, 2, odd - even);
}

static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    (void)after;
    const quadrotor *p = constants;
    return seconds * (speed_of(before) + 0.5 * p->max_acceleration * seconds);
}

/* The thrust turns with the body, and each spin bends by the product of the other two. The bounds
 * hold while no spin can pass twice its limit within the step. */
static void overshoot(const kb_robot *robot, double seconds, double *excursions)
{
    const quadrotor *p = kb_constants_of(robot);
    const double spin = 2 * p->max_spin;
    double gains[3], gain = 0, gyro = 0;
    for (size_t i = 0; i < 3; i++) {
        gains[i] = (i == 2 ? 2 : 1) * p->lever[i] * (p->max_thrust - p->min_thrust) +
                   fabs(p->gyro[i]) * spin * spin;
        gain = fmax(gain, gains[i]);
        gyro = fmax(gyro, fabs(p->gyro[i]));
    }
    if (gain * seconds > p->max_spin)
        return;
    const double top = p->max_spin + gain * seconds, pace = 2 * top * (1 + gyro);
    for (size_t i = 0; i < 3; i++) {
        const double others = gains[(i + 1) % 3] + gains[(i + 2) % 3];
        excursions[X + i] = kb_max_bulge(p->max_acceleration, pace, seconds);
        excursions[VX + i] =
            kb_max_bulge((p->max_acceleration - p->gravity) * sqrt(2) * top, pace, seconds);
        excursions[WX + i] = kb_max_bulge(fabs(p->gyro[i]) * top * others, pace, seconds);
    }
}

static void assemble(const kb_robot *robot, kb_mechanism *m)
{
    const quadrotor *p = kb_constants_of(robot);
    const double arm = p->arm, drag = p->torque_ratio;
    const kb_vector torques[] = {
        {0, -arm, drag}, {arm, 0, -drag}, {0, arm, drag}, {-arm, 0, -drag}};
    m->gravity.z = -p->gravity;
    kb_mechanism_add_link(m, (kb_link){.joint = KB_FREE,
                                       .mass = p->mass,
                                       .inertia = {p->inertia_x, p->inertia_y, p->inertia_z}});
    kb_mechanism_read_base(m);
    for (size_t i = 0; i < 4; i++)
        kb_mechanism_add_actuator(
            m, (kb_actuator){KB_WRENCH, i, .force = {0, 0, 1}, .torque = torques[i]});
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
    .place = kb_place_ball,
    .appearance = &kb_plus_quadrotor_appearance,
    .travel = travel,
    .overshoot = overshoot,
    .assemble = assemble,
};
