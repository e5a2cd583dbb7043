#include "models/helicopter.h"

enum { AIRSPEED, TURN_RADIUS, MIN_DESCENT, MAX_DESCENT, RADIUS, OBSTACLE_RANGE, OBSTACLE_WEIGHT };

static const kb_parameter parameters[] = {
    {"airspeed", KB_REAL, 40, 1e-3, 1e3, .help = "along the glide, in m/s"},
    {"turn_radius", KB_REAL, 250, 1e-3, 1e6, .help = "the least, seen from above, in m"},
    {"min_descent", KB_REAL, 0.2, 1e-3, 1.5, .help = "the angle of the flattest glide, in rad"},
    {"max_descent", KB_REAL, 0.55, 1e-3, 1.5, .help = "the angle of the steepest, in rad"},
    {"radius", KB_POSITIVE, 8, 0, 1e3, .help = "of the ball that holds it, for collision, in m"},
    {"obstacle_range", KB_REAL, 300, 1e-3, 1e6,
     .help = "under the cost risk, flying nearer than this to anything costs more, in m"},
    {"obstacle_weight", KB_REAL, 10, 0, 1e6,
     .help = "the seconds that a second at no distance adds to that cost"},
    {0},
};

static double tangent(double angle)
{
    return kb_sin(angle) / kb_cos(angle);
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    const double *p = robot->parameters;
    if (p[MIN_DESCENT] > p[MAX_DESCENT])
        return kb_fail(error, KB_BAD_INPUT, "min_descent (%g) must not be above max_descent (%g)",
                       p[MIN_DESCENT], p[MAX_DESCENT]);
    double *c = robot->constants;
    c[KB_AIRSPEED] = p[AIRSPEED];
    c[KB_TURN_RADIUS] = p[TURN_RADIUS];
    c[KB_MIN_SLOPE] = tangent(p[MIN_DESCENT]);
    c[KB_MAX_SLOPE] = tangent(p[MAX_DESCENT]);

    /* A metre of height counts as the ground that it can cover, and a turn as its arc. */
    kb_space_add(&robot->states, "x", "m", -INFINITY, INFINITY, 1);
    kb_space_add(&robot->states, "y", "m", -INFINITY, INFINITY, 1);
    kb_space_add(&robot->states, "z", "m", -INFINITY, INFINITY, 1 / c[KB_MIN_SLOPE]);
    kb_space_add_angle(&robot->states, "theta", p[TURN_RADIUS]);
    kb_space_add(&robot->controls, "curvature", "1/m", -1 / p[TURN_RADIUS], 1 / p[TURN_RADIUS], 1);
    kb_space_add(&robot->controls, "descent", "rad", p[MIN_DESCENT], p[MAX_DESCENT], 1);
    robot->shape = (kb_shape){1, {{.radius = p[RADIUS]}}};
    robot->risk_range = p[OBSTACLE_RANGE];
    robot->risk_weight = p[OBSTACLE_WEIGHT];

    robot->mobility.top_speed = p[AIRSPEED];
    robot->mobility.inner_radius = p[RADIUS];
    robot->mobility.top_rates[2] = p[AIRSPEED] * kb_sin(p[MAX_DESCENT]);
    robot->mobility.top_rates[KB_HEADING] = p[AIRSPEED] / p[TURN_RADIUS];
    return KB_OK;
}

static void step(const double *c, const double *state, const double *control, double seconds,
                 double *next)
{
    const kb_glide glide = kb_glide_of(c, state, control);
    kb_glide_at(&glide, seconds, next);
}

static void place(const double *c, const double *x, kb_pose *poses)
{
    (void)c;
    poses[0] = (kb_pose){.x = x[0], .y = x[1], .z = x[2], .cos = 1};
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
    .place = place,
};
