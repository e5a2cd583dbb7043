/* From the controls to what acts on a mechanism for one step. */
#include "models/bodies/mechanism.h"

/* The share of a mimic joint's drift, or of the depth in a stop, that one step mends. */
static const double mending = 0.5;

typedef struct moment {
    const kb_mechanism *mechanism;
    const kb_configuration *configuration;
    const double *state, *control;
    double seconds;
} moment;

/* With its whole turns, which an engine drops. */
static double position_of(const moment *now, size_t index)
{
    const kb_link *link = &now->mechanism->links[index];
    return link->counts_turns ? now->state[link->coordinate] : now->configuration->position[index];
}

/* A hinge whose turns are not counted goes the short way round. */
static double distance_to(const moment *now, size_t index, double target)
{
    const kb_link *link = &now->mechanism->links[index];
    const double distance = target - position_of(now, index);
    return link->joint == KB_HINGE && !link->counts_turns ? kb_wrap(distance) : distance;
}

static double closing_speed(double gap, double seconds)
{
    return (gap < 0 ? mending * gap : gap) / seconds;
}

static kb_joint_command passive_command(const moment *now, size_t index)
{
    const kb_link *link = &now->mechanism->links[index];
    const double speed = now->configuration->speed[index];
    kb_joint_command command = {.effort = -link->damping * speed,
                                .max_effort = link->brake + link->viscous_brake * fabs(speed)};
    if (link->stops) {
        command.min_speed = -closing_speed(position_of(now, index) - link->lower, now->seconds);
        command.max_speed = closing_speed(link->upper - position_of(now, index), now->seconds);
    }
    if (link->leader > 0 && !link->only_speed) {
        const double target = link->multiplier * position_of(now, link->leader) + link->offset;
        command.catch_up = mending * distance_to(now, index, target) / now->seconds;
    }
    return command;
}

/* However high its gain, it asks for no more than would get there in this step. */
static double servo_speed(const moment *now, const kb_actuator *servo, double target)
{
    const double speed =
        fmin(servo->gain, 1 / now->seconds) * distance_to(now, servo->link, target);
    return fmin(fmax(speed, -servo->max_speed), servo->max_speed);
}

/* A wrench on a link moves the mechanism as the same wrench on the base does, together with its
 * part along each joint between the two. */
static void add_thrust(const moment *now, const kb_thruster *thruster, const kb_frame *frames,
                       kb_commands *commands)
{
    const kb_link *links = now->mechanism->links;
    double thrust = 0;
    for (size_t i = 0; i < KB_MAX_COORDINATES; i++) {
        if (thruster->weights[i] != 0)
            thrust += thruster->weights[i] * now->control[i];
    }
    thrust = fmin(fmax(thrust, thruster->min_thrust), thruster->max_thrust);

    const kb_frame at = kb_frame_at(&frames[thruster->link], thruster->point);
    const kb_vector force = kb_times(thrust, kb_rotate(at.attitude, thruster->axis));
    for (size_t i = thruster->link; i > 0 || links->joint == KB_FREE; i = links[i].parent) {
        const kb_frame pivot = kb_frame_at(&frames[i], i > 0 ? links[i].anchor : links->center);
        const kb_vector torque = kb_plus(kb_times(thruster->torque_per_thrust, force),
                                         kb_cross(kb_minus(at.position, pivot.position), force));
        if (i == 0) {
            commands->force = kb_plus(commands->force, force);
            commands->torque = kb_plus(commands->torque, torque);
            return;
        }
        commands->joints[i].effort += kb_dot(kb_rotate(pivot.attitude, links[i].axis),
                                             links[i].joint == KB_HINGE ? torque : force);
    }
}

static void add_actuators(const moment *now, kb_commands *commands)
{
    const kb_mechanism *m = now->mechanism;
    kb_vector force = {0}, torque = {0};
    bool pushes = false;
    for (const kb_actuator *a = m->actuators; a < m->actuators + m->actuator_count; a++) {
        const double value = a->ratio * now->control[a->control];
        kb_joint_command *joint = &commands->joints[a->link];
        if (a->kind == KB_EFFORT) {
            joint->effort += value;
        } else if (a->kind == KB_WRENCH) {
            force = kb_plus(force, kb_times(value, a->force));
            torque = kb_plus(torque, kb_times(value, a->torque));
            pushes = true;
        } else {
            joint->speed = a->kind == KB_SERVO ? value : servo_speed(now, a, value);
            joint->max_effort = a->max_effort;
        }
    }
    commands->force = pushes ? kb_rotate(now->configuration->base.attitude, force) : force;
    commands->torque = pushes ? kb_rotate(now->configuration->base.attitude, torque) : torque;
}

void kb_mechanism_drive(const kb_mechanism *mechanism, const kb_configuration *configuration,
                        const double *state, const double *control, double seconds,
                        kb_commands *commands)
{
    const moment now = {mechanism, configuration, state, control, seconds};
    for (size_t i = 1; i < mechanism->link_count; i++)
        commands->joints[i] = passive_command(&now, i);
    add_actuators(&now, commands);
    if (mechanism->thruster_count > 0) {
        kb_frame frames[KB_MAX_LINKS];
        kb_mechanism_frames(mechanism, configuration, frames);
        for (size_t i = 0; i < mechanism->thruster_count; i++)
            add_thrust(&now, &mechanism->thrusters[i], frames, commands);
    }
    if (mechanism->linkage)
        mechanism->linkage->drive(mechanism, state, control, seconds, commands);
}
