/* A user's robot from an MJCF file: what a problem chooses of it. docs/reference/mujoco.md
 * describes it. */
#ifndef KB_MODELS_MJCF_ROBOT_H
#define KB_MODELS_MJCF_ROBOT_H

#include "models/appearance.h"
#include "models/articulated/ball_cover.h"
#include "models/mjcf/mjcf.h"

enum { KB_MJCF_MAX_SOLIDS = 256 };

/* A place on a body. */
typedef struct kb_mjcf_place {
    size_t body;
    kb_vector offset;
} kb_mjcf_place;

/* Where a named coordinate comes from. */
typedef struct kb_mjcf_source {
    enum {
        KB_MJCF_NUMBER,   /* at `index` in `field` */
        KB_MJCF_ANGLE,    /* the same, without its whole turns */
        KB_MJCF_ROTATION, /* one `axis` of the rotation vector of the quaternion there */
        KB_MJCF_POINT,    /* one `axis` of the way from `origin` to `place`, in the world */
    } kind;
    kb_mjcf_field field;
    size_t index, axis;
    kb_mjcf_place place, origin;
} kb_mjcf_source;

/* The description of such a robot. It points into itself, so it does not move. */
typedef struct kb_mjcf_robot {
    kb_model model; /* kb_model_mjcf, with the file's steps */
    const kb_mjcf *file;
    const kb_mjcf_keyframe *keyframe; /* what it starts from */

    kb_space states, controls;
    kb_mjcf_source sources[KB_MAX_COORDINATES];
    size_t inputs[KB_MAX_COORDINATES]; /* the file's control for each of ours */
    const double *held;                /* for each of the file's controls, unless it is ours */
    bool floats;                       /* the coordinates begin with a free body's pose */
    kb_keyframes keyframes;
    kb_mobility mobility;

    size_t ball_count, solid_count;
    kb_ball balls[KB_MAX_PARTS]; /* each in the frame of the body that owns it */
    double reach;
    double arms[KB_MJCF_MAX_POSITIONS]; /* by joint: to the furthest ball that it turns, sliders at
                                           0 */
    bool turned[KB_MJCF_MAX_POSITIONS]; /* by joint: it slides, and another turns it */
    kb_capsule solids[KB_MJCF_MAX_SOLIDS]; /* a rough shape, which sizes the stage */
    size_t solid_bodies[KB_MJCF_MAX_SOLIDS];
    kb_mjcf_place tip; /* whose path stands for a plan */
} kb_mjcf_robot;

/* It needs a description, so it is not among the built-in models. */
extern const kb_model kb_model_mjcf;

extern const kb_appearance kb_mjcf_appearance;

/* The description, or NULL for any other robot. */
const kb_mjcf_robot *kb_mjcf_robot_of(const kb_robot *robot);

/* From MuJoCo's state to the named coordinates. */
void kb_mjcf_robot_read(const kb_mjcf_robot *robot, const kb_mjcf_state *state, double *named);

/* The reverse, in one field. What they do not name is the keyframe's, and so is a coordinate that
 * reads as the keyframe's does, to the bit. Points are passed over. */
void kb_mjcf_robot_write(const kb_mjcf_robot *robot, const double *named, kb_mjcf_field field,
                         double *numbers);

/* Sets the points from the other named coordinates. */
void kb_mjcf_robot_derive(const kb_mjcf_robot *robot, double *named);

/* In the world, at MuJoCo's positions. */
kb_vector kb_mjcf_robot_locate(const kb_mjcf_robot *robot, const kb_mjcf_place *place,
                               const double *positions);

/* One pose for each ball, at MuJoCo's positions. */
void kb_mjcf_robot_place(const kb_mjcf_robot *robot, const double *positions, kb_pose *poses);

/* No ball's centre is further than this from where it was, between two sets of positions. */
double kb_mjcf_robot_travel(const kb_mjcf_robot *robot, const double *before, const double *after);

/* In shape.c. Fills in the last group of members, with at most `max_balls` unless the geoms are
 * more. Without `with_meshes`, the balls enclose a mesh's box, which is quicker to find. `travel`
 * is how far a joint without limits is expected to slide. */
kb_status kb_mjcf_robot_shape(kb_mjcf_robot *robot, size_t max_balls, bool with_meshes,
                              double travel, kb_error *error);

#endif
