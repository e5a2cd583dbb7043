/* The capability `steering`, of a robot that can join two states in closed form. Each call takes
 * the simulator that offers it, and depends on its arguments alone. */
#ifndef KB_CORE_SEARCH_STEERING_H
#define KB_CORE_SEARCH_STEERING_H

#include "core/search/simulator.h"

#define KB_STEERING "steering"
enum { KB_STEERING_VERSION = 1, KB_MAX_SEGMENTS = 3 };

/* A motion: controls, each within its limits and held for a duration above 0. */
typedef struct kb_steering_motion {
    size_t count; /* at least 1 */
    double durations[KB_MAX_SEGMENTS];
    double controls[KB_MAX_SEGMENTS][KB_MAX_COORDINATES];
} kb_steering_motion;

typedef enum kb_outlook { KB_OPTIMISTIC, KB_PESSIMISTIC } kb_outlook;

/* All that lies within `half_angle` of a unit axis, seen from a state's position, once x, y and z
 * are multiplied by their weights in the problem's metric. */
typedef struct kb_cone {
    double axis[3];
    double half_angle; /* in (0, π/2] */
} kb_cone;

typedef struct kb_steering {
    /* The motion that ends at `to`, but for rounding, whatever is in its way. False if there is
     * none, as between equal states. */
    bool (*connect)(kb_simulator *simulator, const double *from, const double *to,
                    kb_steering_motion *motion);
    /* What the checker will find that a motion costs, without a terminal cost. */
    double (*cost)(kb_simulator *simulator, const double *from, const kb_steering_motion *motion);
    /* Whether a motion from a valid state is within bounds and free of collision, all the way. */
    bool (*is_free)(kb_simulator *simulator, const double *from, const kb_steering_motion *motion);
    /* Where holding one control leads. */
    void (*follow)(kb_simulator *simulator, const double *from, const double *control,
                   double duration, double *to);

    /* The rest are optional. */

    /* Whether a state is within bounds and free of collision: spares the motions to a bad one. */
    bool (*is_valid)(kb_simulator *simulator, const double *state);
    /* A bound on `cost` from below or above, from points about `spacing` metres apart. */
    double (*estimate)(kb_simulator *simulator, const double *from,
                       const kb_steering_motion *motion, kb_outlook kind, double spacing);
    /* For a robot that cannot go every way: a cone that holds the position of every state that
     * `connect` joins to `state` (`ahead` false), or joins `state` to (`ahead` true). */
    kb_cone (*reach)(kb_simulator *simulator, const double *state, bool ahead);
    /* False only if no motion of any number of segments leads from `from` to within `slack` metres
     * of the position of `to`, in which NaN stands for any value. */
    bool (*may_reach)(kb_simulator *simulator, const double *from, const double *to, double slack);
    /* A box that holds every position on every way from `from` to a goal. It may be empty. */
    void (*enclose)(kb_simulator *simulator, const double *from, double min[3], double max[3]);
} kb_steering;

/* NULL if the simulator does not offer it. */
static inline const kb_steering *kb_steering_of(const kb_simulator *simulator)
{
    return kb_capability_find(simulator->capabilities, KB_STEERING, KB_STEERING_VERSION);
}

/* False only if the robot's steering shows every goal to be out of reach. */
bool kb_steering_may_arrive(kb_simulator *simulator, const double *from);

#endif
