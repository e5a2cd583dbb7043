/* Whether a ball can be moved from one place in a world to another. */
#ifndef KB_PROBLEMS_FAMILIES_PASSAGE_H
#define KB_PROBLEMS_FAMILIES_PASSAGE_H

#include "core/base/error.h"
#include "core/geometry/moving_obstacle.h"

#include <stdbool.h>

/* How far a ball can move before it meets an obstacle, the world's edge, a hole in the terrain or,
 * in space, the ground. It is not above 0 at contact, and over a terrain may be an underestimate.
 */
double kb_room_at(const kb_world *world, double radius, const double centre[3]);

/* Whether an obstacle of that world touches the ball at some time from `since` on. */
bool kb_ever_meets(const kb_world *world, const kb_moving_obstacle *obstacle, double since,
                   double radius, const double centre[3]);

/* `*found` is true only if there is such a path. A gap that is wider than the ball by less than
 * about its radius may be missed, and so may wider ones in a world of more than 500 radii a side
 * in a plane, or 60 in space. */
kb_status kb_find_passage(const kb_world *world, double radius, const double from[3],
                          const double to[3], bool *found, kb_error *error);

#endif
