/* Motion in a plane at a constant speed and rate of turn. */
#ifndef KB_CORE_GEOMETRY_ARC_H
#define KB_CORE_GEOMETRY_ARC_H

#include "core/base/trig.h"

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

/* Goes through the pieces: `for (kb_arc_walk w = kb_arc_walk_of(...); kb_arc_walk_on(&w);)`. */
typedef struct kb_arc_walk {
    double x, y;       /* the piece's middle */
    double begin, end; /* as shares of the arc */

    kb_place from;
    kb_arc arc;
    size_t taken, count;
    double step, east, north, cos, sin; /* from one middle to the next, and how that turns */
} kb_arc_walk;

static inline kb_arc_walk kb_arc_walk_of(kb_place from, kb_arc arc, double length)
{
    kb_arc_walk walk = {.from = from, .arc = arc, .count = kb_arc_piece_count(arc, length)};
    if (walk.count < 2)
        return walk;
    walk.step = length / arc.length;
    const kb_arc piece = kb_arc_share(arc, walk.step);
    const kb_place chord = kb_arc_end((kb_place){0, 0, from.theta + piece.turn / 2}, piece);
    walk.east = chord.x;
    walk.north = chord.y;
    walk.cos = kb_cos(piece.turn);
    walk.sin = kb_sin(piece.turn);
    return walk;
}

/* Between the first and the last it only rotates a chord, which takes no sine. */
static inline bool kb_arc_walk_on(kb_arc_walk *w)
{
    if (w->taken == w->count)
        return false;
    w->begin = w->end;
    w->end = ++w->taken < w->count ? w->begin + w->step : 1;
    if (w->taken == 1 || w->taken == w->count) {
        const kb_place middle = kb_arc_end(w->from, kb_arc_share(w->arc, (w->begin + w->end) / 2));
        w->x = middle.x;
        w->y = middle.y;
        return true;
    }
    const double east = w->east;
    w->x += east;
    w->y += w->north;
    w->east = east * w->cos - w->north * w->sin;
    w->north = east * w->sin + w->north * w->cos;
    return true;
}

/* Two arcs of one length that lead from one place to another, to 1e-12 of the distance. They are
 * found by shooting: propagate, and correct the first one's turn by the miss. False if the places
 * coincide, or either arc would turn by more than 100 degrees. */
bool kb_arcs_between(kb_place from, kb_place to, kb_arc arcs[2]);

#endif
