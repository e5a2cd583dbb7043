/* The cost of flying near things: RRT*-AR's grid obstacle cost, K·max(0, d_max² − d²), over a
 * limited distance transform of the world. Here d_max is `range`, and K·d_max² is `weight`. */
#ifndef KB_CORE_GEOMETRY_RISK_H
#define KB_CORE_GEOMETRY_RISK_H

#include "core/base/error.h"
#include "core/base/lanes.h"
#include "core/geometry/world.h"

enum { KB_MAX_RISK_POINTS = 1 << 22 };

/* Distances from the points of a grid over the world's box to the ground and the obstacles, up to
 * twice the range. The box's own walls do not count. It never changes once it is filled. */
typedef struct kb_risk {
    double range, weight;
    double origin[3], cell;
    double per_range, per_cell; /* their inverses */
    size_t points[3];           /* along each axis, at least 2 */
    double slope;               /* kb_risk_distance changes by at most this a metre */
    float distances[];
} kb_risk;

/* Lays out the grid for a world of three dimensions, and gives the bytes that it takes in all.
 * Cells are a quarter of the range, or larger if there would be too many. */
size_t kb_risk_lay_out(kb_risk *risk, const kb_world *world, double range, double weight);

/* For a copy of that layout with that much room. */
kb_status kb_risk_fill(kb_risk *risk, const kb_world *world, kb_error *error);

/* Interpolated along each axis; outside the grid, that of the nearest point in it. */
double kb_risk_distance(const kb_risk *risk, const double position[3]);

/* What a second at that distance costs beyond itself. */
static inline double kb_risk_rate(const kb_risk *risk, double distance)
{
    const double share = kb_min(kb_max(distance, 0) * risk->per_range, 1);
    return risk->weight * (1 - share * share);
}

#endif
