#include "core/geometry/terrain.h"

#include <stdlib.h>

void kb_terrain_measure(kb_terrain *terrain)
{
    float lowest = INFINITY, highest = -INFINITY;
    terrain->unknown_count = 0;
    for (size_t i = 0; i < terrain->columns * terrain->rows; i++) {
        const float height = terrain->heights[i];
        lowest = height < lowest ? height : lowest;
        highest = height > highest ? height : highest;
        terrain->unknown_count += isnan(height) != 0;
    }
    terrain->lowest = lowest;
    terrain->highest = highest;
}

static size_t list_neighbours(const kb_terrain *terrain, size_t index, size_t neighbours[4])
{
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a terrain has at least 2 columns
    const size_t column = index % terrain->columns, row = index / terrain->columns;
    size_t count = 0;
    if (column > 0)
        neighbours[count++] = index - 1;
    if (column + 1 < terrain->columns)
        neighbours[count++] = index + 1;
    if (row > 0)
        neighbours[count++] = index - terrain->columns;
    if (row + 1 < terrain->rows)
        neighbours[count++] = index + terrain->columns;
    return count;
}

/* NaN if no neighbour is known. */
static float mean_around(const kb_terrain *terrain, size_t index)
{
    size_t neighbours[4];
    double sum = 0, known = 0;
    for (size_t i = list_neighbours(terrain, index, neighbours); i-- > 0;) {
        if (isfinite(terrain->heights[neighbours[i]])) {
            sum += terrain->heights[neighbours[i]];
            known++;
        }
    }
    return known > 0 ? (float)(sum / known) : NAN;
}

/* Breadth first. A sample is infinite while it waits in the queue. */
bool kb_terrain_fill(kb_terrain *terrain)
{
    size_t *queue = calloc(terrain->unknown_count + 1, sizeof *queue), count = 0;
    if (!queue)
        return false;
    float *heights = terrain->heights;
    for (size_t i = 0; i < terrain->columns * terrain->rows; i++) {
        if (isnan(heights[i]) && !isnan(mean_around(terrain, i)))
            heights[queue[count++] = i] = INFINITY;
    }
    for (size_t next = 0, neighbours[4]; next < count; next++) {
        heights[queue[next]] = mean_around(terrain, queue[next]);
        for (size_t i = list_neighbours(terrain, queue[next], neighbours); i-- > 0;) {
            if (isnan(heights[neighbours[i]]))
                heights[queue[count++] = neighbours[i]] = INFINITY;
        }
    }
    free(queue);
    kb_terrain_measure(terrain);
    return true;
}

void kb_terrain_vertex(const kb_terrain *terrain, size_t index, double vertex[3])
{
    vertex[0] = kb_terrain_position(terrain, 0, index % terrain->columns);
    vertex[1] = kb_terrain_position(terrain, 1, index / terrain->columns);
    vertex[2] = terrain->heights[index];
}

/* How far across its cell a position is, from 0 to 1. */
static double share(const kb_terrain *terrain, size_t axis, size_t cell, double position)
{
    const double past = position - kb_terrain_position(terrain, axis, cell);
    return fmin(fmax(past / terrain->spacing[axis], 0), 1);
}

double kb_terrain_height(const kb_terrain *terrain, double x, double y)
{
    const size_t column = kb_terrain_cell(terrain, 0, x), row = kb_terrain_cell(terrain, 1, y);
    if (kb_terrain_is_hole(terrain, column, row))
        return NAN;

    const double east = share(terrain, 0, column, x), north = share(terrain, 1, row, y);
    const double first = kb_terrain_sample(terrain, column, row);
    const double last = kb_terrain_sample(terrain, column + 1, row + 1);
    const double corner = east > north ? kb_terrain_sample(terrain, column + 1, row)
                                       : kb_terrain_sample(terrain, column, row + 1);
    return first + fmax(east, north) * (corner - first) + fmin(east, north) * (last - corner);
}

static double gap_to_cell(const kb_terrain *terrain, size_t axis, size_t cell, double position)
{
    return fmax(fmax(kb_terrain_position(terrain, axis, cell) - position,
                     position - kb_terrain_position(terrain, axis, cell + 1)),
                0);
}

double kb_terrain_hole_distance(const kb_terrain *terrain, double x, double y, double range)
{
    if (terrain->unknown_count == 0)
        return range;
    const size_t west = kb_terrain_cell(terrain, 0, x - range);
    const size_t east = kb_terrain_cell(terrain, 0, x + range);
    const size_t north = kb_terrain_cell(terrain, 1, y + range);
    double min_distance = range;
    for (size_t row = kb_terrain_cell(terrain, 1, y - range); row <= north; row++) {
        for (size_t column = west; column <= east; column++) {
            if (!kb_terrain_is_hole(terrain, column, row))
                continue;
            const double gap_x = gap_to_cell(terrain, 0, column, x);
            const double gap_y = gap_to_cell(terrain, 1, row, y);
            min_distance = fmin(min_distance, sqrt(gap_x * gap_x + gap_y * gap_y));
        }
    }
    return min_distance;
}
