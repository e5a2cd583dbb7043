#include "core/broad_phase.h"

#include "core/clearance.h"
#include "core/trig.h"

#include <stdlib.h>

enum { CELLS_AN_OBSTACLE = 16, LEAST_CELLS = 64, MOST_CELLS = 1 << 20 };

static void make_solid(const kb_obstacle *obstacle, size_t dimensions, double *solid)
{
    for (size_t axis = 0; axis < dimensions; axis++) {
        const bool sided = obstacle->kind == KB_BOX || (obstacle->kind == KB_CYLINDER && axis == 2);
        solid[KB_SOLID_X + axis] = obstacle->center[axis];
        solid[KB_SOLID_HALF_X + axis] = sided ? obstacle->size[axis] / 2 : 0;
    }
    solid[KB_SOLID_COS] = kb_cos(obstacle->yaw);
    solid[KB_SOLID_SIN] = kb_sin(obstacle->yaw);
    if (obstacle->kind == KB_SPHERE && dimensions == 3)
        solid[KB_SOLID_BALL] = obstacle->radius;
    else if (obstacle->kind != KB_BOX)
        solid[KB_SOLID_ROUND] = obstacle->radius;
}

static double count_cells(kb_broad_phase *grid, double side)
{
    const kb_world *world = grid->world;
    double total = 1;
    for (size_t axis = 0; axis < 3; axis++) {
        const double extent = axis < world->dimensions ? world->max[axis] - world->min[axis] : 0;
        const double cells = fmin(fmax(ceil(extent / side), 1), MOST_CELLS + 1);
        grid->cells[axis] = (size_t)cells;
        total *= cells;
    }
    return total;
}

/* Cells much smaller than the robot would only list the same obstacles again. */
static size_t choose_cells(kb_broad_phase *grid, double reach, double least_horizon)
{
    const kb_world *world = grid->world;
    const double wanted =
        fmin(fmax(CELLS_AN_OBSTACLE * (double)world->obstacle_count, LEAST_CELLS), MOST_CELLS);
    double side = fmax((reach + least_horizon) / 2, 1e-6);
    while (count_cells(grid, side) > wanted)
        side *= 1.125;

    grid->per_side = 1 / side;
    grid->horizon = world->obstacle_count > 0 ? fmax(side, least_horizon) : INFINITY;
    return grid->cells[0] * grid->cells[1] * grid->cells[2];
}

/* Counts the solid in each cell whose centre is within `range` of it, or, once there is room,
 * lists it there. Listing counts `starts` down from each list's end to its start. */
static void enter_solid(kb_broad_phase *grid, uint32_t index, double range)
{
    const double *solid = grid->solids[index];
    const double cos = fabs(solid[KB_SOLID_COS]), sin = fabs(solid[KB_SOLID_SIN]);
    const double *half = solid + KB_SOLID_HALF_X;
    const double extents[3] = {half[0] * cos + half[1] * sin, half[0] * sin + half[1] * cos,
                               half[2]};
    size_t first[3], last[3];
    for (size_t axis = 0; axis < 3; axis++) {
        const double span = extents[axis] + solid[KB_SOLID_ROUND] + solid[KB_SOLID_BALL] + range;
        first[axis] = kb_broad_phase_cell(grid, axis, solid[KB_SOLID_X + axis] - span);
        last[axis] = kb_broad_phase_cell(grid, axis, solid[KB_SOLID_X + axis] + span);
    }

    const kb_world *world = grid->world;
    for (size_t z = first[2]; z <= last[2]; z++) {
        for (size_t y = first[1]; y <= last[1]; y++) {
            for (size_t x = first[0]; x <= last[0]; x++) {
                const kb_pose centre = {.x = world->min[0] + ((double)x + 0.5) / grid->per_side,
                                        .y = world->min[1] + ((double)y + 0.5) / grid->per_side,
                                        .z = world->min[2] + ((double)z + 0.5) / grid->per_side};
                if (kb_point_to_solids(&centre, &solid, world->dimensions) > range)
                    continue;
                uint32_t *start = &grid->starts[(z * grid->cells[1] + y) * grid->cells[0] + x];
                if (grid->listed)
                    grid->listed[--*start] = index;
                else
                    ++*start;
            }
        }
    }
}

kb_status kb_broad_phase_build(kb_broad_phase *grid, const kb_world *world, double reach,
                               double least_horizon, kb_error *error)
{
    const size_t count = world->obstacle_count;
    *grid = (kb_broad_phase){.world = world};
    const size_t cells = choose_cells(grid, reach, least_horizon);
    grid->solids = calloc(count + 1, sizeof *grid->solids);
    grid->starts = calloc(cells + 1, sizeof *grid->starts);
    if (!grid->solids || !grid->starts)
        return kb_fail_memory(error);

    const double half_diagonal = 0.5 * sqrt((double)world->dimensions) / grid->per_side;
    const double range = half_diagonal + reach + grid->horizon;
    for (uint32_t i = 0; i < count; i++) {
        make_solid(&world->obstacles[i], world->dimensions, grid->solids[i]);
        enter_solid(grid, i, range);
    }

    uint64_t total = 0;
    for (size_t cell = 0; cell <= cells; cell++) {
        total += grid->starts[cell];
        grid->starts[cell] = (uint32_t)total;
    }
    if (total >= UINT32_MAX || !(grid->listed = calloc(total + 1, sizeof *grid->listed)))
        return kb_fail_memory(error);
    for (uint32_t i = 0; i < count; i++)
        enter_solid(grid, i, range);
    return KB_OK;
}

void kb_broad_phase_free(kb_broad_phase *grid)
{
    free(grid->solids);
    free(grid->starts);
    free(grid->listed);
    *grid = (kb_broad_phase){0};
}
