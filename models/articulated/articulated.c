#include "models/articulated/articulated.h"

#include <stdio.h>

enum { BASE_COORDINATES = 13 };

/* Files write "no limit" as a huge one. */
static const double widest_limit = 1e6;

/* A servo that is asked for a joint's top speed passes it a little. */
static const double servo_overshoot = 1.05;

/* The share of its range by which a joint may sink into a stop, or pass a limit that a position
 * servo holds it at. */
static const double stop_give = 0.05, servo_give = 1e-3;

static const char *const bases[] = {"fixed", "floating", NULL};
static const char *const inertias[] = {"auto", "fill", "shapes", NULL};

const kb_parameter kb_articulated_settings[] = {
    {KB_PARAMETER(kb_urdf_settings, base), KB_CHOICE, .choices = bases,
     .help = "whether the root link is fixed at the origin"},
    {KB_PARAMETER(kb_urdf_settings, gravity), KB_REAL, 9.81, 0, 1e3, .help = "along -z, in m/s^2"},
    {KB_PARAMETER(kb_urdf_settings, friction), KB_REAL, 0.8, 0, KB_URDF_MAX_FRICTION,
     .help = "Coulomb's coefficient on the ground"},
    {KB_PARAMETER(kb_urdf_settings, sag), KB_REAL, 0.003, 1e-5, 1,
     .help = "how far its weight presses it in the ground, in m"},
    {KB_PARAMETER(kb_urdf_settings, max_tilt), KB_POSITIVE, 0.8, 0, KB_PI,
     .help = "past this it has tipped over, in rad"},
    {KB_PARAMETER(kb_urdf_settings, settle), KB_SWITCH, 1,
     .help = "whether the ground sets the start's pitch and roll"},
    {KB_PARAMETER(kb_urdf_settings, max_speed), KB_POSITIVE, 4, 0, 1e6,
     .help = "limit on vx, vy and vz, in m/s"},
    {KB_PARAMETER(kb_urdf_settings, max_spin), KB_POSITIVE, 10, 0, 1e6,
     .help = "limit on wx, wy and wz, in rad/s"},
    {KB_PARAMETER(kb_urdf_settings, max_joint_speed), KB_POSITIVE, 10, 0, 1e6,
     .help = "where the file gives none"},
    {KB_PARAMETER(kb_urdf_settings, balls), KB_INTEGER, 32, 1, KB_MAX_PARTS,
     .help = "that enclose it, towards obstacles"},
    {KB_PARAMETER(kb_urdf_settings, inertia), KB_CHOICE, .choices = inertias,
     .help = "which inertias are taken from the collision shapes", .enabled_by = "inertia"},
    {KB_PARAMETER(kb_urdf_settings, density), KB_REAL, 1000, 1e-3, 1e6,
     .help = "of a link whose mass is taken from its shapes, in kg/m^3", .enabled_by = "density"},
    {0},
};

static const kb_urdf_joint *joint_of(const kb_urdf_choices *c, const kb_articulated *robot,
                                     size_t body)
{
    return &c->urdf->links[robot->sources[body]].joint;
}

static double top_speed(const kb_urdf_choices *c, const kb_articulated *robot, size_t body)
{
    const kb_link_choice *choice = &c->links[robot->sources[body]];
    const kb_joint_group *group = choice->group;
    const double own = joint_of(c, robot, body)->velocity;
    double speed = isfinite(own) ? own : c->settings.max_joint_speed;
    if (group && group->drive == KB_BY_POSITION)
        speed = servo_overshoot * fmax(speed, group->max_speed);
    else if (group && group->drive == KB_BY_VELOCITY)
        speed = servo_overshoot * fmax(speed, group->max_speed * fabs(choice->ratio));
    else if (group && isfinite(group->max_speed))
        speed = group->max_speed;
    return fmin(speed, widest_limit);
}

static void add_controls(const kb_urdf_choices *c, kb_articulated *robot)
{
    static const char *const units[][2] = {[KB_BY_EFFORT] = {"N m", "N"},
                                           [KB_BY_VELOCITY] = {"rad/s", "m/s"},
                                           [KB_BY_POSITION] = {"rad", "m"},
                                           [KB_BY_THRUST] = {"N", "N"}};
    static const kb_actuator_kind kinds[] = {[KB_BY_EFFORT] = KB_EFFORT,
                                             [KB_BY_VELOCITY] = KB_SERVO,
                                             [KB_BY_POSITION] = KB_POSITION_SERVO,
                                             [KB_BY_THRUST] = KB_EFFORT};
    kb_mechanism *m = &robot->mechanism;
    for (const kb_joint_group *group = c->groups; group < c->groups + c->group_count; group++) {
        bool slides = false;
        for (size_t i = 1; i < m->link_count; i++) {
            const kb_link_choice *choice = &c->links[robot->sources[i]];
            if (choice->group != group)
                continue;
            slides = m->links[i].joint == KB_SLIDER;
            kb_mechanism_add_actuator(m, (kb_actuator){kinds[group->drive], robot->controls.size, i,
                                                       .max_effort = group->max_torque,
                                                       .ratio = choice->ratio, .gain = group->gain,
                                                       .max_speed = group->max_speed});
        }
        kb_space_add(&robot->controls, group->name, units[group->drive][slides], group->min,
                     group->max, 1);
    }
}

/* A servo takes the place of a joint's brake, so there the damping is a plain effort. */
static void add_resistance(const kb_urdf_choices *c, kb_articulated *robot, size_t body)
{
    const kb_joint_group *group = c->links[robot->sources[body]].group;
    const kb_urdf_joint *joint = joint_of(c, robot, body);
    kb_link *link = &robot->mechanism.links[body];
    link->brake = joint->friction;
    *(kb_is_servo(group) ? &link->damping : &link->viscous_brake) = joint->damping;
    link->stops = c->links[robot->sources[body]].stops;
    link->lower = joint->lower;
    link->upper = joint->upper;
}

static void add_base_coordinates(const kb_urdf_choices *c, kb_articulated *robot)
{
    const double speed = c->settings.max_speed;
    kb_mechanism_name_base(&robot->states, speed, c->settings.max_spin, robot->mechanism.grounded);
    kb_mechanism_read_base(&robot->mechanism);

    robot->mobility.path_size = 3;
    robot->mobility.top_speed = sqrt(3) * speed;
    robot->mobility.follows_ground = robot->mechanism.grounded;
    for (const kb_ball *ball = robot->balls; ball < robot->balls + robot->ball_count; ball++) {
        if (ball->owner == 0)
            robot->mobility.inner_radius =
                fmax(robot->mobility.inner_radius, ball->radius - kb_norm(ball->center));
    }
}

/* A whole turn of a continuous joint must also bring back those that mimic it. */
static bool wraps(const kb_urdf_choices *c, const kb_articulated *robot, size_t body)
{
    const kb_mechanism *m = &robot->mechanism;
    for (const kb_link *link = m->links + 1; link < m->links + m->link_count; link++) {
        if (link->leader == body && !link->only_speed &&
            (link->joint == KB_SLIDER || link->multiplier != round(link->multiplier)))
            return false;
    }
    return joint_of(c, robot, body)->type == KB_URDF_CONTINUOUS;
}

static void add_position(const kb_urdf_choices *c, kb_articulated *robot, size_t body,
                         double weight)
{
    kb_mechanism *m = &robot->mechanism;
    const kb_urdf_joint *joint = joint_of(c, robot, body);
    const kb_link_choice *choice = &c->links[robot->sources[body]];
    const char *name = robot->joint_names[body];
    if (wraps(c, robot, body)) {
        kb_space_add_angle(&robot->states, name, weight);
        kb_mechanism_add_readout(m, KB_JOINT_POSITION, body);
        return;
    }

    double lower = joint->lower, upper = joint->upper;
    if (choice->stops || (choice->group && choice->group->drive == KB_BY_POSITION)) {
        const double give =
            (choice->stops ? stop_give : servo_give) * fmin(upper - lower, 2 * KB_PI);
        lower -= give;
        upper += give;
    }
    lower = fmax(lower, -widest_limit);
    upper = fmin(upper, widest_limit);
    const bool slides = joint->type == KB_URDF_PRISMATIC;
    kb_space_add(&robot->states, name, slides ? "m" : "rad", lower, upper, weight);
    kb_mechanism_add_readout(m, slides ? KB_JOINT_POSITION : KB_JOINT_TURN, body);

    const double furthest = fmin(fmax(-lower, upper), widest_limit);
    robot->travels[body] = slides ? furthest : 0;
    for (size_t i = 1; i < m->link_count; i++) {
        if (m->links[i].leader == body && m->links[i].joint == KB_SLIDER)
            robot->travels[i] = fabs(m->links[i].multiplier) * furthest + fabs(m->links[i].offset);
    }
}

static void add_speed(const kb_urdf_choices *c, kb_articulated *robot, size_t body, double weight)
{
    const double top = top_speed(c, robot, body);
    const bool slides = robot->mechanism.links[body].joint == KB_SLIDER;
    snprintf(robot->speed_names[body], sizeof robot->speed_names[body], "%s_speed",
             joint_of(c, robot, body)->name);
    kb_space_add(&robot->states, robot->speed_names[body], slides ? "m/s" : "rad/s", -top, top,
                 weight);
    kb_mechanism_add_readout(&robot->mechanism, KB_JOINT_SPEED, body);
}

/* The joints but the wheels' and those that mimic, in the file's order. Gives their number. */
static size_t list_named_joints(const kb_urdf_choices *c, const kb_articulated *robot,
                                size_t *bodies)
{
    size_t count = 0;
    for (size_t rank = 0; rank < c->urdf->link_count; rank++) {
        for (size_t i = 1; i < robot->mechanism.link_count; i++) {
            if (!robot->is_wheel[i] && !robot->mechanism.links[i].leader &&
                joint_of(c, robot, i)->rank == rank)
                bodies[count++] = i;
        }
    }
    return count;
}

/* A wheel whose joint is revolute, with limits of eight turns or more. Its angle only grows. */
static bool rolls_on(const kb_urdf_choices *c, const kb_articulated *robot, size_t body)
{
    const kb_urdf_joint *joint = joint_of(c, robot, body);
    return c->links[robot->sources[body]].grounded && joint->type == KB_URDF_REVOLUTE &&
           joint->upper - joint->lower >= 50;
}

/* On a floating base, the joints' speeds are left to the engine's state if they do not fit. */
static kb_status add_coordinates(const kb_urdf_choices *c, kb_articulated *robot, kb_error *error)
{
    const bool floats = c->settings.base == KB_FLOATING_BASE;
    const size_t room = floats ? KB_MAX_COORDINATES - BASE_COORDINATES : KB_MAX_COORDINATES / 2;
    size_t *bodies = robot->joints;
    const size_t count = robot->joint_count = list_named_joints(c, robot, bodies);
    if (count > room)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: %zu joints move%s, past the limit of %zu; name some under \"locked\"",
                       c->path, count, floats ? " besides the wheels" : "", room);
    if (floats)
        add_base_coordinates(c, robot);
    else
        robot->mobility.path_size = count;

    robot->first_joint = robot->states.size;
    const bool names_speeds = !floats || 2 * count <= room;
    for (size_t i = 0; i < count; i++) {
        const bool driven =
            c->links[robot->sources[bodies[i]]].group && !rolls_on(c, robot, bodies[i]);
        if (names_speeds)
            robot->mobility.rate_coordinates[robot->states.size] = robot->states.size + count;
        add_position(c, robot, bodies[i], !floats ? 1 : driven ? 0.3 : 0);
    }
    for (size_t i = 0; names_speeds && i < count; i++)
        add_speed(c, robot, bodies[i], floats ? 0 : 0.25);
    for (size_t i = 1; i < robot->mechanism.link_count; i++) {
        if ((robot->is_wheel[i] || !names_speeds) && !robot->mechanism.links[i].leader)
            robot->mechanism.links[i].max_speed = top_speed(c, robot, i);
    }
    return KB_OK;
}

/* A wheel's angle is not named, so a joint is none if a servo or another joint goes by its angle.
 */
static void keep_needed_angles(const kb_urdf_choices *c, kb_articulated *robot)
{
    kb_link *links = robot->mechanism.links;
    for (size_t i = 1; i < robot->mechanism.link_count; i++) {
        const kb_joint_group *group = c->links[robot->sources[i]].group;
        if (group && group->drive == KB_BY_POSITION)
            robot->is_wheel[i] = false;
        links[i].only_speed = links[i].leader > 0 && robot->is_wheel[i];
        if (links[i].leader > 0 && !links[i].only_speed)
            robot->is_wheel[links[i].leader] = false;
    }
}

kb_status kb_articulate(const kb_urdf_choices *choices, kb_articulated *robot, kb_error *error)
{
    const kb_urdf_settings *settings = &choices->settings;
    kb_mechanism *m = &robot->mechanism;
    m->gravity.z = -settings->gravity;
    KB_TRY(kb_articulate_bodies(choices, robot, error));
    for (size_t i = 1; i < m->link_count; i++)
        add_resistance(choices, robot, i);
    keep_needed_angles(choices, robot);
    add_controls(choices, robot);
    if (m->hull_count > 0)
        kb_mechanism_ground(m, settings->sag, settings->max_tilt);
    m->balances = !settings->settle;
    KB_TRY(add_coordinates(choices, robot, error));
    kb_articulate_pilot(robot);
    return KB_OK;
}

/* How far from the base's origin a ball can get. */
static double reach_of(const kb_articulated *own, const kb_ball *ball)
{
    const kb_mechanism *m = &own->mechanism;
    double reach = ball->radius;
    kb_vector from = ball->center;
    for (size_t i = ball->owner; i > 0; from = m->links[i].anchor, i = m->links[i].parent)
        reach += kb_norm(kb_minus(from, m->links[i].anchor)) + own->travels[i];
    return reach + kb_norm(from);
}

typedef struct urdf_constants {
    const kb_articulated *description;
} urdf_constants;

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const kb_articulated *own = robot->description;
    KB_BIND_ROBOT(urdf_constants, robot)->description = own;
    robot->states = own->states;
    robot->controls = own->controls;
    robot->mobility = own->mobility;
    robot->position_size = own->mechanism.links[0].joint == KB_FREE ? 3 : 0;
    robot->shape.part_count = own->ball_count;
    for (size_t i = 0; i < own->ball_count; i++) {
        robot->shape.parts[i] = (kb_part){.radius = own->balls[i].radius};
        robot->reach = fmax(robot->reach, reach_of(own, &own->balls[i]));
    }
    return KB_OK;
}

static void place(const void *constants, const kb_lane *state, kb_pose *poses)
{
    const kb_articulated *own = ((const urdf_constants *)constants)->description;
    kb_configuration configuration;
    kb_frame frames[KB_MAX_LINKS];
    kb_mechanism_write(&own->mechanism, state, &configuration);
    kb_mechanism_frames(&own->mechanism, &configuration, frames);
    for (size_t i = 0; i < own->ball_count; i++) {
        const kb_frame *frame = &frames[own->balls[i].owner];
        const kb_vector at =
            kb_plus(frame->position, kb_rotate(frame->attitude, own->balls[i].center));
        poses[i] = (kb_pose){.x = at.x, .y = at.y, .z = at.z, .cos = 1};
    }
}

static void assemble(const kb_robot *robot, kb_mechanism *mechanism)
{
    *mechanism = ((const kb_articulated *)robot->description)->mechanism;
}

static const kb_urdf_source *source_of(const kb_robot *robot)
{
    return &((const kb_articulated *)robot->description)->source;
}

static const kb_parameter no_parameters[] = {{0}};

KB_MODEL(urdf) = {
    .name = "urdf",
    .summary = "a robot of your own, from a URDF file",
    .parameters = no_parameters,
    .world_dimensions = 3,
    .time_step = 0.01,
    .min_steps = 10,
    .max_steps = 60,
    .describe = describe,
    .place = place,
    .assemble = assemble,
    .appearance = &(const kb_appearance){.source = source_of},
};
