/* What a robot must stay inside and keep clear of. A world never changes once it is in use. */
#ifndef KB_CORE_GEOMETRY_WORLD_H
#define KB_CORE_GEOMETRY_WORLD_H

#include "core/geometry/obstacle.h"
#include "core/geometry/terrain.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct kb_world {
    size_t dimensions; /* 2 or 3 */
    double min[3], max[3];
    bool open; /* the box bounds the robot's position alone, and its shape may reach out */
    kb_obstacle *obstacles;
    size_t obstacle_count;
    size_t map_box_count;      /* how many of the last obstacles come from an occupancy map */
    double clearance;          /* to keep from the obstacles, in metres */
    const kb_terrain *terrain; /* the ground, which covers the box in x and y; or NULL */

    struct kb_moving_obstacle *moving; /* besides those: core/geometry/moving_obstacle.h */
    size_t moving_count;

    /* What has been sensed, for a robot that plans on a cost map; NULL if the world is known. */
    const struct kb_cost_map *cost_map;
} kb_world;

#endif
