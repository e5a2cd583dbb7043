/* Lines and outlines in a plane. */
#ifndef KB_FIGURES_SCENES_STROKES_H
#define KB_FIGURES_SCENES_STROKES_H

#include "core/base/text.h"
#include "core/geometry/shape.h"

typedef struct kb_point {
    double x, y;
} kb_point;

/* Polylines or polygons, one after another, parted by points that are not finite. Start from {0}.
 * Once memory runs out, `failed` stays set, and kb_strokes_write passes it on. */
typedef struct kb_strokes {
    kb_point *points;
    size_t count, capacity;
    bool failed;
} kb_strokes;

/* Adds a point to the current stroke. */
void kb_strokes_add(kb_strokes *strokes, double x, double y);

/* Ends the current stroke, if there is one. */
void kb_strokes_end(kb_strokes *strokes);

/* Each adds a closed stroke. */
void kb_strokes_add_circle(kb_strokes *strokes, double x, double y, double radius);
void kb_strokes_add_rectangle(kb_strokes *strokes, const kb_pose *pose, double half_x,
                              double half_y);

/* Sorts the points, and writes their convex hull anticlockwise, with the first again at its end.
 * Gives its length. `hull` has room for twice `count`. */
size_t kb_convex_hull(kb_point *points, size_t count, kb_point *hull);

/* As gnuplot's block of data of that name. */
void kb_strokes_write(kb_text *script, const char *name, const kb_strokes *strokes);

#endif
