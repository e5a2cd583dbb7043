/* A view: what one panel shows of a scene, as strokes in layers, over a bitmap if it has one. */
#ifndef KB_FIGURES_SCENES_VIEW_H
#define KB_FIGURES_SCENES_VIEW_H

#include "figures/gnuplot/layout.h"
#include "figures/scenes/strokes.h"

/* In the order drawn. */
typedef enum kb_layer {
    KB_LAYER_TREE,        /* thin polylines */
    KB_LAYER_OBSTACLES,   /* filled polygons */
    KB_LAYER_TRACKS,      /* dashed polylines, which moving obstacles follow */
    KB_LAYER_MOVING,      /* filled polygons */
    KB_LAYER_ROBOT,       /* polylines; repeat the first point to close an outline */
    KB_LAYER_GOAL,        /* polylines, likewise */
    KB_LAYER_ALTERNATES,  /* polylines */
    KB_LAYER_HIDDEN_PLAN, /* dashed polylines */
    KB_LAYER_PLAN,        /* thick polylines */
    KB_LAYER_START,       /* a mark at each point */
    KB_LAYER_VIA,         /* dashed polylines, drawn with the goal */
    KB_LAYER_OVERLAYS,    /* from here on, a hidden plan and a plan for each of several planners */
} kb_layer;

enum { KB_MAX_OVERLAYS = 14, KB_LAYER_COUNT = KB_LAYER_OVERLAYS + 2 * KB_MAX_OVERLAYS };

/* Its hidden part is the layer before, as for KB_LAYER_PLAN. */
static inline kb_layer kb_overlay_layer(size_t overlay)
{
    return (kb_layer)(KB_LAYER_OVERLAYS + 2 * overlay + 1);
}

static inline bool kb_is_plan_layer(size_t layer)
{
    return layer == KB_LAYER_PLAN || (layer > KB_LAYER_OVERLAYS && (layer - KB_LAYER_OVERLAYS) % 2);
}

/* A filled polygon, as of a robot's part. Colours are 0xRRGGBB. */
typedef struct kb_patch {
    size_t end; /* of its corners among the view's, which begin where the last one's end */
    unsigned fill, border;
} kb_patch;

typedef struct kb_view_axis {
    const char *label; /* with its unit: "x (m)" */
    double min, max;   /* fitted to the geometry unless both are finite and min < max */
} kb_view_axis;

typedef struct kb_bitmap {
    size_t columns, rows;
    unsigned char (*pixels)[3]; /* red, green and blue, row by row from the bottom */
} kb_bitmap;

typedef struct kb_view_label {
    kb_point centre;
    char text[24];
} kb_view_label;

typedef struct kb_view {
    const char *title; /* or NULL */
    kb_view_axis x, y;
    bool equal_aspect;
    kb_strokes layers[KB_LAYER_COUNT];
    kb_bitmap backdrop; /* if it has pixels, from min to max of both axes */

    /* Over the obstacles and under the lines, each over those before it. */
    kb_patch *patches;
    size_t patch_count, patch_capacity;
    kb_strokes corners;
    bool patches_on_top; /* of the paths too */

    /* Obstacles that a robot can pass behind are pale; those that are not meshes, see-through. */
    enum { KB_SOLID_OBSTACLES, KB_PALE_OBSTACLES, KB_CLEAR_OBSTACLES } obstacles;

    bool own_frame; /* the next two stand in for the axes */
    kb_strokes frame;
    kb_view_label *labels;
    size_t label_count, label_capacity;
} kb_view;

void kb_view_add_label(kb_view *view, kb_point centre, const char *text);

void kb_view_add_patch(kb_view *view, const kb_point *corners, size_t count, unsigned fill,
                       unsigned border);

/* Drops all the patches but the first `count`. */
void kb_view_keep_patches(kb_view *view, size_t count);

/* Frees the strokes, the patches, the backdrop and the labels. */
void kb_view_free(kb_view *view);

/* For a figure of views: a view's axes at their natural size; a legend of the layers that have
 * something, the topmost first, without the overlays; and drawing a view in its place.
 */
kb_panel kb_view_lay_out(const kb_view *view);
size_t kb_view_legend(const kb_view *views, size_t view_count, kb_legend_entry *legend);
void kb_view_write(kb_text *script, const kb_view *view, const kb_panel *place, bool as_text);

#endif
