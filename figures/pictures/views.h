/* The views of a problem: its world from up to three sides, its terrain, or its phase planes. */
#ifndef KB_FIGURES_PICTURES_VIEWS_H
#define KB_FIGURES_PICTURES_VIEWS_H

#include "core/search/problem.h"
#include "figures/pictures/landscape.h"

enum { KB_MAX_VIEWS = 4 };

typedef struct kb_view {
    bool of_world;
    size_t axes[2]; /* of the world, or else coordinates of the state */
    char labels[2][64];
} kb_view;

/* The panels point into the views, so this must not move. */
typedef struct kb_views {
    const kb_problem *problem;
    size_t count;
    kb_view views[KB_MAX_VIEWS];
    kb_scene_panel panels[KB_MAX_VIEWS];
    kb_landscape landscape; /* if the world has a terrain; the one view is then from above */
    size_t tip;             /* which of an arm's tips kb_views_trace follows */

    /* Of kb_views_init_solid: the problem on a level floor. */
    kb_problem floored;
    kb_world world;
    kb_terrain floor;
    float floor_heights[4];
} kb_views;

/* With the obstacles and the goals drawn. Lack of memory shows in kb_views_draw. */
void kb_views_init(kb_views *views, const kb_problem *problem);
void kb_views_free(kb_views *views);

/* In place of kb_views_init, for an arm or a world in space: a landscape, on the problem's terrain
 * or else on a level floor. */
void kb_views_init_solid(kb_views *views, const kb_problem *problem);

/* In place of kb_views_init: the one plane of two coordinates of the state. */
void kb_views_init_plane(kb_views *views, const kb_problem *problem, size_t across, size_t up);

/* Continues the layer's stroke to a state, or ends it, in every view. */
void kb_views_trace(kb_views *views, kb_layer layer, const double *state);
void kb_views_lift(kb_views *views, kb_layer layer);

/* Outlines the robot in the views of the world. */
void kb_views_outline(kb_views *views, const double *state);

/* As kb_scene_draw. */
kb_status kb_views_draw(const kb_views *views, const char *title, kb_figure_format format,
                        kb_text *image, kb_error *error);

#endif
