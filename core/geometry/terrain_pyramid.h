/* The planners' test against the ground: the highest point of each block of 4 by 4 cells, of each
 * block of four of those, and so on up. A query opens only the blocks near it, so its cost grows
 * with the logarithm of the terrain's size. */
#ifndef KB_CORE_GEOMETRY_TERRAIN_PYRAMID_H
#define KB_CORE_GEOMETRY_TERRAIN_PYRAMID_H

#include "core/base/error.h"
#include "core/geometry/terrain.h"

enum { KB_MAX_PYRAMID_LEVELS = 64 };

/* A block of level k is 2^k cells a side. */
typedef struct kb_terrain_pyramid {
    const kb_terrain *terrain;
    double horizon;
    double margin;                        /* to keep from the ground; for its users to subtract */
    size_t top_level;                     /* has one block */
    size_t starts[KB_MAX_PYRAMID_LEVELS]; /* of each level in `peaks` */
    float *peaks;                         /* infinite where a block has a hole */
} kb_terrain_pyramid;

/* The terrain outlives the pyramid. Free it after a failure too. */
kb_status kb_terrain_pyramid_build(kb_terrain_pyramid *pyramid, const kb_terrain *terrain,
                                   double horizon, double margin, kb_error *error);
void kb_terrain_pyramid_free(kb_terrain_pyramid *pyramid);

/* A lower bound on the distance from a point to the ground, or to the column above a hole; not
 * above 0 inside either. Within the horizon it is exact over a plane, and it
 * falls short most beside sharp ridges. */
double kb_terrain_clearance(const kb_terrain_pyramid *pyramid, const double point[3]);

#endif
