/* Dynobench's two rotors in a vertical plane, in Euler steps; y is up. A control of 1 on both
 * hovers. */
#include "core/base/elementary.h"
#include "models/maneuvers.h"
#include "models/planar.h"

enum { VX = THETA + 1, VY, W, STATE_SIZE };

enum { MASS, ARM, INERTIA, LENGTH, WIDTH, GRAVITY, MAX_THRUST, MAX_SPEED, MAX_SPIN };

static const kb_parameter parameters[] = {
    {"mass", KB_POSITIVE, 0.034, 0, 1e6, .help = "in kg"},
    {"arm", KB_POSITIVE, 0.1, 0, 1e3, .help = "from the centre to each rotor, in m"},
    {"inertia", KB_POSITIVE, 1e-4, 0, 1e6, .help = "in kg m^2"},
    {"length", KB_POSITIVE, 0.6, 0, 1e3, .help = "of the rectangle for collision, in m"},
    {"width", KB_POSITIVE, 0.2, 0, 1e3, .help = "of the rectangle for collision, in m"},
    {"gravity", KB_POSITIVE, 9.81, 0, 1e3, .help = "in m/s^2"},
    {"max_thrust", KB_POSITIVE, 1.3, 0, 1e6, .help = "limit on u1 and u2; 1 hovers"},
    {"max_speed", KB_POSITIVE, 4, 0, 1e6, .help = "limit on vx and vy, in m/s"},
    {"max_spin", KB_POSITIVE, 8, 0, 1e6, .help = "limit on w, in rad/s"},
    {0},
};

/* Constants. LEVER is the angular acceleration for a difference of 1 between the controls. */
enum { FALL, LEVER, REACH };

/* As a flyer in the plane of x and z. Turning comes first: the mean thrust leaves room for the
 * difference. */
static void pilot(const kb_robot *robot, const double *x, const double velocity[3], double seconds,
                  double *u)
{
    const double *p = robot->parameters, lag = KB_PILOT_LAG * seconds;
    const kb_vector wanted = {(velocity[0] - x[VX]) / lag, 0, (velocity[1] - x[VY]) / lag};
    const kb_thrust thrust = kb_thrust_for(wanted, p[GRAVITY], p[MAX_THRUST] * p[GRAVITY],
                                           kb_turn((kb_vector){0, 1, 0}, -x[THETA]));
    const kb_vector f = thrust.aim;
    const double turning = kb_turning_for(kb_atan2(-f.x, f.z), x[W], p[MAX_SPIN], seconds);
    const double half = turning / robot->constants[LEVER] / 2;
    const kb_vector up = {-kb_mean_turn(x[W], turning, seconds), 0, 1};
    const double along = kb_dot(thrust.need, up) / kb_norm(up) / p[GRAVITY];
    const double mean = fmin(fmax(along, fabs(half)), p[MAX_THRUST] - fabs(half));
    u[0] = mean + half;
    u[1] = mean - half;
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const double *p = robot->parameters;
    robot->constants[REACH] = describe_rectangle(robot, p[LENGTH], p[WIDTH]);
    robot->constants[FALL] = p[GRAVITY];
    robot->constants[LEVER] = p[ARM] * p[MASS] * p[GRAVITY] / 2 / p[INERTIA];

    kb_mobility *m = &robot->mobility;
    for (size_t i = 0; i < 2; i++) {
        kb_space_add(&robot->states, i == 0 ? "vx" : "vy", "m/s", -p[MAX_SPEED], p[MAX_SPEED], 0.2);
        kb_space_add(&robot->controls, i == 0 ? "u1" : "u2", "", 0, p[MAX_THRUST], 1);
        m->rate_coordinates[X + i] = VX + i;
        m->top_rates[VX + i] = p[MAX_THRUST] * p[GRAVITY];
    }
    kb_space_add(&robot->states, "w", "rad/s", -p[MAX_SPIN], p[MAX_SPIN], 0.2);
    m->drifts[VY] = -p[GRAVITY];
    m->rate_coordinates[THETA] = W;
    m->top_rates[W] = p[MAX_THRUST] * robot->constants[LEVER];
    m->top_speed = sqrt(2) * p[MAX_SPEED];
    m->pilot = pilot;
    return KB_OK;
}

static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    return kb_list_velocities(2, robot->parameters[MAX_SPEED], set);
}

static void step(const double *c, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    const kb_lane lift = (u[0] + u[1]) * (c[FALL] / 2);
    for (size_t i = X; i <= THETA; i++)
        next[i] = x[i] + seconds * x[VX + i];
    next[VX] = x[VX] - seconds * lift * kb_sin(x[THETA]);
    next[VY] = x[VY] + seconds * (lift * kb_cos(x[THETA]) - c[FALL]);
    next[W] = x[W] + seconds * c[LEVER] * (u[0] - u[1]);
}

static kb_lane travel(const double *c, const kb_lane *before, const kb_lane *after, kb_lane seconds)
{
    (void)after;
    const kb_lane speed = kb_sqrt(before[VX] * before[VX] + before[VY] * before[VY]);
    return seconds * (speed + c[REACH] * kb_abs(before[W]));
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
    .travel = travel,
};
