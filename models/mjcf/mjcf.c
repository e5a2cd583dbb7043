/* MuJoCo's own poses are those at which a step began, so they are found here for its end. */
#include "models/mjcf/mjcf.h"

static kb_rotation unit_rotation(const double *q)
{
    const double length = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    if (length == 0)
        return (kb_rotation){.w = 1};
    const double scale = 1 / length;
    return (kb_rotation){scale * q[0], scale * q[1], scale * q[2], scale * q[3]};
}

static void move_joint(const kb_mjcf_joint *joint, const double *q, kb_transform *pose)
{
    if (joint->type == KB_MJCF_FREE) {
        *pose = (kb_transform){kb_vector_of(q), unit_rotation(q + 3)};
    } else if (joint->type == KB_MJCF_SLIDE) {
        pose->position = kb_transform_point(pose, kb_times(*q - joint->reference, joint->axis));
    } else {
        const kb_vector anchor = kb_transform_point(pose, joint->anchor);
        pose->attitude =
            kb_compose(pose->attitude, joint->type == KB_MJCF_BALL
                                           ? unit_rotation(q)
                                           : kb_turn(joint->axis, *q - joint->reference));
        pose->position = kb_minus(anchor, kb_rotate(pose->attitude, joint->anchor));
    }
}

static kb_transform pose_under(const kb_mjcf *mjcf, const kb_transform *parent, size_t index,
                               const double *positions, const kb_mjcf_keyframe *keyframe)
{
    const kb_mjcf_body *body = &mjcf->bodies[index];
    if (body->mocap >= 0)
        return keyframe->mocap_poses[body->mocap];
    kb_transform pose = body->parent == 0 ? body->pose : kb_chain(*parent, body->pose);
    const kb_mjcf_joint *joints = mjcf->joints + body->first_joint;
    for (size_t i = 0; i < body->joint_count; i++)
        move_joint(&joints[i], positions + joints[i].position, &pose);
    return pose;
}

kb_transform kb_mjcf_pose(const kb_mjcf *mjcf, size_t body, const double *positions,
                          const kb_mjcf_keyframe *keyframe)
{
    size_t chain[KB_MJCF_MAX_BODIES], depth = 0;
    for (; body > 0; body = mjcf->bodies[body].parent)
        chain[depth++] = body;
    kb_transform pose = {.attitude.w = 1};
    while (depth > 0)
        pose = pose_under(mjcf, &pose, chain[--depth], positions, keyframe);
    return pose;
}

void kb_mjcf_poses(const kb_mjcf *mjcf, const double *positions, const kb_mjcf_keyframe *keyframe,
                   kb_transform *poses)
{
    poses[0] = (kb_transform){.attitude.w = 1};
    for (size_t i = 1; i < mjcf->body_count; i++)
        poses[i] = pose_under(mjcf, &poses[mjcf->bodies[i].parent], i, positions, keyframe);
}
