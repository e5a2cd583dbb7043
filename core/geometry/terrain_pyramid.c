#include "core/geometry/terrain_pyramid.h"

#include "core/base/lanes.h"

#include <stdlib.h>

/* Smaller blocks are read off the terrain, which keeps the pyramid to a twelfth of its size. */
enum { FIRST_STORED_LEVEL = 2 };

typedef struct block {
    size_t level, at[2];
} block;

static size_t blocks_along(const kb_terrain *terrain, size_t level, size_t axis)
{
    return ((kb_terrain_cells(terrain, axis) - 1) >> level) + 1;
}

static size_t first_sample(block b, size_t axis)
{
    return b.at[axis] << b.level;
}

static size_t last_sample(const kb_terrain *terrain, block b, size_t axis)
{
    const size_t last = (b.at[axis] + 1) << b.level, cells = kb_terrain_cells(terrain, axis);
    return last < cells ? last : cells;
}

static double scan_peak(const kb_terrain *terrain, block b)
{
    const size_t east = last_sample(terrain, b, 0), north = last_sample(terrain, b, 1);
    double peak = -INFINITY;
    for (size_t row = first_sample(b, 1); row <= north; row++) {
        for (size_t column = first_sample(b, 0); column <= east; column++) {
            const double height = kb_terrain_sample(terrain, column, row);
            peak = isnan(height) ? INFINITY : kb_max(height, peak);
        }
    }
    return peak;
}

static float *stored_peak(const kb_terrain_pyramid *pyramid, block b)
{
    const size_t columns = blocks_along(pyramid->terrain, b.level, 0);
    return &pyramid->peaks[pyramid->starts[b.level] + b.at[1] * columns + b.at[0]];
}

kb_status kb_terrain_pyramid_build(kb_terrain_pyramid *pyramid, const kb_terrain *terrain,
                                   double horizon, double margin, kb_error *error)
{
    *pyramid =
        (kb_terrain_pyramid){.terrain = terrain, .horizon = horizon + margin, .margin = margin};
    size_t total = 0;
    for (size_t level = FIRST_STORED_LEVEL, count = 0; count != 1; level++) {
        count = blocks_along(terrain, level, 0) * blocks_along(terrain, level, 1);
        pyramid->top_level = level;
        pyramid->starts[level] = total;
        total += count;
    }
    pyramid->peaks = calloc(total, sizeof *pyramid->peaks);
    if (!pyramid->peaks)
        return kb_fail_memory(error);
    for (size_t i = 0; i < total; i++)
        pyramid->peaks[i] = -INFINITY;

    for (size_t row = 0; row < blocks_along(terrain, FIRST_STORED_LEVEL, 1); row++) {
        for (size_t column = 0; column < blocks_along(terrain, FIRST_STORED_LEVEL, 0); column++) {
            block b = {FIRST_STORED_LEVEL, {column, row}};
            const float peak = (float)scan_peak(terrain, b);
            for (; b.level <= pyramid->top_level && *stored_peak(pyramid, b) < peak;
                 b = (block){b.level + 1, {b.at[0] / 2, b.at[1] / 2}})
                *stored_peak(pyramid, b) = peak;
        }
    }
    return KB_OK;
}

void kb_terrain_pyramid_free(kb_terrain_pyramid *pyramid)
{
    free(pyramid->peaks);
    *pyramid = (kb_terrain_pyramid){0};
}

/* To the column of the block's plan that reaches up to its peak. */
static double to_block(const kb_terrain_pyramid *pyramid, block b, const double *point)
{
    const kb_terrain *terrain = pyramid->terrain;
    const double peak =
        b.level < FIRST_STORED_LEVEL ? scan_peak(terrain, b) : *stored_peak(pyramid, b);
    const double above = kb_max(point[2] - peak, 0);
    double sum = above * above;
    for (size_t axis = 0; axis < 2; axis++) {
        const double low = kb_terrain_position(terrain, axis, first_sample(b, axis));
        const double high = kb_terrain_position(terrain, axis, last_sample(terrain, b, axis));
        const double gap = kb_max(kb_max(low - point[axis], point[axis] - high), 0);
        sum += gap * gap;
    }
    return sqrt(sum);
}

/* The ground under a triangle lies below its plane and on its side of the diagonal, so the distance
 * to either of those is a bound. */
static double to_triangles(const kb_terrain *terrain, size_t column, size_t row,
                           const double *point)
{
    const double width = terrain->spacing[0], depth = terrain->spacing[1];
    const double x = point[0] - kb_terrain_position(terrain, 0, column);
    const double y = point[1] - kb_terrain_position(terrain, 1, row);
    const double sw = kb_terrain_sample(terrain, column, row);
    const double se = kb_terrain_sample(terrain, column + 1, row);
    const double nw = kb_terrain_sample(terrain, column, row + 1);
    const double ne = kb_terrain_sample(terrain, column + 1, row + 1);
    const double slopes[2][2] = {{(se - sw) / width, (ne - se) / depth},
                                 {(ne - nw) / width, (nw - sw) / depth}};
    const double past_diagonal = (y * width - x * depth) / sqrt(width * width + depth * depth);

    double min_distance = INFINITY;
    for (size_t i = 0; i < 2; i++) {
        const double east = slopes[i][0], north = slopes[i][1];
        const double above =
            (point[2] - sw - east * x - north * y) / sqrt(1 + east * east + north * north);
        min_distance = kb_min(kb_max(above, i == 0 ? past_diagonal : -past_diagonal), min_distance);
    }
    return min_distance;
}

static double clearance_of(const kb_terrain_pyramid *pyramid, block b, const double *point,
                           double min_distance)
{
    const kb_terrain *terrain = pyramid->terrain;
    const double bound = to_block(pyramid, b, point);
    if (bound >= min_distance)
        return min_distance;
    if (b.level == 0) {
        if (kb_terrain_is_hole(terrain, b.at[0], b.at[1]))
            return bound;
        return kb_min(kb_max(to_triangles(terrain, b.at[0], b.at[1], point), bound), min_distance);
    }
    /* Opening a block that is far away for its size would gain little. */
    const double side =
        (double)(1ULL << b.level) * kb_max(terrain->spacing[0], terrain->spacing[1]);
    if (bound > pyramid->horizon && bound > side / 4)
        return bound;

    /* The nearest quarter first, since it rules out the most. */
    size_t nearest[2];
    for (size_t axis = 0; axis < 2; axis++)
        nearest[axis] =
            point[axis] > kb_terrain_position(terrain, axis, (2 * b.at[axis] + 1) << (b.level - 1));
    for (size_t i = 0; i < 4; i++) {
        const block quarter = {
            b.level - 1,
            {2 * b.at[0] + (nearest[0] ^ (i & 1)), 2 * b.at[1] + (nearest[1] ^ i / 2)}};
        if (first_sample(quarter, 0) < kb_terrain_cells(terrain, 0) &&
            first_sample(quarter, 1) < kb_terrain_cells(terrain, 1))
            min_distance = clearance_of(pyramid, quarter, point, min_distance);
    }
    return min_distance;
}

double kb_terrain_clearance(const kb_terrain_pyramid *pyramid, const double point[3])
{
    return clearance_of(pyramid, (block){.level = pyramid->top_level}, point, INFINITY);
}
