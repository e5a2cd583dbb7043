/* The planners' narrow phase, over lanes: a lower bound on how far a robot is from anything.
 *
 * A motion is free if the clearances at its two ends add up to more than any point of the robot
 * travels, however thin an obstacle is. */
#ifndef KB_CORE_GEOMETRY_CLEARANCE_H
#define KB_CORE_GEOMETRY_CLEARANCE_H

#include "core/geometry/broad_phase.h"
#include "core/geometry/shape.h"
#include "core/geometry/terrain_pyramid.h"

/* Planners keep this much further off, in metres, than the checker can tell from contact. */
#define KB_SKIN 1e-4

KB_INLINE kb_lane kb_corner_squared(kb_lane gap_x, kb_lane gap_y)
{
    const kb_lane x = kb_max(gap_x, kb_splat(0)), y = kb_max(gap_y, kb_splat(0));
    return x * x + y * y;
}

/* From each lane's position to that lane's solid; not above 0 inside it. */
KB_INLINE kb_lane kb_point_to_solids(const kb_pose *pose, const double *const solids[KB_LANES],
                                     size_t dimensions)
{
    const kb_lane cos = kb_gather(solids, KB_SOLID_COS), sin = kb_gather(solids, KB_SOLID_SIN);
    const kb_lane x = pose->x - kb_gather(solids, KB_SOLID_X);
    const kb_lane y = pose->y - kb_gather(solids, KB_SOLID_Y);
    const kb_lane gap_x = kb_abs(cos * x + sin * y) - kb_gather(solids, KB_SOLID_HALF_X);
    const kb_lane gap_y = kb_abs(cos * y - sin * x) - kb_gather(solids, KB_SOLID_HALF_Y);
    const kb_lane sideways =
        kb_sqrt(kb_corner_squared(gap_x, gap_y)) - kb_gather(solids, KB_SOLID_ROUND);
    if (dimensions == 2)
        return sideways;

    const kb_lane gap_z =
        kb_abs(pose->z - kb_gather(solids, KB_SOLID_Z)) - kb_gather(solids, KB_SOLID_HALF_Z);
    return kb_sqrt(kb_corner_squared(sideways, gap_z)) - kb_gather(solids, KB_SOLID_BALL);
}

/* The distance from each rectangle to the other's bounding box in its own frame; the larger of the
 * two. That is exact for a disc, and by separating axes it is 0 only where rectangles meet. */
KB_INLINE kb_lane kb_rectangle_to_solids(const kb_part *part, const kb_pose *pose,
                                         const double *const solids[KB_LANES])
{
    const kb_lane cos = kb_gather(solids, KB_SOLID_COS), sin = kb_gather(solids, KB_SOLID_SIN);
    const kb_lane half_x = kb_gather(solids, KB_SOLID_HALF_X);
    const kb_lane half_y = kb_gather(solids, KB_SOLID_HALF_Y);
    const kb_lane x = pose->x - kb_gather(solids, KB_SOLID_X);
    const kb_lane y = pose->y - kb_gather(solids, KB_SOLID_Y);
    const kb_lane along = kb_abs(cos * pose->cos + sin * pose->sin);
    const kb_lane across = kb_abs(cos * pose->sin - sin * pose->cos);
    const double length = part->half_length, width = part->half_width;

    const kb_lane from_part = kb_corner_squared(
        kb_abs(pose->cos * x + pose->sin * y) - length - (half_x * along + half_y * across),
        kb_abs(pose->cos * y - pose->sin * x) - width - (half_x * across + half_y * along));
    const kb_lane from_solid =
        kb_corner_squared(kb_abs(cos * x + sin * y) - half_x - (length * along + width * across),
                          kb_abs(cos * y - sin * x) - half_y - (length * across + width * along));
    return kb_sqrt(kb_max(from_part, from_solid)) - kb_gather(solids, KB_SOLID_ROUND);
}

KB_INLINE kb_lane kb_part_to_walls(const kb_world *world, const kb_part *part, const kb_pose *pose,
                                   size_t dimensions)
{
    const kb_lane cos = kb_abs(pose->cos), sin = kb_abs(pose->sin);
    const kb_lane centre[3] = {pose->x, pose->y, pose->z};
    const kb_lane extent[3] = {part->half_length * cos + part->half_width * sin,
                               part->half_length * sin + part->half_width * cos, kb_splat(0)};
    kb_lane min_distance = kb_splat(INFINITY);
    for (size_t axis = 0; axis < dimensions; axis++) {
        const kb_lane gap =
            kb_min(centre[axis] - world->min[axis], world->max[axis] - centre[axis]);
        min_distance = kb_min(min_distance, gap - extent[axis]);
    }
    return min_distance - part->radius;
}

/* From one pose, which is in every lane, to the obstacles that its block lists: a lane for each.
 * Given the middle of its cell, only to those that the cell lists. */
KB_INLINE double kb_pose_to_listed(const kb_broad_phase *grid, const kb_part *part,
                                   const kb_pose *pose, size_t dimensions, size_t block,
                                   const kb_pose *middle)
{
    kb_lane min_distance = kb_splat(grid->horizon);
    const uint32_t end = grid->starts[block + 1];
    for (uint32_t first = grid->starts[block]; first < end; first += KB_LANES) {
        const double *solids[KB_LANES];
        for (uint32_t lane = 0; lane < KB_LANES; lane++)
            solids[lane] = grid->solids[grid->listed[first + lane < end ? first + lane : end - 1]];
        const kb_mask unlisted =
            middle ? kb_point_to_solids(middle, solids, dimensions) > grid->range : (kb_mask){0};
        if (kb_bits(unlisted) == (1U << KB_LANES) - 1)
            continue;
        const kb_lane distance = dimensions == 3 || kb_part_is_round(part)
                                     ? kb_point_to_solids(pose, solids, dimensions) - part->radius
                                     : kb_rectangle_to_solids(part, pose, solids);
        min_distance =
            kb_min(min_distance, middle ? kb_select(unlisted, min_distance, distance) : distance);
    }
    double lanes[KB_LANES];
    memcpy(lanes, &min_distance, sizeof lanes);
    for (size_t half = KB_LANES / 2; half > 0; half /= 2) {
        for (size_t i = 0; i < half; i++)
            lanes[i] = lanes[i] < lanes[half + i] ? lanes[i] : lanes[half + i];
    }
    return lanes[0];
}

KB_INLINE double kb_lane_at(const kb_lane *lanes, int lane)
{
    double value;
    memcpy(&value, (const double *)lanes + lane, sizeof value);
    return value;
}

/* For a grid with details, or with a `shift`, which must not change the answer. */
static __attribute__((noinline, unused)) double
kb_pose_to_sifted(const kb_broad_phase *grid, const kb_part *part, kb_pose pose, size_t dimensions)
{
    const double centre[3] = {kb_lane_at(&pose.x, 0), kb_lane_at(&pose.y, 0),
                              kb_lane_at(&pose.z, 0)};
    if (grid->details)
        return kb_broad_phase_distance(grid, &(kb_placed_part){*part,
                                                               {centre[0], centre[1], centre[2]},
                                                               kb_lane_at(&pose.cos, 0),
                                                               kb_lane_at(&pose.sin, 0)});
    double at[3];
    size_t block = 0;
    for (size_t axis = 3; axis-- > 0;) {
        const size_t cell = kb_broad_phase_cell(grid, axis, centre[axis]);
        at[axis] = kb_broad_phase_middle(grid, axis, cell, 0);
        block = block * grid->blocks[axis] + (cell >> grid->shift);
    }
    const kb_pose middle = {.x = kb_splat(at[0]), .y = kb_splat(at[1]), .z = kb_splat(at[2])};
    return kb_pose_to_listed(grid, part, &pose, dimensions, block, &middle);
}

/* One lane after another, since seldom more than one is wanted at a time. */
KB_INLINE kb_lane kb_part_to_obstacles(const kb_broad_phase *grid, const kb_part *part,
                                       const kb_pose *pose, size_t dimensions, unsigned wanted)
{
    static const int64_t masks[2 * KB_LANES] = {[KB_LANES] = -1};
    kb_lane min_distance = kb_splat(0);
    for (; wanted; wanted &= wanted - 1) {
        const int lane = __builtin_ctz(wanted);
        const double centre[3] = {kb_lane_at(&pose->x, lane), kb_lane_at(&pose->y, lane),
                                  kb_lane_at(&pose->z, lane)};
        const kb_pose one = {kb_splat(centre[0]), kb_splat(centre[1]), kb_splat(centre[2]),
                             kb_splat(kb_lane_at(&pose->cos, lane)),
                             kb_splat(kb_lane_at(&pose->sin, lane))};
        size_t cell = 0;
        for (size_t axis = dimensions; axis-- > 0;)
            cell = cell * grid->cells[axis] + kb_broad_phase_cell(grid, axis, centre[axis]);
        kb_mask own;
        memcpy(&own, masks + KB_LANES - lane, sizeof own);
        const double distance = __builtin_expect(grid->indirect, 0)
                                    ? kb_pose_to_sifted(grid, part, one, dimensions)
                                    : kb_pose_to_listed(grid, part, &one, dimensions, cell, NULL);
        min_distance = kb_select(own, kb_splat(distance), min_distance);
    }
    return min_distance;
}

/* In the lanes whose bits are set in `wanted`; the others hold nothing of use. A lane's answer
 * depends on its own poses alone. */
KB_INLINE kb_lane kb_clearance(const kb_broad_phase *grid, const kb_shape *shape,
                               const kb_pose *poses, size_t dimensions, unsigned wanted)
{
    kb_lane min_distance = kb_splat(INFINITY);
    for (size_t i = 0; i < shape->part_count; i++) {
        const kb_part *part = &shape->parts[i];
        min_distance =
            kb_min(min_distance, kb_part_to_walls(grid->world, part, &poses[i], dimensions));
        min_distance =
            kb_min(min_distance, kb_part_to_obstacles(grid, part, &poses[i], dimensions, wanted));
    }
    return min_distance - KB_SKIN;
}

/* Likewise from the ground, for balls that must not touch it. */
KB_INLINE kb_lane kb_ground_clearance(const kb_terrain_pyramid *ground, const kb_shape *shape,
                                      const kb_pose *poses, unsigned wanted)
{
    kb_lane min_distance = kb_splat(INFINITY);
    for (size_t i = 0; i < shape->part_count; i++) {
        double x[KB_LANES], y[KB_LANES], z[KB_LANES], distances[KB_LANES] = {0};
        memcpy(x, &poses[i].x, sizeof x);
        memcpy(y, &poses[i].y, sizeof y);
        memcpy(z, &poses[i].z, sizeof z);
        for (unsigned left = wanted; left; left &= left - 1) {
            const int lane = __builtin_ctz(left);
            distances[lane] =
                kb_terrain_clearance(ground, (const double[]){x[lane], y[lane], z[lane]});
        }
        kb_lane distance;
        memcpy(&distance, distances, sizeof distance);
        min_distance = kb_min(min_distance, distance - shape->parts[i].radius);
    }
    return min_distance - (KB_SKIN + ground->margin);
}

#endif
