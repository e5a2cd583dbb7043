#include "core/geometry/risk.h"

#include "core/geometry/clearance.h"

#include <stdlib.h>

static double count_points(kb_risk *risk, const kb_world *world)
{
    double total = 1;
    for (size_t axis = 0; axis < 3; axis++) {
        const double cells = ceil((world->max[axis] - world->min[axis]) / risk->cell);
        risk->points[axis] = (size_t)fmin(fmax(cells, 1), KB_MAX_RISK_POINTS) + 1;
        total *= (double)risk->points[axis];
    }
    return total;
}

static size_t size_of(const kb_risk *risk)
{
    return risk->points[0] * risk->points[1] * risk->points[2];
}

size_t kb_risk_lay_out(kb_risk *risk, const kb_world *world, double range, double weight)
{
    *risk = (kb_risk){.range = range, .weight = weight, .cell = range / 4};
    memcpy(risk->origin, world->min, sizeof risk->origin);
    while (count_points(risk, world) > KB_MAX_RISK_POINTS)
        risk->cell *= 1.125;
    risk->per_range = 1 / range;
    risk->per_cell = 1 / risk->cell;
    return sizeof *risk + size_of(risk) * sizeof(float);
}

static double position_of(const kb_risk *risk, size_t axis, size_t index)
{
    return risk->origin[axis] + (double)index * risk->cell;
}

/* Far enough that a coarse grid still tells near from far. */
static double limit_of(const kb_risk *risk)
{
    return 2 * kb_max(risk->range, risk->cell);
}

/* The squared heights above the ground. A hole is solid all the way up. */
static void measure_columns(const kb_risk *risk, const kb_terrain *terrain, float *squares)
{
    const size_t level = risk->points[0] * risk->points[1];
    for (size_t i = 0; i < level; i++) {
        const double ground =
            terrain ? kb_terrain_height(terrain, position_of(risk, 0, i % risk->points[0]),
                                        position_of(risk, 1, i / risk->points[0]))
                    : -INFINITY;
        for (size_t z = 0; z < risk->points[2]; z++) {
            const double above = isnan(ground) ? 0 : position_of(risk, 2, z) - ground;
            const double height = kb_min(kb_max(above, 0), limit_of(risk));
            squares[z * level + i] = (float)(height * height);
        }
    }
}

/* One pass of the transform: the least of each neighbour's value plus its squared distance along an
 * axis. The limit keeps the neighbours few, so that trying them all is quickest. */
static void spread(const kb_risk *risk, size_t axis, const float *restrict from, float *restrict to)
{
    const size_t stride = axis == 0 ? 1 : risk->points[0], line = stride * risk->points[axis];
    const size_t reach = (size_t)(limit_of(risk) / risk->cell);
    memcpy(to, from, size_of(risk) * sizeof *to);
    for (size_t first = 0; first < size_of(risk); first += line) {
        for (size_t k = 1; k <= reach && k < risk->points[axis]; k++) {
            const float square = (float)((double)(k * k) * risk->cell * risk->cell);
            const size_t shift = k * stride, end = first + line - shift;
            for (size_t i = first; i < end; i++)
                to[i] = from[i + shift] + square < to[i] ? from[i + shift] + square : to[i];
            for (size_t i = first + shift; i < end + shift; i++)
                to[i] = from[i - shift] + square < to[i] ? from[i - shift] + square : to[i];
        }
    }
}

static kb_status add_obstacles(kb_risk *risk, const kb_world *world, kb_error *error)
{
    kb_broad_phase grid;
    kb_world bare = *world;
    bare.clearance = 0;
    const kb_status status = kb_broad_phase_build(&grid, &bare, 0, limit_of(risk), error);
    for (size_t i = 0; status == KB_OK && i < size_of(risk); i++) {
        const size_t row = i / risk->points[0];
        const kb_pose pose = {.x = position_of(risk, 0, i % risk->points[0]),
                              .y = position_of(risk, 1, row % risk->points[1]),
                              .z = position_of(risk, 2, row / risk->points[1])};
        const double distance = kb_part_to_obstacles(&grid, &(kb_part){0}, &pose, 3, 1);
        risk->distances[i] = (float)kb_min(kb_max(distance, 0), risk->distances[i]);
    }
    kb_broad_phase_free(&grid);
    return status;
}

/* Within a cell the gradient is a weighted mean of those along the edges that meet at its corners.
 */
static double steepest_slope(const kb_risk *risk)
{
    const size_t strides[3] = {1, risk->points[0], risk->points[0] * risk->points[1]};
    const float *point = risk->distances;
    double max_squares = 0;
    size_t at[3];
    for (at[2] = 0; at[2] < risk->points[2]; at[2]++) {
        for (at[1] = 0; at[1] < risk->points[1]; at[1]++) {
            for (at[0] = 0; at[0] < risk->points[0]; at[0]++, point++) {
                double sum = 0;
                for (size_t axis = 0; axis < 3; axis++) {
                    const bool has_next = at[axis] + 1 < risk->points[axis];
                    const double back = (double)*point - *(point - (at[axis] ? strides[axis] : 0));
                    const double on = (double)*point - point[has_next ? strides[axis] : 0];
                    sum += kb_max(back * back, on * on);
                }
                max_squares = kb_max(sum, max_squares);
            }
        }
    }
    return sqrt(max_squares) / risk->cell + 1e-6;
}

kb_status kb_risk_fill(kb_risk *risk, const kb_world *world, kb_error *error)
{
    float *between = malloc(size_of(risk) * sizeof *between);
    if (!between)
        return kb_fail_memory(error);
    measure_columns(risk, world->terrain, risk->distances);
    spread(risk, 0, risk->distances, between);
    spread(risk, 1, between, risk->distances);
    free(between);
    for (size_t i = 0; i < size_of(risk); i++)
        risk->distances[i] = sqrtf(risk->distances[i]);
    if (world->obstacle_count > 0)
        KB_TRY(add_obstacles(risk, world, error));
    risk->slope = steepest_slope(risk);
    return KB_OK;
}

static double blend(double a, double b, double share)
{
    return a + share * (b - a);
}

double kb_risk_distance(const kb_risk *risk, const double position[3])
{
    double shares[3];
    size_t index = 0;
    for (size_t axis = 3; axis-- > 0;) {
        const double cells = (double)(int64_t)(risk->points[axis] - 1);
        double along = (position[axis] - risk->origin[axis]) * risk->per_cell;
        along = kb_min(along > 0 ? along : 0, cells);
        const int64_t cell = (int64_t)kb_min(along, cells - 1);
        shares[axis] = along - (double)cell;
        index = index * risk->points[axis] + (size_t)cell;
    }
    const size_t row = risk->points[0];
    double levels[2];
    for (size_t up = 0; up < 2; up++) {
        const float *d = risk->distances + index + up * row * risk->points[1];
        levels[up] =
            blend(blend(d[0], d[1], shares[0]), blend(d[row], d[row + 1], shares[0]), shares[1]);
    }
    return blend(levels[0], levels[1], shares[2]);
}
