/* For optimisers: how far a part is from each thing near it, or how deep in it, and which way is
 * out. Outside, a distance is never more than the true one, and it is 0 just where they touch. */
#ifndef KB_CORE_GEOMETRY_SIGNED_DISTANCE_H
#define KB_CORE_GEOMETRY_SIGNED_DISTANCE_H

#include "core/geometry/broad_phase.h"
#include "core/geometry/shape.h"
#include "core/geometry/terrain_pyramid.h"
#include "core/geometry/traffic.h"

/* A shape, and what it must keep clear of. */
typedef struct kb_surroundings {
    const kb_shape *shape;
    const kb_broad_phase *grid;       /* NULL if there is no world */
    const kb_terrain_pyramid *ground; /* or NULL */
    const kb_traffic *traffic;        /* likewise */
    double time_step;                 /* what moves counts wherever it is within this of a time */
} kb_surroundings;

enum { KB_MAX_GAPS = 16 };

typedef struct kb_gap {
    double distance;  /* in metres; negative inside */
    double slopes[4]; /* of that, along the pose's x, y, z and heading */
    double rate;      /* and in time */
} kb_gap;

typedef struct kb_gaps {
    double clearance; /* nothing at all is nearer than this */
    size_t count;
    kb_gap gap[KB_MAX_GAPS];
} kb_gaps;

/* The walls, the obstacles and the ground that are nearer than `range` to a part, `time` seconds
 * into a plan: the nearest, if there are too many. A time of NaN leaves out what moves. Their
 * slopes are set only if `with_slopes`. */
void kb_find_gaps(const kb_surroundings *around, const kb_part *part, const kb_pose *pose,
                  double time, double range, bool with_slopes, kb_gaps *found);

/* The furthest that any point of the shape is in one placing from where it is in another. */
double kb_shape_displacement(const kb_shape *shape, const kb_pose *from, const kb_pose *to);

#endif
