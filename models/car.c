/* A second-order car: v is the speed of the steered wheels, and the shape is centred on (x, y). */
#include "models/metrics.h"
#include "models/planar.h"

enum { V = THETA + 1, PHI, STATE_SIZE };

typedef struct car {
    double wheelbase;
    enum { BOX, DISC } shape;
    double length, width, radius;
    double max_acceleration, max_steer_rate, min_speed, max_speed, max_steer;
    double friction;

    /* Derived. */
    double per_wheelbase;
    double swing; /* a corner's distance from the centre, in wheelbases */
} car;

static const char *const shapes[] = {"box", "disc", NULL};

static const kb_parameter parameters[] = {
    {KB_PARAMETER(car, wheelbase), KB_POSITIVE, 1, 0, 1e3, .help = "between the axles, in m"},
    {KB_PARAMETER(car, shape), KB_CHOICE, BOX, .help = "for collision, centred on (x, y)",
     .choices = shapes},
    {KB_PARAMETER(car, length), KB_POSITIVE, 1.4, 0, 1e3, .help = "of the box, in m"},
    {KB_PARAMETER(car, width), KB_POSITIVE, 0.7, 0, 1e3, .help = "of the box, in m"},
    {KB_PARAMETER(car, radius), KB_REAL, 0.5, 0, 1e3, .help = "of the disc, in m"},
    {KB_PARAMETER(car, max_acceleration), KB_POSITIVE, 1, 0, 1e6, .help = "limit on a, in m/s^2"},
    {KB_PARAMETER(car, max_steer_rate), KB_POSITIVE, 1, 0, 1e6,
     .help = "limit on steer_rate, in rad/s"},
    {KB_PARAMETER(car, min_speed), KB_REAL, -1, -1e6, 1e6, .help = "lower limit on v, in m/s"},
    {KB_PARAMETER(car, max_speed), KB_POSITIVE, 2, 0, 1e6, .help = "upper limit on v, in m/s"},
    {KB_PARAMETER(car, max_steer), KB_POSITIVE, 0.6, 0, KB_PI / 2, .help = "limit on phi, in rad"},
    {KB_PARAMETER(car, friction), KB_REAL, 1, 0, 10,
     .help = "of the tyres, on a rigid-body engine alone"},
    {0},
};

static kb_status describe(kb_robot *robot, kb_error *error)
{
    car *p = KB_BIND_ROBOT(car, robot);
    KB_TRY(kb_check_limits("speed", p->min_speed, p->max_speed, error));

    add_pose_coordinates(robot, 0.5);
    kb_space_add(&robot->states, "v", "m/s", p->min_speed, p->max_speed, 0.25);
    kb_space_add(&robot->states, "phi", "rad", -p->max_steer, p->max_steer, 0.25);
    const double max_a = p->min_speed < p->max_speed ? p->max_acceleration : 0;
    kb_space_add(&robot->controls, "a", "m/s^2", 0 - max_a, max_a, 1);
    kb_space_add(&robot->controls, "steer_rate", "rad/s", -p->max_steer_rate, p->max_steer_rate, 1);

    const kb_part box = {.half_length = p->length / 2, .half_width = p->width / 2};
    const kb_part disc = {.radius = p->radius};
    robot->shape = (kb_shape){1, {p->shape == BOX ? box : disc}};
    p->per_wheelbase = 1 / p->wheelbase;
    p->swing = p->shape == BOX ? kb_part_reach(&box) / p->wheelbase : 0;

    kb_mobility *m = &robot->mobility;
    m->top_speed = fmax(p->max_speed, -p->min_speed);
    m->inner_radius = p->shape == BOX ? fmin(box.half_length, box.half_width) : disc.radius;
    m->top_rates[THETA] = m->top_speed * fmin(p->max_steer, 1) / p->wheelbase;
    m->top_rates[V] = p->max_acceleration;
    m->top_rates[PHI] = p->max_steer_rate;
    return KB_OK;
}

/* Brake, coast or accelerate, while steering left, not at all or right. From rest they keep v and
 * phi on a lattice that stops just short of the limits. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    const car *p = kb_constants_of(robot);
    const double seconds = p->max_speed / p->max_acceleration / 4;
    size_t count = 0;
    for (int pedal = -1; pedal <= 1; pedal++) {
        for (int wheel = -1; wheel <= 1; wheel++)
            set[count++] = (kb_maneuver){.control = {pedal * 0.99 * p->max_acceleration,
                                                     wheel * 0.49 * p->max_steer / seconds},
                                         .duration = seconds};
    }
    return count;
}

static void derivative(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    const car *p = constants;
    const kb_lane forward = x[V] * kb_cos(x[PHI]);
    rate[X] = forward * kb_cos(x[THETA]);
    rate[Y] = forward * kb_sin(x[THETA]);
    rate[THETA] = (x[V] * p->per_wheelbase) * kb_sin(x[PHI]);
    rate[V] = u[0];
    rate[PHI] = u[1];
}

static void normalize(kb_lane *x)
{
    wrap_heading(x);
}

/* v and phi are linear in time, so each is largest at an end of the step. */
static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    const car *p = constants;
    const kb_lane speed = kb_max(kb_abs(before[V]), kb_abs(after[V]));
    const kb_lane steer = kb_max(kb_abs(before[PHI]), kb_abs(after[PHI]));
    return seconds * speed * (1 + p->swing * steer);
}

/* As rigid bodies. (x, y) is the middle of the rear axle, which rolls freely. The front axle
 * drives, and steers as a whole about its middle, so no tyre scrubs unless it skids. */
enum { CHASSIS, REAR_LEFT, REAR_RIGHT, AXLE, FRONT_LEFT, FRONT_RIGHT };

static double wheel_radius(const kb_mechanism *m)
{
    return m->links[FRONT_LEFT].anchor.z;
}

/* A speed with equal bounds reads as that constant while the motors hold it within 5%. */
static void read_speed(const kb_mechanism *m, const kb_configuration *c, double *state)
{
    const double speed = wheel_radius(m) * (c->speed[FRONT_LEFT] + c->speed[FRONT_RIGHT]) / 2;
    state[V] = m->held_speed > 0 && fabs(speed / m->held_speed - 1) < 0.05 ? m->held_speed : speed;
}

static void write_speed(const kb_mechanism *m, const double *state, kb_configuration *c)
{
    c->base.velocity = kb_rotate(c->base.attitude, (kb_vector){state[V] * cos(state[PHI]), 0, 0});
    c->base.spin.z = state[V] * sin(state[PHI]) / m->links[AXLE].anchor.x;
}

/* The motors ramp the wheels' mean speed, and split it as a differential would. They have the
 * torque to spin a tyre that bears the whole car, so it is friction that limits the motion. */
static void drive(const kb_mechanism *m, const double *state, const double *control, double seconds,
                  kb_commands *commands)
{
    const double radius = wheel_radius(m), wheelbase = m->links[AXLE].anchor.x;
    const double grip = 4 * m->load * fmax(m->links[FRONT_LEFT].friction, 1);
    const double speed = state[V] + control[0] * seconds;
    const double turning = speed * sin(state[PHI]) / wheelbase + control[1];
    for (size_t i = FRONT_LEFT; i <= FRONT_RIGHT; i++) {
        commands->joints[i].speed = (speed - turning * m->links[i].anchor.y) / radius;
        commands->joints[i].max_effort = grip * radius;
    }
    commands->joints[AXLE].speed = control[1];
    commands->joints[AXLE].max_effort = grip * wheelbase;
}

/* What must stay off a terrain: the chassis between the wheels, the front axle, which swings out of
 * it, and over both a body with the outline that obstacles meet. */
static void add_hulls(const kb_part *outline, kb_vector size, kb_mechanism *m)
{
    const double radius = size.z;
    const kb_hull hulls[] = {
        {CHASSIS,
         KB_HULL_BOX,
         {size.x / 2, 0, radius},
         .half = {(size.x + radius) / 2, size.y / 2, radius / 2}},
        {AXLE, KB_HULL_BOX, {size.x, 0, radius}, .half = {radius / 2, size.y / 2, radius / 2}},
        {CHASSIS,
         KB_HULL_BOX,
         {0, 0, 2 * radius},
         .half = {outline->half_length + outline->radius, outline->half_width + outline->radius,
                  radius / 2}},
    };
    for (size_t i = 0; i < sizeof hulls / sizeof *hulls; i++) {
        kb_mechanism_add_hull(m, hulls[i]);
        m->hulls[m->hull_count - 1].terrain_only = true;
    }
}

/* Its proportions follow the wheelbase. Its mass cancels out of the motion. */
static void assemble(const kb_robot *robot, kb_mechanism *m)
{
    static const kb_linkage linkage = {read_speed, write_speed, drive};
    const car *p = kb_constants_of(robot);
    const double base = p->wheelbase, radius = base / 5;
    const kb_vector size = {base, 0.7 * base, radius}, front = {base, 0, radius};
    m->gravity.z = -9.81;
    m->linkage = &linkage;
    m->grips = p->friction * -m->gravity.z >= 4 * p->max_acceleration;
    m->held_speed = p->min_speed == p->max_speed ? p->max_speed : 0;
    kb_mechanism_add_link(m, (kb_link){.joint = KB_FREE,
                                       .mass = 20,
                                       .center = {base / 2, 0, radius},
                                       .inertia = kb_box_inertia(20, size)});
    for (size_t i = 0; i < 4; i++) {
        if (i == 2)
            kb_mechanism_add_link(m,
                                  (kb_link){CHASSIS, KB_HINGE, front, .axis = {0, 0, 1}, .mass = 4,
                                            .center = front, .inertia = kb_box_inertia(4, size)});
        const kb_vector hub = {i < 2 ? 0 : base, (i % 2 == 0 ? size.y : -size.y) / 2, radius};
        kb_mechanism_add_wheel(m, i < 2 ? CHASSIS : AXLE, hub, radius, 4, p->friction);
    }
    add_hulls(robot->shape.parts, size, m);
    kb_mechanism_add_readout(m, KB_BASE_XY, CHASSIS);
    kb_mechanism_add_readout(m, KB_BASE_YAW, CHASSIS);
    kb_mechanism_add_readout(m, KB_LINKAGE, AXLE);
    kb_mechanism_add_readout(m, KB_JOINT_POSITION, AXLE);
    kb_mechanism_ground(m, radius / 100, KB_PI / 4);
}

#if KB_LANES == 1
/* SPARSE-RRT's metric (Littlefield, Li and Bekris, 2013): the time in a straight line. Its weights
 * give the time at top speed, which is the least. */
enum { TOP_SPEED };

static double slowness(const double *constants, const double *a, const double *b)
{
    const double top = constants[TOP_SPEED], crawl = top / 20;
    const double first = kb_min(fabs(a[V]), top), second = b ? kb_min(fabs(b[V]), top) : top;
    return top / kb_max((first + second) / 2, crawl);
}

static void fit_travel_time(kb_metric *metric, const kb_robot *robot)
{
    const kb_coordinate *speed = &robot->states.coordinates[V];
    metric->constants[TOP_SPEED] = kb_max(-speed->min, speed->max);
    for (size_t i = 0; i < metric->size; i++)
        metric->weights[i] = i <= Y ? 1 / metric->constants[TOP_SPEED] : 0;
}

static const kb_named_metric travel_time = {{"travel-time", .stretch = slowness}, fit_travel_time};
#endif

KB_MODEL(car) = {
    .name = "car",
    .summary = "a second-order car, driven by acceleration and steering rate",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 2,
    .world_dimensions = 2,
    .position_size = 2,
    .path_size = 2,
    .controls_are_rates = true,
    .time_step = 0.02,
    .min_steps = 10,
    .max_steps = 100,
    .describe = describe,
    .list_maneuvers = list_maneuvers,
    .derivative = derivative,
    .normalize = normalize,
    .place = place_rectangle,
    .travel = travel,
    .assemble = assemble,
#if KB_LANES == 1
    .metric = &travel_time,
#endif
};
