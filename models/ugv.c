/* A ground vehicle as a regional planner sees it: a disc that drives forwards along arcs and can
 * turn on the spot. physics/kinematic/ugv.c moves it. */
#include "models/ugv.h"

#include "models/planar.h"

enum { STATE_SIZE = THETA + 1 };

enum { RADIUS, MAX_SPEED, MAX_TURN_RATE, MAX_LATERAL_ACCELERATION, MAX_SLOPE, CELL_SIZE, MARGIN };

static const kb_parameter parameters[] = {
    {"radius", KB_REAL, 0.7, 0, 1e3, .help = "of the footprint, in m"},
    {"max_speed", KB_REAL, 3, 1e-3, 1e3, .help = "on level ground, in m/s"},
    {"max_turn_rate", KB_REAL, 1.2, 1e-3, 1e3, .help = "limit on omega, in rad/s"},
    {"max_lateral_acceleration", KB_REAL, 2, 1e-3, 1e6, .help = "limit on v omega, in m/s^2"},
    {"max_slope", KB_POSITIVE, 0.6, 0, 1e3,
     .help = "the speed limit falls to 0 at this rise over run"},
    {"cell_size", KB_REAL, 0.2, 1e-3, 1e3, .help = "of the cost map, in m"},
    {"margin", KB_REAL, 0.5, 0, 1e3, .help = "planners slow down this near an obstacle, in m"},
    {0},
};

kb_footprint kb_ugv_footprint(const kb_robot *robot)
{
    const double *p = robot->parameters;
    return (kb_footprint){p[CELL_SIZE], p[RADIUS], p[MARGIN], p[MAX_SLOPE]};
}

kb_drive_limits kb_ugv_limits(const kb_robot *robot)
{
    const double *p = robot->parameters;
    return (kb_drive_limits){p[MAX_SPEED], p[MAX_TURN_RATE], p[MAX_LATERAL_ACCELERATION]};
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    const double *p = robot->parameters;
    if (p[RADIUS] + p[MARGIN] > KB_MAX_FOOTPRINT_CELLS * p[CELL_SIZE])
        return kb_fail(error, KB_BAD_INPUT,
                       "radius and margin together (%g m) are past the limit of %d cells; make "
                       "cell_size larger",
                       p[RADIUS] + p[MARGIN], KB_MAX_FOOTPRINT_CELLS);
    kb_space_add(&robot->states, "x", "m", -INFINITY, INFINITY, 1);
    kb_space_add(&robot->states, "y", "m", -INFINITY, INFINITY, 1);
    kb_space_add_angle(&robot->states, "theta", 1);
    kb_space_add(&robot->controls, "v", "m/s", 0, p[MAX_SPEED], 1);
    kb_space_add(&robot->controls, "omega", "rad/s", -p[MAX_TURN_RATE], p[MAX_TURN_RATE], 1);
    robot->shape = (kb_shape){1, {{.radius = p[RADIUS]}}};
    robot->mobility.top_speed = p[MAX_SPEED];
    robot->mobility.inner_radius = p[RADIUS];
    robot->mobility.top_rates[THETA] = p[MAX_TURN_RATE];
    return KB_OK;
}

/* Left, ahead and right at three speeds, since the ground may forbid the higher; and on the spot.
 */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    static const double shares[] = {1, 0.6, 0.25, 0};
    const double *p = robot->parameters;
    size_t count = 0;
    for (size_t i = 0; i < sizeof shares / sizeof *shares; i++) {
        const double speed = shares[i] * p[MAX_SPEED];
        const double rate = speed * p[MAX_TURN_RATE] > p[MAX_LATERAL_ACCELERATION]
                                ? p[MAX_LATERAL_ACCELERATION] / speed
                                : p[MAX_TURN_RATE];
        for (int side = -1; side <= 1; side += speed > 0 ? 1 : 2)
            set[count++] = (kb_maneuver){.control = {speed, 0.6 * side * rate},
                                         .duration = 1 / p[MAX_TURN_RATE]};
    }
    return count;
}

KB_MODEL(ugv) = {
    .name = "ugv",
    .summary = "a ground vehicle on a cost map, slowed by slopes and by curves",
    .parameters = parameters,
    .kinematic = true,
    .state_size = STATE_SIZE,
    .control_size = 2,
    .world_dimensions = 2,
    .position_size = 2,
    .path_size = 2,
    .time_step = 0.1,
    .min_steps = 3,
    .max_steps = 15,
    .describe = describe,
    .list_maneuvers = list_maneuvers,
    .place = place_rectangle,
};
