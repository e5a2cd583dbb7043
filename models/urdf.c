#include "models/urdf.h"

#include <string.h>

const char *const kb_urdf_joint_types[] = {"fixed",    "revolute", "continuous", "prismatic",
                                           "floating", "planar",   NULL};

int kb_urdf_find_link(const kb_urdf *urdf, const char *name)
{
    for (size_t i = 0; i < urdf->link_count; i++) {
        if (strcmp(urdf->links[i].name, name) == 0)
            return (int)i;
    }
    return -1;
}

int kb_urdf_find_joint(const kb_urdf *urdf, const char *name)
{
    for (size_t i = 1; i < urdf->link_count; i++) {
        if (strcmp(urdf->links[i].joint.name, name) == 0)
            return (int)i;
    }
    return -1;
}

kb_transform kb_chain(kb_transform outer, kb_transform inner)
{
    return (kb_transform){kb_plus(outer.position, kb_rotate(outer.attitude, inner.position)),
                          kb_compose(outer.attitude, inner.attitude)};
}

static kb_transform motion_of(const kb_urdf_joint *joint, double position)
{
    kb_transform motion = {.attitude.w = 1};
    if (joint->type == KB_URDF_PRISMATIC)
        motion.position = kb_times(position, joint->axis);
    else if (joint->type == KB_URDF_REVOLUTE || joint->type == KB_URDF_CONTINUOUS)
        motion.attitude = kb_turn(joint->axis, position);
    return motion;
}

void kb_urdf_poses(const kb_urdf *urdf, const double *positions, kb_transform *poses)
{
    poses[0] = (kb_transform){.attitude.w = 1};
    for (size_t i = 1; i < urdf->link_count; i++) {
        const kb_urdf_link *link = &urdf->links[i];
        poses[i] = kb_chain(poses[link->parent], link->joint.origin);
        if (positions)
            poses[i] = kb_chain(poses[i], motion_of(&link->joint, positions[i]));
    }
}
