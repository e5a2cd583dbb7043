/* Dynobench's first-order car with one trailer, in Euler steps. The hitch is at (x, y). */
#include "models/planar.h"

enum { TRAILER = THETA + 1, STATE_SIZE };

typedef struct car_with_trailer {
    first_order bound;
    double length, width, trailer_length, trailer_width, wheelbase, hitch_length;
    double min_speed, max_speed, max_steer, max_hitch;

    /* Derived. */
    double per_wheelbase, per_hitch_length;
} car_with_trailer;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(car_with_trailer, length), KB_POSITIVE, 0.5, 0, 1e3, .help = "of the car, in m"},
    {KB_PARAMETER(car_with_trailer, width), KB_POSITIVE, 0.25, 0, 1e3, .help = "of the car, in m"},
    {KB_PARAMETER(car_with_trailer, trailer_length), KB_POSITIVE, 0.3, 0, 1e3, .help = "in m"},
    {KB_PARAMETER(car_with_trailer, trailer_width), KB_POSITIVE, 0.25, 0, 1e3, .help = "in m"},
    {KB_PARAMETER(car_with_trailer, wheelbase), KB_POSITIVE, 0.25, 0, 1e3, .help = "in m"},
    {KB_PARAMETER(car_with_trailer, hitch_length), KB_POSITIVE, 0.5, 0, 1e3,
     .help = "between the two bodies' centres, in m"},
    {KB_PARAMETER(car_with_trailer, min_speed), KB_REAL, -0.1, -1e6, 1e6,
     .help = "lower limit on v, in m/s"},
    {KB_PARAMETER(car_with_trailer, max_speed), KB_POSITIVE, 0.5, 0, 1e6,
     .help = "upper limit on v, in m/s"},
    {KB_PARAMETER(car_with_trailer, max_steer), KB_POSITIVE, 1.047198, 0, 1.5,
     .help = "limit on phi, in rad"},
    {KB_PARAMETER(car_with_trailer, max_hitch), KB_POSITIVE, KB_PI / 4, 0, KB_PI,
     .help = "limit on the angle between theta and trailer, in rad"},
    {0},
};

static kb_status describe(kb_robot *robot, kb_error *error)
{
    car_with_trailer *p = KB_BIND_ROBOT(car_with_trailer, robot);
    KB_TRY(kb_check_limits("speed", p->min_speed, p->max_speed, error));
    const double reach = describe_rectangle(robot, p->length, p->width);
    const kb_part trailer = {.half_length = p->trailer_length / 2,
                             .half_width = p->trailer_width / 2};
    robot->shape.parts[robot->shape.part_count++] = trailer;
    kb_space_add_angle(&robot->states, "trailer", 0.5);
    kb_space_add(&robot->controls, "v", "m/s", p->min_speed, p->max_speed, 1);
    kb_space_add(&robot->controls, "phi", "rad", -p->max_steer, p->max_steer, 1);

    const kb_rotation lock = kb_turn((kb_vector){0, 0, 1}, 2 * p->max_steer);
    kb_mobility *m = &robot->mobility;
    m->top_speed = fmax(p->max_speed, -p->min_speed);
    m->top_rates[THETA] = m->top_speed / p->wheelbase * (lock.z / lock.w);
    m->top_rates[TRAILER] = m->top_speed / p->hitch_length;

    p->per_wheelbase = 1 / p->wheelbase;
    p->per_hitch_length = 1 / p->hitch_length;
    p->bound.top_point_speed =
        m->top_speed + fmax(reach * m->top_rates[THETA],
                            (p->hitch_length + kb_part_reach(&trailer)) * m->top_rates[TRAILER]);
    allow_for_constant_speed(robot);
    return KB_OK;
}

/* Full speed either way, at five angles. Full lock soon folds the hitch, so it is held briefly. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    static const double locks[] = {0, 0.32, -0.32, 1, -1};
    const car_with_trailer *p = kb_constants_of(robot);
    for (size_t i = 0; i < 10; i++) {
        const bool brief = i == 3 || i == 4;
        set[i] = (kb_maneuver){
            .control = {i < 5 ? p->max_speed : p->min_speed, locks[i % 5] * p->max_steer},
            .duration = brief ? 0.1 : 0.4};
    }
    return 10;
}

static void step(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    const car_with_trailer *p = constants;
    roll(x, u[0], u[0] * p->per_wheelbase * (kb_sin(u[1]) / kb_cos(u[1])), seconds, next);
    next[TRAILER] =
        x[TRAILER] + seconds * u[0] * p->per_hitch_length * kb_sin(x[THETA] - x[TRAILER]);
}

static kb_lane excess(const void *constants, const kb_lane *x)
{
    const car_with_trailer *p = constants;
    return kb_abs(kb_wrap(x[THETA] - x[TRAILER])) - p->max_hitch;
}

/* The hitch turns evenly, so it passes its limit unseen only by folding right round. */
static void overshoot(const kb_robot *robot, double seconds, double *excursions)
{
    const car_with_trailer *p = kb_constants_of(robot);
    const double *rates = robot->mobility.top_rates, forbidden = KB_PI - p->max_hitch;
    excursions[STATE_SIZE] =
        (rates[THETA] + rates[TRAILER]) * seconds < 2 * forbidden ? 0 : forbidden;
}

static void normalize(kb_lane *x)
{
    wrap_heading(x);
    x[TRAILER] = kb_wrap(x[TRAILER]);
}

static void place(const void *constants, const kb_lane *x, kb_pose *poses)
{
    const car_with_trailer *p = constants;
    const kb_lane cos = kb_cos(x[TRAILER]), sin = kb_sin(x[TRAILER]);
    place_rectangle(constants, x, poses);
    poses[1] = (kb_pose){.x = x[X] - p->hitch_length * cos,
                         .y = x[Y] - p->hitch_length * sin,
                         .cos = cos,
                         .sin = sin};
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
    .travel = travel_at_top_speed,
    .overshoot = overshoot,
};
