/* Dynobench's two rotors in a vertical plane, with a point mass on a rod from their centre, in
 * Euler steps; y is up. The rod's angle is relative to the body, and 0 hangs down. */
#include "models/appearance.h"
#include "models/planar.h"

enum { POLE = THETA + 1, VX, VY, W, W_POLE, STATE_SIZE };

typedef struct rotor_pole {
    double mass, arm, inertia, length, width, pole_mass, pole_length, pole_width;
    double gravity, max_thrust, max_tilt, max_speed, max_spin;

    /* Derived. */
    double lever;      /* the angular acceleration for a difference of 1 between the controls */
    double pole_share; /* of the whole mass */
    double per_pole_length, body_reach, pole_reach;
} rotor_pole;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(rotor_pole, mass), KB_POSITIVE, 2.5, 0, 1e6, .help = "of the body, in kg"},
    {KB_PARAMETER(rotor_pole, arm), KB_POSITIVE, 0.25, 0, 1e3,
     .help = "from the centre to each rotor, in m"},
    {KB_PARAMETER(rotor_pole, inertia), KB_POSITIVE, 1.2, 0, 1e6, .help = "of the body, in kg m^2"},
    {KB_PARAMETER(rotor_pole, length), KB_POSITIVE, 0.5, 0, 1e3, .help = "of the body, in m"},
    {KB_PARAMETER(rotor_pole, width), KB_POSITIVE, 0.25, 0, 1e3, .help = "of the body, in m"},
    {KB_PARAMETER(rotor_pole, pole_mass), KB_POSITIVE, 0.25, 0, 1e6,
     .help = "at the end of the rod, in kg"},
    {KB_PARAMETER(rotor_pole, pole_length), KB_POSITIVE, 1, 0, 1e3, .help = "in m"},
    {KB_PARAMETER(rotor_pole, pole_width), KB_POSITIVE, 0.1, 0, 1e3, .help = "in m"},
    {KB_PARAMETER(rotor_pole, gravity), KB_POSITIVE, 9.81, 0, 1e3, .help = "in m/s^2"},
    {KB_PARAMETER(rotor_pole, max_thrust), KB_POSITIVE, 3, 0, 1e6,
     .help = "limit on u1 and u2; 1 holds up the body alone"},
    {KB_PARAMETER(rotor_pole, max_tilt), KB_POSITIVE, 1.570796, 0, KB_PI / 2,
     .help = "limit on theta, in rad"},
    {KB_PARAMETER(rotor_pole, max_speed), KB_POSITIVE, 3, 0, 1e6,
     .help = "limit on vx and vy, in m/s"},
    {KB_PARAMETER(rotor_pole, max_spin), KB_POSITIVE, 5, 0, 1e6,
     .help = "limit on w and w_pole, in rad/s"},
    {0},
};

static void describe_mobility(const rotor_pole *p, kb_mobility *m)
{
    const double lift = p->max_thrust * p->gravity, swing = 2 * p->max_spin;
    for (size_t i = X; i <= POLE; i++)
        m->rate_coordinates[i] = VX + i;
    m->top_rates[VX] = m->top_rates[VY] =
        lift + p->pole_share * (p->pole_length * swing * swing + lift);
    m->drifts[VY] = -p->gravity;
    m->top_rates[W] = p->max_thrust * p->lever;
    m->top_rates[W_POLE] = lift * p->per_pole_length + m->top_rates[W];
    m->top_speed = sqrt(2) * p->max_speed;
    m->inner_radius = fmin(p->length, p->width) / 2;
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    rotor_pole *p = KB_BIND_ROBOT(rotor_pole, robot);
    kb_space *states = &robot->states;
    kb_space_add(states, "x", "m", -INFINITY, INFINITY, 1);
    kb_space_add(states, "y", "m", -INFINITY, INFINITY, 1);
    kb_space_add(states, "theta", "rad", -p->max_tilt, p->max_tilt, 0.5);
    kb_space_add_angle(states, "pole", 0.5);
    kb_space_add(states, "vx", "m/s", -p->max_speed, p->max_speed, 0.2);
    kb_space_add(states, "vy", "m/s", -p->max_speed, p->max_speed, 0.2);
    kb_space_add(states, "w", "rad/s", -p->max_spin, p->max_spin, 0.2);
    kb_space_add(states, "w_pole", "rad/s", -p->max_spin, p->max_spin, 0.2);
    kb_space_add(&robot->controls, "u1", "", 0, p->max_thrust, 1);
    kb_space_add(&robot->controls, "u2", "", 0, p->max_thrust, 1);
    robot->shape =
        (kb_shape){2,
                   {{.half_length = p->length / 2, .half_width = p->width / 2},
                    {.half_length = p->pole_length / 2, .half_width = p->pole_width / 2}}};

    p->lever = p->arm * p->mass * p->gravity / 2 / p->inertia;
    p->pole_share = p->pole_mass / (p->mass + p->pole_mass);
    p->per_pole_length = 1 / p->pole_length;
    p->body_reach = kb_part_reach(&robot->shape.parts[0]);
    p->pole_reach = p->pole_length / 2 + kb_part_reach(&robot->shape.parts[1]);
    describe_mobility(p, &robot->mobility);
    return KB_OK;
}

static void step(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    const rotor_pole *p = constants;
    const kb_lane rod = x[THETA] + x[POLE], swing = x[W] + x[W_POLE];
    /* The thrust and the rod's tension, over the body's mass. */
    const kb_lane lift = (u[0] + u[1]) * (p->gravity / 2);
    const kb_lane pull = p->pole_share * (p->pole_length * swing * swing + lift * kb_cos(x[POLE]));
    const kb_lane turning = p->lever * (u[0] - u[1]);
    for (size_t i = X; i <= POLE; i++)
        next[i] = x[i] + seconds * x[VX + i];
    next[VX] = x[VX] + seconds * (pull * kb_sin(rod) - lift * kb_sin(x[THETA]));
    next[VY] = x[VY] + seconds * (lift * kb_cos(x[THETA]) - pull * kb_cos(rod) - p->gravity);
    next[W] = x[W] + seconds * turning;
    next[W_POLE] = x[W_POLE] - seconds * (lift * kb_sin(x[POLE]) * p->per_pole_length + turning);
}

static void normalize(kb_lane *x)
{
    x[POLE] = kb_wrap(x[POLE]);
}

static void place(const void *constants, const kb_lane *x, kb_pose *poses)
{
    const rotor_pole *p = constants;
    const kb_lane cos = kb_sin(x[THETA] + x[POLE]), sin = -kb_cos(x[THETA] + x[POLE]);
    place_rectangle(constants, x, poses);
    poses[1] = (kb_pose){.x = x[X] + p->pole_length / 2 * cos,
                         .y = x[Y] + p->pole_length / 2 * sin,
                         .cos = cos,
                         .sin = sin};
}

static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    (void)after;
    const rotor_pole *p = constants;
    const kb_lane speed = kb_sqrt(before[VX] * before[VX] + before[VY] * before[VY]);
    return seconds * (speed + kb_max(p->body_reach * kb_abs(before[W]),
                                     p->pole_reach * kb_abs(before[W] + before[W_POLE])));
}

KB_MODEL(quad2dpole_v0) = {
    .name = "quad2dpole_v0",
    .summary = "Dynobench's two rotors in a vertical plane, with a pendulum",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 2,
    .world_dimensions = 2,
    .position_size = 2,
    .path_size = 2,
    .ungrouped = 1U << W,
    .time_step = 0.01,
    .min_steps = 2,
    .max_steps = 30,
    .describe = describe,
    .step = step,
    .normalize = normalize,
    .place = place,
    .appearance = &kb_birotor_appearance,
    .travel = travel,
};
