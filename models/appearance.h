/* What figures draw of a robot that does not look like its shape for collision. Each member is
 * optional. */
#ifndef KB_MODELS_APPEARANCE_H
#define KB_MODELS_APPEARANCE_H

#include "core/geometry/mesh.h"
#include "models/bodies/transform.h"
#include "models/model.h"

enum { KB_MAX_BODIES = 512, KB_MAX_TIPS = 65 };

typedef enum kb_visual_kind {
    KB_VISUAL_BOX,
    KB_VISUAL_ELLIPSOID,
    KB_VISUAL_CYLINDER, /* along z, as a capsule is */
    KB_VISUAL_CAPSULE,  /* half.z leaves out its caps */
    KB_VISUAL_ARROW,    /* flat, and pointing along x */
    KB_VISUAL_MESH,
} kb_visual_kind;

/* One solid to draw. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that tables give them */
typedef struct kb_visual {
    kb_visual_kind kind;
    kb_vector half;      /* its sides, halved; or a mesh's scale */
    kb_transform origin; /* in its body's frame; a rotation left at 0 is none */
    size_t body;
    const kb_mesh *mesh;
    bool fixed;       /* no state moves it */
    bool coloured;    /* otherwise it has the colour of its plan */
    double colour[3]; /* red, green and blue, from 0 to 1 */
} kb_visual;

/* The visual and its mesh last only for the call. */
typedef void kb_visual_visitor(void *context, const kb_visual *visual);

/* The part of the world that is worth drawing. */
typedef struct kb_stage {
    double min[3], max[3];
    bool has_floor;    /* the robot has one of its own, at min[2] */
    size_t still_axis; /* along which nothing moves, or 3 */
} kb_stage;

typedef struct kb_appearance {
    /* The robot is what these two give together. */
    void (*list_visuals)(const kb_robot *robot, kb_visual_visitor *visit, void *context);
    const struct kb_urdf_source *(*source)(const kb_robot *robot); /* articulated/urdf.h */
    /* Each body's frame in the world. `joints` are a rigid-body engine's positions, which the named
     * coordinates may leave out; or NULL. Without this, the bodies are the links of the robot's
     * mechanism if it has no equations, and else the parts of its shape. */
    void (*place_bodies)(const kb_robot *robot, const double *state, const double *joints,
                         kb_transform *frames);

    /* The points whose paths stand for a plan, at least one; gives their number. A robot that has
     * them has no phase planes. */
    size_t (*place_tips)(const kb_robot *robot, const double *state, kb_vector *tips);

    /* Both or neither, for a robot with tips that brings its own surroundings. */
    kb_stage (*stage)(const kb_robot *robot, const double *start);
    /* Where its first tip is in a goal that names the coordinates whose `weights` are above 0. An
     * axis that the goal leaves free is NaN. */
    void (*aim)(const kb_robot *robot, const double *goal, const double *weights, double tip[3]);
} kb_appearance;

static inline bool kb_has_tips(const kb_model *model)
{
    return model->appearance && model->appearance->place_tips;
}

/* On body 0, with no colour. */
kb_visual kb_visual_of_capsule(const kb_capsule *capsule);

/* Aircraft that fill the first part of their shape: four rotors on the body's axes, and between
 * them; two rotors in the plane of x and y, with any further parts as they are; a helicopter. */
extern const kb_appearance kb_plus_quadrotor_appearance, kb_cross_quadrotor_appearance,
    kb_birotor_appearance, kb_helicopter_appearance;

#endif
