#include "core/geometry/cost_map.h"

#include "core/base/lanes.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum { CRAWL = KB_FULL_SPEED / 4 };

static size_t before(size_t index, size_t cells)
{
    return index > cells ? index - cells : 0;
}

/* Rounded down, so that it is never overstated. */
static uint8_t room_of(const kb_cost_map *map, double gap)
{
    return (uint8_t)kb_min(kb_max(gap / map->reach * KB_FULL_SPEED, 0), KB_FULL_SPEED);
}

static void shape_footprint(kb_cost_map *map, double contact)
{
    const size_t middle = map->stamp_cells, side = 2 * middle + 1;
    for (size_t row = 0; row < side; row++) {
        for (size_t column = 0; column < side; column++) {
            const double x = kb_max(fabs((double)column - (double)middle) - 1, 0);
            const double y = kb_max(fabs((double)row - (double)middle) - 1, 0);
            map->stamp[row * side + column] =
                room_of(map, sqrt(x * x + y * y) * map->footprint.cell_size);
        }
    }
    for (int room = 0; room < KB_FULL_SPEED; room++) {
        const double spare = map->reach * room / KB_FULL_SPEED - contact;
        map->limit_of_room[room] =
            (uint8_t)(spare > 0 ? CRAWL + (KB_FULL_SPEED - CRAWL) * spare / map->footprint.margin
                                : 0);
    }
    map->limit_of_room[KB_FULL_SPEED] = KB_FULL_SPEED;
}

kb_status kb_cost_map_create(kb_cost_map *map, const kb_world *world, kb_footprint footprint,
                             kb_error *error)
{
    const double contact = footprint.radius + 0.51 * footprint.cell_size + 1e-4;
    *map = (kb_cost_map){footprint,
                         {world->min[0], world->min[1]},
                         {world->max[0] - world->min[0], world->max[1] - world->min[1]},
                         .per_metre = 1 / footprint.cell_size,
                         .reach = contact + footprint.margin};
    const double columns = fmax(ceil(map->extent[0] * map->per_metre - 1e-6), 1);
    const double rows = fmax(ceil(map->extent[1] * map->per_metre - 1e-6), 1);
    if (columns * rows > KB_MAX_MAP_CELLS)
        return kb_fail(error, KB_BAD_INPUT,
                       "a cost map of %.0f by %.0f cells is past the limit of %d; make the world "
                       "smaller or cell_size larger",
                       columns, rows, KB_MAX_MAP_CELLS);
    map->columns = (size_t)columns;
    map->rows = (size_t)rows;
    map->stamp_cells = (size_t)ceil(map->reach * map->per_metre);

    const size_t cells = map->columns * map->rows, side = 2 * map->stamp_cells + 1;
    map->ground = calloc(3 * cells + side * side, 1);
    if (!map->ground)
        return kb_fail_memory(error);
    map->room = map->ground + cells;
    map->limit = map->room + cells;
    map->stamp = map->limit + cells;
    memset(map->ground, KB_FULL_SPEED, cells);
    shape_footprint(map, contact);
    return KB_OK;
}

void kb_cost_map_free(kb_cost_map *map)
{
    free(map->ground);
    *map = (kb_cost_map){0};
}

kb_window kb_cost_map_around(const kb_cost_map *map, double x, double y, double half_side)
{
    kb_window window;
    for (size_t axis = 0; axis < 2; axis++) {
        const double at = axis == 0 ? x : y, cells = (double)(axis == 0 ? map->columns : map->rows);
        const double low = kb_cost_map_coordinate(map, axis, at - half_side);
        const double high = kb_cost_map_coordinate(map, axis, at + half_side) + 1;
        window.min[axis] = (size_t)fmin(fmax(low, 0), cells);
        window.end[axis] = (size_t)fmin(fmax(high, 0), cells);
    }
    return window;
}

static uint8_t room_to_edge(const kb_cost_map *map, size_t axis, size_t index)
{
    const double low = (double)index * map->footprint.cell_size;
    return room_of(map, kb_min(low, map->extent[axis] - low - map->footprint.cell_size));
}

static void take_minima(uint8_t *restrict row, const uint8_t *restrict other, size_t count)
{
    for (size_t i = 0; i < count; i++)
        row[i] = MIN(row[i], other[i]);
}

static void clear_room(kb_cost_map *map, kb_window w)
{
    const size_t width = w.end[0] - w.min[0];
    uint8_t *first = map->room + w.min[1] * map->columns + w.min[0];
    for (size_t i = 0; i < width; i++)
        first[i] = room_to_edge(map, 0, w.min[0] + i);
    for (size_t row = w.end[1]; row-- > w.min[1];) {
        uint8_t *room = map->room + row * map->columns + w.min[0];
        const uint8_t max_room = room_to_edge(map, 1, row);
        for (size_t i = 0; i < width; i++)
            room[i] = MIN(first[i], max_room);
    }
}

/* Such a cell is not the nearest to any free one. */
static bool is_buried(const kb_cost_map *map, size_t column, size_t row)
{
    const uint8_t *cell = map->ground + row * map->columns + column;
    return column > 0 && row > 0 && column + 1 < map->columns && row + 1 < map->rows &&
           (cell[-1] | cell[1] | *(cell - map->columns) | cell[map->columns]) == 0;
}

static void stamp(kb_cost_map *map, kb_window w, size_t column, size_t row)
{
    const size_t reach = map->stamp_cells, side = 2 * reach + 1;
    const size_t west = w.min[0] + before(column, reach + w.min[0]);
    const size_t east = MIN(column + reach + 1, w.end[0]);
    for (size_t y = w.min[1] + before(row, reach + w.min[1]); y < MIN(row + reach + 1, w.end[1]);
         y++)
        take_minima(map->room + y * map->columns + west,
                    map->stamp + (y + reach - row) * side + (west + reach - column), east - west);
}

/* The cells on the map's edge have no room, so only the others look at their neighbours. */
static void set_limits(kb_cost_map *map, kb_window w, size_t row)
{
    uint8_t *limit = map->limit + row * map->columns;
    const uint8_t *room = map->room + row * map->columns;
    for (size_t column = w.min[0]; column < w.end[0]; column++)
        limit[column] = map->limit_of_room[room[column]];
    const size_t west = w.min[0] > 0 ? w.min[0] : 1, east = MIN(w.end[0], map->columns - 1);
    if (row == 0 || row + 1 == map->rows || west >= east)
        return;
    for (size_t i = 0; i < 9; i++)
        take_minima(limit + west, map->ground + (row + i / 3 - 1) * map->columns + west + i % 3 - 1,
                    east - west);
}

void kb_cost_map_inflate(kb_cost_map *map, kb_window w)
{
    if (w.min[0] >= w.end[0] || w.min[1] >= w.end[1])
        return;
    clear_room(map, w);
    const size_t reach = map->stamp_cells, east = MIN(w.end[0] + reach, map->columns);
    for (size_t row = before(w.min[1], reach); row < MIN(w.end[1] + reach, map->rows); row++) {
        const uint8_t *ground = map->ground + row * map->columns;
        for (size_t column = before(w.min[0], reach); column < east; column++) {
            if (ground[column] == 0 && !is_buried(map, column, row))
                stamp(map, w, column, row);
        }
    }
    for (size_t row = w.min[1]; row < w.end[1]; row++)
        set_limits(map, w, row);
}

void kb_cost_map_open_escape(kb_cost_map *map, double x, double y, double range)
{
    const size_t own = kb_cost_map_index(map, x, y);
    if (map->limit[own] > 0)
        return;
    const kb_window w = kb_cost_map_around(map, x, y, range);
    for (size_t row = w.min[1]; row < w.end[1]; row++) {
        for (size_t i = row * map->columns + w.min[0]; i < row * map->columns + w.end[0]; i++) {
            if (map->limit[i] == 0 && map->room[i] > 0 && map->room[i] >= map->room[own])
                map->limit[i] = MIN(map->ground[i], CRAWL);
        }
    }
}
