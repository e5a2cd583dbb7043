/* The views of a problem: its world from up to three sides, its terrain, or its phase planes. */
#ifndef KB_FIGURES_SCENES_SCENE_H
#define KB_FIGURES_SCENES_SCENE_H

#include "core/search/problem.h"
#include "figures/scenes/scene_3d.h"

enum { KB_MAX_PROJECTIONS = 4 };

typedef struct kb_projection {
    bool of_world;
    size_t axes[2]; /* of the world, or else coordinates of the state */
    char labels[2][64];
} kb_projection;

/* The panels point into the views, so this must not move. */
typedef struct kb_scene {
    const kb_problem *problem;
    size_t count;
    kb_projection projections[KB_MAX_PROJECTIONS];
    kb_view views[KB_MAX_PROJECTIONS];
    kb_scene_3d scene_3d; /* if the world has a terrain; the one view is then from above */
    size_t tip;           /* which of an arm's tips kb_scene_trace follows */

    /* Of kb_scene_init_3d: the problem on a level floor. */
    kb_problem floored;
    kb_world world;
    kb_terrain floor;
    float floor_heights[4];
} kb_scene;

/* With the obstacles and the goals drawn. Lack of memory shows in kb_scene_draw. */
void kb_scene_init(kb_scene *scene, const kb_problem *problem);
void kb_scene_free(kb_scene *scene);

/* In place of kb_scene_init, for an arm or a world in space: a landscape, on the problem's terrain
 * or else on a level floor. */
void kb_scene_init_3d(kb_scene *scene, const kb_problem *problem);

/* In place of kb_scene_init: the one plane of two coordinates of the state. */
void kb_scene_init_plane(kb_scene *scene, const kb_problem *problem, size_t across, size_t up);

/* Continues the layer's stroke to a state, or ends it, in every view. */
void kb_scene_trace(kb_scene *scene, kb_layer layer, const double *state);
void kb_scene_lift(kb_scene *scene, kb_layer layer);

/* Outlines the robot in the views of the world. */
void kb_scene_outline(kb_scene *scene, const double *state);

/* As kb_view_draw. */
kb_status kb_scene_draw(const kb_scene *scene, const char *title, kb_figure_format format,
                        kb_text *image, kb_error *error);

#endif
