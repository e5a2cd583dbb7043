/* The boundary of a polygon or a mesh: triangles in space, or segments in a plane. */
#ifndef KB_CORE_GEOMETRY_FACETS_FACETS_H
#define KB_CORE_GEOMETRY_FACETS_FACETS_H

#include "core/base/error.h"
#include "core/geometry/mesh.h"
#include "core/geometry/obstacle.h"

/* Distances at the points of a grid, or a little less; negative inside. */
typedef struct kb_distance_field {
    double origin[3], side, per_side;
    size_t points[3];
    float *distances;
} kb_distance_field;

/* Start from {0}, and free it after a failure too. It never changes once it is in use. */
typedef struct kb_facets {
    size_t dimensions;
    kb_mesh mesh;        /* a segment is a triangle whose last corner repeats; there may be none */
    size_t closed_count; /* the first so many enclose a solid, and the others are sheets */
    bool oriented; /* the solid is where those wind round a point; else where they do so oddly */
    double min[3], max[3];

    /* For the planners alone: see index.h. */
    struct kb_facet_node *nodes;
    uint32_t *order;
    kb_distance_field field;
} kb_facets;

/* What an obstacle with facets points to. Its owner's struct begins with it. */
typedef struct kb_form {
    kb_facets outline; /* what a robot in a plane meets */
} kb_form;

void kb_facets_free(kb_facets *facets);

/* Takes over the mesh. Unless it is `hollow`, its closed parts are solid. */
kb_status kb_facets_of_mesh(kb_facets *facets, kb_mesh *mesh, bool hollow, kb_error *error);

/* Where a plane cuts an obstacle in space, about its centre and along the world's `axes`. The plane
 * is at `level` on the third. */
kb_status kb_facets_of_section(kb_facets *facets, const kb_obstacle *obstacle, const size_t axes[2],
                               double level, kb_error *error);

/* polygon.c */

enum { KB_MAX_POLYGON_POINTS = 10000 };

/* Points are pairs of numbers, and are put anticlockwise; one that repeats the last is dropped. Bad
 * input if the sides cross or touch, and then `culprit` is a point where one of them begins. */
kb_status kb_facets_of_polygon(kb_facets *facets, const double *points, size_t count,
                               size_t *culprit, kb_error *error);

/* A polygon's prism, from -height / 2 to height / 2. */
kb_status kb_facets_of_prism(kb_facets *facets, const kb_facets *polygon, double height,
                             kb_error *error);

#endif
