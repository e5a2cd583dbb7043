#include "models/articulated/arm.h"

#include "core/base/array.h"

static const kb_parameter parameters[] = {
    {KB_PARAMETER(kb_arm_settings, resolution), KB_REAL, 0.05, 0.001, 1,
     .help = "most distance in joint space between the states tested on a line"},
    {KB_PARAMETER(kb_arm_settings, max_speed), KB_POSITIVE, 1, 0, 1e3,
     .help = "of a joint for which the URDF gives none, in rad/s or m/s"},
    {KB_PARAMETER(kb_arm_settings, shortening), KB_INTEGER, 0, 0, 1e5,
     .help = "shortcuts tried on each plan of any planner; 0 leaves plans as they are"},
    {KB_PARAMETER(kb_arm_settings, useful_radius), KB_POSITIVE, 0.8, 0, 1e3,
     .help = "a free state this near the final path counts towards useful_ratio"},
    {KB_PARAMETER(kb_arm_settings, sweep_test), KB_SWITCH, 0, 0, 1, .enabled_by = "sweep_test",
     .help = "every planner's states and lines get the sweep test, which is faster"},
    {0},
};

const kb_arm *kb_arm_of(const kb_robot *robot)
{
    return robot->model == &kb_model_arm ? robot->description : NULL;
}

double kb_arm_stroke(const kb_arm *arm, size_t body)
{
    const kb_arm_body *b = &arm->bodies[body];
    const kb_urdf_joint *joint = &arm->joints[b->coordinate];
    if (!b->slides)
        return 0;
    return fmax(fabs(b->multiplier * joint->lower + b->offset),
                fabs(b->multiplier * joint->upper + b->offset));
}

void kb_arm_place_bodies(const kb_arm *arm, const double *state, kb_transform *frames)
{
    frames[0] = (kb_transform){.attitude.w = 1};
    for (size_t i = 1; i < arm->body_count; i++) {
        const kb_arm_body *body = &arm->bodies[i];
        const double position = body->multiplier * state[body->coordinate] + body->offset;
        const kb_transform motion =
            body->slides ? (kb_transform){{0, 0, position}, {.w = 1}}
                         : (kb_transform){.attitude = kb_turn((kb_vector){0, 0, 1}, position)};
        frames[i] = kb_chain(kb_chain(frames[body->parent], body->origin), motion);
    }
}

kb_capsule kb_carry_capsule(const kb_transform *frame, kb_capsule capsule)
{
    return (kb_capsule){
        {kb_transform_point(frame, capsule.ends[0]), kb_transform_point(frame, capsule.ends[1])},
        capsule.radius};
}

void kb_arm_place(const kb_arm *arm, const double *state, kb_capsule *capsules)
{
    kb_transform frames[KB_ARM_MAX_BODIES];
    kb_arm_place_bodies(arm, state, frames);
    for (size_t i = 0; i < arm->part_count; i++)
        capsules[i] = kb_carry_capsule(&frames[arm->parts[i].body], arm->parts[i].capsule);
}

_Static_assert((int)KB_ARM_MAX_BODIES <= KB_MAX_TIPS, "figures have room for any arm");

static void list_held(const kb_robot *robot, kb_visual_visitor *visit, void *context)
{
    const kb_arm *arm = robot->description;
    for (const kb_arm_part *part = arm->parts; part < arm->parts + arm->part_count; part++) {
        kb_visual visual = kb_visual_of_capsule(&part->capsule);
        if (part->mesh)
            visual = (kb_visual){KB_VISUAL_MESH, {1, 1, 1}, part->frame, .mesh = part->mesh};
        visual.body = part->body;
        visual.coloured = true;
        kb_vector_store((kb_vector){0.95, 0.78, 0.2}, visual.colour);
        if (part->held)
            visit(context, &visual);
    }
}

static const kb_urdf_source *source_of(const kb_robot *robot)
{
    return &((const kb_arm *)robot->description)->source;
}

static void place_bodies(const kb_robot *robot, const double *state, const double *joints,
                         kb_transform *frames)
{
    (void)joints;
    kb_arm_place_bodies(robot->description, state, frames);
}

/* A tip is the far end of its body's last part, or else the body's origin. */
static size_t place_tips(const kb_robot *robot, const double *state, kb_vector *tips)
{
    const kb_arm *arm = robot->description;
    kb_transform frames[KB_ARM_MAX_BODIES];
    kb_arm_place_bodies(arm, state, frames);
    for (size_t tip = 0; tip < arm->tip_count; tip++) {
        kb_vector point = {0};
        for (size_t i = 0; i < arm->part_count; i++) {
            const kb_vector *ends = arm->parts[i].capsule.ends;
            if (arm->parts[i].body == arm->tips[tip])
                point = ends[kb_norm(ends[1]) > kb_norm(ends[0])];
        }
        tips[tip] = kb_transform_point(&frames[arm->tips[tip]], point);
    }
    return arm->tip_count;
}

static void add_joint(kb_robot *robot, const kb_urdf_joint *joint, double default_speed)
{
    const bool slides = joint->type == KB_URDF_PRISMATIC;
    const double speed = isfinite(joint->velocity) ? joint->velocity : default_speed;
    robot->mobility.top_rates[robot->mobility.path_size++] = speed;
    if (joint->type == KB_URDF_CONTINUOUS)
        kb_space_add_angle(&robot->states, joint->name, 1);
    else
        kb_space_add(&robot->states, joint->name, slides ? "m" : "rad", joint->lower, joint->upper,
                     1);
    kb_space_add(&robot->controls, joint->name, slides ? "m/s" : "rad/s", -speed, speed, 1);
    if (joint->lower == joint->upper) /* any other speed takes it past its limits */
        kb_space_narrow(&robot->controls, robot->controls.size - 1, 0, 0);
}

/* Without a description, as in `show arm`, it has the coordinates of the default arm, the ur5. */
static kb_status describe(kb_robot *robot, kb_error *error)
{
#define UR5(name)                                                                                  \
    {                                                                                              \
        name, .type = KB_URDF_REVOLUTE, .lower = -3.1416, .upper = 3.1416, .velocity = 3.14        \
    }
    static const kb_urdf_joint ur5[] = {UR5("shoulder_pan"), UR5("shoulder_lift"), UR5("elbow"),
                                        UR5("wrist_1"),      UR5("wrist_2"),       UR5("wrist_3")};
    (void)error;
    const kb_arm_settings *p = KB_BIND_ROBOT(kb_arm_settings, robot);
    const kb_arm *arm = robot->description;
    for (size_t i = 0; i < (arm ? arm->joint_count : KB_COUNT(ur5)); i++)
        add_joint(robot, arm ? &arm->joints[i] : &ur5[i], p->max_speed);
    robot->shape = (kb_shape){1, {{.radius = arm ? arm->reach : 0}}};
    return KB_OK;
}

/* The model's shape is only the ball that the arm never leaves, which sizes a world. */
static void place(const void *constants, const kb_lane *state, kb_pose *poses)
{
    (void)constants;
    (void)state;
    poses[0] = (kb_pose){.cos = 1};
}

KB_MODEL(arm) = {
    .name = "arm",
    .summary = "joints driven by their speeds: `arm: ur5` (the default), sawyer, hubo or a URDF",
    .parameters = parameters,
    .kinematic = true,
    .world_dimensions = 3,
    .time_step = 0.02,
    .min_steps = 2,
    .max_steps = 25,
    .describe = describe,
    .place = place,
    .appearance = &(const kb_appearance){list_held, source_of, place_bodies,
                                         .place_tips = place_tips},
};
