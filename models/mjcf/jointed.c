#include "models/mjcf/jointed.h"

#include "models/bodies/inertia.h"

static kb_status refuse(const char *what, kb_error *error)
{
    return kb_fail(error, KB_BAD_INPUT,
                   "the engine analytic takes only hinges, sliders and motors without contact, and "
                   "this robot has %s; use the engine mujoco",
                   what);
}

static kb_status check_robot(const kb_mjcf_robot *robot, kb_error *error)
{
    const kb_mjcf *file = robot->file;
    const size_t count = file->joint_count;
    if (file->beyond_joints)
        return refuse(file->beyond_joints, error);
    bool plain = robot->states.size == 2 * count;
    for (size_t i = 0; plain && i < 2 * count; i++)
        plain = robot->sources[i].kind <= KB_MJCF_ANGLE && robot->sources[i].index == i % count;
    if (!plain)
        return refuse("other coordinates than every joint's position and speed", error);
    for (size_t i = 0; i < file->control_count; i++) {
        if (robot->held[i] != 0)
            return refuse("a control that is held away from 0", error);
    }
    for (size_t i = 0; i < count; i++) {
        const kb_mjcf_joint *joint = &file->joints[i];
        const kb_coordinate *c = &robot->states.coordinates[i];
        if (c->min < joint->lower || c->max > joint->upper)
            return kb_fail(error, KB_BAD_INPUT,
                           "the engine analytic has no contact, and %s has stops; keep it off "
                           "them with limits: {%s: [%s, %s]}, or use the engine mujoco",
                           c->name, c->name, kb_exact(joint->lower).text,
                           kb_exact(joint->upper).text);
    }
    return KB_OK;
}

/* Link i + 1 is that of joint i, and a body is on the last of its mover's. */
static size_t link_of(const kb_mjcf *file, size_t body)
{
    const kb_mjcf_body *mover = &file->bodies[file->bodies[body].mover];
    return mover->first_joint + mover->joint_count;
}

static void add_joints(const kb_mjcf_robot *robot, const kb_transform *poses, kb_articulated *made)
{
    const kb_mjcf *file = robot->file;
    kb_mechanism_add_link(&made->mechanism, (kb_link){.joint = KB_WELD});
    for (size_t i = 0; i < file->joint_count; i++) {
        const kb_mjcf_joint *joint = &file->joints[i];
        const kb_mjcf_body *body = &file->bodies[joint->body];
        const kb_coordinate *c = &robot->states.coordinates[i];
        const size_t link = kb_mechanism_add_link(
            &made->mechanism, (kb_link){i > body->first_joint ? i : link_of(file, body->parent),
                                        joint->type == KB_MJCF_SLIDE ? KB_SLIDER : KB_HINGE,
                                        kb_transform_point(&poses[joint->body], joint->anchor),
                                        kb_rotate(poses[joint->body].attitude, joint->axis),
                                        .damping = joint->damping});
        made->joints[made->joint_count++] = link;
        made->armatures[link] = joint->armature;
        made->travels[link] = fmax(-c->min, c->max);
    }
}

/* A link between two joints of one body has no mass. */
static void add_masses(const kb_mjcf *file, const kb_transform *poses, kb_mechanism *m)
{
    kb_inertia wholes[KB_MAX_LINKS] = {0};
    for (size_t i = 1; i < file->body_count; i++) {
        const kb_mjcf_body *body = &file->bodies[i];
        const kb_transform at = kb_chain(poses[i], body->inertial);
        const kb_vector moments = body->inertia;
        if (body->mass > 0)
            kb_inertia_add(&wholes[link_of(file, i)], body->mass, at.position, at.attitude,
                           (const double[3][3]){{moments.x}, {0, moments.y}, {0, 0, moments.z}});
    }
    for (size_t i = 1; i < m->link_count; i++) {
        kb_link *link = &m->links[i];
        link->mass = wholes[i].mass;
        link->center = wholes[i].center;
        link->inertia = kb_inertia_principal(&wholes[i], &link->principal);
    }
}

kb_status kb_mjcf_articulate(const kb_mjcf_robot *robot, kb_articulated *jointed, kb_error *error)
{
    const kb_mjcf *file = robot->file;
    KB_TRY(check_robot(robot, error));
    kb_transform poses[KB_MJCF_MAX_BODIES];
    kb_mjcf_poses(file, file->initial.state.fields[KB_MJCF_POSITIONS], robot->keyframe, poses);
    jointed->states = robot->states;
    jointed->mechanism.gravity = file->gravity;
    add_joints(robot, poses, jointed);
    add_masses(file, poses, &jointed->mechanism);
    for (size_t i = 0; i < robot->controls.size; i++) {
        const kb_mjcf_input *motor = &file->controls[robot->inputs[i]];
        if (motor->gear != 0)
            kb_mechanism_add_actuator(
                &jointed->mechanism,
                (kb_actuator){KB_EFFORT, i, motor->joint + 1, .ratio = motor->gear});
    }
    for (const kb_ball *ball = robot->balls; ball < robot->balls + robot->ball_count; ball++)
        jointed->balls[jointed->ball_count++] =
            (kb_ball){link_of(file, ball->owner),
                      kb_transform_point(&poses[ball->owner], ball->center), ball->radius};
    return KB_OK;
}
