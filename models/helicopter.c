#include "models/helicopter.h"

#include "models/appearance.h"

static const kb_parameter parameters[] = {
    {KB_PARAMETER(kb_helicopter, airspeed), KB_REAL, 40, 1e-3, 1e3,
     .help = "along the glide, in m/s"},
    {KB_PARAMETER(kb_helicopter, turn_radius), KB_REAL, 250, 1e-3, 1e6,
     .help = "the least, seen from above, in m"},
    {KB_PARAMETER(kb_helicopter, min_descent), KB_REAL, 0.2, 1e-3, 1.5,
     .help = "the angle of the flattest glide, in rad"},
    {KB_PARAMETER(kb_helicopter, max_descent), KB_REAL, 0.55, 1e-3, 1.5,
     .help = "the angle of the steepest, in rad"},
    {KB_PARAMETER(kb_helicopter, radius), KB_POSITIVE, 8, 0, 1e3,
     .help = "of the ball that holds it, for collision, in m"},
    {KB_PARAMETER(kb_helicopter, obstacle_range), KB_REAL, 300, 1e-3, 1e6,
     .help = "under the cost risk, flying nearer than this to anything costs more, in m"},
    {KB_PARAMETER(kb_helicopter, obstacle_weight), KB_REAL, 10, 0, 1e6,
     .help = "the seconds that a second at no distance adds to that cost"},
    {KB_PARAMETER(kb_helicopter, full_trace), KB_SWITCH, 0, .enabled_by = "full_trace",
     .help = "planners sum that cost over every step, even those far from everything"},
    {0},
};

static double tangent(double angle)
{
    return kb_sin(angle) / kb_cos(angle);
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    kb_helicopter *p = KB_BIND_ROBOT(kb_helicopter, robot);
    KB_TRY(kb_check_limits("descent", p->min_descent, p->max_descent, error));
    p->min_slope = tangent(p->min_descent);
    p->max_slope = tangent(p->max_descent);

    /* A metre of height counts as the ground that it can cover, and a turn as its arc. */
    kb_space_add(&robot->states, "x", "m", -INFINITY, INFINITY, 1);
    kb_space_add(&robot->states, "y", "m", -INFINITY, INFINITY, 1);
    kb_space_add(&robot->states, "z", "m", -INFINITY, INFINITY, 1 / p->min_slope);
    kb_space_add_angle(&robot->states, "theta", p->turn_radius);
    kb_space_add(&robot->controls, "curvature", "1/m", -1 / p->turn_radius, 1 / p->turn_radius, 1);
    kb_space_add(&robot->controls, "descent", "rad", p->min_descent, p->max_descent, 1);
    robot->shape = (kb_shape){1, {{.radius = p->radius}}};
    robot->risk_range = p->obstacle_range;
    robot->risk_weight = p->obstacle_weight;

    robot->mobility.top_speed = p->airspeed;
    robot->mobility.inner_radius = p->radius;
    robot->mobility.top_rates[2] = p->airspeed * kb_sin(p->max_descent);
    robot->mobility.top_rates[KB_HEADING] = p->airspeed / p->turn_radius;
    return KB_OK;
}

void kb_helicopter_limit(kb_robot *robot, const kb_space *controls)
{
    kb_helicopter *p = (kb_helicopter *)robot->constants;
    p->turn_radius *=
        robot->controls.coordinates[KB_CURVATURE].max / controls->coordinates[KB_CURVATURE].max;
    p->min_slope = tangent(controls->coordinates[KB_DESCENT].min);
    p->max_slope = tangent(controls->coordinates[KB_DESCENT].max);
    robot->controls = *controls;
}

static void step(const void *constants, const double *state, const double *control, double seconds,
                 double *next)
{
    const kb_glide glide = kb_glide_of(constants, state, control);
    kb_glide_at(&glide, seconds, next);
}

KB_MODEL(helicopter) = {
    .name = "helicopter",
    .summary = "a helicopter with a dead engine, which glides to a landing zone",
    .parameters = parameters,
    .kinematic = true,
    .state_size = KB_HELICOPTER_STATE_SIZE,
    .control_size = 2,
    .world_dimensions = 3,
    .position_size = 3,
    .path_size = 3,
    .time_step = 0.5,
    .min_steps = 4,
    .max_steps = 40,
    .describe = describe,
    .step = step,
    .place = kb_place_ball,
    .appearance = &kb_helicopter_appearance,
};
