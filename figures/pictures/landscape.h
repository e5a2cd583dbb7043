/* The picture of a plan on a terrain: a shaded view in three dimensions, beside one from above. */
#ifndef KB_FIGURES_PICTURES_LANDSCAPE_H
#define KB_FIGURES_PICTURES_LANDSCAPE_H

#include "core/geometry/world.h"
#include "figures/pictures/limbs.h"
#include "figures/pictures/scene.h"

/* As kb_strokes, in space: polylines parted by a point that is not finite. */
typedef struct kb_track {
    double (*points)[3];
    size_t count, capacity;
    bool failed;
} kb_track;

void kb_track_add(kb_track *track, double x, double y, double z);
void kb_track_end(kb_track *track);

typedef struct kb_landscape {
    const kb_world *world;           /* with a terrain */
    kb_track layers[KB_LAYER_COUNT]; /* obstacles come from the world instead */
    kb_limbs limbs;                  /* of an arm, which shows faintly through obstacles */
} kb_landscape;

void kb_landscape_free(kb_landscape *landscape);

/* The view in three dimensions and the one from above. They point into it, so it must not move. */
typedef struct kb_landscape_panels {
    kb_scene_panel panels[2];
    char titles[2][64];
} kb_landscape_panels;

/* `above` is the world's view from above, which this borrows and adds the ground to. Free the
 * panels even on failure. */
kb_status kb_landscape_paint(const kb_landscape *landscape, const kb_scene_panel *above,
                             kb_landscape_panels *painted, kb_error *error);
void kb_landscape_panels_free(kb_landscape_panels *painted);

/* Paints them, and then is as kb_scene_draw. */
kb_status kb_landscape_draw(const char *title, const kb_landscape *landscape,
                            const kb_scene_panel *above, kb_figure_format format, kb_text *image,
                            kb_error *error);

#endif
