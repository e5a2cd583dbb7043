/* Dynobench's second-order unicycle, in Euler steps. */
#include "models/maneuvers.h"
#include "models/planar.h"

enum { V = THETA + 1, W, STATE_SIZE };

typedef struct unicycle {
    double length, width, max_speed, max_spin, max_acceleration, max_spin_rate;

    /* Derived. */
    double reach;
} unicycle;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(unicycle, length), KB_POSITIVE, 0.5, 0, 1e3, .help = "along the heading, in m"},
    {KB_PARAMETER(unicycle, width), KB_POSITIVE, 0.25, 0, 1e3, .help = "in m"},
    {KB_PARAMETER(unicycle, max_speed), KB_POSITIVE, 0.5, 0, 1e6, .help = "limit on v, in m/s"},
    {KB_PARAMETER(unicycle, max_spin), KB_POSITIVE, 0.5, 0, 1e6, .help = "limit on w, in rad/s"},
    {KB_PARAMETER(unicycle, max_acceleration), KB_POSITIVE, 0.25, 0, 1e6,
     .help = "limit on a, in m/s^2"},
    {KB_PARAMETER(unicycle, max_spin_rate), KB_POSITIVE, 0.25, 0, 1e6,
     .help = "limit on b, in rad/s^2"},
    {0},
};

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    unicycle *p = KB_BIND_ROBOT(unicycle, robot);
    p->reach = describe_rectangle(robot, p->length, p->width);
    kb_space_add(&robot->states, "v", "m/s", -p->max_speed, p->max_speed, 0.25);
    kb_space_add(&robot->states, "w", "rad/s", -p->max_spin, p->max_spin, 0.25);
    kb_space_add(&robot->controls, "a", "m/s^2", -p->max_acceleration, p->max_acceleration, 1);
    kb_space_add(&robot->controls, "b", "rad/s^2", -p->max_spin_rate, p->max_spin_rate, 1);

    kb_mobility *m = &robot->mobility;
    m->top_speed = p->max_speed;
    m->rate_coordinates[THETA] = W;
    m->top_rates[V] = p->max_acceleration;
    m->top_rates[W] = p->max_spin_rate;
    return KB_OK;
}

/* From rest, five in a row end a hair short of the limit on speed, so rounding never passes it. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    const unicycle *p = kb_constants_of(robot);
    const size_t count = kb_list_extremes(robot, p->max_speed / p->max_acceleration / 5, true, set);
    for (size_t i = 0; i < count; i++) {
        set[i].control[0] *= 0.9999;
        set[i].control[1] *= 0.9999;
    }
    return count;
}

static void step(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    (void)constants;
    roll(x, x[V], x[W], seconds, next);
    next[V] = x[V] + seconds * u[0];
    next[W] = x[W] + seconds * u[1];
}

static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    (void)after;
    const unicycle *p = constants;
    return seconds * (kb_abs(before[V]) + p->reach * kb_abs(before[W]));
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
