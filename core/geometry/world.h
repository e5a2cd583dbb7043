/* What a robot must stay inside and keep clear of. A world never changes once it is in use. */
#ifndef KB_CORE_GEOMETRY_WORLD_H
#define KB_CORE_GEOMETRY_WORLD_H

#include "core/geometry/terrain.h"

#include <stdbool.h>
#include <stddef.h>

/* In metres. Past it, a double no longer holds a position to a micrometre. */
#define KB_MAX_EXTENT 1e9

typedef enum kb_obstacle_kind {
    KB_BOX,
    KB_SPHERE,
    KB_CYLINDER, /* upright */
} kb_obstacle_kind;

/* In a plane the third numbers are 0, and spheres and cylinders are discs. */
typedef struct kb_obstacle {
    kb_obstacle_kind kind;
    double center[3];
    double size[3]; /* a box's full sides; size[2] is also a cylinder's height */
    double radius;  /* of a sphere or a cylinder */
    double yaw;     /* of a box, about z */
} kb_obstacle;

typedef struct kb_world {
    size_t dimensions; /* 2 or 3 */
    double min[3], max[3];
    bool open; /* the box bounds the robot's position alone, and its shape may reach out */
    kb_obstacle *obstacles;
    size_t obstacle_count;
    size_t map_box_count;      /* how many of the last obstacles come from an occupancy map */
    const kb_terrain *terrain; /* the ground, which covers the box in x and y; or NULL */

    /* What has been sensed, for a robot that plans on a cost map; NULL if the world is known. */
    const struct kb_cost_map *cost_map;
} kb_world;

#endif
