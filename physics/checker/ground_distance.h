/* The checker's distance to the ground, triangle by triangle. It shares nothing with the planners'
 * bound (core/geometry/terrain_pyramid.h). */
#ifndef KB_PHYSICS_CHECKER_GROUND_DISTANCE_H
#define KB_PHYSICS_CHECKER_GROUND_DISTANCE_H

#include "core/geometry/terrain.h"

/* From a point to the nearest triangle, but at most `range`; 0 under the ground. Holes do not
 * count. */
double kb_ground_distance(const kb_terrain *terrain, const double point[3], double range);

#endif
