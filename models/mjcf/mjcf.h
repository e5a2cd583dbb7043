/* What an MJCF file says of a model, as MuJoCo has compiled it. problems/mjcf/read.h reads it.
 * Units are m, kg, s and rad. A name is "" where the file gives none. */
#ifndef KB_MODELS_MJCF_MJCF_H
#define KB_MODELS_MJCF_MJCF_H

#include "models/articulated/urdf.h"

enum {
    KB_MJCF_MAX_BODIES = 512,
    KB_MJCF_MAX_POSITIONS = 1024, /* and as many controls, and activations */
    KB_MJCF_MAX_GEOMS = 10000,
    KB_MJCF_MAX_KEYFRAMES = 10000,
};

typedef struct kb_mjcf_body {
    const char *name;
    size_t parent, first_joint, joint_count;
    size_t mover; /* the nearest body with a joint, itself or above it; 0, the world, if none */
    size_t root;  /* the child of the world that it hangs from */
    int mocap;    /* the index of its pose in a keyframe, or -1 */
    kb_transform pose; /* in its parent, with its joints at their references */
    double mass;
    kb_transform inertial; /* its centre of mass and principal axes */
    kb_vector inertia;
} kb_mjcf_body;

typedef enum kb_mjcf_joint_type {
    KB_MJCF_FREE,
    KB_MJCF_BALL,
    KB_MJCF_SLIDE,
    KB_MJCF_HINGE,
} kb_mjcf_joint_type;

typedef struct kb_mjcf_joint {
    const char *name;
    kb_mjcf_joint_type type;
    size_t body;
    size_t position, speed;   /* where its numbers begin, among the positions and the speeds */
    kb_vector anchor, axis;   /* in its body */
    double reference;         /* the position of a slider or a hinge at which it moves nothing */
    double lower, upper;      /* infinite where there is no limit */
    bool actuated;            /* an actuator acts on it, directly or by a fixed tendon */
    bool driven;              /* an actuator acts somewhere in its tree */
    double damping, armature; /* of a slider or a hinge */
} kb_mjcf_joint;

typedef struct kb_mjcf_site {
    const char *name;
    size_t body;
    kb_vector position;
} kb_mjcf_site;

/* A mesh or an ellipsoid stands as the box around it, and a plane as a box of no height. */
typedef struct kb_mjcf_geom {
    size_t body;
    kb_urdf_shape shape;
    bool collides, is_plane;
    const kb_mesh *mesh;   /* or NULL */
    kb_vector mesh_center; /* of that box, in the mesh */
    bool is_ellipsoid;
    double colour[4]; /* red, green, blue and opacity, which is 0 in a group that is not shown */
} kb_mjcf_geom;

/* One control, or one activation, of an actuator. */
typedef struct kb_mjcf_input {
    const char *name; /* the actuator's, or else that of what it acts on */
    const char *part; /* which of several that the actuator has; or "" */
    double min, max;
    bool limited; /* by the file; otherwise the range is a guess */
    size_t joint; /* of a plain motor, */
    double gear;  /* and its effort for each unit */
} kb_mjcf_input;

typedef enum kb_mjcf_field {
    KB_MJCF_POSITIONS,
    KB_MJCF_SPEEDS,
    KB_MJCF_ACTIVATIONS,
    KB_MJCF_FIELD_COUNT,
} kb_mjcf_field;

/* MuJoCo's qpos, qvel and act. */
typedef struct kb_mjcf_state {
    const double *fields[KB_MJCF_FIELD_COUNT];
} kb_mjcf_state;

typedef struct kb_mjcf_keyframe {
    const char *name;
    kb_mjcf_state state;
    const double *controls;
    const kb_transform *mocap_poses;
} kb_mjcf_keyframe;

typedef struct kb_mjcf {
    const char *name;
    double time_step;
    size_t body_count, joint_count, site_count, geom_count, control_count, keyframe_count;
    size_t sizes[KB_MJCF_FIELD_COUNT];
    const kb_mjcf_body *bodies; /* the world, then depth first */
    const kb_mjcf_joint *joints;
    const kb_mjcf_site *sites;
    const kb_mjcf_geom *geoms;
    const kb_mjcf_input *controls, *activations;
    const kb_mjcf_keyframe *keyframes;
    kb_mjcf_keyframe initial; /* where the model is without a keyframe */

    const void *compiled; /* in MuJoCo's binary format */
    size_t compiled_size;
    const char *warning; /* the compiler's first, or NULL */

    kb_vector gravity;
    const char *beyond_joints; /* what it has but hinges, sliders and plain motors; or NULL */
} kb_mjcf;

/* The pose in the world of one body, and of each. `keyframe` has those of the mocap bodies. */
kb_transform kb_mjcf_pose(const kb_mjcf *mjcf, size_t body, const double *positions,
                          const kb_mjcf_keyframe *keyframe);
void kb_mjcf_poses(const kb_mjcf *mjcf, const double *positions, const kb_mjcf_keyframe *keyframe,
                   kb_transform *poses);

#endif
