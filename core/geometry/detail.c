#include "core/geometry/detail.h"

#include "core/geometry/facets/index.h"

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
        for (size_t i = 0; i < 3; i++) {
            const double low = o->facets ? o->facets->min[i] : -o->size[i] / 2;
            const double high = o->facets ? o->facets->max[i] : o->size[i] / 2;
            middle[k] += detail->axes[i][k] * (low + high) / 2;
            half[k] += fabs(detail->axes[i][k]) * (high - low) / 2;
        }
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
    const kb_obstacle *o = detail->obstacle;
    const kb_placed_part own = in_own_frame(detail, placed);
    return o->facets ? kb_facets_distance(o->facets, &own) : to_primitive(o, &own);
}

double kb_detail_clearance(const kb_detail *detail, const kb_placed_part *placed, double enough)
{
    const kb_obstacle *o = detail->obstacle;
    const kb_placed_part own = in_own_frame(detail, placed);
    return o->facets ? kb_facets_clearance(o->facets, &own, kb_max(enough, 1e-9))
                     : to_primitive(o, &own);
}

typedef struct capsule_search {
    const kb_detail *detail;
    const double *start, *span;
    double length, radius;
    double wanted, least; /* of gaps: one that needs no closer look, and the least of those */
} capsule_search;

/* A lower bound on the distance from a point of the axis to the grown obstacle, squared. */
static double look_at(capsule_search *s, double share, double piece)
{
    kb_placed_part ball = {.part.radius = s->radius};
    for (size_t k = 0; k < 3; k++)
        ball.at[k] = s->start[k] + share * s->span[k];
    const double gap = kb_detail_clearance(s->detail, &ball, s->wanted + piece);
    s->wanted = kb_min(s->wanted, gap < s->wanted + piece ? 0.8 * gap : gap);
    const double distance = kb_min(gap, KB_MAX_EXTENT) + s->radius + s->detail->margin;
    return distance * distance;
}

/* Along a line, the squared distance from any set sags below its chord by at most t(1 - t) times
 * the squared length. */
/* NOLINTNEXTLINE(misc-no-recursion): each call halves the piece */
static void search_piece(capsule_search *s, double begin, double end, double first, double last)
{
    if (!(s->wanted > 1e-7))
        return;
    const double piece = (end - begin) * s->length, squared = piece * piece + 1e-300;
    const double t = kb_min(kb_max(0.5 - (last - first) / (2 * squared), 0), 1);
    const double gap = sqrt(kb_max(first + t * (last - first) - t * (1 - t) * squared, 0)) -
                       s->radius - s->detail->margin;
    if (gap >= s->wanted || piece < 0.1 * s->wanted) {
        s->least = kb_min(s->least, gap);
        return;
    }
    const double middle = (begin + end) / 2, between = look_at(s, middle, piece / 4);
    search_piece(s, begin, middle, first, between);
    search_piece(s, middle, end, between, last);
}

double kb_detail_capsule_clearance(const kb_detail *detail, const double start[3],
                                   const double span[3], double radius, double enough)
{
    capsule_search s = {detail, start, span, sqrt(kb_dot3(span, span)), radius, enough, INFINITY};
    const double first = look_at(&s, 0, s.length / 2);
    search_piece(&s, 0, 1, first,
                 s.length > 0 && s.wanted > 0 ? look_at(&s, 1, s.length / 2) : first);
    return s.wanted > 1e-7 ? s.least : 0;
}
