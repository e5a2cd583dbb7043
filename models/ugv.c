/* A ground vehicle as a regional planner sees it: a disc that drives forwards along arcs and can
 * turn on the spot. physics/kinematic/ugv.c moves it. */
#include "models/ugv.h"

#include "models/planar.h"
#include "models/vehicle.h"

enum { STATE_SIZE = THETA + 1 };

static const kb_parameter parameters[] = {
    {KB_PARAMETER(kb_ugv, radius), KB_REAL, 0.7, 0, 1e3, .help = "of the footprint, in m"},
    {KB_PARAMETER(kb_ugv, max_speed), KB_REAL, 3, 1e-3, 1e3, .help = "on level ground, in m/s"},
    {KB_PARAMETER(kb_ugv, max_turn_rate), KB_REAL, 1.2, 1e-3, 1e3,
     .help = "limit on omega, in rad/s"},
    {KB_PARAMETER(kb_ugv, max_lateral_acceleration), KB_REAL, 2, 1e-3, 1e6,
     .help = "limit on v omega, in m/s^2"},
    {KB_PARAMETER(kb_ugv, max_slope), KB_POSITIVE, 0.6, 0, 1e3,
     .help = "the speed limit falls to 0 at this rise over run"},
    {KB_PARAMETER(kb_ugv, cell_size), KB_REAL, 0.2, 1e-3, 1e3, .help = "of the cost map, in m"},
    {KB_PARAMETER(kb_ugv, margin), KB_REAL, 0.5, 0, 1e3,
     .help = "planners slow down this near an obstacle, in m"},
    {0},
};

kb_footprint kb_ugv_footprint(const kb_robot *robot)
{
    const kb_ugv *p = kb_constants_of(robot);
    return (kb_footprint){p->cell_size, p->radius, p->margin, p->max_slope};
}

kb_drive_limits kb_ugv_limits(const kb_robot *robot)
{
    const kb_ugv *p = kb_constants_of(robot);
    return (kb_drive_limits){p->max_speed, p->max_turn_rate, p->max_lateral_acceleration};
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    kb_ugv *p = KB_BIND_ROBOT(kb_ugv, robot);
    if (p->radius + p->margin > KB_MAX_FOOTPRINT_CELLS * p->cell_size)
        return kb_fail(error, KB_BAD_INPUT,
                       "radius and margin together (%g m) are past the limit of %d cells; make "
                       "cell_size larger",
                       p->radius + p->margin, KB_MAX_FOOTPRINT_CELLS);
    add_pose_coordinates(robot, 1);
    kb_space_add(&robot->controls, "v", "m/s", 0, p->max_speed, 1);
    kb_space_add(&robot->controls, "omega", "rad/s", -p->max_turn_rate, p->max_turn_rate, 1);
    robot->shape = (kb_shape){1, {{.radius = p->radius}}};
    robot->mobility.top_speed = p->max_speed;
    robot->mobility.inner_radius = p->radius;
    robot->mobility.top_rates[THETA] = p->max_turn_rate;
    return KB_OK;
}

/* Left, ahead and right at three speeds, since the ground may forbid the higher; and on the spot.
 */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    static const double shares[] = {1, 0.6, 0.25, 0};
    const kb_ugv *p = kb_constants_of(robot);
    size_t count = 0;
    for (size_t i = 0; i < sizeof shares / sizeof *shares; i++) {
        const double speed = shares[i] * p->max_speed;
        const double rate = speed * p->max_turn_rate > p->max_lateral_acceleration
                                ? p->max_lateral_acceleration / speed
                                : p->max_turn_rate;
        for (int side = -1; side <= 1; side += speed > 0 ? 1 : 2)
            set[count++] = (kb_maneuver){.control = {speed, 0.6 * side * rate},
                                         .duration = 1 / p->max_turn_rate};
    }
    return count;
}

static void steer(const kb_robot *robot, const double *state, double speed, double turn_rate,
                  double *control)
{
    (void)robot, (void)state;
    control[0] = speed;
    control[1] = turn_rate;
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
    .vehicle = &(const kb_vehicle){.place = kb_place_of, .steer = steer},
};
