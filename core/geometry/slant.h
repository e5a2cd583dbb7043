/* Where a turned rectangle meets a row of cells. Filling a grid row by row costs a long wall's
 * length, where going through its bounding box would cost the square of that. */
#ifndef KB_CORE_GEOMETRY_SLANT_H
#define KB_CORE_GEOMETRY_SLANT_H

#include <math.h>
#include <stdbool.h>

/* Centred on the origin. */
typedef struct kb_slant {
    double cos, sin, half_length, half_width;
} kb_slant;

/* Narrows `span` to the x for which |slope·x + offset| is at most `half`, and a little more. */
static inline void kb_slant_clip(double slope, double offset, double half, double span[2])
{
    if (fabs(slope) < 1e-100)
        return;
    const double reach = copysign(half + 1e-9 * (half + fabs(offset)), slope);
    const double low = (-offset - reach) / slope, high = (reach - offset) / slope;
    span[0] = low > span[0] ? low : span[0];
    span[1] = high < span[1] ? high : span[1];
}

/* The least and greatest x of the rectangle at that y, or wider; false only if it has none. */
static inline bool kb_slant_row(const kb_slant *slant, double y, double span[2])
{
    span[0] = -INFINITY;
    span[1] = INFINITY;
    kb_slant_clip(slant->cos, slant->sin * y, slant->half_length, span);
    kb_slant_clip(-slant->sin, slant->cos * y, slant->half_width, span);
    return span[0] <= span[1];
}

#endif
