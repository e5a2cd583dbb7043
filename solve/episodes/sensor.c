#include "solve/episodes/sensor.h"

#include "models/ugv.h"

#include <stdlib.h>

enum { SENSED = 1, IN_SIGHT = 2 }; /* flags; the second is set only during a scan */

/* No draw of kb_random_bell is further out. */
static const double max_deviations = 3.47;

kb_status kb_sensor_init(kb_sensor *sensor, const kb_problem *problem, uint64_t seed,
                         kb_error *error)
{
    const kb_footprint footprint = kb_ugv_footprint(&problem->episode->stand_in->robot);
    *sensor = (kb_sensor){problem->episode, kb_random_seeded(seed, 101),
                          .now = {problem->start[0], problem->start[1], 0}};
    KB_TRY(kb_cost_map_create(&sensor->truth, problem->world, footprint, error));
    KB_TRY(kb_cost_map_create(&sensor->belief, problem->world, footprint, error));
    kb_cost_map_survey(&sensor->truth, problem->world);
    kb_cost_map_inflate(&sensor->belief, kb_cost_map_whole(&sensor->belief));
    sensor->sight = calloc(sensor->truth.columns, sensor->truth.rows);
    return sensor->sight ? KB_OK : kb_fail_memory(error);
}

void kb_sensor_free(kb_sensor *sensor)
{
    kb_cost_map_free(&sensor->truth);
    kb_cost_map_free(&sensor->belief);
    free(sensor->sight);
}

/* From the robot to the middle of a cell, a column or a row at a time. It sees what stops it. */
static void cast_ray(kb_sensor *sensor, size_t column, size_t row)
{
    const kb_cost_map *map = &sensor->truth;
    const size_t own = kb_cost_map_index(map, sensor->now.x, sensor->now.y);
    const size_t own_row = own / map->columns, own_column = own % map->columns;
    const double east = (double)column - (double)own_column, north = (double)row - (double)own_row;
    const double steps = kb_max(kb_max(fabs(east), fabs(north)), 1);
    const double step[2] = {east / steps, north / steps};
    for (int i = 0; i <= (int)steps; i++) {
        const size_t cell = (size_t)(int)((double)own_row + 0.5 + i * step[1]) * map->columns +
                            (size_t)(int)((double)own_column + 0.5 + i * step[0]);
        sensor->sight[cell] |= IN_SIGHT;
        if (map->ground[cell] == 0)
            return;
    }
}

static void look_around(kb_sensor *sensor, kb_window w)
{
    for (size_t column = w.min[0]; column < w.end[0]; column++) {
        cast_ray(sensor, column, w.min[1]);
        cast_ray(sensor, column, w.end[1] - 1);
    }
    for (size_t row = w.min[1]; row < w.end[1]; row++) {
        cast_ray(sensor, w.min[0], row);
        cast_ray(sensor, w.end[0] - 1, row);
    }
}

static void write_cell(kb_sensor *sensor, size_t cell, uint8_t ground)
{
    sensor->belief.ground[cell] = ground;
    sensor->sensed_cells += !(sensor->sight[cell] & SENSED);
    sensor->sight[cell] |= SENSED;
}

/* The first pass reads the ground, and the second the obstacles, which noise moves along the line
 * of sight into cells that the first has written. */
static void read_cell(kb_sensor *sensor, size_t column, size_t row, bool second_pass)
{
    const kb_episode *episode = sensor->episode;
    const kb_cost_map *map = &sensor->truth;
    const size_t cell = row * map->columns + column;
    const uint8_t truth = map->ground[cell];
    const bool hidden = episode->occlusion && !(sensor->sight[cell] & IN_SIGHT);
    if (second_pass)
        sensor->sight[cell] &= SENSED;
    if (hidden || (second_pass && truth != 0))
        return;
    const double x = kb_cost_map_middle(map, 0, column) - sensor->now.x;
    const double y = kb_cost_map_middle(map, 1, row) - sensor->now.y;
    const double share = sqrt(x * x + y * y) / episode->sensor_range;
    if (share > 1)
        return;
    const double factor = 1 + episode->noise * share * kb_random_bell(&sensor->random);
    if (!second_pass) {
        const double reading = truth == 0 ? KB_FULL_SPEED : truth * factor + 0.5;
        write_cell(sensor, cell, (uint8_t)kb_min(kb_max(reading, 1), KB_FULL_SPEED));
        return;
    }
    const size_t hit =
        kb_cost_map_index(map, sensor->now.x + factor * x, sensor->now.y + factor * y);
    write_cell(sensor, hit > 0 ? hit : cell, 0); /* 0 is also for a point off the map */
}

void kb_sensor_scan(kb_sensor *sensor, kb_place at)
{
    sensor->last = sensor->now;
    sensor->now = at;
    const kb_window w =
        kb_cost_map_around(&sensor->truth, at.x, at.y, sensor->episode->sensor_range);
    if (sensor->episode->occlusion)
        look_around(sensor, w);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t row = w.min[1]; row < w.end[1]; row++) {
            for (size_t column = w.min[0]; column < w.end[0]; column++)
                read_cell(sensor, column, row, pass == 1);
        }
    }
}

void kb_sensor_inflate(kb_sensor *sensor)
{
    kb_cost_map *map = &sensor->belief;
    const kb_episode *episode = sensor->episode;
    const double escape = map->reach; /* how far the robot may crawl out of the inflation */
    const double changed = episode->sensor_range * (1 + max_deviations * episode->noise);
    kb_cost_map_inflate(map, kb_cost_map_around(map, sensor->last.x, sensor->last.y, escape));
    kb_cost_map_inflate(map,
                        kb_cost_map_around(map, sensor->now.x, sensor->now.y,
                                           changed + map->reach + 3 * map->footprint.cell_size));
    kb_cost_map_open_escape(map, sensor->now.x, sensor->now.y, escape);
}
