/* A skid-steer rover: a box on four wheels, with x ahead and z up. A servo holds each wheel at its
 * side's speed as far as its torque allows. It has no equations: contact decides where it goes. */
#include "core/base/elementary.h"
#include "models/vehicle.h"

enum { X, Y, Z, QW, WZ = 12, STATE_SIZE };

enum { LEFT, RIGHT };

typedef struct rover {
    double mass, length, width, height, clearance, wheelbase, track, wheel_radius, wheel_mass;
    double friction, gravity, max_torque, max_wheel_speed, max_tilt, max_speed, max_spin;

    /* Derived. */
    kb_vector ball; /* the centre of the front left ball of the shape */
} rover;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(rover, mass), KB_POSITIVE, 20, 0, 1e6, .help = "of the chassis, in kg"},
    {KB_PARAMETER(rover, length), KB_POSITIVE, 0.8, 0, 1e3, .help = "of the chassis, in m"},
    {KB_PARAMETER(rover, width), KB_POSITIVE, 0.5, 0, 1e3, .help = "of the chassis, in m"},
    {KB_PARAMETER(rover, height), KB_POSITIVE, 0.15, 0, 1e3, .help = "of the chassis, in m"},
    {KB_PARAMETER(rover, clearance), KB_POSITIVE, 0.15, 0, 1e3,
     .help = "under the chassis on level ground, in m"},
    {KB_PARAMETER(rover, wheelbase), KB_POSITIVE, 0.6, 0, 1e3, .help = "between the axles, in m"},
    {KB_PARAMETER(rover, track), KB_POSITIVE, 0.7, 0, 1e3,
     .help = "between the left and right wheels, in m"},
    {KB_PARAMETER(rover, wheel_radius), KB_POSITIVE, 0.15, 0, 1e3, .help = "in m"},
    {KB_PARAMETER(rover, wheel_mass), KB_POSITIVE, 2, 0, 1e6, .help = "of each wheel, in kg"},
    {KB_PARAMETER(rover, friction), KB_REAL, 0.8, 0, 10,
     .help = "Coulomb's coefficient between tyre and ground"},
    {KB_PARAMETER(rover, gravity), KB_POSITIVE, 9.81, 0, 1e3, .help = "in m/s^2"},
    {KB_PARAMETER(rover, max_torque), KB_POSITIVE, 8, 0, 1e6,
     .help = "of each wheel's motor, in N m"},
    {KB_PARAMETER(rover, max_wheel_speed), KB_POSITIVE, 10, 0, 1e3,
     .help = "limit on left and right, in rad/s"},
    {KB_PARAMETER(rover, max_tilt), KB_POSITIVE, 0.8, 0, KB_PI / 2,
     .help = "past this it has tipped over, in rad"},
    {KB_PARAMETER(rover, max_speed), KB_POSITIVE, 4, 0, 1e6,
     .help = "limit on vx, vy and vz, in m/s"},
    {KB_PARAMETER(rover, max_spin), KB_POSITIVE, 10, 0, 1e6,
     .help = "limit on wx, wy and wz, in rad/s"},
    {0},
};

static const kb_vector corners[4] = {{1, 1, 1}, {1, -1, 1}, {-1, 1, 1}, {-1, -1, 1}};

static kb_vector mirrored(kb_vector front_left, size_t corner)
{
    return (kb_vector){corners[corner].x * front_left.x, corners[corner].y * front_left.y,
                       front_left.z};
}

/* From the middle of the chassis. */
static kb_vector front_left_wheel(const rover *p)
{
    return (kb_vector){p->wheelbase / 2, p->track / 2,
                       p->wheel_radius - p->clearance - p->height / 2};
}

/* Four balls, each around a wheel and its quarter of the chassis. */
static void describe_shape(kb_robot *robot, rover *p)
{
    const kb_vector wheel = front_left_wheel(p), quarter = {p->length / 4, p->width / 4, 0};
    const kb_vector ball = kb_plus(quarter, kb_times(1.0 / 3, kb_minus(wheel, quarter)));
    const kb_vector far_corner = {quarter.x + fabs(ball.x - quarter.x),
                                  quarter.y + fabs(ball.y - quarter.y),
                                  p->height / 2 + fabs(ball.z)};
    const double radius =
        fmax(kb_norm(far_corner), kb_norm(kb_minus(wheel, ball)) + p->wheel_radius);
    p->ball = ball;
    robot->shape.part_count = 4;
    for (size_t i = 0; i < 4; i++)
        robot->shape.parts[i] = (kb_part){.radius = radius};
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    rover *p = KB_BIND_ROBOT(rover, robot);
    const double speed = p->max_speed;
    kb_mechanism_name_base(&robot->states, speed, p->max_spin, true);
    kb_space_add(&robot->controls, "left", "rad/s", -p->max_wheel_speed, p->max_wheel_speed, 1);
    kb_space_add(&robot->controls, "right", "rad/s", -p->max_wheel_speed, p->max_wheel_speed, 1);
    describe_shape(robot, p);

    /* It can slide faster than its wheels turn, so only the bounds limit its speed. */
    robot->mobility.top_speed = sqrt(3) * speed;
    robot->mobility.inner_radius = fmax(robot->shape.parts[0].radius - kb_norm(p->ball), 0);
    robot->mobility.follows_ground = true;
    return KB_OK;
}

/* Ahead, two arcs and a turn on the spot to each side, and back, for two of its lengths. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    static const double sides[][2] = {{1, 1}, {0.6, 1},    {1, 0.6},    {0, 1},
                                      {1, 0}, {-0.5, 0.5}, {0.5, -0.5}, {-0.5, -0.5}};
    const rover *p = kb_constants_of(robot);
    const double top = p->max_wheel_speed;
    const size_t count = sizeof sides / sizeof *sides;
    for (size_t i = 0; i < count; i++)
        set[i] = (kb_maneuver){.control = {top * sides[i][LEFT], top * sides[i][RIGHT]},
                               .duration = 2 * p->length / (top * p->wheel_radius)};
    return count;
}

static void place(const void *constants, const kb_lane *x, kb_pose *poses)
{
    const rover *p = constants;
    for (size_t i = 0; i < 4; i++) {
        const kb_vector arm = kb_rotate(kb_rotation_of(x + QW), mirrored(p->ball, i));
        poses[i] = (kb_pose){.x = x[X] + arm.x, .y = x[Y] + arm.y, .z = x[Z] + arm.z, .cos = 1};
    }
}

/* A wheel that does not reach the chassis hangs on a strut, from the nearest point of that. */
static void add_strut(kb_mechanism *m, kb_vector half, kb_vector hub, double radius)
{
    const kb_vector root = {fmax(fmin(hub.x, half.x), -half.x), fmax(fmin(hub.y, half.y), -half.y),
                            fmax(fmin(hub.z, half.z), -half.z)};
    const kb_vector span = kb_minus(hub, root);
    if (kb_norm(span) <= radius)
        return;
    const double level = kb_norm((kb_vector){span.x, span.y, 0});
    const kb_rotation heading = kb_turn((kb_vector){0, 0, 1}, kb_atan2(span.y, span.x));
    const kb_rotation dip = kb_turn((kb_vector){0, 1, 0}, kb_atan2(-span.z, level));
    kb_mechanism_add_hull(m, (kb_hull){0,
                                       KB_HULL_BOX,
                                       kb_plus(root, kb_times(0.5, span)),
                                       kb_compose(heading, dip),
                                       {kb_norm(span) / 2, radius / 4, radius / 4},
                                       .terrain_only = true});
}

static void assemble(const kb_robot *robot, kb_mechanism *m)
{
    const rover *p = kb_constants_of(robot);
    const kb_vector size = {p->length, p->width, p->height};
    m->gravity.z = -p->gravity;
    kb_mechanism_add_link(
        m, (kb_link){.joint = KB_FREE, .mass = p->mass, .inertia = kb_box_inertia(p->mass, size)});
    kb_mechanism_add_hull(m, (kb_hull){.kind = KB_HULL_BOX, .half = kb_times(0.5, size)});
    for (size_t i = 0; i < 4; i++) {
        const size_t wheel = kb_mechanism_add_wheel(m, 0, mirrored(front_left_wheel(p), i),
                                                    p->wheel_radius, p->wheel_mass, p->friction);
        kb_mechanism_add_actuator(m, (kb_actuator){KB_SERVO, corners[i].y > 0 ? LEFT : RIGHT, wheel,
                                                   .max_effort = p->max_torque});
        add_strut(m, kb_times(0.5, size), m->links[wheel].anchor, p->wheel_radius);
    }
    kb_mechanism_read_base(m);
    kb_mechanism_ground(m, p->wheel_radius / 50, p->max_tilt);
}

/* It leaves the wheels some speed to steer with. */
static void fit_ugv(const kb_robot *robot, kb_ugv *ugv)
{
    const rover *p = kb_constants_of(robot);
    const double level[KB_MAX_COORDINATES] = {[QW] = 1};
    kb_pose poses[KB_MAX_PARTS];
    place(p, level, poses);
    const double reach =
        sqrt(poses->x * poses->x + poses->y * poses->y) + robot->shape.parts[0].radius;
    const double speed = 0.8 * p->max_wheel_speed * p->wheel_radius;
    const double turn_rate = speed / (2 * p->track);

    ugv->radius = ceil(100 * reach) / 100;
    ugv->max_speed = speed;
    ugv->max_turn_rate = turn_rate;
    ugv->max_lateral_acceleration = speed * turn_rate / 2;
}

static kb_place place_on_ground(const double *state)
{
    const kb_vector ahead = kb_rotate(kb_rotation_of(state + QW), (kb_vector){1, 0, 0});
    return (kb_place){state[0], state[1], kb_atan2(ahead.y, ahead.x)};
}

/* Skidding wheels turn it more slowly than rolling ones would, so it asks for more, and for what it
 * still lacks. Where a wheel would be too fast, both give up speed and keep the turn. */
static void steer(const kb_robot *robot, const double *state, double speed, double turn_rate,
                  double *control)
{
    const rover *p = kb_constants_of(robot);
    const double radius = p->wheel_radius;
    const double asked = 1.5 * turn_rate + 0.5 * (turn_rate - state[WZ]);
    const double apart = asked * p->track / 2 / radius;
    const double mean = fmin(speed / radius, fmax(p->max_wheel_speed - fabs(apart), 0));
    control[LEFT] = mean - apart;
    control[RIGHT] = mean + apart;
}

KB_MODEL(rover) = {
    .name = "rover",
    .summary = "a skid-steer on four wheels, driven by the speeds of its two sides",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 2,
    .world_dimensions = 3,
    .position_size = 3,
    .path_size = 3,
    .time_step = 0.02,
    .min_steps = 10,
    .max_steps = 75,
    .describe = describe,
    .list_maneuvers = list_maneuvers,
    .place = place,
    .assemble = assemble,
    .vehicle = &(const kb_vehicle){fit_ugv, place_on_ground, steer},
};
