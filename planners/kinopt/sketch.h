/* A way for the robot's shape from the start to a goal, whatever its dynamics allow: RRT-Connect
 * (Kuffner and LaValle, 2000) on the axes that move the shape, and then shortcuts. */
#ifndef KB_PLANNERS_KINOPT_SKETCH_H
#define KB_PLANNERS_KINOPT_SKETCH_H

#include "planners/optimiser/knots.h"

typedef struct kb_corner {
    size_t parent;   /* a root is its own */
    double distance; /* from its root */
    double state[KB_MAX_COORDINATES];
} kb_corner;

typedef struct kb_corners {
    kb_corner *items;
    size_t count, capacity;
} kb_corners;

/* Start from {0}, with the first two members. Each line tested counts as an edge of the plant. */
typedef struct kb_sketch {
    kb_plant *plant;
    kb_random *random;
    kb_corners trees[2]; /* from the start and from the goal */
    double max_distance;
    size_t samples_left;
    kb_corners path; /* empty until the search is over */

    /* With `via` it goes leg by leg: from the start or a region to the next region or the goal. */
    size_t leg, leg_samples;
    double goal[KB_MAX_COORDINATES];
    kb_corners earlier; /* the legs that are done */
} kb_sketch;

void kb_sketch_free(kb_sketch *sketch);

/* Begins a search for a path no longer than `max_distance`. If `max_samples` do not join the trees,
 * the path jumps between them. */
kb_status kb_sketch_start(kb_sketch *sketch, const double *goal, double max_distance,
                          size_t max_samples, kb_error *error);

/* A short piece of the search. */
kb_status kb_sketch_advance(kb_sketch *sketch, kb_error *error);

/* Between two states' positions; for a robot with none, kb_plant_seconds of its shape. */
double kb_sketch_distance(const kb_plant *plant, const double *from, const double *to);

#endif
