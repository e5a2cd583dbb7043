/* Dynobench's second-order unicycle, in Euler steps. */
#include "models/maneuvers.h"
#include "models/planar.h"

enum { V = THETA + 1, W, STATE_SIZE };

enum { LENGTH, WIDTH, MAX_SPEED, MAX_SPIN, MAX_ACCELERATION, MAX_SPIN_RATE };

static const kb_parameter parameters[] = {
    {"length", KB_POSITIVE, 0.5, 0, 1e3, .help = "along the heading, in m"},
    {"width", KB_POSITIVE, 0.25, 0, 1e3, .help = "in m"},
    {"max_speed", KB_POSITIVE, 0.5, 0, 1e6, .help = "limit on v, in m/s"},
    {"max_spin", KB_POSITIVE, 0.5, 0, 1e6, .help = "limit on w, in rad/s"},
    {"max_acceleration", KB_POSITIVE, 0.25, 0, 1e6, .help = "limit on a, in m/s^2"},
    {"max_spin_rate", KB_POSITIVE, 0.25, 0, 1e6, .help = "limit on b, in rad/s^2"},
    {0},
};

/* Constants. */
enum { REACH };

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const double *p = robot->parameters;
    robot->constants[REACH] = describe_rectangle(robot, p[LENGTH], p[WIDTH]);
    kb_space_add(&robot->states, "v", "m/s", -p[MAX_SPEED], p[MAX_SPEED], 0.25);
    kb_space_add(&robot->states, "w", "rad/s", -p[MAX_SPIN], p[MAX_SPIN], 0.25);
    kb_space_add(&robot->controls, "a", "m/s^2", -p[MAX_ACCELERATION], p[MAX_ACCELERATION], 1);
    kb_space_add(&robot->controls, "b", "rad/s^2", -p[MAX_SPIN_RATE], p[MAX_SPIN_RATE], 1);

    kb_mobility *m = &robot->mobility;
    m->top_speed = p[MAX_SPEED];
    m->rate_coordinates[THETA] = W;
    m->top_rates[V] = p[MAX_ACCELERATION];
    m->top_rates[W] = p[MAX_SPIN_RATE];
    return KB_OK;
}

/* From rest, five in a row end a hair short of the limit on speed, so rounding never passes it. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    const double *p = robot->parameters;
    const size_t count = kb_list_extremes(robot, p[MAX_SPEED] / p[MAX_ACCELERATION] / 5, true, set);
    for (size_t i = 0; i < count; i++) {
        set[i].control[0] *= 0.9999;
        set[i].control[1] *= 0.9999;
    }
    return count;
}

static void step(const double *c, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    (void)c;
    roll(x, x[V], x[W], seconds, next);
    next[V] = x[V] + seconds * u[0];
    next[W] = x[W] + seconds * u[1];
}

static kb_lane travel(const double *c, const kb_lane *before, const kb_lane *after, kb_lane seconds)
{
    (void)after;
    return seconds * (kb_abs(before[V]) + c[REACH] * kb_abs(before[W]));
}

KB_MODEL(unicycle2_v0) = {
    .name = "unicycle2_v0",
    .summary = "Dynobench's unicycle, driven by its two accelerations",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 2,
    .world_dimensions = 2,
    .position_size = 2,
    .path_size = 2,
    .time_step = 0.1,
    .min_steps = 1,
    .max_steps = 15,
    .describe = describe,
    .list_maneuvers = list_maneuvers,
    .step = step,
    .normalize = wrap_heading,
    .place = place_rectangle,
    .travel = travel,
};
