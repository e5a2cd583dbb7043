/* A picture of a world, a tree and a plan, from geometry that the caller has sampled. */
#ifndef KB_FIGURES_SCENES_VIEW_H
#define KB_FIGURES_SCENES_VIEW_H

#include "figures/gnuplot/layout.h"

#include <stdbool.h>
#include <stddef.h>

/* In the order drawn. */
typedef enum kb_layer {
    KB_LAYER_TREE,        /* thin polylines */
    KB_LAYER_OBSTACLES,   /* filled polygons */
    KB_LAYER_ROBOT,       /* polylines; repeat the first point to close an outline */
    KB_LAYER_GOAL,        /* polylines, likewise */
    KB_LAYER_ALTERNATES,  /* polylines */
    KB_LAYER_HIDDEN_PLAN, /* dashed polylines */
    KB_LAYER_PLAN,        /* thick polylines */
    KB_LAYER_START,       /* a mark at each point */
} kb_layer;

enum { KB_LAYER_COUNT = KB_LAYER_START + 1 };

typedef struct kb_point {
    double x, y;
} kb_point;

/* Polylines or polygons, one after another, parted by points that are not finite. Start from {0}.
 * Once memory runs out, `failed` stays set, and kb_view_draw reports it. */
typedef struct kb_strokes {
    kb_point *points;
    size_t count, capacity;
    bool failed;
} kb_strokes;

/* Adds a point to the current stroke. */
void kb_strokes_add(kb_strokes *strokes, double x, double y);

/* Ends the current stroke, if there is one. */
void kb_strokes_end(kb_strokes *strokes);

/* As gnuplot's block of data of that name. */
void kb_strokes_write(kb_text *script, const char *name, const kb_strokes *strokes);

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

    bool own_frame; /* the next two stand in for the axes */
    kb_strokes frame;
    kb_view_label *labels;
    size_t label_count, label_capacity;
} kb_view;

void kb_view_add_label(kb_view *view, kb_point centre, const char *text);

/* Frees the strokes, the backdrop and the labels. */
void kb_view_free(kb_view *view);

/* For a page of scenes: a scene's axes at their natural size; a legend of the layers that have
 * something, the topmost first, of at most KB_LAYER_COUNT entries; and drawing a scene in its
 * place. */
kb_panel kb_view_lay_out(const kb_view *view);
size_t kb_view_legend(const kb_view *views, size_t view_count, kb_legend_entry *legend);
void kb_view_write(kb_text *script, const kb_view *view, const kb_panel *place, bool as_text);

/* Draws one to eight panels side by side, under `title` unless that is NULL, and appends the file's
 * bytes to `image`, which the caller frees even on failure. */
kb_status kb_view_draw(const char *title, const kb_view *views, size_t view_count,
                       kb_figure_format format, kb_text *image, kb_error *error);

#endif
