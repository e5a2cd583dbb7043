#include "core/geometry/detail.h"

void kb_detail_init(kb_detail *detail, const kb_obstacle *obstacle, size_t dimensions,
                    double margin)
{
    *detail = (kb_detail){obstacle, dimensions, .margin = margin};
    kb_obstacle_axes(obstacle, detail->axes);
}

void kb_detail_bounds(const kb_detail *detail, double middle[3], double half[3])
{
    const kb_obstacle *o = detail->obstacle;
    for (size_t k = 0; k < 3; k++) {
        middle[k] = o->center[k];
        half[k] = o->radius;
        for (size_t i = 0; i < 3; i++)
            half[k] += fabs(detail->axes[i][k]) * o->size[i] / 2;
    }
}

static kb_placed_part in_own_frame(const kb_detail *detail, const kb_placed_part *placed)
{
    const double *centre = detail->obstacle->center, (*axes)[3] = detail->axes;
    const double x = placed->at[0] - centre[0], y = placed->at[1] - centre[1];
    const double z = detail->dimensions == 3 ? placed->at[2] - centre[2] : 0;
    kb_placed_part own = {placed->part, .cos = axes[0][0] * placed->cos + axes[0][1] * placed->sin,
                          .sin = axes[1][0] * placed->cos + axes[1][1] * placed->sin};
    for (size_t i = 0; i < 3; i++)
        own.at[i] = axes[i][0] * x + axes[i][1] * y + axes[i][2] * z;
    own.part.radius += detail->margin;
    return own;
}

static double to_primitive(const kb_obstacle *o, const kb_placed_part *own)
{
    const double round = o->kind == KB_CYLINDER ? o->radius : 0;
    const double sideways =
        kb_beyond_corner(fabs(own->at[0]) - o->size[0] / 2, fabs(own->at[1]) - o->size[1] / 2);
    return kb_beyond_corner(sideways - round, fabs(own->at[2]) - o->size[2] / 2) -
           (o->radius - round) - own->part.radius;
}

double kb_detail_distance(const kb_detail *detail, const kb_placed_part *placed)
{
    const kb_placed_part own = in_own_frame(detail, placed);
    return to_primitive(detail->obstacle, &own);
}

double kb_detail_clearance(const kb_detail *detail, const kb_placed_part *placed, double enough)
{
    (void)enough;
    return kb_detail_distance(detail, placed);
}
