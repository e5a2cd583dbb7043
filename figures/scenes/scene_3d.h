/* The picture of a plan on a terrain: a shaded view in three dimensions, beside one from above. */
#ifndef KB_FIGURES_SCENES_SCENE_3D_H
#define KB_FIGURES_SCENES_SCENE_3D_H

#include "core/geometry/world.h"
#include "figures/scenes/limbs.h"
#include "figures/scenes/view.h"

/* As kb_strokes, in space: polylines parted by a point that is not finite. */
typedef struct kb_track {
    double (*points)[3];
    size_t count, capacity;
    bool failed;
} kb_track;

void kb_track_add(kb_track *track, double x, double y, double z);
void kb_track_end(kb_track *track);

typedef struct kb_scene_3d {
    const kb_world *world;           /* with a terrain */
    kb_track layers[KB_LAYER_COUNT]; /* obstacles come from the world instead */
    kb_limbs limbs;                  /* of an arm, which shows faintly through obstacles */
} kb_scene_3d;

void kb_scene_3d_free(kb_scene_3d *scene_3d);

/* The view in three dimensions and the one from above. They point into it, so it must not move. */
typedef struct kb_shaded_views {
    kb_view views[2];
    char titles[2][64];
} kb_shaded_views;

/* `above` is the world's view from above, which this borrows and adds the ground to. Free the
 * panels even on failure. */
kb_status kb_scene_3d_shade(const kb_scene_3d *scene_3d, const kb_view *above,
                            kb_shaded_views *shaded, kb_error *error);
void kb_shaded_views_free(kb_shaded_views *shaded);

/* Paints them, and then is as kb_view_draw. */
kb_status kb_scene_3d_draw(const char *title, const kb_scene_3d *scene_3d, const kb_view *above,
                           kb_figure_format format, kb_text *image, kb_error *error);

#endif
