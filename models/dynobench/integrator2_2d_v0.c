/* Dynobench's disc in a plane, driven by its acceleration, in Euler steps. */
#include "models/maneuvers.h"

enum { X, Y, VX, VY, STATE_SIZE };

typedef struct disc {
    double radius, max_speed, max_acceleration;
} disc;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(disc, radius), KB_REAL, 0.1, 0, 1e3, .help = "of the disc, in m"},
    {KB_PARAMETER(disc, max_speed), KB_POSITIVE, 0.5, 0, 1e6, .help = "limit on vx and vy, in m/s"},
    {KB_PARAMETER(disc, max_acceleration), KB_POSITIVE, 2, 0, 1e6,
     .help = "limit on ax and ay, in m/s^2"},
    {0},
};

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    disc *p = KB_BIND_ROBOT(disc, robot);
    kb_space_add(&robot->states, "x", "m", -INFINITY, INFINITY, 1);
    kb_space_add(&robot->states, "y", "m", -INFINITY, INFINITY, 1);
    for (size_t i = 0; i < 2; i++) {
        kb_space_add(&robot->states, i == 0 ? "vx" : "vy", "m/s", -p->max_speed, p->max_speed, 0.5);
        kb_space_add(&robot->controls, i == 0 ? "ax" : "ay", "m/s^2", -p->max_acceleration,
                     p->max_acceleration, 1);
        robot->mobility.rate_coordinates[X + i] = VX + i;
        robot->mobility.top_rates[VX + i] = p->max_acceleration;
    }
    robot->shape = (kb_shape){1, {{.radius = p->radius}}};
    robot->mobility.top_speed = sqrt(2) * p->max_speed;
    robot->mobility.inner_radius = p->radius;
    return KB_OK;
}

/* From rest, each ends a hair short of the limit on speed. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    const disc *p = kb_constants_of(robot);
    const double seconds = 0.3;
    const double share = 0.9999 * fmin(p->max_speed / seconds / p->max_acceleration, 1);
    const size_t count = kb_list_extremes(robot, seconds, true, set);
    for (size_t i = 0; i < count; i++) {
        set[i].control[0] *= share;
        set[i].control[1] *= share;
    }
    return count;
}

static void step(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    (void)constants;
    for (size_t i = 0; i < 2; i++) {
        next[X + i] = x[X + i] + seconds * x[VX + i];
        next[VX + i] = x[VX + i] + seconds * u[i];
    }
}

static void place(const void *constants, const kb_lane *x, kb_pose *poses)
{
    (void)constants;
    poses[0] = (kb_pose){.x = x[X], .y = x[Y], .cos = kb_splat(1)};
}

static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    (void)constants;
    (void)after;
    return seconds * kb_sqrt(before[VX] * before[VX] + before[VY] * before[VY]);
}

KB_MODEL(integrator2_2d_v0) = {
    .name = "integrator2_2d_v0",
    .summary = "Dynobench's disc in a plane, driven by its acceleration",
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
    .place = place,
    .travel = travel,
};
