/* A user's robot on the rigid-body engines: a URDF file's links, and what a problem chooses of
 * them. docs/reference/urdf.md describes it. */
#ifndef KB_MODELS_ARTICULATED_ARTICULATED_H
#define KB_MODELS_ARTICULATED_ARTICULATED_H

#include "models/appearance.h"
#include "models/articulated/ball_cover.h"

enum { KB_URDF_MAX_FRICTION = 10 };
enum { KB_URDF_MESH_BALLS = 128 }; /* the default of `balls` for a robot with meshes */

typedef struct kb_urdf_settings {
    enum { KB_FIXED_BASE, KB_FLOATING_BASE } base;
    double gravity, friction, sag, max_tilt;
    bool settle;
    double max_speed, max_spin, max_joint_speed;
    size_t balls;
    enum { KB_INERTIA_AUTO, KB_INERTIA_FILL, KB_INERTIA_SHAPES } inertia;
    double density;
} kb_urdf_settings;

extern const kb_parameter kb_articulated_settings[];

typedef enum kb_drive { KB_BY_EFFORT, KB_BY_VELOCITY, KB_BY_POSITION, KB_BY_THRUST } kb_drive;

/* One control. Its limits are those of a joint with a ratio of 1. */
typedef struct kb_joint_group {
    const char *name;
    kb_drive drive;
    double min, max;
    double max_torque, max_speed; /* infinite where the drive has none */
    double gain;                  /* by position, in 1/s */
} kb_joint_group;

static inline bool kb_is_servo(const kb_joint_group *group)
{
    return group && (group->drive == KB_BY_VELOCITY || group->drive == KB_BY_POSITION);
}

/* What is chosen for one link of the file, and for its joint. */
typedef struct kb_link_choice {
    bool locked;
    double position; /* if locked */
    bool stops;

    const kb_joint_group *group; /* that drives it, or NULL */
    double ratio;                /* its torque, speed or position, for each unit of the control */

    bool grounded; /* it may touch the ground */
    double friction;
} kb_link_choice;

typedef struct kb_urdf_choices {
    const kb_urdf *urdf;
    const char *path; /* for messages */
    kb_urdf_settings settings;
    bool self_collision;
    size_t group_count;
    kb_joint_group groups[KB_MAX_COORDINATES];
    kb_link_choice links[KB_URDF_MAX_LINKS];
    size_t thruster_count;
    kb_thruster thrusters[KB_MAX_THRUSTERS]; /* on the file's links and in their frames */
} kb_urdf_choices;

/* The description of a robot whose model is kb_model_urdf. It points into itself, so it does not
 * move; and to nothing else but the groups' names and `self`. */
typedef struct kb_articulated {
    kb_mechanism mechanism;
    kb_space states, controls;
    kb_mobility mobility;
    size_t ball_count;
    kb_ball balls[KB_MAX_PARTS]; /* at home, each owned by a link of the mechanism */

    size_t sources[KB_MAX_LINKS];   /* the file's link whose joint moves each of the mechanism's */
    bool is_wheel[KB_MAX_LINKS];    /* turning it changes neither its shape nor another link */
    double travels[KB_MAX_LINKS];   /* how far from home a slider can go */
    double armatures[KB_MAX_LINKS]; /* added to its joint's inertia; only an MJCF file has any */

    /* The links whose joints' positions are named, in order, from the coordinate `first_joint`. */
    size_t first_joint, joint_count, joints[KB_MAX_LINKS];
    /* NULL, or the robot as an arm that must not touch itself. Its coordinates begin with those. */
    const struct kb_arm *self;
    /* Of a multirotor: the controls that give a unit of acceleration along its z axis, and of spin
     * about each of its axes. */
    double mixes[4][KB_MAX_COORDINATES];
    kb_error warning; /* of its inertias; empty if there is none */

    char joint_names[KB_MAX_LINKS][KB_URDF_NAME_BYTES];
    char speed_names[KB_MAX_LINKS][KB_URDF_NAME_BYTES + 8];
    char hull_names[KB_MAX_HULLS][KB_URDF_NAME_BYTES];

    kb_urdf_source source; /* for figures; whoever read the file fills in all but its links */
} kb_articulated;

/* It needs a description, so it is not among the built-in models. */
extern const kb_model kb_model_urdf;

/* Fills a zeroed `robot`. A message names the file's line if the fault is there. */
kb_status kb_articulate(const kb_urdf_choices *choices, kb_articulated *robot, kb_error *error);

/* Its first half, in articulated_bodies.c: welds the links that fixed and locked joints hold into
 * bodies, and gives those their joints, hulls and balls. */
kb_status kb_articulate_bodies(const kb_urdf_choices *choices, kb_articulated *robot,
                               kb_error *error);

/* A step of that, in articulated_masses.c: each body's mass and inertia. */
kb_status kb_articulate_masses(const kb_urdf_choices *choices, const kb_transform *poses,
                               const size_t *bodies, kb_articulated *robot, kb_error *error);

/* The last step, in articulated_shapes.c: the wheels, hulls and balls. For each link of the
 * file, `poses` has its frame at home in the base's, and `bodies` the mechanism's link. */
kb_status kb_articulate_shapes(const kb_urdf_choices *choices, const kb_transform *poses,
                               const size_t *bodies, kb_articulated *robot, kb_error *error);

/* In multirotor.c. Gives a robot that is otherwise complete a pilot, if it flies by thrusters that
 * point along its base's z axis and can turn it every way. */
void kb_articulate_pilot(kb_articulated *robot);

#endif
