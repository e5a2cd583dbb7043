/* The planners' distances to an obstacle that is no solid of broad_phase.h: one that is tilted, or
 * has facets. They are scalar and compiled once, so every instruction set gets the same bits. */
#ifndef KB_CORE_GEOMETRY_DETAIL_H
#define KB_CORE_GEOMETRY_DETAIL_H

#include "core/geometry/obstacle.h"
#include "core/geometry/shape.h"

static inline bool kb_has_detail(const kb_obstacle *obstacle)
{
    return obstacle->facets || kb_obstacle_is_tilted(obstacle);
}

typedef struct kb_detail {
    const kb_obstacle *obstacle;
    size_t dimensions;
    double axes[3][3]; /* kb_obstacle_axes */
    double margin;     /* by which it is grown */
} kb_detail;

void kb_detail_init(kb_detail *detail, const kb_obstacle *obstacle, size_t dimensions,
                    double margin);

/* A box round it, without the margin. */
void kb_detail_bounds(const kb_detail *detail, double middle[3], double half[3]);

/* The true distance; inside, the depth as a negative number. */
double kb_detail_distance(const kb_detail *detail, const kb_placed_part *placed);

/* A lower bound on that, which is quicker. It is at least `enough`, or half of the truth. Where
 * they touch it is not above 0, but is no depth. */
double kb_detail_clearance(const kb_detail *detail, const kb_placed_part *placed, double enough);

/* Likewise for a capsule in space, whose axis goes from `start` along `span`. */
double kb_detail_capsule_clearance(const kb_detail *detail, const double start[3],
                                   const double span[3], double radius, double enough);

#endif
