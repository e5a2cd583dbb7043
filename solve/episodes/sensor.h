/* A range sensor that sees all round, and the map that its readings make. */
#ifndef KB_SOLVE_EPISODES_SENSOR_H
#define KB_SOLVE_EPISODES_SENSOR_H

#include "core/geometry/arc.h"
#include "core/geometry/cost_map.h"
#include "problems/keys/episode.h"

typedef struct kb_sensor {
    const kb_episode *episode;
    kb_random random;
    kb_cost_map truth;  /* its ground alone */
    kb_cost_map belief; /* a cell that has not been sensed is level and empty */
    uint8_t *sight;     /* 0 for such a cell */
    uint64_t sensed_cells;
    kb_place last, now; /* of the last two scans */
} kb_sensor;

/* With nothing sensed. Free it after a failure too. */
kb_status kb_sensor_init(kb_sensor *sensor, const kb_problem *problem, uint64_t seed,
                         kb_error *error);
void kb_sensor_free(kb_sensor *sensor);

/* Writes a reading of each cell in sight over the belief's ground. */
void kb_sensor_scan(kb_sensor *sensor, kb_place at);

/* Brings the belief's limits up to date with the last scan. */
void kb_sensor_inflate(kb_sensor *sensor);

/* Nearly normal, with a deviation of 1: the sum of four uniform numbers. */
static inline double kb_random_bell(kb_random *random)
{
    const uint64_t bits = kb_random_bits(random);
    const int64_t sum =
        (int64_t)((bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48));
    return (double)(sum - 2 * (int64_t)0xffff) * (1.7320508075688772 / 0x10000);
}

#endif
