#include "core/geometry/broad_phase.h"

#include "core/base/trig.h"
#include "core/geometry/clearance.h"

#include <stdlib.h>

enum { CELLS_AN_OBSTACLE = 16, MIN_CELLS = 64, MAX_CELLS = 1 << 20 };

/* The lists hold about this many entries at most: some for any world, and more for each obstacle.
 */
enum { MIN_ENTRIES = 1 << 20, ENTRIES_AN_OBSTACLE = 256 };

void kb_solid_init(double solid[KB_SOLID_SIZE], const kb_obstacle *obstacle, size_t dimensions)
{
    memset(solid, 0, KB_SOLID_SIZE * sizeof *solid);
    if (kb_has_detail(obstacle)) {
        kb_detail detail;
        kb_detail_init(&detail, obstacle, dimensions, 0);
        kb_detail_bounds(&detail, solid + KB_SOLID_X, solid + KB_SOLID_HALF_X);
        solid[KB_SOLID_COS] = 1;
        return;
    }
    for (size_t axis = 0; axis < dimensions; axis++) {
        solid[KB_SOLID_X + axis] = obstacle->center[axis];
        solid[KB_SOLID_HALF_X + axis] = obstacle->size[axis] / 2;
    }
    solid[KB_SOLID_COS] = kb_cos(obstacle->yaw);
    solid[KB_SOLID_SIN] = kb_sin(obstacle->yaw);
    switch (obstacle->kind) {
    case KB_BOX:
    case KB_POLYGON:
    case KB_MESH:
        break;
    case KB_SPHERE:
    case KB_CAPSULE:
        solid[dimensions == 3 ? KB_SOLID_BALL : KB_SOLID_ROUND] = obstacle->radius;
        break;
    case KB_CYLINDER:
        solid[KB_SOLID_ROUND] = obstacle->radius;
        break;
    }
}

static double count_cells(kb_broad_phase *grid, double side)
{
    const kb_world *world = grid->world;
    double total = 1;
    for (size_t axis = 0; axis < 3; axis++) {
        const double extent = axis < world->dimensions ? world->max[axis] - world->min[axis] : 0;
        const double cells = fmin(fmax(ceil(extent / side), 1), MAX_CELLS + 1);
        grid->cells[axis] = (size_t)cells;
        total *= cells;
    }
    return total;
}

/* Cells much smaller than the robot would only list the same obstacles again. */
static void choose_cells(kb_broad_phase *grid, double reach, double min_horizon)
{
    const kb_world *world = grid->world;
    const double wanted =
        fmin(fmax(CELLS_AN_OBSTACLE * (double)world->obstacle_count, MIN_CELLS), MAX_CELLS);
    double side = fmax((reach + min_horizon) / 2, 1e-6);
    while (count_cells(grid, side) > wanted)
        side *= 1.125;

    grid->per_side = 1 / side;
    grid->horizon = world->obstacle_count > 0 ? fmax(side, min_horizon) : INFINITY;
}

/* A block lists the obstacles within this of its centre, which takes in those of all its cells. */
static double block_range(const kb_broad_phase *grid)
{
    const double cells = (1U << grid->shift) - 1;
    return grid->range + 0.501 * cells * sqrt((double)grid->world->dimensions) / grid->per_side;
}

/* The blocks that meet the box round all that is within `range` of the solid. */
static void find_blocks(const kb_broad_phase *grid, const double *solid, double range,
                        size_t first[3], size_t last[3])
{
    double extents[3];
    kb_solid_extents(solid, range, extents);
    for (size_t axis = 0; axis < 3; axis++) {
        const double centre = solid[KB_SOLID_X + axis];
        first[axis] = kb_broad_phase_cell(grid, axis, centre - extents[axis]) >> grid->shift;
        last[axis] = kb_broad_phase_cell(grid, axis, centre + extents[axis]) >> grid->shift;
    }
}

static double estimate_entries(const kb_broad_phase *grid)
{
    const double range = block_range(grid), per_side = grid->per_side / (1U << grid->shift);
    double total = 0;
    for (size_t i = 0; i < grid->world->obstacle_count; i++) {
        size_t first[3], last[3];
        find_blocks(grid, grid->solids[i], range, first, last);
        const double x = (double)(last[0] - first[0] + 1), y = (double)(last[1] - first[1] + 1);
        const kb_slant outline = kb_solid_outline(grid->solids[i], range);
        const double area = kb_min(2 * outline.half_length * per_side, x + y) *
                            kb_min(2 * outline.half_width * per_side, x + y);
        total += kb_min(area, x * y) * (double)(last[2] - first[2] + 1);
    }
    return total;
}

/* Gives their number. A single block has an entry an obstacle, so the loop ends. */
static size_t choose_blocks(kb_broad_phase *grid)
{
    const double max_entries =
        MIN_ENTRIES + ENTRIES_AN_OBSTACLE * (double)grid->world->obstacle_count;
    while (estimate_entries(grid) > max_entries)
        grid->shift++;
    for (size_t axis = 0; axis < 3; axis++)
        grid->blocks[axis] = ((grid->cells[axis] - 1) >> grid->shift) + 1;
    return grid->blocks[0] * grid->blocks[1] * grid->blocks[2];
}

/* Counts the solid in each block that is to list it, or, once there is room, lists it there.
 * Listing counts `starts` down from each list's end to its start. */
static void enter_solid(kb_broad_phase *grid, uint32_t index)
{
    const double *solid = grid->solids[index], range = block_range(grid);
    const kb_slant outline = kb_solid_outline(solid, range);
    const unsigned shift = grid->shift;
    size_t first[3], last[3];
    find_blocks(grid, solid, range, first, last);
    for (size_t y = first[1]; y <= last[1]; y++) {
        kb_pose centre = {.y = kb_broad_phase_middle(grid, 1, y, shift)};
        double span[2];
        if (!kb_slant_row(&outline, centre.y - solid[KB_SOLID_Y], span))
            continue;
        const size_t west = kb_broad_phase_cell(grid, 0, solid[KB_SOLID_X] + span[0]) >> shift;
        const size_t east = kb_broad_phase_cell(grid, 0, solid[KB_SOLID_X] + span[1]) >> shift;
        for (size_t z = first[2]; z <= last[2]; z++) {
            uint32_t *row = &grid->starts[(z * grid->blocks[1] + y) * grid->blocks[0]];
            centre.z = kb_broad_phase_middle(grid, 2, z, shift);
            for (size_t x = west; x <= east; x++) {
                centre.x = kb_broad_phase_middle(grid, 0, x, shift);
                if (kb_point_to_solids(&centre, &solid, grid->world->dimensions) > range)
                    continue;
                if (grid->listed)
                    grid->listed[--row[x]] = index;
                else
                    row[x]++;
            }
        }
    }
}

static kb_status add_solids(kb_broad_phase *grid, kb_error *error)
{
    const kb_world *world = grid->world;
    for (size_t i = 0; i < world->obstacle_count; i++) {
        const kb_obstacle *obstacle = &world->obstacles[i];
        kb_solid_init(grid->solids[i], obstacle, world->dimensions);
        grid->solids[i][world->dimensions == 3 ? KB_SOLID_BALL : KB_SOLID_ROUND] +=
            world->clearance;
        if (!kb_has_detail(obstacle))
            continue;
        if (!grid->details && !(grid->details = calloc(world->obstacle_count, sizeof(kb_detail))))
            return kb_fail_memory(error);
        kb_detail_init(&grid->details[i], obstacle, world->dimensions, world->clearance);
    }
    return KB_OK;
}

kb_status kb_broad_phase_build(kb_broad_phase *grid, const kb_world *world, double reach,
                               double min_horizon, kb_error *error)
{
    const size_t count = world->obstacle_count;
    *grid = (kb_broad_phase){.world = world, .solids = calloc(count + 1, sizeof *grid->solids)};
    if (!grid->solids)
        return kb_fail_memory(error);
    KB_TRY(add_solids(grid, error));

    choose_cells(grid, reach, min_horizon);
    const double half_diagonal = 0.5 * sqrt((double)world->dimensions) / grid->per_side;
    grid->range = half_diagonal + reach + grid->horizon;
    const size_t blocks = choose_blocks(grid);
    grid->indirect = grid->shift > 0 || grid->details;
    grid->starts = calloc(blocks + 1, sizeof *grid->starts);
    if (!grid->starts)
        return kb_fail_memory(error);
    for (uint32_t i = 0; i < count; i++)
        enter_solid(grid, i);

    uint64_t total = 0;
    for (size_t block = 0; block <= blocks; block++) {
        total += grid->starts[block];
        grid->starts[block] = (uint32_t)total;
    }
    if (total >= UINT32_MAX || !(grid->listed = calloc(total + 1, sizeof *grid->listed)))
        return kb_fail_memory(error);
    for (uint32_t i = 0; i < count; i++)
        enter_solid(grid, i);
    return KB_OK;
}

double kb_broad_phase_distance(const kb_broad_phase *grid, const kb_placed_part *placed)
{
    const size_t dimensions = grid->world->dimensions;
    const kb_pose pose = {placed->at[0], placed->at[1], placed->at[2], placed->cos, placed->sin};
    size_t block = 0;
    for (size_t axis = dimensions; axis-- > 0;)
        block = block * grid->blocks[axis] +
                (kb_broad_phase_cell(grid, axis, placed->at[axis]) >> grid->shift);

    double least = grid->horizon;
    for (uint32_t i = grid->starts[block]; i < grid->starts[block + 1] && least > 0; i++) {
        const double *solid = grid->solids[grid->listed[i]];
        const kb_detail *detail = &grid->details[grid->listed[i]];
        double distance = dimensions == 3 || kb_part_is_round(&placed->part)
                              ? kb_point_to_solids(&pose, &solid, dimensions) - placed->part.radius
                              : kb_rectangle_to_solids(&placed->part, &pose, &solid);
        if (detail->obstacle && distance < least)
            distance = kb_max(kb_detail_clearance(detail, placed, least),
                              distance > 0 ? distance : -INFINITY);
        least = kb_min(least, distance);
    }
    return least;
}

void kb_broad_phase_free(kb_broad_phase *grid)
{
    free(grid->details);
    free(grid->solids);
    free(grid->starts);
    free(grid->listed);
    *grid = (kb_broad_phase){0};
}
