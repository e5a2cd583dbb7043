/* Dynobench's first-order unicycle, in Euler steps. */
#include "models/maneuvers.h"
#include "models/planar.h"

enum { STATE_SIZE = THETA + 1 };

enum { LENGTH, WIDTH, MIN_SPEED, MAX_SPEED, MAX_SPIN };

static const kb_parameter parameters[] = {
    {"length", KB_POSITIVE, 0.5, 0, 1e3, .help = "along the heading, in m"},
    {"width", KB_POSITIVE, 0.25, 0, 1e3, .help = "in m"},
    {"min_speed", KB_REAL, -0.5, -1e6, 1e6, .help = "lower limit on v, in m/s"},
    {"max_speed", KB_POSITIVE, 0.5, 0, 1e6, .help = "upper limit on v, in m/s"},
    {"max_spin", KB_POSITIVE, 0.5, 0, 1e6, .help = "limit on w, in rad/s"},
    {0},
};

/* Constants. */
enum { FASTEST_POINT };

static kb_status describe(kb_robot *robot, kb_error *error)
{
    const double *p = robot->parameters;
    if (p[MIN_SPEED] > p[MAX_SPEED])
        return kb_fail(error, KB_BAD_INPUT, "min_speed (%g) must not be above max_speed (%g)",
                       p[MIN_SPEED], p[MAX_SPEED]);
    const double reach = describe_rectangle(robot, p[LENGTH], p[WIDTH]);
    kb_space_add(&robot->controls, "v", "m/s", p[MIN_SPEED], p[MAX_SPEED], 1);
    kb_space_add(&robot->controls, "w", "rad/s", -p[MAX_SPIN], p[MAX_SPIN], 1);
    robot->mobility.top_speed = fmax(p[MAX_SPEED], -p[MIN_SPEED]);
    robot->mobility.top_rates[THETA] = p[MAX_SPIN];
    robot->constants[FASTEST_POINT] = robot->mobility.top_speed + reach * p[MAX_SPIN];
    allow_for_constant_speed(robot);
    return KB_OK;
}

static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    return kb_list_extremes(robot, 0.4, false, set);
}

static void step(const double *c, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    (void)c;
    roll(x, u[0], u[1], seconds, next);
}

static kb_lane travel(const double *c, const kb_lane *before, const kb_lane *after, kb_lane seconds)
{
    (void)before;
    (void)after;
    return seconds * c[FASTEST_POINT];
}

KB_MODEL(unicycle1_v0) = {
    .name = "unicycle1_v0",
    .summary = "Dynobench's unicycle, driven by its speed and its rate of turn",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 2,
    .world_dimensions = 2,
    .position_size = 2,
    .path_size = 2,
    .time_step = 0.1,
    .min_steps = 1,
    .max_steps = 10,
    .describe = describe,
    .list_maneuvers = list_maneuvers,
    .step = step,
    .normalize = wrap_heading,
    .place = place_rectangle,
    .travel = travel,
};
