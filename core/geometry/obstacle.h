/* The kinds of obstacle. General code asks here and never tests a kind. The others that know the
 * kinds are the reader and writer (problems/keys/obstacle.c) and the tests of collision, each in a
 * switch with no default, so that the compiler lists what a new kind needs. */
#ifndef KB_CORE_GEOMETRY_OBSTACLE_H
#define KB_CORE_GEOMETRY_OBSTACLE_H

#include "core/base/error.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* In metres. Past it, a double no longer holds a position to a micrometre. */
#define KB_MAX_EXTENT 1e9

typedef enum kb_obstacle_kind {
    KB_BOX,
    KB_SPHERE,
    KB_CYLINDER,
    KB_CAPSULE,
    KB_POLYGON, /* in space, an upright prism */
    KB_MESH,
} kb_obstacle_kind;

/* In a plane the third numbers are 0, and spheres and cylinders are discs. A column has a height of
 * 0, which stands for every height. What a kind does not use is 0. */
typedef struct kb_obstacle {
    kb_obstacle_kind kind;
    double center[3]; /* the origin of its own frame */

    /* A box's full sides. size[2] is also a height, which for a capsule leaves out the caps. In a
     * plane a capsule lies along size[0]. */
    double size[3];
    double radius;
    double yaw;         /* about z, unless it is tilted */
    double attitude[4]; /* if it is tilted, a unit quaternion (w, x, y, z) */

    const struct kb_facets *facets; /* of a polygon or a mesh, in its own frame */
    struct kb_form *form;           /* what holds them */
} kb_obstacle;

static inline bool kb_obstacle_is_tilted(const kb_obstacle *obstacle)
{
    return obstacle->attitude[1] != 0 || obstacle->attitude[2] != 0;
}

/* Whether a centre, three sides and a yaw describe it, which is all that a plugin is told. */
static inline bool kb_obstacle_is_basic(const kb_obstacle *obstacle)
{
    return obstacle->kind <= KB_CYLINDER && !kb_obstacle_is_tilted(obstacle);
}

/* Its own axes, a row each, along the world's. */
void kb_obstacle_axes(const kb_obstacle *obstacle, double axes[3][3]);

/* The names of the kinds in their order, then NULL, for kb_parse_name. It takes no set. */
const char *kb_obstacle_kind_at(const void *unused, size_t index);

static inline const char *kb_obstacle_name(const kb_obstacle *obstacle)
{
    return kb_obstacle_kind_at(NULL, obstacle->kind);
}

/* The keys of an obstacle in a problem's file, for a caller that has no file. */
typedef struct kb_obstacle_keys {
    kb_obstacle_kind kind;
    double center[3], size[3], yaw, radius, height;
    double rpy[3], quaternion[4]; /* at most one of these and `yaw` is not all 0 */
} kb_obstacle_keys;

/* Sets the yaw or the attitude from those three keys. In a plane a tilt is refused. */
kb_status kb_obstacle_turn(kb_obstacle *obstacle, const kb_obstacle_keys *keys, size_t dimensions,
                           kb_error *error);

/* Gives what the file would, to the bit, and refuses what it would. Only the keys of the kind are
 * read, and in a plane no third number. A height of 0 makes a column, for kb_obstacle_raise.
 * A polygon or a mesh still lacks its facets: see problems/keys/forms.h. */
kb_status kb_obstacle_make(const kb_obstacle_keys *keys, size_t dimensions, kb_obstacle *obstacle,
                           kb_error *error);

/* Gives a column the heights from `bottom` to `top`, and leaves any other obstacle alone. */
void kb_obstacle_raise(kb_obstacle *obstacle, double bottom, double top);

/* Replaces it by its shadow on the plane z = 0, or if it is tilted by a box round that. A mesh
 * becomes its outline. */
void kb_obstacle_flatten(kb_obstacle *obstacle);

/* Its full extent along each of its own axes. */
void kb_obstacle_size(const kb_obstacle *obstacle, size_t dimensions, double size[3]);

/* The middle and half the sides of its bounding box. A column's third is infinite. The checker
 * relies on this bound and the next, so the planners' tests use neither. */
void kb_obstacle_bounds(const kb_obstacle *obstacle, double middle[3], double half[3]);

/* A looser bound that costs less: no point is further than this from the centre in x or in y. */
static inline double kb_obstacle_reach(const kb_obstacle *obstacle)
{
    const double *size = obstacle->size;
    if (obstacle->facets)
        return INFINITY;
    return (size[0] + size[1] + (kb_obstacle_is_tilted(obstacle) ? size[2] : 0)) / 2 +
           obstacle->radius;
}

/* For drawing. Visits the corners of its silhouette on two of the world's axes, counter-clockwise,
 * and then the first again. The second axis is y for a view from above, or else z. A mesh has none.
 */
typedef void kb_corner_visitor(void *context, double across, double up);
void kb_obstacle_outline(const kb_obstacle *obstacle, const size_t axes[2],
                         kb_corner_visitor *visit, void *context);

typedef struct kb_face {
    size_t corner_count;                 /* 3 or 4, in order around it */
    double corners[4][3], normals[4][3]; /* a normal points out, and has any length */
} kb_face;

/* For drawing from above in the box from `min` to `max`. Visits the faces that can be seen. Upright
 * ones are kept inside the box, and in a plane have its whole height. */
typedef void kb_face_visitor(void *context, const kb_face *face);
void kb_obstacle_faces(const kb_obstacle *obstacle, size_t dimensions, const double min[3],
                       const double max[3], kb_face_visitor *visit, void *context);

#endif
