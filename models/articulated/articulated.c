#include "models/articulated/articulated.h"

#include <stdio.h>

enum { BASE_COORDINATES = 13 };

/* Files write "no limit" as a huge one. */
static const double widest_limit = 1e6;

/* A servo that is asked for a joint's top speed passes it a little. */
static const double servo_overshoot = 1.05;

static const char *const bases[] = {"fixed", "floating", NULL};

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
    if (group && group->by_velocity)
        speed = servo_overshoot * fmax(speed, group->max_speed * fabs(choice->ratio));
    else if (group && isfinite(group->max_speed))
        speed = group->max_speed;
    return fmin(speed, widest_limit);
}

static void add_controls(const kb_urdf_choices *c, kb_articulated *robot)
{
    static const char *const units[2][2] = {{"N m", "N"}, {"rad/s", "m/s"}};
    kb_mechanism *m = &robot->mechanism;
    for (const kb_joint_group *group = c->groups; group < c->groups + c->group_count; group++) {
        bool slides = false;
        for (size_t i = 1; i < m->link_count; i++) {
            const kb_link_choice *choice = &c->links[robot->sources[i]];
            if (choice->group != group)
                continue;
            slides = m->links[i].joint == KB_SLIDER;
            kb_mechanism_add_actuator(
                m, (kb_actuator){group->by_velocity ? KB_SERVO : KB_EFFORT, robot->controls.size, i,
                                 .max_effort = group->max_torque, .ratio = choice->ratio});
        }
        const double limit = group->by_velocity ? group->max_speed : group->max_torque;
        kb_space_add(&robot->controls, group->name, units[group->by_velocity][slides], -limit,
                     limit, 1);
    }
}

/* A servo takes the place of a joint's brake, so there the damping is a plain effort. */
static void add_resistance(const kb_urdf_choices *c, kb_articulated *robot, size_t body)
{
    const kb_joint_group *group = c->links[robot->sources[body]].group;
    const kb_urdf_joint *joint = joint_of(c, robot, body);
    kb_link *link = &robot->mechanism.links[body];
    link->brake = joint->friction;
    *(group && group->by_velocity ? &link->damping : &link->viscous_brake) = joint->damping;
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

static void add_position(const kb_urdf_choices *c, kb_articulated *robot, size_t body,
                         double weight)
{
    const kb_urdf_joint *joint = joint_of(c, robot, body);
    const char *name = robot->joint_names[body];
    if (joint->type == KB_URDF_CONTINUOUS)
        kb_space_add_angle(&robot->states, name, weight);
    else
        kb_space_add(&robot->states, name, joint->type == KB_URDF_PRISMATIC ? "m" : "rad",
                     fmax(joint->lower, -widest_limit), fmin(joint->upper, widest_limit), weight);
    if (joint->type == KB_URDF_PRISMATIC)
        robot->travels[body] = fmin(fmax(-joint->lower, joint->upper), widest_limit);
    kb_mechanism_add_readout(&robot->mechanism,
                             joint->type == KB_URDF_REVOLUTE ? KB_JOINT_TURN : KB_JOINT_POSITION,
                             body);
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

/* The joints but the wheels', in the file's order. Gives their number. */
static size_t list_named_joints(const kb_urdf_choices *c, const kb_articulated *robot,
                                size_t *bodies)
{
    size_t count = 0;
    for (size_t rank = 0; rank < c->urdf->link_count; rank++) {
        for (size_t i = 1; i < robot->mechanism.link_count; i++) {
            if (!robot->is_wheel[i] && joint_of(c, robot, i)->rank == rank)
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
    size_t bodies[KB_MAX_LINKS];
    const size_t count = list_named_joints(c, robot, bodies);
    if (count > room)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: %zu joints move%s, past the limit of %zu; name some under \"locked\"",
                       c->path, count, floats ? " besides the wheels" : "", room);
    if (floats)
        add_base_coordinates(c, robot);
    else
        robot->mobility.path_size = count;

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
        if (robot->is_wheel[i] || !names_speeds)
            robot->mechanism.links[i].max_speed = top_speed(c, robot, i);
    }
    return KB_OK;
}

kb_status kb_articulate(const kb_urdf_choices *choices, kb_articulated *robot, kb_error *error)
{
    const kb_urdf_settings *settings = &choices->settings;
    kb_mechanism *m = &robot->mechanism;
    m->gravity.z = -settings->gravity;
    KB_TRY(kb_articulate_bodies(choices, robot, error));
    for (size_t i = 1; i < m->link_count; i++)
        add_resistance(choices, robot, i);
    add_controls(choices, robot);
    if (m->hull_count > 0)
        kb_mechanism_ground(m, settings->sag, settings->max_tilt);
    m->balances = !settings->settle;
    return add_coordinates(choices, robot, error);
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
};
