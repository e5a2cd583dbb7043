/* A world's terrain and obstacles, as the ground of a cost map. */
#include "core/geometry/cost_map.h"

#include "core/base/trig.h"
#include "core/geometry/broad_phase.h"

uint8_t kb_ground_share(const kb_terrain *terrain, double x, double y, double max_slope)
{
    const size_t column = kb_terrain_cell(terrain, 0, x), row = kb_terrain_cell(terrain, 1, y);
    if (kb_terrain_is_hole(terrain, column, row))
        return 0;
    const size_t upper = (y - kb_terrain_position(terrain, 1, row)) * terrain->spacing[0] >
                         (x - kb_terrain_position(terrain, 0, column)) * terrain->spacing[1];
    const double corner = kb_terrain_sample(terrain, column + 1 - upper, row + upper);
    const double first = corner - kb_terrain_sample(terrain, column, row);
    const double second = kb_terrain_sample(terrain, column + 1, row + 1) - corner;
    const double east = (upper ? second : first) / terrain->spacing[0];
    const double north = (upper ? first : second) / terrain->spacing[1];
    return (uint8_t)(KB_FULL_SPEED * kb_max(1 - sqrt(east * east + north * north) / max_slope, 0));
}

/* (x, y) is a cell's middle, from the obstacle's. One that only shares a border is left free. */
static bool overlaps(const double *solid, double x, double y, double half_cell)
{
    const double half = half_cell * (1 - 1e-6), radius = solid[KB_SOLID_ROUND];
    if (solid[KB_SOLID_HALF_X] == 0 && solid[KB_SOLID_HALF_Y] == 0) {
        const double east = kb_max(fabs(x) - half, 0), north = kb_max(fabs(y) - half, 0);
        return east * east + north * north < radius * radius;
    }
    const double cos = solid[KB_SOLID_COS], sin = solid[KB_SOLID_SIN];
    const double along = solid[KB_SOLID_HALF_X] + radius, across = solid[KB_SOLID_HALF_Y] + radius;
    const double slanted = half * (fabs(cos) + fabs(sin));
    return fabs(x) < half + along * fabs(cos) + across * fabs(sin) &&
           fabs(y) < half + along * fabs(sin) + across * fabs(cos) &&
           fabs(x * cos + y * sin) < along + slanted && fabs(y * cos - x * sin) < across + slanted;
}

static bool meets_facets(const kb_cost_map *map, const kb_detail *detail, size_t column, size_t row)
{
    const double half = map->footprint.cell_size / 2 * (1 - 1e-6);
    const kb_placed_part cell = {
        {half, half, 0},
        {kb_cost_map_middle(map, 0, column), kb_cost_map_middle(map, 1, row)},
        .cos = 1};
    return kb_detail_clearance(detail, &cell, 0) <= 0;
}

static void occupy(kb_cost_map *map, kb_obstacle obstacle, double clearance)
{
    double solid[KB_SOLID_SIZE];
    kb_detail detail;
    kb_obstacle_flatten(&obstacle);
    kb_solid_init(solid, &obstacle, 2);
    solid[KB_SOLID_ROUND] += clearance;
    if (obstacle.facets)
        kb_detail_init(&detail, &obstacle, 2, clearance);
    const double *centre = solid + KB_SOLID_X, *half = solid + KB_SOLID_HALF_X;
    const double cell = map->footprint.cell_size;
    const double corners = half[0] + half[1] > 0 ? solid[KB_SOLID_ROUND] : 0;
    const kb_window w = kb_cost_map_around(map, centre[0], centre[1],
                                           solid[KB_SOLID_ROUND] + (half[0] + half[1]) + corners);
    const kb_slant outline = kb_solid_outline(solid, cell);
    for (size_t row = w.min[1]; row < w.end[1]; row++) {
        const double y = kb_cost_map_middle(map, 1, row) - centre[1];
        double span[2];
        if (!kb_slant_row(&outline, y, span))
            continue;
        const kb_window along = kb_cost_map_around(map, centre[0] + (span[0] + span[1]) / 2, 0,
                                                   (span[1] - span[0]) / 2);
        uint8_t *ground = map->ground + row * map->columns;
        for (size_t column = along.min[0]; column < along.end[0]; column++) {
            if (ground[column] != 0 &&
                overlaps(solid, kb_cost_map_middle(map, 0, column) - centre[0], y, cell / 2) &&
                (!obstacle.facets || meets_facets(map, &detail, column, row)))
                ground[column] = 0;
        }
    }
}

void kb_cost_map_survey(kb_cost_map *map, const kb_world *world)
{
    for (size_t row = 0; world->terrain && row < map->rows; row++) {
        for (size_t column = 0; column < map->columns; column++)
            map->ground[row * map->columns + column] =
                kb_ground_share(world->terrain, kb_cost_map_middle(map, 0, column),
                                kb_cost_map_middle(map, 1, row), map->footprint.max_slope);
    }
    for (size_t i = 0; i < world->obstacle_count; i++)
        occupy(map, world->obstacles[i], world->clearance);
}
