/* The robot `arm`: a tree of rigid bodies on a base at the origin, each a set of capsules and
 * meshes. Its state is its joints' positions, and its control their speeds. */
#ifndef KB_MODELS_ARTICULATED_ARM_H
#define KB_MODELS_ARTICULATED_ARM_H

#include "models/articulated/urdf.h"

#include <stdint.h>

enum { KB_ARM_MAX_BODIES = 65, KB_ARM_MAX_CAPSULES = 256 };

/* The least is twice the checker's distance of contact, which leaves room for the error of floats.
 */
#define KB_ARM_MARGIN 1e-4
#define KB_ARM_MIN_MARGIN 2e-5

typedef struct kb_arm_settings {
    double resolution, max_speed;
    size_t shortening;
    double useful_radius;
    bool sweep_test;
} kb_arm_settings;

extern const kb_model kb_model_arm;

static inline const kb_arm_settings *kb_arm_settings_of(const kb_robot *robot)
{
    return kb_constants_of(robot);
}

/* The links that one joint moves as a whole. The joint turns about the body's z axis, or slides
 * along it, by multiplier · coordinate + offset. */
typedef struct kb_arm_body {
    size_t parent;       /* an earlier body */
    kb_transform origin; /* in the parent's frame, with the joint at 0 */
    bool slides;
    size_t coordinate;
    double multiplier, offset;
} kb_arm_body;

typedef struct kb_arm_part {
    kb_capsule capsule; /* in its body's frame */
    size_t body;
    char link[KB_URDF_NAME_BYTES];
    bool held;

    /* If it is a mesh, `capsule` is the root of its cover. The URDF or the problem owns both. */
    const kb_mesh *mesh;
    const kb_cover *cover;
    kb_transform frame; /* of those, in its body's */
} kb_arm_part;

typedef struct kb_part_set {
    uint8_t bits[KB_ARM_MAX_CAPSULES / 8];
} kb_part_set;

/* NULL is the empty set. */
static inline bool kb_part_set_has(const kb_part_set *set, size_t part)
{
    return set && set->bits[part / 8] >> (part % 8) & 1;
}

typedef struct kb_arm {
    size_t joint_count;
    kb_urdf_joint joints[KB_MAX_COORDINATES]; /* one a coordinate */

    size_t body_count; /* the first is the base, which has no joint */
    kb_arm_body bodies[KB_ARM_MAX_BODIES];

    size_t part_count;
    kb_arm_part parts[KB_ARM_MAX_CAPSULES];
    /* Bit b of row a, for b < a: those two parts must not touch. */
    uint8_t apart[KB_ARM_MAX_CAPSULES][KB_ARM_MAX_CAPSULES / 8];

    /* For each of the world's first obstacles, the parts that may touch it. */
    size_t touching_count;
    kb_part_set *touching;

    size_t tip_count; /* of the bodies that move no other, for figures */
    size_t tips[KB_ARM_MAX_BODIES];
    double margin; /* the planners' margin, in m for each metre of reach */
    double reach;  /* no point is ever further from the origin */

    kb_urdf_source source; /* for figures; whoever read the file fills in all but its links */
} kb_arm;

/* NULL unless the robot is an arm with its description. */
const kb_arm *kb_arm_of(const kb_robot *robot);

static inline bool kb_arm_keeps_apart(const kb_arm *arm, size_t later, size_t earlier)
{
    return arm->apart[later][earlier / 8] >> (earlier % 8) & 1;
}

static inline const kb_part_set *kb_arm_touching(const kb_arm *arm, size_t obstacle)
{
    return obstacle < arm->touching_count ? &arm->touching[obstacle] : NULL;
}

/* How far a body's joint can slide from 0; 0 if it turns. */
double kb_arm_stroke(const kb_arm *arm, size_t body);

/* Each body's frame in the world. */
void kb_arm_place_bodies(const kb_arm *arm, const double *state, kb_transform *frames);

/* A capsule that is given in `frame`, in the frame that that is given in. */
kb_capsule kb_carry_capsule(const kb_transform *frame, kb_capsule capsule);

/* Each part's capsule in the world. */
void kb_arm_place(const kb_arm *arm, const double *state, kb_capsule *capsules);

/* What a problem chooses of a URDF's robot. Links are the URDF's, by index. */
typedef struct kb_arm_choice {
    size_t joint_count;
    size_t joints[KB_MAX_COORDINATES];   /* the links whose joints are the coordinates */
    double positions[KB_URDF_MAX_LINKS]; /* of the other joints, but those that mimic */
    bool allowed[KB_URDF_MAX_LINKS][KB_URDF_MAX_LINKS]; /* to touch; symmetric */
    bool test_adjacent; /* a body may touch the one that it hangs from only if that is allowed */
    bool is_held[KB_URDF_MAX_LINKS]; /* the link stands for a held thing, of which that is so too */
    double mesh_tolerance;

    size_t held_count;
    struct kb_held {
        size_t link;
        kb_capsule capsule;  /* in the link's frame */
        kb_mesh_shape *mesh; /* likewise, in its place; or NULL */
    } held[KB_ARM_MAX_CAPSULES];
} kb_arm_choice;

/* Fills a zeroed arm. A cylinder or a box becomes capsules that enclose it. The meshes must be
 * loaded, and outlive it. Messages begin with `path` and a line of the URDF. */
kb_status kb_arm_build(const kb_urdf *urdf, const char *path, const kb_arm_choice *choice,
                       kb_arm *arm, kb_error *error);

#endif
