/* How fast a ground robot may go in each cell of a grid, as a share of its top speed in 255ths. */
#ifndef KB_CORE_GEOMETRY_COST_MAP_H
#define KB_CORE_GEOMETRY_COST_MAP_H

#include "core/base/error.h"
#include "core/geometry/world.h"

#include <stdint.h>

enum {
    KB_FULL_SPEED = 255,
    KB_MAX_MAP_CELLS = 25000000,
    KB_MAX_FOOTPRINT_CELLS = 100, /* across the radius and the margin */
};

/* What of a robot shapes its map. */
typedef struct kb_footprint {
    double cell_size, radius;
    double margin;    /* beyond the radius, across which the limit rises from a crawl to full */
    double max_slope; /* rise over run at which the ground stops it */
} kb_footprint;

/* Columns and rows from `min` up to, but without, `end`. */
typedef struct kb_window {
    size_t min[2], end[2];
} kb_window;

/* Its layers go row by row from the world's `min`. */
typedef struct kb_cost_map {
    kb_footprint footprint;
    double origin[2], extent[2], per_metre;
    size_t columns, rows;

    uint8_t *ground; /* what the cell itself allows: 0 if it is occupied */
    uint8_t *room;   /* to an occupied cell or the edge, in 255ths of `reach` */
    uint8_t *limit;  /* what is safe within half a cell of the cell: 0 if it is blocked */

    double reach;
    size_t stamp_cells; /* the stamp reaches so many from its middle */
    uint8_t *stamp;     /* the room around one occupied cell */
    uint8_t limit_of_room[KB_FULL_SPEED + 1];
} kb_cost_map;

/* Over the world's box, with level, empty ground and not yet inflated. Bad input past
 * KB_MAX_MAP_CELLS. Free it after a failure too. */
kb_status kb_cost_map_create(kb_cost_map *map, const kb_world *world, kb_footprint footprint,
                             kb_error *error);
void kb_cost_map_free(kb_cost_map *map);

/* Sets `ground` from the world's terrain and obstacles. Each occupies every cell that it overlaps,
 * seen from above. */
void kb_cost_map_survey(kb_cost_map *map, const kb_world *world);

/* What the slope at a point allows: the share falls evenly to 0 at `max_slope`. 0 over a hole. */
uint8_t kb_ground_share(const kb_terrain *terrain, double x, double y, double max_slope);

/* Brings `room` and `limit` up to date within a window. A change to `ground` bears on them up to
 * `reach` and two cells away. */
void kb_cost_map_inflate(kb_cost_map *map, kb_window window);

/* If the point's cell is blocked, lets a robot there crawl over the cells within `range` that have
 * no less room. Inflating them closes them again. */
void kb_cost_map_open_escape(kb_cost_map *map, double x, double y, double range);

/* The cells of the map that a square around a point touches. */
kb_window kb_cost_map_around(const kb_cost_map *map, double x, double y, double half_side);

static inline kb_window kb_cost_map_whole(const kb_cost_map *map)
{
    return (kb_window){.end = {map->columns, map->rows}};
}

/* In cells from the origin; rounded down, it is a column or a row. Paths often run exactly along
 * borders, and the nudge puts those on one side whatever their rounding errors. */
static inline double kb_cost_map_coordinate(const kb_cost_map *map, size_t axis, double position)
{
    return (position - map->origin[axis]) * map->per_metre + 1e-6;
}

/* Into a layer. A point outside the map, or NaN, gets a cell on the edge, which is blocked. */
static inline size_t kb_cost_map_index(const kb_cost_map *map, double x, double y)
{
    const double column = kb_cost_map_coordinate(map, 0, x),
                 row = kb_cost_map_coordinate(map, 1, y);
    if (!(column >= 0 && row >= 0 && column < (double)(int64_t)map->columns &&
          row < (double)(int64_t)map->rows))
        return 0;
    return (size_t)(int64_t)row * map->columns + (size_t)(int64_t)column;
}

/* The x of a column's middle (axis 0), or the y of a row's (axis 1). */
static inline double kb_cost_map_middle(const kb_cost_map *map, size_t axis, size_t index)
{
    return map->origin[axis] + ((double)(int64_t)index + 0.5) * map->footprint.cell_size;
}

#endif
