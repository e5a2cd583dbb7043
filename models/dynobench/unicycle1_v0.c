/* Dynobench's first-order unicycles, which differ in their limits, in Euler steps. */
#include "models/maneuvers.h"
#include "models/planar.h"

enum { STATE_SIZE = THETA + 1 };

typedef struct unicycle {
    first_order bound;
    double length, width, min_speed, max_speed, min_spin, max_spin;
} unicycle;

// clang-format off
#define PARAMETERS(lowest_speed)                                                                   \
    {KB_PARAMETER(unicycle, length), KB_POSITIVE, 0.5, 0, 1e3, .help = "along the heading, in m"}, \
    {KB_PARAMETER(unicycle, width), KB_POSITIVE, 0.25, 0, 1e3, .help = "in m"},                    \
    {KB_PARAMETER(unicycle, min_speed), KB_REAL, lowest_speed, -1e6, 1e6,                          \
     .help = "lower limit on v, in m/s"},                                                          \
    {KB_PARAMETER(unicycle, max_speed), KB_POSITIVE, 0.5, 0, 1e6,                                  \
     .help = "upper limit on v, in m/s"},                                                          \
    {KB_PARAMETER(unicycle, max_spin), KB_POSITIVE, 0.5, 0, 1e6, .help = "limit on w, in rad/s"}
// clang-format on

static const kb_parameter parameters[] = {PARAMETERS(-0.5), {0}};

static kb_status describe(kb_robot *robot, kb_error *error)
{
    unicycle *p = KB_BIND_ROBOT(unicycle, robot);
    KB_TRY(kb_check_limits("speed", p->min_speed, p->max_speed, error));
    if (kb_parameters_find(robot->model->parameters, "min_spin") < 0)
        p->min_spin = -p->max_spin;
    KB_TRY(kb_check_limits("spin", p->min_spin, p->max_spin, error));
    const double top_spin = fmax(p->max_spin, -p->min_spin);
    const double reach = describe_rectangle(robot, p->length, p->width);
    kb_space_add(&robot->controls, "v", "m/s", p->min_speed, p->max_speed, 1);
    kb_space_add(&robot->controls, "w", "rad/s", p->min_spin, p->max_spin, 1);
    robot->mobility.top_speed = fmax(p->max_speed, -p->min_speed);
    robot->mobility.top_rates[THETA] = top_spin;
    p->bound.top_point_speed = robot->mobility.top_speed + reach * top_spin;
    allow_for_constant_speed(robot);
    return KB_OK;
}

static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    return kb_list_extremes(robot, 0.4, false, set);
}

static void step(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    (void)constants;
    roll(x, u[0], u[1], seconds, next);
}

#define UNICYCLE                                                                                   \
    .state_size = STATE_SIZE, .control_size = 2, .world_dimensions = 2, .position_size = 2,        \
    .path_size = 2, .time_step = 0.1, .min_steps = 1, .max_steps = 10, .describe = describe,       \
    .list_maneuvers = list_maneuvers, .step = step, .normalize = wrap_heading,                     \
    .place = place_rectangle, .travel = travel_at_top_speed

KB_MODEL(unicycle1_v0) = {
    .name = "unicycle1_v0",
    .summary = "Dynobench's unicycle, driven by its speed and its rate of turn",
    .parameters = parameters,
    UNICYCLE,
};

#if KB_LANES == 1
static const kb_parameter forward_parameters[] = {PARAMETERS(0.25), {0}};

KB_MODEL(unicycle1_v1) = {
    .name = "unicycle1_v1",
    .summary = "Dynobench's unicycle that cannot stop",
    .parameters = forward_parameters,
    UNICYCLE,
};

static const kb_parameter lopsided_parameters[] = {
    PARAMETERS(0.25),
    {KB_PARAMETER(unicycle, min_spin), KB_REAL, -0.25, -1e6, 1e6,
     .help = "lower limit on w, in rad/s; max_spin is the upper"},
    {0},
};

KB_MODEL(unicycle1_v2) = {
    .name = "unicycle1_v2",
    .summary = "Dynobench's unicycle that cannot stop, and turns right half as fast as left",
    .parameters = lopsided_parameters,
    UNICYCLE,
};
#endif
