/* Balls that together enclose a robot's collision shapes: what it is to obstacles. */
#ifndef KB_MODELS_ARTICULATED_BALL_COVER_H
#define KB_MODELS_ARTICULATED_BALL_COVER_H

#include "core/geometry/shape.h"
#include "models/articulated/urdf.h"

typedef struct kb_ball {
    size_t owner; /* the index of a shape; a caller may put another in its place */
    kb_vector center;
    double radius;
} kb_ball;

/* Half the sides of the box around a shape that is no mesh, in its own frame. */
kb_vector kb_shape_half_sides(const kb_urdf_shape *shape);

/* Cuts each shape into equal cells, with a ball around each; a mesh has the leaves of a cover. The
 * shape whose balls stand out furthest is cut finer, while `max_balls` allows. Gives the number of
 * balls, which come shape by shape, in the frame that the shapes' origins are given in; or 0 if
 * memory ran out. count <= max_balls <= KB_MAX_PARTS. */
size_t kb_cover_with_balls(const kb_urdf_shape *shapes, size_t count, size_t max_balls,
                           kb_ball *balls);

#endif
