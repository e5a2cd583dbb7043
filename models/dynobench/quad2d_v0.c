/* Dynobench's two rotors in a vertical plane, in Euler steps; y is up. A control of 1 on both
 * hovers. */
#include "core/base/elementary.h"
#include "models/appearance.h"
#include "models/maneuvers.h"
#include "models/planar.h"

enum { VX = THETA + 1, VY, W, STATE_SIZE };

typedef struct birotor {
    double mass, arm, inertia, length, width, gravity, max_thrust, max_speed, max_spin;

    /* Derived. */
    double lever; /* the angular acceleration for a difference of 1 between the controls */
    double reach;
} birotor;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(birotor, mass), KB_POSITIVE, 0.034, 0, 1e6, .help = "in kg"},
    {KB_PARAMETER(birotor, arm), KB_POSITIVE, 0.1, 0, 1e3,
     .help = "from the centre to each rotor, in m"},
    {KB_PARAMETER(birotor, inertia), KB_POSITIVE, 1e-4, 0, 1e6, .help = "in kg m^2"},
    {KB_PARAMETER(birotor, length), KB_POSITIVE, 0.6, 0, 1e3,
     .help = "of the rectangle for collision, in m"},
    {KB_PARAMETER(birotor, width), KB_POSITIVE, 0.2, 0, 1e3,
     .help = "of the rectangle for collision, in m"},
    {KB_PARAMETER(birotor, gravity), KB_POSITIVE, 9.81, 0, 1e3, .help = "in m/s^2"},
    {KB_PARAMETER(birotor, max_thrust), KB_POSITIVE, 1.3, 0, 1e6,
     .help = "limit on u1 and u2; 1 hovers"},
    {KB_PARAMETER(birotor, max_speed), KB_POSITIVE, 4, 0, 1e6,
     .help = "limit on vx and vy, in m/s"},
    {KB_PARAMETER(birotor, max_spin), KB_POSITIVE, 8, 0, 1e6, .help = "limit on w, in rad/s"},
    {0},
};

/* As a flyer in the plane of x and z. Turning comes first: the mean thrust leaves room for the
 * difference. */
static void pilot(const kb_robot *robot, const double *x, const double velocity[3], double seconds,
                  double *u)
{
    const birotor *p = kb_constants_of(robot);
    const double lag = KB_PILOT_LAG * seconds;
    const kb_vector wanted = {(velocity[0] - x[VX]) / lag, 0, (velocity[1] - x[VY]) / lag};
    const kb_thrust thrust = kb_thrust_for(wanted, p->gravity, p->max_thrust * p->gravity,
                                           kb_turn((kb_vector){0, 1, 0}, -x[THETA]));
    const kb_vector f = thrust.aim;
    const double turning = kb_turning_for(kb_atan2(-f.x, f.z), x[W], p->max_spin, seconds);
    const double half = turning / p->lever / 2;
    const kb_vector up = {-kb_mean_turn(x[W], turning, seconds), 0, 1};
    const double along = kb_dot(thrust.need, up) / kb_norm(up) / p->gravity;
    const double mean = fmin(fmax(along, fabs(half)), p->max_thrust - fabs(half));
    u[0] = mean + half;
    u[1] = mean - half;
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    birotor *p = KB_BIND_ROBOT(birotor, robot);
    p->reach = describe_rectangle(robot, p->length, p->width);
    p->lever = p->arm * p->mass * p->gravity / 2 / p->inertia;

    kb_mobility *m = &robot->mobility;
    for (size_t i = 0; i < 2; i++) {
        kb_space_add(&robot->states, i == 0 ? "vx" : "vy", "m/s", -p->max_speed, p->max_speed, 0.2);
        kb_space_add(&robot->controls, i == 0 ? "u1" : "u2", "", 0, p->max_thrust, 1);
        m->rate_coordinates[X + i] = VX + i;
        m->top_rates[VX + i] = p->max_thrust * p->gravity;
    }
    kb_space_add(&robot->states, "w", "rad/s", -p->max_spin, p->max_spin, 0.2);
    m->drifts[VY] = -p->gravity;
    m->rate_coordinates[THETA] = W;
    m->top_rates[W] = p->max_thrust * p->lever;
    m->top_speed = sqrt(2) * p->max_speed;
    m->pilot = pilot;
    return KB_OK;
}

static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    const birotor *p = kb_constants_of(robot);
    return kb_list_velocities(2, p->max_speed, set);
}

static void step(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    const birotor *p = constants;
    const kb_lane lift = (u[0] + u[1]) * (p->gravity / 2);
    for (size_t i = X; i <= THETA; i++)
        next[i] = x[i] + seconds * x[VX + i];
    next[VX] = x[VX] - seconds * lift * kb_sin(x[THETA]);
    next[VY] = x[VY] + seconds * (lift * kb_cos(x[THETA]) - p->gravity);
    next[W] = x[W] + seconds * p->lever * (u[0] - u[1]);
}

static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    (void)after;
    const birotor *p = constants;
    const kb_lane speed = kb_sqrt(before[VX] * before[VX] + before[VY] * before[VY]);
    return seconds * (speed + p->reach * kb_abs(before[W]));
}

KB_MODEL(quad2d_v0) = {
    .name = "quad2d_v0",
    .summary = "Dynobench's two rotors in a vertical plane",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 2,
    .world_dimensions = 2,
    .position_size = 2,
    .path_size = 2,
    .time_step = 0.01,
    .min_steps = 2,
    .max_steps = 15,
    .describe = describe,
    .list_maneuvers = list_maneuvers,
    .step = step,
    .normalize = wrap_heading,
    .place = place_rectangle,
    .appearance = &kb_birotor_appearance,
    .travel = travel,
};
