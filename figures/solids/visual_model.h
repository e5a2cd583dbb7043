/* A robot as figures draw it: coloured triangles on rigid bodies. They come from its appearance
 * (models/appearance.h), or else from its mechanism's hulls or its shape's parts. */
#ifndef KB_FIGURES_SOLIDS_VISUAL_MODEL_H
#define KB_FIGURES_SOLIDS_VISUAL_MODEL_H

#include "core/base/log.h"
#include "core/search/problem.h"
#include "figures/solids/surface.h"

enum { KB_MAX_CORNERS = 128 };

/* A visual, in its body's frame. */
typedef struct kb_solid {
    kb_surface surface;
    kb_vector *normals; /* a unit one for each vertex */
    size_t body;        /* among the model's */
    bool fixed, coloured;
    double colour[3];

    /* Its furthest vertices in many directions. Flat views draw the convex hull of these. */
    size_t corner_count;
    kb_vector corners[KB_MAX_CORNERS];
} kb_solid;

typedef struct kb_visual_model {
    const kb_problem *problem;
    kb_solid *solids;
    size_t solid_count, solid_capacity;
    size_t body_count;
    size_t sources[KB_MAX_BODIES]; /* which of the robot's own bodies each is */
    kb_mechanism *mechanism;       /* if they are its links; or NULL */
    double size;                   /* the longest side of the box around what moves, at the start */
    double lift;                   /* of a robot in a plane, to stand it on the ground */
    bool failed;
} kb_visual_model;

/* Simplifies the robot to about `max_triangles`. The problem outlives the model. Free it after a
 * failure too. */
kb_status kb_visual_model_create(kb_visual_model *model, const kb_problem *problem,
                                 size_t max_triangles, const kb_log *log, kb_error *error);
void kb_visual_model_free(kb_visual_model *model);

/* A pose in the world for each of its bodies. `joints` are kb_replay_joints, or NULL. */
void kb_visual_model_place(const kb_visual_model *model, const double *state, const double *joints,
                           kb_transform *poses);

/* The box around the solids that move. */
void kb_visual_model_bounds(const kb_visual_model *model, const kb_transform *poses, kb_vector *min,
                            kb_vector *max);

#endif
