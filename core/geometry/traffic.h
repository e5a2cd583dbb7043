/* The planners' test against obstacles that move. It complements core/geometry/clearance.h. */
#ifndef KB_CORE_GEOMETRY_TRAFFIC_H
#define KB_CORE_GEOMETRY_TRAFFIC_H

#include "core/geometry/broad_phase.h"
#include "core/geometry/moving_obstacle.h"

typedef struct kb_traffic_entry {
    const kb_moving_obstacle *obstacle;
    double solid[KB_SOLID_SIZE];     /* as in a kb_broad_phase, */
    kb_detail detail;                /* and if it has one */
    double min[3], max[3];           /* around its shape, unshifted */
    double ever_min[3], ever_max[3]; /* around all that it sweeps */
} kb_traffic_entry;

/* Start from {0}, which has nothing in it. */
typedef struct kb_traffic {
    kb_traffic_entry *entries;
    size_t count, dimensions;
    double top_speed; /* of any obstacle */
} kb_traffic;

/* The world outlives it. Free it after a failure too. */
kb_status kb_traffic_build(kb_traffic *traffic, const kb_world *world, kb_error *error);
void kb_traffic_free(kb_traffic *traffic);

/* One step of a shape, in which none of its points goes further than `travel`. */
typedef struct kb_passing {
    const kb_shape *shape;
    const kb_pose *before, *after;
    double travel;
    double begin, end; /* times */
} kb_passing;

/* A shape meets nothing before that time, as long as it goes less than that far. */
typedef struct kb_leeway {
    double distance, until;
} kb_leeway;

/* Whether the step is surely free, however fast and thin an obstacle is. If so, lowers the leeway,
 * which comes in as all that is wanted, to what holds from the step's end. */
bool kb_traffic_lets_pass(const kb_traffic *traffic, const kb_passing *step, kb_leeway *leeway);

#endif
