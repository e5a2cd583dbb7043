/* The part of a scene that stands on a terrain, and its shaded view in three dimensions. */
#ifndef KB_FIGURES_SCENES_SCENE_3D_H
#define KB_FIGURES_SCENES_SCENE_3D_H

#include "core/geometry/world.h"
#include "figures/scenes/view.h"
#include "models/appearance.h"

/* As kb_strokes, in space: polylines parted by a point that is not finite. */
typedef struct kb_track {
    double (*points)[3];
    size_t count, capacity;
    bool failed;
} kb_track;

void kb_track_add(kb_track *track, double x, double y, double z);
void kb_track_end(kb_track *track);

/* Start from its world alone. Views point into it, so it must not move. */
typedef struct kb_scene_3d {
    const kb_world *world;           /* with a terrain */
    kb_track layers[KB_LAYER_COUNT]; /* obstacles come from the world instead */
    struct kb_placed_solid *solids;  /* which show faintly through obstacles */
    size_t solid_count, solid_capacity;

    kb_view view; /* by kb_scene_3d_shade */
    char titles[2][64];
} kb_scene_3d;

void kb_scene_3d_free(kb_scene_3d *scene_3d);

/* Lays strokes of the view from above, from `first` on, at height `z`; on the ground if that is
 * NaN. */
void kb_scene_3d_add_strokes(kb_scene_3d *scene_3d, kb_layer layer, const kb_strokes *strokes,
                             size_t first, double z);

/* A line from a point in the air to the ground, which shows where the point is. */
void kb_scene_3d_add_stalk(kb_scene_3d *scene_3d, kb_layer layer, double x, double y, double z);

/* `progress` is from 0 at the start of a plan to 1 at its end. */
void kb_scene_3d_add_solid(kb_scene_3d *scene_3d, const kb_solid *solid, double progress);

/* Once, when all is added: fills in its view, and gives the ground and a title to the view from
 * above. */
kb_status kb_scene_3d_shade(kb_scene_3d *scene_3d, kb_view *above, kb_error *error);

#endif
