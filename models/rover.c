/* A skid-steer rover: a box on four wheels, with x ahead and z up. A servo holds each wheel at its
 * side's speed as far as its torque allows. It has no equations: contact decides where it goes. */
#include "models/model.h"

#include "core/base/elementary.h"

enum { X, Y, Z, QW, STATE_SIZE = 13 };

enum { LEFT, RIGHT };

enum {
    MASS,
    LENGTH,
    WIDTH,
    HEIGHT,
    CLEARANCE,
    WHEELBASE,
    TRACK,
    WHEEL_RADIUS,
    WHEEL_MASS,
    FRICTION,
    GRAVITY,
    MAX_TORQUE,
    MAX_WHEEL_SPEED,
    MAX_TILT,
    MAX_SPEED,
    MAX_SPIN
};

static const kb_parameter parameters[] = {
    {"mass", KB_POSITIVE, 20, 0, 1e6, .help = "of the chassis, in kg"},
    {"length", KB_POSITIVE, 0.8, 0, 1e3, .help = "of the chassis, in m"},
    {"width", KB_POSITIVE, 0.5, 0, 1e3, .help = "of the chassis, in m"},
    {"height", KB_POSITIVE, 0.15, 0, 1e3, .help = "of the chassis, in m"},
    {"clearance", KB_POSITIVE, 0.15, 0, 1e3, .help = "under the chassis on level ground, in m"},
    {"wheelbase", KB_POSITIVE, 0.6, 0, 1e3, .help = "between the axles, in m"},
    {"track", KB_POSITIVE, 0.7, 0, 1e3, .help = "between the left and right wheels, in m"},
    {"wheel_radius", KB_POSITIVE, 0.15, 0, 1e3, .help = "in m"},
    {"wheel_mass", KB_POSITIVE, 2, 0, 1e6, .help = "of each wheel, in kg"},
    {"friction", KB_REAL, 0.8, 0, 10, .help = "Coulomb's coefficient between tyre and ground"},
    {"gravity", KB_POSITIVE, 9.81, 0, 1e3, .help = "in m/s^2"},
    {"max_torque", KB_POSITIVE, 8, 0, 1e6, .help = "of each wheel's motor, in N m"},
    {"max_wheel_speed", KB_POSITIVE, 10, 0, 1e3, .help = "limit on left and right, in rad/s"},
    {"max_tilt", KB_POSITIVE, 0.8, 0, KB_PI / 2, .help = "past this it has tipped over, in rad"},
    {"max_speed", KB_POSITIVE, 4, 0, 1e6, .help = "limit on vx, vy and vz, in m/s"},
    {"max_spin", KB_POSITIVE, 10, 0, 1e6, .help = "limit on wx, wy and wz, in rad/s"},
    {0},
};

/* Constants: the centre of the front left ball of the shape. */
enum { BALL };

static const kb_vector corners[4] = {{1, 1, 1}, {1, -1, 1}, {-1, 1, 1}, {-1, -1, 1}};

static kb_vector mirrored(kb_vector front_left, size_t corner)
{
    return (kb_vector){corners[corner].x * front_left.x, corners[corner].y * front_left.y,
                       front_left.z};
}

/* From the middle of the chassis. */
static kb_vector front_left_wheel(const double *p)
{
    return (kb_vector){p[WHEELBASE] / 2, p[TRACK] / 2,
                       p[WHEEL_RADIUS] - p[CLEARANCE] - p[HEIGHT] / 2};
}

/* Four balls, each around a wheel and its quarter of the chassis. */
static void describe_shape(kb_robot *robot)
{
    const double *p = robot->parameters;
    const kb_vector wheel = front_left_wheel(p), quarter = {p[LENGTH] / 4, p[WIDTH] / 4, 0};
    const kb_vector ball = kb_plus(quarter, kb_times(1.0 / 3, kb_minus(wheel, quarter)));
    const kb_vector far_corner = {quarter.x + fabs(ball.x - quarter.x),
                                  quarter.y + fabs(ball.y - quarter.y),
                                  p[HEIGHT] / 2 + fabs(ball.z)};
    const double radius =
        fmax(kb_norm(far_corner), kb_norm(kb_minus(wheel, ball)) + p[WHEEL_RADIUS]);
    kb_vector_store(ball, robot->constants + BALL);
    robot->shape.part_count = 4;
    for (size_t i = 0; i < 4; i++)
        robot->shape.parts[i] = (kb_part){.radius = radius};
}

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const double *p = robot->parameters, speed = p[MAX_SPEED];
    kb_mechanism_name_base(&robot->states, speed, p[MAX_SPIN], true);
    kb_space_add(&robot->controls, "left", "rad/s", -p[MAX_WHEEL_SPEED], p[MAX_WHEEL_SPEED], 1);
    kb_space_add(&robot->controls, "right", "rad/s", -p[MAX_WHEEL_SPEED], p[MAX_WHEEL_SPEED], 1);
    describe_shape(robot);

    /* It can slide faster than its wheels turn, so only the bounds limit its speed. */
    robot->mobility.top_speed = sqrt(3) * speed;
    robot->mobility.inner_radius =
        fmax(robot->shape.parts[0].radius - kb_norm(kb_vector_of(robot->constants + BALL)), 0);
    robot->mobility.follows_ground = true;
    return KB_OK;
}

/* Ahead, two arcs and a turn on the spot to each side, and back, for two of its lengths. */
static size_t list_maneuvers(const kb_robot *robot, kb_maneuver *set)
{
    static const double sides[][2] = {{1, 1}, {0.6, 1},    {1, 0.6},    {0, 1},
                                      {1, 0}, {-0.5, 0.5}, {0.5, -0.5}, {-0.5, -0.5}};
    const double *p = robot->parameters, top = p[MAX_WHEEL_SPEED];
    const size_t count = sizeof sides / sizeof *sides;
    for (size_t i = 0; i < count; i++)
        set[i] = (kb_maneuver){.control = {top * sides[i][LEFT], top * sides[i][RIGHT]},
                               .duration = 2 * p[LENGTH] / (top * p[WHEEL_RADIUS])};
    return count;
}

static void place(const double *c, const kb_lane *x, kb_pose *poses)
{
    for (size_t i = 0; i < 4; i++) {
        const kb_vector arm =
            kb_rotate(kb_rotation_of(x + QW), mirrored(kb_vector_of(c + BALL), i));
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
    const double *p = robot->parameters;
    const kb_vector size = kb_vector_of(p + LENGTH);
    m->gravity.z = -p[GRAVITY];
    kb_mechanism_add_link(
        m, (kb_link){.joint = KB_FREE, .mass = p[MASS], .inertia = kb_box_inertia(p[MASS], size)});
    kb_mechanism_add_hull(m, (kb_hull){.kind = KB_HULL_BOX, .half = kb_times(0.5, size)});
    for (size_t i = 0; i < 4; i++) {
        const size_t wheel = kb_mechanism_add_wheel(m, 0, mirrored(front_left_wheel(p), i),
                                                    p[WHEEL_RADIUS], p[WHEEL_MASS], p[FRICTION]);
        kb_mechanism_add_actuator(m, (kb_actuator){KB_SERVO, corners[i].y > 0 ? LEFT : RIGHT, wheel,
                                                   .max_effort = p[MAX_TORQUE]});
        add_strut(m, kb_times(0.5, size), m->links[wheel].anchor, p[WHEEL_RADIUS]);
    }
    kb_mechanism_read_base(m);
    kb_mechanism_ground(m, p[WHEEL_RADIUS] / 50, p[MAX_TILT]);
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
};
