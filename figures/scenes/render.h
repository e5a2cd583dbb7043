/* A small renderer: shaded triangles under a parallel projection, with a depth buffer.
 *
 * gnuplot can sort a surface's faces but cannot hide a line behind them, and a surface of any size
 * makes a vector file huge. So solid things become one bitmap, and lines stay vectors. */
#ifndef KB_FIGURES_SCENES_RENDER_H
#define KB_FIGURES_SCENES_RENDER_H

#include "figures/scenes/view.h"

typedef struct kb_camera {
    double right[3], up[3], towards[3]; /* a point's place in the view, and its nearness */
} kb_camera;

/* Looks north, turned east by `azimuth` and down by `elevation`, with z stretched. */
kb_camera kb_camera_make(double azimuth, double elevation, double exaggeration);
kb_point kb_camera_project(const kb_camera *camera, const double position[3]);

typedef struct kb_mesh_vertex {
    double position[3];
    double colour[3]; /* red, green and blue, from 0 to 1 */
} kb_mesh_vertex;

/* What triangles are drawn as, in this order. */
typedef enum kb_material {
    KB_GROUND,
    KB_SHADOW, /* it darkens the ground that it lies on, once */
    KB_ROBOT,
    KB_TINT,       /* what is behind it shows through, by the canvas's opacity */
    KB_WALL_DEPTH, /* nothing shows, but it hides points */
    KB_WALL,       /* the same again, as a tint that is fainter behind the nearest */
} kb_material;

typedef struct kb_canvas {
    kb_camera camera;
    kb_point corner;    /* at the lower left */
    double per_unit[2]; /* samples */
    size_t columns, rows;
    struct kb_canvas_sample *samples;

    kb_material material; /* of the triangles to come */
    double opacity;
} kb_canvas;

/* A white canvas over those axes, for a bitmap of that size. Free it after a failure too. */
kb_status kb_canvas_create(kb_canvas *canvas, kb_camera camera, const kb_view_axis *x,
                           const kb_view_axis *y, size_t columns, size_t rows, kb_error *error);
void kb_canvas_free(kb_canvas *canvas);

/* Draws a contour line at each multiple of `contour` in z, unless that is 0. */
void kb_canvas_triangle(kb_canvas *canvas, const kb_mesh_vertex *a, const kb_mesh_vertex *b,
                        const kb_mesh_vertex *c, double contour);

/* Whether the ground or a wall is in front of the point, and whether a robot is. */
bool kb_canvas_hides(const kb_canvas *canvas, const double position[3]);
bool kb_canvas_covers(const kb_canvas *canvas, const double position[3]);

kb_status kb_canvas_to_bitmap(const kb_canvas *canvas, kb_bitmap *bitmap, kb_error *error);

#endif
