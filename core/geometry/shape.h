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

/* From a rectangular part to another rectangle, whose middle is (x, y) away: the larger of the
 * distances from each to the other's bounding box in its own frame. Where they overlap, that is the
 * least depth along a separating axis. */
static inline double kb_between_rectangles(const kb_part *part, double part_cos, double part_sin,
                                           double x, double y, double cos, double sin,
                                           double half_x, double half_y)
{
    const double along = fabs(cos * part_cos + sin * part_sin);
    const double across = fabs(cos * part_sin - sin * part_cos);
    const double length = part->half_length, width = part->half_width;
    const double from_part = kb_beyond_corner(
        fabs(part_cos * x + part_sin * y) - length - (half_x * along + half_y * across),
        fabs(part_cos * y - part_sin * x) - width - (half_x * across + half_y * along));
    const double from_other =
        kb_beyond_corner(fabs(cos * x + sin * y) - half_x - (length * along + width * across),
                         fabs(cos * y - sin * x) - half_y - (length * across + width * along));
    return from_part > from_other ? from_part : from_other;
}

/* How far the part reaches from its centre. */
static inline double kb_part_reach(const kb_part *part)
{
    return sqrt(part->half_length * part->half_length + part->half_width * part->half_width) +
           part->radius;
}

#endif
