/* The part of a scene that stands on a terrain, and its shaded view in three dimensions. */
#ifndef KB_FIGURES_SCENES_SCENE_3D_H
#define KB_FIGURES_SCENES_SCENE_3D_H

#include "figures/scenes/shading.h"

/* As kb_strokes, in space: polylines parted by a point that is not finite. */
typedef struct kb_track {
    double (*points)[3];
    size_t count, capacity;
    bool failed;
} kb_track;

void kb_track_add(kb_track *track, double x, double y, double z);
void kb_track_end(kb_track *track);

/* Start from its world and its top. Views point into it, so it must not move. */
typedef struct kb_scene_3d {
    const kb_world *world;           /* with a terrain */
    kb_track layers[KB_LAYER_COUNT]; /* obstacles come from the world instead */
    kb_placed_robot *robots;         /* it owns their poses */
    size_t robot_count, robot_capacity;
    bool first_is_goal; /* of those */
    bool airy;          /* the robot can pass behind obstacles, which are then paler */
    double top;         /* obstacles are drawn up to this height, if all else is lower; or NaN */
    double time;        /* for those that move */

    /* By kb_scene_3d_shade. */
    kb_shading shading;
    kb_view view;
    char titles[2][64];
} kb_scene_3d;

void kb_scene_3d_free(kb_scene_3d *scene_3d);

/* Lays strokes of the view from above, from `first` on, at height `z`; on the ground if that is
 * NaN. */
void kb_scene_3d_add_strokes(kb_scene_3d *scene_3d, kb_layer layer, const kb_strokes *strokes,
                             size_t first, double z);

/* A line from a point in the air to the ground, which shows where the point is. */
void kb_scene_3d_add_stalk(kb_scene_3d *scene_3d, kb_layer layer, double x, double y, double z);

/* Copies its poses. */
void kb_scene_3d_add_robot(kb_scene_3d *scene_3d, kb_placed_robot robot);

/* Drops all the robots but the goal's. */
void kb_scene_3d_clear_robots(kb_scene_3d *scene_3d);

/* Once, when all is added: fills in its view, and gives the ground and a title to the view from
 * above. */
kb_status kb_scene_3d_shade(kb_scene_3d *scene_3d, kb_view *above, kb_error *error);

/* After that: paints its view again as the scene now is, on a bitmap so many pixels wide. */
kb_status kb_scene_3d_repaint(kb_scene_3d *scene_3d, double columns, kb_error *error);

/* Likewise a view of the surroundings of a point, `width` metres across, with robots at their true
 * size. It starts from {0}. */
kb_status kb_scene_3d_close_up(const kb_scene_3d *scene_3d, kb_vector centre, double width,
                               double columns, kb_view *view, kb_error *error);

#endif
