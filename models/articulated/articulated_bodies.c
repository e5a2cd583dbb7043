/* From a file's links to rigid bodies: those that fixed and locked joints hold together are one. */
#include "models/articulated/articulated.h"
#include "models/articulated/builder.h"

#include <stdio.h>

/* Of a mimic joint: past this, its drift from its leader is lost in rounding. */
static const double max_multiplier = 1e4;

typedef struct builder {
    const kb_urdf_choices *choices;
    const kb_urdf *urdf;
    kb_articulated *robot;
    kb_mechanism *mechanism;
    kb_error *error;

    kb_transform poses[KB_URDF_MAX_LINKS]; /* at home, in the base's frame */
    size_t bodies[KB_URDF_MAX_LINKS];      /* the mechanism's link that each is part of */
} builder;

static kb_status check_moving_joint(const builder *b, const kb_urdf_joint *joint)
{
    if (joint->type == KB_URDF_PLANAR || joint->type == KB_URDF_FLOATING)
        return KB_FAIL_AT_LINE(
            b, joint->line,
            "joint \"%s\" is %s, which is not simulated; use \"base: floating\", or "
            "prismatic and continuous joints in a row",
            joint->name, kb_urdf_joint_types[joint->type]);
    if (joint->lower == joint->upper && !joint->mimics)
        return KB_FAIL_AT_LINE(b, joint->line,
                               "the limits of joint \"%s\" leave it no room; widen them, make it "
                               "continuous, or name it under \"locked\"",
                               joint->name);
    if (b->mechanism->link_count == KB_MAX_LINKS)
        return KB_FAIL_AT_LINE(
            b, joint->line,
            "with joint \"%s\" more than %d joints move; name some under \"locked\"", joint->name,
            KB_MAX_LINKS - 1);
    return KB_OK;
}

static size_t add_body(builder *b, size_t source)
{
    const kb_urdf_link *link = &b->urdf->links[source];
    const size_t body = kb_mechanism_add_link(
        b->mechanism, (kb_link){b->bodies[link->parent],
                                link->joint.type == KB_URDF_PRISMATIC ? KB_SLIDER : KB_HINGE,
                                .anchor = b->poses[source].position,
                                .axis = kb_rotate(b->poses[source].attitude, link->joint.axis),
                                .name = b->robot->joint_names[b->mechanism->link_count]});
    b->robot->sources[body] = source;
    snprintf(b->robot->joint_names[body], KB_URDF_NAME_BYTES, "%s", link->joint.name);
    return body;
}

/* A joint's position is multiplier × that of the joint of link `leader` + offset. */
typedef struct mimicry {
    size_t leader;
    double multiplier, offset;
} mimicry;

/* As far as a joint that is locked or fixed, or mimics none. */
static mimicry follow_mimics(const builder *b, size_t link)
{
    mimicry m = {link, 1, 0};
    for (;;) {
        const kb_urdf_joint *joint = &b->urdf->links[m.leader].joint;
        if (b->choices->links[m.leader].locked || !joint->mimics)
            return m;
        m = (mimicry){joint->leader, m.multiplier * joint->multiplier,
                      m.offset + m.multiplier * joint->offset};
    }
}

/* A joint that mimics a locked or fixed one is locked too. */
static bool is_locked(const builder *b, size_t link, double *position)
{
    const mimicry m = follow_mimics(b, link);
    const kb_link_choice *choice = &b->choices->links[m.leader];
    const bool locked = choice->locked || b->urdf->links[m.leader].joint.type == KB_URDF_FIXED;
    *position = locked ? m.multiplier * choice->position + m.offset : 0;
    return locked;
}

/* Some files hang their base by a floating joint from a link that stands for the world. */
static size_t first_link(const builder *b)
{
    const kb_urdf *urdf = b->urdf;
    bool hangs = urdf->link_count > 1 && urdf->links[1].joint.type == KB_URDF_FLOATING;
    for (size_t i = 2; i < urdf->link_count; i++)
        hangs = hangs && urdf->links[i].parent != 0;
    return hangs && kb_base_floats(b->choices);
}

static kb_status group_links(builder *b)
{
    const size_t first = first_link(b), count = b->urdf->link_count;
    double positions[KB_URDF_MAX_LINKS];
    bool locked[KB_URDF_MAX_LINKS];
    for (size_t i = 0; i < count; i++)
        locked[i] = is_locked(b, i, &positions[i]);
    kb_urdf_poses(b->urdf, positions, b->poses);
    const kb_rotation back = kb_inverse(b->poses[first].attitude);
    const kb_transform to_base = {kb_rotate(back, kb_times(-1, b->poses[first].position)), back};

    b->robot->sources[0] = first;
    kb_mechanism_add_link(b->mechanism,
                          (kb_link){.joint = kb_base_floats(b->choices) ? KB_FREE : KB_WELD});
    for (size_t i = first; i < count; i++) {
        const kb_urdf_link *link = &b->urdf->links[i];
        b->poses[i] = kb_chain(to_base, b->poses[i]);
        if (i == first || locked[i] || link->joint.type == KB_URDF_FIXED) {
            b->bodies[i] = b->bodies[link->parent];
            continue;
        }
        KB_TRY(check_moving_joint(b, &link->joint));
        b->bodies[i] = add_body(b, i);
    }
    return KB_OK;
}

static kb_status couple_mimics(const builder *b)
{
    for (size_t body = 1; body < b->mechanism->link_count; body++) {
        const size_t source = b->robot->sources[body];
        const mimicry m = follow_mimics(b, source);
        kb_link *link = &b->mechanism->links[body];
        if (m.leader == source)
            continue;
        if (!(fabs(m.multiplier) <= max_multiplier && fabs(m.offset) <= max_multiplier))
            return KB_FAIL_AT_LINE(b, b->urdf->links[source].joint.line,
                                   "joint \"%s\" mimics with a multiplier or an offset past %g",
                                   link->name, max_multiplier);
        link->leader = b->bodies[m.leader];
        link->multiplier = m.multiplier;
        link->offset = m.offset;
    }
    return KB_OK;
}

/* Each acts at its link's centre of mass, as the file has it. */
static kb_status add_thrusters(const builder *b)
{
    for (size_t i = 0; i < b->choices->thruster_count; i++) {
        kb_thruster thruster = b->choices->thrusters[i];
        const kb_urdf_link *link = &b->urdf->links[thruster.link];
        const kb_transform pose = b->poses[thruster.link];
        if (thruster.link < b->robot->sources[0] ||
            (b->bodies[thruster.link] == 0 && !kb_base_floats(b->choices)))
            return KB_FAIL_AT_LINE(
                b, link->line,
                "link \"%s\" has a thruster, but is fixed to the world; a robot that "
                "flies needs \"base: floating\"",
                link->name);
        thruster.link = b->bodies[thruster.link];
        thruster.point = kb_chain(pose, link->center).position;
        thruster.axis =
            kb_rotate(pose.attitude, kb_times(1 / kb_norm(thruster.axis), thruster.axis));
        b->mechanism->thrusters[b->mechanism->thruster_count++] = thruster;
    }
    return KB_OK;
}

kb_status kb_articulate_bodies(const kb_urdf_choices *choices, kb_articulated *robot,
                               kb_error *error)
{
    builder b = {choices, choices->urdf, robot, &robot->mechanism, .error = error};
    KB_TRY(group_links(&b));
    for (size_t i = 0; i < b.urdf->link_count; i++)
        robot->source.links[i] = (struct kb_link_mount){b.bodies[i], b.poses[i]};
    KB_TRY(couple_mimics(&b));
    KB_TRY(add_thrusters(&b));
    if (b.mechanism->link_count == 1 && choices->thruster_count == 0)
        return KB_FAIL_AT_LINE(&b, b.urdf->links[0].line, "none of the robot's joints moves");
    KB_TRY(kb_articulate_masses(choices, b.poses, b.bodies, robot, error));
    return kb_articulate_shapes(choices, b.poses, b.bodies, robot, error);
}
