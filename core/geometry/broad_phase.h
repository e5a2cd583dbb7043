/* The planners' broad phase: a grid over the world whose cells list the obstacles near them, so
 * that a collision test costs the same however many obstacles there are. */
#ifndef KB_CORE_GEOMETRY_BROAD_PHASE_H
#define KB_CORE_GEOMETRY_BROAD_PHASE_H

#include "core/base/error.h"
#include "core/geometry/detail.h"
#include "core/geometry/slant.h"
#include "core/geometry/world.h"

#include <stdint.h>

/* Every obstacle is one kind of solid, so that lanes need no branch: a box turned about z, grown
 * by ROUND sideways and then by BALL in all directions. A solid is a row of these numbers. */
enum {
    KB_SOLID_X,
    KB_SOLID_Y,
    KB_SOLID_Z,
    KB_SOLID_HALF_X,
    KB_SOLID_HALF_Y,
    KB_SOLID_HALF_Z,
    KB_SOLID_COS,
    KB_SOLID_SIN,
    KB_SOLID_ROUND,
    KB_SOLID_BALL,
    KB_SOLID_SIZE
};

/* In 2 dimensions, that of its shadow on the plane. If the obstacle has a kb_detail, the solid only
 * bounds it. */
void kb_solid_init(double solid[KB_SOLID_SIZE], const kb_obstacle *obstacle, size_t dimensions);

typedef struct kb_broad_phase {
    const kb_world *world;
    double (*solids)[KB_SOLID_SIZE]; /* one an obstacle, grown by the world's clearance */
    kb_detail *details;              /* likewise; NULL if the solids say all */

    /* An obstacle that a cell does not list is further than this from any part centred in it. */
    double horizon;
    double per_side; /* cells a metre */
    size_t cells[3];
    double range; /* a cell lists the obstacles within this of its centre */

    /* Where long or large obstacles would make the lists too many, they are kept for blocks of
     * 2^shift cells a side, and a cell's own is sifted from its block's. Else a block is a cell. */
    unsigned shift;
    bool indirect; /* it has a shift or details */
    size_t blocks[3];
    uint32_t *starts; /* block b lists listed[starts[b]] up to listed[starts[b + 1]] */
    uint32_t *listed;
} kb_broad_phase;

/* For parts that reach at most `reach` from their centres. The horizon is at least
 * `min_horizon`. The world outlives the grid. Free it after a failure too. */
kb_status kb_broad_phase_build(kb_broad_phase *grid, const kb_world *world, double reach,
                               double min_horizon, kb_error *error);
void kb_broad_phase_free(kb_broad_phase *grid);

/* The detail of an obstacle, or NULL if its solid says all. */
static inline const kb_detail *kb_broad_phase_detail(const kb_broad_phase *grid, size_t index)
{
    return grid->details && grid->details[index].obstacle ? &grid->details[index] : NULL;
}

/* As kb_pose_to_listed (clearance.h), for a grid with details. */
double kb_broad_phase_distance(const kb_broad_phase *grid, const kb_placed_part *placed);

/* The cell along one axis; a position outside the world, or NaN, gets one on the edge. */
static inline size_t kb_broad_phase_cell(const kb_broad_phase *grid, size_t axis, double position)
{
    const double last = (double)(int64_t)(grid->cells[axis] - 1);
    double cell = (position - grid->world->min[axis]) * grid->per_side;
    cell = cell > 0 ? cell : 0;
    return (size_t)(int64_t)(cell < last ? cell : last);
}

/* Along one axis, the middle of a cell, or with the grid's `shift` of a block. */
static inline double kb_broad_phase_middle(const kb_broad_phase *grid, size_t axis, size_t index,
                                           unsigned shift)
{
    return grid->world->min[axis] + ((double)index + 0.5) * (1U << shift) / grid->per_side;
}

/* From above, the rectangle round all that is within `range` of the solid. */
static inline kb_slant kb_solid_outline(const double *solid, double range)
{
    const double grown = solid[KB_SOLID_ROUND] + solid[KB_SOLID_BALL] + range;
    return (kb_slant){solid[KB_SOLID_COS], solid[KB_SOLID_SIN], solid[KB_SOLID_HALF_X] + grown,
                      solid[KB_SOLID_HALF_Y] + grown};
}

/* Half the sides of the box round the same. */
static inline void kb_solid_extents(const double *solid, double range, double extents[3])
{
    const double cos = fabs(solid[KB_SOLID_COS]), sin = fabs(solid[KB_SOLID_SIN]);
    const double *half = solid + KB_SOLID_HALF_X;
    const double grown = solid[KB_SOLID_ROUND] + solid[KB_SOLID_BALL] + range;
    extents[0] = half[0] * cos + half[1] * sin + grown;
    extents[1] = half[0] * sin + half[1] * cos + grown;
    extents[2] = half[2] + grown;
}

#endif
