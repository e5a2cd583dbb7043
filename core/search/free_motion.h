/* The capability that trajectory optimisers need: motion that nothing stops, and the means to
 * measure how far a state is from being valid. It holds no derivative and no steering.
 *
 * States are the named coordinates alone. An engine with more state than that makes up the rest as
 * it does for a start, so its free motion is only near that of kb_propagate. */
#ifndef KB_CORE_SEARCH_FREE_MOTION_H
#define KB_CORE_SEARCH_FREE_MOTION_H

#include "core/geometry/signed_distance.h"
#include "core/search/simulator.h"

#define KB_FREE_MOTION "free motion"
enum { KB_FREE_MOTION_VERSION = 1 };

/* Each array has a row for each motion. */
typedef struct kb_motions {
    size_t count;
    const double *from, *controls;
    const uint32_t *steps; /* at least 1 */
    const double *seconds; /* of each of those steps, which need not be the problem's */
    double *to;            /* not finite if the motion diverged */
    double *trace;         /* NULL, or room for the state after each step of each motion in turn */
} kb_motions;

typedef struct kb_free_motion {
    /* Tests no bound, obstacle or goal. As in kb_propagate, no motion depends on another. */
    void (*move)(kb_simulator *simulator, const kb_motions *motions);

    kb_surroundings (*surroundings)(const kb_simulator *simulator);
    /* If the problem has a world: a pose for each part of the shape. */
    void (*place)(const kb_simulator *simulator, const double *state, kb_pose *poses);
    /* Likewise. For a step of `seconds` between these states, the travel that kb_propagate wants
     * covered by the clearances at the two ends of a step of its own. */
    double (*travel)(const kb_simulator *simulator, const double *before, const double *after,
                     double seconds);
    /* Optional. How far a state is past a limit that no one coordinate bounds: -INFINITY if the
     * robot has none. */
    double (*excess)(const kb_simulator *simulator, const double *state);
} kb_free_motion;

static inline const kb_free_motion *kb_free_motion_of(const kb_simulator *simulator)
{
    return kb_capability_find(simulator->capabilities, KB_FREE_MOTION, KB_FREE_MOTION_VERSION);
}

#endif
