/* A user's robot on the rigid-body engines: a URDF file's links, and what a problem chooses of
 * them. docs/urdf.md describes it. */
#ifndef KB_MODELS_ARTICULATED_ARTICULATED_H
#define KB_MODELS_ARTICULATED_ARTICULATED_H

#include "models/articulated/ball_cover.h"
#include "models/model.h"

enum { KB_URDF_MAX_FRICTION = 10 };

typedef struct kb_urdf_settings {
    enum { KB_FIXED_BASE, KB_FLOATING_BASE } base;
    double gravity, friction, sag, max_tilt;
    bool settle;
    double max_speed, max_spin, max_joint_speed;
    size_t balls;
} kb_urdf_settings;

extern const kb_parameter kb_articulated_settings[];

/* One control. Its limits are those of a joint with a ratio of 1. */
typedef struct kb_joint_group {
    const char *name;
    bool by_velocity;
    double max_torque, max_speed; /* the one that bounds the control is finite */
} kb_joint_group;

/* What is chosen for one link of the file, and for its joint. */
typedef struct kb_link_choice {
    bool locked;
    double position; /* if locked */

    const kb_joint_group *group; /* that drives it, or NULL */
    double ratio;                /* its torque or speed, for each unit of the control */

    bool grounded; /* it may touch the ground */
    double friction;
} kb_link_choice;

typedef struct kb_urdf_choices {
    const kb_urdf *urdf;
    const char *path; /* for messages */
    kb_urdf_settings settings;
    size_t group_count;
    kb_joint_group groups[KB_MAX_COORDINATES];
    kb_link_choice links[KB_URDF_MAX_LINKS];
} kb_urdf_choices;

/* The description of a robot whose model is kb_model_urdf. It points into itself, so it does not
 * move; and to nothing else but the groups' names. */
typedef struct kb_articulated {
    kb_mechanism mechanism;
    kb_space states, controls;
    kb_mobility mobility;
    size_t ball_count;
    kb_ball balls[KB_MAX_PARTS]; /* at home, each owned by a link of the mechanism */

    size_t sources[KB_MAX_LINKS]; /* the file's link whose joint moves each of the mechanism's */
    bool is_wheel[KB_MAX_LINKS];  /* turning it changes neither its shape nor another link */
    double travels[KB_MAX_LINKS]; /* how far from home a slider can go */

    char joint_names[KB_MAX_LINKS][KB_URDF_NAME_BYTES];
    char speed_names[KB_MAX_LINKS][KB_URDF_NAME_BYTES + 8];
    char hull_names[KB_MAX_HULLS][KB_URDF_NAME_BYTES];
} kb_articulated;

/* It needs a description, so it is not among the built-in models. */
extern const kb_model kb_model_urdf;

/* Fills a zeroed `robot`. A message names the file's line if the fault is there. */
kb_status kb_articulate(const kb_urdf_choices *choices, kb_articulated *robot, kb_error *error);

/* Its first half, in articulated_bodies.c: welds the links that fixed and locked joints hold into
 * bodies, and gives those their joints, hulls and balls. */
kb_status kb_articulate_bodies(const kb_urdf_choices *choices, kb_articulated *robot,
                               kb_error *error);

/* The last step of that, in articulated_shapes.c: the wheels, hulls and balls. For each link of the
 * file, `poses` has its frame at home in the base's, and `bodies` the mechanism's link. */
kb_status kb_articulate_shapes(const kb_urdf_choices *choices, const kb_transform *poses,
                               const size_t *bodies, kb_articulated *robot, kb_error *error);

#endif
