/* Dynobench's first-order car with one trailer, in Euler steps. The hitch is at (x, y). */
#include "models/planar.h"

enum { TRAILER = THETA + 1, STATE_SIZE };

enum {
    LENGTH,
    WIDTH,
    TRAILER_LENGTH,
    TRAILER_WIDTH,
    WHEELBASE,
    HITCH_LENGTH,
    MIN_SPEED,
    MAX_SPEED,
    MAX_STEER,
    MAX_HITCH
};

static const kb_parameter parameters[] = {
    {"length", KB_POSITIVE, 0.5, 0, 1e3, .help = "of the car, in m"},
    {"width", KB_POSITIVE, 0.25, 0, 1e3, .help = "of the car, in m"},
    {"trailer_length", KB_POSITIVE, 0.3, 0, 1e3, .help = "in m"},
    {"trailer_width", KB_POSITIVE, 0.25, 0, 1e3, .help = "in m"},
    {"wheelbase", KB_POSITIVE, 0.25, 0, 1e3, .help = "in m"},
    {"hitch_length", KB_POSITIVE, 0.5, 0, 1e3, .help = "between the two bodies' centres, in m"},
    {"min_speed", KB_REAL, -0.1, -1e6, 1e6, .help = "lower limit on v, in m/s"},
    {"max_speed", KB_POSITIVE, 0.5, 0, 1e6, .help = "upper limit on v, in m/s"},
    {"max_steer", KB_POSITIVE, 1.047198, 0, 1.5, .help = "limit on phi, in rad"},
    {"max_hitch", KB_POSITIVE, KB_PI / 4, 0, KB_PI,
     .help = "limit on the angle between theta and trailer, in rad"},
    {0},
};

/* Constants. */
enum { PER_WHEELBASE, HITCH, PER_HITCH, FOLD, FASTEST_POINT };

static kb_status describe(kb_robot *robot, kb_error *error)
{
    const double *p = robot->parameters;
    if (p[MIN_SPEED] > p[MAX_SPEED])
        return kb_fail(error, KB_BAD_INPUT, "min_speed (%g) must not be above max_speed (%g)",
                       p[MIN_SPEED], p[MAX_SPEED]);
    const double reach = describe_rectangle(robot, p[LENGTH], p[WIDTH]);
    const kb_part trailer = {.half_length = p[TRAILER_LENGTH] / 2,
                             .half_width = p[TRAILER_WIDTH] / 2};
    robot->shape.parts[robot->shape.part_count++] = trailer;
    kb_space_add_angle(&robot->states, "trailer", 0.5);
    kb_space_add(&robot->controls, "v", "m/s", p[MIN_SPEED], p[MAX_SPEED], 1);
    kb_space_add(&robot->controls, "phi", "rad", -p[MAX_STEER], p[MAX_STEER], 1);

    const kb_rotation lock = kb_turn((kb_vector){0, 0, 1}, 2 * p[MAX_STEER]);
    kb_mobility *m = &robot->mobility;
    m->top_speed = fmax(p[MAX_SPEED], -p[MIN_SPEED]);
    m->top_rates[THETA] = m->top_speed / p[WHEELBASE] * (lock.z / lock.w);
    m->top_rates[TRAILER] = m->top_speed / p[HITCH_LENGTH];

    double *c = robot->constants;
    c[PER_WHEELBASE] = 1 / p[WHEELBASE];
    c[HITCH] = p[HITCH_LENGTH];
    c[PER_HITCH] = 1 / p[HITCH_LENGTH];
    c[FOLD] = p[MAX_HITCH];
    c[FASTEST_POINT] =
        m->top_speed + fmax(reach * m->top_rates[THETA],
                            (p[HITCH_LENGTH] + kb_part_reach(&trailer)) * m->top_rates[TRAILER]);
    allow_for_constant_speed(robot);
    return KB_OK;
}

/* Full speed either way, at five angles. Full lock soon folds the hitch, so it is held briefly. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    static const double locks[] = {0, 0.32, -0.32, 1, -1};
    const double *p = robot->parameters;
    for (size_t i = 0; i < 10; i++) {
        const bool brief = i == 3 || i == 4;
        set[i] = (kb_maneuver){
            .control = {p[i < 5 ? MAX_SPEED : MIN_SPEED], locks[i % 5] * p[MAX_STEER]},
            .duration = brief ? 0.1 : 0.4};
    }
    return 10;
}

static void step(const double *c, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    roll(x, u[0], u[0] * c[PER_WHEELBASE] * (kb_sin(u[1]) / kb_cos(u[1])), seconds, next);
    next[TRAILER] = x[TRAILER] + seconds * u[0] * c[PER_HITCH] * kb_sin(x[THETA] - x[TRAILER]);
}

static kb_lane excess(const double *c, const kb_lane *x)
{
    return kb_abs(kb_wrap(x[THETA] - x[TRAILER])) - c[FOLD];
}

/* The hitch turns evenly, so it passes its limit unseen only by folding right round. */
static void overshoot(const kb_robot *robot, double seconds, double *most)
{
    const double *rates = robot->mobility.top_rates, forbidden = KB_PI - robot->constants[FOLD];
    most[STATE_SIZE] = (rates[THETA] + rates[TRAILER]) * seconds < 2 * forbidden ? 0 : forbidden;
}

static void normalize(kb_lane *x)
{
    wrap_heading(x);
    x[TRAILER] = kb_wrap(x[TRAILER]);
}

static void place(const double *c, const kb_lane *x, kb_pose *poses)
{
    const kb_lane cos = kb_cos(x[TRAILER]), sin = kb_sin(x[TRAILER]);
    place_rectangle(c, x, poses);
    poses[1] =
        (kb_pose){.x = x[X] - c[HITCH] * cos, .y = x[Y] - c[HITCH] * sin, .cos = cos, .sin = sin};
}

static kb_lane travel(const double *c, const kb_lane *before, const kb_lane *after, kb_lane seconds)
{
    (void)before;
    (void)after;
    return seconds * c[FASTEST_POINT];
}

KB_MODEL(car1_v0) = {
    .name = "car1_v0",
    .summary = "Dynobench's car with a trailer, driven by its speed and its steering angle",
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
    .excess = excess,
    .limit = "the angle of the hitch",
    .normalize = normalize,
    .place = place,
    .travel = travel,
    .overshoot = overshoot,
};
