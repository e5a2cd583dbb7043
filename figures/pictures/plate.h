/* A page of scenes in rows, each at its own scale, with a timeline below them. */
#ifndef KB_FIGURES_PICTURES_PLATE_H
#define KB_FIGURES_PICTURES_PLATE_H

#include "figures/pictures/timeline.h"

enum { KB_MAX_PLATE_SCENES = 8 };

typedef struct kb_plate {
    kb_scene_panel scenes[KB_MAX_PLATE_SCENES]; /* borrowed */
    size_t scene_count;
    const kb_timeline *timeline; /* or NULL */
    /* For the legend, in place of the layers' own names: KB_LAYER_COUNT, any of them NULL; or NULL.
     */
    const char *const *layer_names;
} kb_plate;

/* Appends the page, as that frame of an animation, from 0. End with kb_page_draw. Without a width,
 * the scenes stand in one row at their natural size. */
void kb_plate_write(kb_text *script, const kb_plate *plate, const kb_look *look, size_t frame);

#endif
