/* A figure of views in rows, each at its own scale, with a timeline below them. */
#ifndef KB_FIGURES_SCENES_VIEW_ROWS_H
#define KB_FIGURES_SCENES_VIEW_ROWS_H

#include "figures/scenes/timeline.h"

enum { KB_MAX_VIEWS = 8 };

/* One of several planners whose plans are drawn together. */
typedef struct kb_overlay {
    const char *label;
    size_t place; /* of the planner, which gives its colour */
    bool has_plan;
} kb_overlay;

/* As 0xRRGGBB: the colours of gnuplot/templates/curve_styles.gp. */
unsigned kb_planner_colour(size_t place);

typedef struct kb_view_rows {
    kb_view views[KB_MAX_VIEWS]; /* borrowed */
    size_t view_count;
    const kb_timeline *timeline; /* or NULL */
    /* For the legend, in place of the layers' own names: KB_LAYER_COUNT, any of them NULL; or NULL.
     */
    const char *const *layer_names;
    kb_overlay overlays[KB_MAX_OVERLAYS];
    size_t overlay_count;
    double magnification; /* of the robot, for the legend, if it is above 1 */

    /* If there are any, the layers in the legend, so that every frame has the same. */
    kb_legend_entry fixed_layers[KB_LAYER_OVERLAYS];
    size_t fixed_layer_count;
} kb_view_rows;

/* How many inches wide that view's axes will be printed. */
double kb_view_rows_width(const kb_view_rows *rows, const kb_look *look, size_t view);

/* Appends the figure, as that frame of an animation, from 0. End with kb_layout_finish. Without a
 * width, the views stand in one row at their natural size. */
void kb_view_rows_write(kb_text *script, const kb_view_rows *rows, const kb_look *look,
                        size_t frame);

/* The whole of a figure that does not move. */
kb_status kb_view_rows_draw(const kb_view_rows *rows, const kb_look *look, kb_drawing *drawing,
                            kb_error *error);

#endif
