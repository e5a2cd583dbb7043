#include "core/geometry/arc.h"

#include "core/base/elementary.h"

enum { MAX_SHOTS = 12 };

static const double sharpest = 100 * KB_PI / 180, tolerance = 1e-12;

double kb_place_bearing(kb_place from, kb_place to)
{
    return kb_wrap(kb_atan2(to.y - from.y, to.x - from.x) - from.theta);
}

/* Rounding must not bend a straight line. */
static double tidy(double turn)
{
    return fabs(turn) < tolerance ? 0 : turn;
}

/* Shots have arcs of unit length and the target on the x axis. Scaling sets their range. */
bool kb_arcs_between(kb_place from, kb_place to, kb_arc arcs[2])
{
    const double distance = kb_place_distance(from, to);
    const double bearing = kb_place_bearing(from, to), turn = kb_wrap(to.theta - from.theta);
    double first = 2 * bearing - turn / 2, slope = 0.5, last_first = 0, last_miss = 0;
    for (int shot = 0; shot < MAX_SHOTS && distance > 1e-6; shot++) {
        if (!(fabs(first) <= sharpest && fabs(turn - first) <= sharpest))
            return false;
        const kb_place joint = kb_arc_end((kb_place){0, 0, -bearing}, (kb_arc){1, first});
        const kb_place end = kb_arc_end(joint, (kb_arc){1, turn - first});
        const double miss = end.y / end.x;
        if (fabs(miss) < tolerance) {
            arcs[0] = (kb_arc){distance / end.x, tidy(first)};
            arcs[1] = (kb_arc){distance / end.x, tidy(turn - first)};
            return true;
        }
        if (shot > 0)
            slope = (miss - last_miss) / (first - last_first);
        last_first = first;
        last_miss = miss;
        first -= miss / slope;
    }
    return false;
}
