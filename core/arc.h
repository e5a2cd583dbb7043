/* Motion in a plane at a constant speed and rate of turn. */
#ifndef KB_CORE_ARC_H
#define KB_CORE_ARC_H

#include "core/trig.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct kb_place {
    double x, y, theta;
} kb_place;

/* With no length it is a turn on the spot. */
typedef struct kb_arc {
    double length; /* metres, not negative */
    double turn;   /* radians, to the left */
} kb_arc;

static inline kb_place kb_place_of(const double *state)
{
    return (kb_place){state[0], state[1], state[2]};
}

static inline void kb_place_store(kb_place place, double *state)
{
    state[0] = place.x;
    state[1] = place.y;
    state[2] = place.theta;
}

static inline double kb_place_distance(kb_place a, kb_place b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/* The turn after which `from` faces `to`. */
double kb_place_bearing(kb_place from, kb_place to);

static inline kb_arc kb_arc_share(kb_arc arc, double share)
{
    return (kb_arc){share * arc.length, share * arc.turn};
}

static inline kb_place kb_arc_end(kb_place from, kb_arc arc)
{
    const double half = arc.turn / 2, direction = from.theta + half;
    const double chord = half == 0 ? arc.length : arc.length * (kb_sin(half) / half);
    return (kb_place){from.x + chord * kb_cos(direction), from.y + chord * kb_sin(direction),
                      kb_wrap(from.theta + arc.turn)};
}

/* A map is read at the middle of each piece of an arc. All pieces but the last have the full
 * `length`, so that any run of them is cut into the same pieces again. */
static inline size_t kb_arc_piece_count(kb_arc arc, double length)
{
    return arc.length > 0 ? (size_t)kb_max(ceil(arc.length / length - 1e-6), 1) : 0;
}

typedef struct kb_arc_piece {
    kb_place middle;
    double begin, end; /* as shares of the arc */
} kb_arc_piece;

static inline kb_arc_piece kb_arc_piece_at(kb_place from, kb_arc arc, double length, size_t index,
                                           size_t count)
{
    const double step = length / arc.length, begin = (double)index * step;
    const double end = index + 1 < count ? begin + step : 1;
    return (kb_arc_piece){kb_arc_end(from, kb_arc_share(arc, (begin + end) / 2)), begin, end};
}

/* Two arcs of one length that lead from one place to another, to 1e-12 of the distance. They are
 * found by shooting: propagate, and correct the first one's turn by the miss. False if the places
 * coincide, or either arc would turn by more than 100 degrees. */
bool kb_arcs_between(kb_place from, kb_place to, kb_arc arcs[2]);

#endif
