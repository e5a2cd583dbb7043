/* A figure of views in rows, each at its own scale, with a timeline below them. */
#ifndef KB_FIGURES_SCENES_VIEW_ROWS_H
#define KB_FIGURES_SCENES_VIEW_ROWS_H

#include "figures/scenes/timeline.h"

enum { KB_MAX_VIEWS = 8 };

typedef struct kb_view_rows {
    kb_view views[KB_MAX_VIEWS]; /* borrowed */
    size_t view_count;
    const kb_timeline *timeline; /* or NULL */
    /* For the legend, in place of the layers' own names: KB_LAYER_COUNT, any of them NULL; or NULL.
     */
    const char *const *layer_names;
} kb_view_rows;

/* Appends the figure, as that frame of an animation, from 0. End with kb_layout_finish. Without a
 * width, the views stand in one row at their natural size. */
void kb_view_rows_write(kb_text *script, const kb_view_rows *rows, const kb_look *look,
                        size_t frame);

/* The whole of a figure that does not move. */
kb_status kb_view_rows_draw(const kb_view_rows *rows, const kb_look *look, kb_drawing *drawing,
                            kb_error *error);

#endif
