/* The planners' distances to facets: a coarse distance field answers where it can, and a tree of
 * oriented boxes elsewhere. Positions are in the facets' own frame. */
#ifndef KB_CORE_GEOMETRY_FACETS_INDEX_H
#define KB_CORE_GEOMETRY_FACETS_INDEX_H

#include "core/geometry/facets/facets.h"
#include "core/geometry/shape.h"

/* A box round some facets. Its positions are from the facets' `min`, so that floats hold them. */
typedef struct kb_facet_node {
    float middle[3], half[3];
    float axes[3][3]; /* in a plane, the first two are a turn about z */
    float witness[3]; /* a point of one of them */
    uint32_t first;   /* of its two children; or of a leaf's facets, in `order` */
    uint32_t count;   /* of a leaf's facets, or else 0 */
} kb_facet_node;

/* Builds the tree and the field. */
kb_status kb_facets_index(kb_facets *facets, kb_error *error);

/* As kb_detail_distance and kb_detail_clearance. */
double kb_facets_distance(const kb_facets *facets, const kb_placed_part *placed);
double kb_facets_clearance(const kb_facets *facets, const kb_placed_part *placed, double enough);

/* By the tree alone. A lower bound on the gap to the facets themselves, which is at least `enough`
 * or `share` of the truth. With a share below 1, it stops once they touch. */
double kb_facet_tree_gap(const kb_facets *facets, const kb_placed_part *placed, double enough,
                         double share);
bool kb_facet_tree_encloses(const kb_facets *facets, const double point[3]);

/* tree_build.c */
kb_status kb_facet_tree_build(kb_facets *facets, kb_error *error);

static inline double kb_dot3(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void kb_minus3(const double *a, const double *b, double *difference)
{
    difference[0] = a[0] - b[0];
    difference[1] = a[1] - b[1];
    difference[2] = a[2] - b[2];
}

static inline void kb_cross3(const double *a, const double *b, double *product)
{
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

#endif
