/* A capability that always comes with the lines of core/search/lines.h, for planners that screen
 * a line before they cover it, and have both done by the robot's quickest test. It is not public.
 * No answer and no count depends on the instruction set. */
#ifndef KB_CORE_SEARCH_SWEEPS_H
#define KB_CORE_SEARCH_SWEEPS_H

#include "core/search/simulator.h"

#define KB_SWEEPS "sweeps"

enum { KB_SCREENED_STATES = 8 };

typedef struct kb_sweeps {
    /* Tests KB_SCREENED_STATES states, evenly spaced after `from` and up to `to`. Gives how many
     * are free before the first that is not, or 0 if they are fewer than `wanted`. Bounds are not
     * tested. */
    size_t (*screen)(kb_simulator *simulator, const double *from, const double *to, size_t wanted);

    /* Whether the whole line is within bounds and free, its ends included. */
    bool (*cover)(kb_simulator *simulator, const double *from, const double *to);

    /* Brings the robot's tests into the processor's caches. It keeps and counts nothing. */
    void (*warm_up)(kb_simulator *simulator);
} kb_sweeps;

static inline const kb_sweeps *kb_sweeps_of(const kb_simulator *simulator)
{
    return kb_capability_find(simulator->capabilities, KB_SWEEPS, 1);
}

#endif
