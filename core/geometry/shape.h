/* A robot's shape for collision: a few rigid parts, each placed by the state. */
#ifndef KB_CORE_GEOMETRY_SHAPE_H
#define KB_CORE_GEOMETRY_SHAPE_H

#include "core/base/lanes.h"

#include <stdbool.h>
#include <stddef.h>

enum { KB_MAX_PARTS = 512 };

/* A rectangle, in a plane only, or with no length a disc or a ball. */
typedef struct kb_part {
    double half_length, half_width; /* along and across its heading */
    double radius;
} kb_part;

typedef struct kb_shape {
    size_t part_count;
    kb_part parts[KB_MAX_PARTS];
} kb_shape;

/* Where a part's centre is, and the cosine and sine of its heading. */
typedef struct kb_pose {
    kb_lane x, y, z, cos, sin;
} kb_pose;

/* A part at one pose, in the same form whatever the width of a lane. */
typedef struct kb_placed_part {
    kb_part part;
    double at[3], cos, sin;
} kb_placed_part;

static inline bool kb_part_is_round(const kb_part *part)
{
    return part->half_length == 0;
}

/* From a point to a quadrant, given how far it is beyond each of the two sides; negative inside. */
static inline double kb_beyond_corner(double a, double b)
{
    return a > 0 && b > 0 ? sqrt(a * a + b * b) : a > b ? a : b;
}

/* How far the part reaches from its centre. */
static inline double kb_part_reach(const kb_part *part)
{
    return sqrt(part->half_length * part->half_length + part->half_width * part->half_width) +
           part->radius;
}

#endif
