/* The capability `lattice`, of a robot whose state is (x, y, theta), whose controls are its speed
 * and its rate of turn, and whose cost is the time that it takes over a cost map. */
#ifndef KB_CORE_SEARCH_LATTICE_H
#define KB_CORE_SEARCH_LATTICE_H

#include "core/geometry/arc.h"
#include "core/geometry/cost_map.h"
#include "core/search/simulator.h"

#define KB_LATTICE "lattice"
enum { KB_LATTICE_VERSION = 1 };

typedef struct kb_drive_limits {
    double speed, turn_rate, lateral_acceleration;
} kb_drive_limits;

/* What a lattice is built from. */
typedef struct kb_driving {
    const kb_problem *problem;
    const kb_cost_map *map;
    kb_drive_limits limits;
    /* The robot's primitive between two places, whatever is in its way; as kb_arcs_between. */
    bool (*primitive)(kb_place from, kb_place to, kb_arc arcs[2]);
} kb_driving;

typedef struct kb_lattice {
    const kb_driving *(*driving)(const kb_simulator *simulator); /* lives as long as it does */
} kb_lattice;

/* NULL if the simulator lacks the capability. */
static inline const kb_driving *kb_driving_of(const kb_simulator *simulator)
{
    const kb_lattice *lattice =
        kb_capability_find(simulator->capabilities, KB_LATTICE, KB_LATTICE_VERSION);
    return lattice ? lattice->driving(simulator) : NULL;
}

/* The least time that an arc's turning allows, whatever the ground. */
static inline double kb_turning_seconds(const kb_drive_limits *limits, kb_arc arc)
{
    return kb_max(fabs(arc.turn) / limits->turn_rate,
                  sqrt(fabs(arc.turn) * arc.length / limits->lateral_acceleration));
}

/* Seconds a metre in a cell of that limit; infinite if it is blocked. */
static inline double kb_cell_pace(const kb_drive_limits *limits, uint8_t limit)
{
    return limit > 0 ? KB_FULL_SPEED / (limits->speed * limit) : INFINITY;
}

#endif
