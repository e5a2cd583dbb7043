/* The ground: heights on a regular grid, joined by flat triangles. Everything is in metres, with x
 * east, y north and z up. A terrain never changes once it is in use.
 *
 * Cell (column, row) lies between the samples (column, row) and (column + 1, row + 1), and is cut
 * along that diagonal, from its south-west corner to its north-east one:
 *
 *     NW --- NE
 *     | 1  / |
 *     |  / 0 |
 *     SW --- SE
 *
 * A cell with a corner of unknown height is a hole: it has no triangles, and no robot may be above
 * it. */
#ifndef KB_CORE_GEOMETRY_TERRAIN_H
#define KB_CORE_GEOMETRY_TERRAIN_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct kb_terrain {
    size_t columns, rows; /* of samples, at least 2 each */
    double origin[2];     /* x and y of the south-west sample */
    double spacing[2];    /* between samples, in x and in y */
    float *heights;       /* row by row from the south; NaN where unknown */

    /* kb_terrain_measure fills these in. */
    double lowest, highest; /* of the known heights; lowest is above highest if there are none */
    size_t unknown_count;   /* of samples */
} kb_terrain;

/* Call it once the heights are set. */
void kb_terrain_measure(kb_terrain *terrain);

/* Gives each unknown sample the mean of its known neighbours, working inwards from the rim of each
 * hole. The terrain is measured, and has a known sample. False if memory ran out. */
bool kb_terrain_fill(kb_terrain *terrain);

static inline double kb_terrain_sample(const kb_terrain *terrain, size_t column, size_t row)
{
    return terrain->heights[row * terrain->columns + column];
}

/* The x of a column (axis 0), or the y of a row (axis 1). */
static inline double kb_terrain_position(const kb_terrain *terrain, size_t axis, size_t index)
{
    return terrain->origin[axis] + (double)index * terrain->spacing[axis];
}

static inline size_t kb_terrain_cells(const kb_terrain *terrain, size_t axis)
{
    return (axis == 0 ? terrain->columns : terrain->rows) - 1;
}

/* The x of the east edge (axis 0), or the y of the north edge (axis 1). */
static inline double kb_terrain_end(const kb_terrain *terrain, size_t axis)
{
    return kb_terrain_position(terrain, axis, kb_terrain_cells(terrain, axis));
}

/* The cell along one axis; a position outside the terrain, or NaN, gets one on the edge. */
static inline size_t kb_terrain_cell(const kb_terrain *terrain, size_t axis, double position)
{
    const double last = (double)(kb_terrain_cells(terrain, axis) - 1);
    double cell = (position - terrain->origin[axis]) / terrain->spacing[axis];
    cell = cell > 0 ? cell : 0;
    return (size_t)(cell < last ? cell : last);
}

static inline bool kb_terrain_is_hole(const kb_terrain *terrain, size_t column, size_t row)
{
    const float *south = terrain->heights + row * terrain->columns + column;
    const float *north = south + terrain->columns;
    return isnan(south[0]) || isnan(south[1]) || isnan(north[0]) || isnan(north[1]);
}

/* Triangle 0 or 1 of a cell, counter-clockwise from above, as indices into `heights`. */
static inline void kb_terrain_triangle(const kb_terrain *terrain, size_t column, size_t row,
                                       size_t which, size_t corners[3])
{
    const size_t south_west = row * terrain->columns + column;
    const size_t north_west = south_west + terrain->columns;
    corners[0] = south_west;
    corners[1] = which == 0 ? south_west + 1 : north_west + 1;
    corners[2] = which == 0 ? north_west + 1 : north_west;
}

/* The x, y and z of the sample at that index into `heights`. */
void kb_terrain_vertex(const kb_terrain *terrain, size_t index, double vertex[3]);

/* On the triangles; NaN over a hole. Outside the terrain, the height at its nearest edge. */
double kb_terrain_height(const kb_terrain *terrain, double x, double y);

/* How far (x, y) is from the nearest hole, seen from above: 0 over one, and at most `range`. */
double kb_terrain_hole_distance(const kb_terrain *terrain, double x, double y, double range);

#endif
