/* What an informed planner may know of a robot beyond propagation: limits that no valid motion
 * passes, and controls that are worth trying first. */
#ifndef KB_CORE_SEARCH_MOBILITY_H
#define KB_CORE_SEARCH_MOBILITY_H

#include "core/search/space.h"

#include <stdbool.h>

struct kb_robot;

/* A model leaves 0 where it knows nothing. That only weakens the heuristic. */
typedef struct kb_mobility {
    size_t path_size;    /* leading coordinates along which distance is measured */
    double top_speed;    /* of the position, in m/s */
    double inner_radius; /* of a disc or ball round the position that lies within the shape */
    bool follows_ground; /* it has a z, and goes where it likes only in x and y */

    /* For each coordinate: how fast it can change, or which later coordinate is its rate. */
    double top_rates[KB_MAX_COORDINATES];
    size_t rate_coordinates[KB_MAX_COORDINATES];
    /* What is added to every rate, such as gravity: it is within `top_rates` of this. */
    double drifts[KB_MAX_COORDINATES];

    /* For a robot too unstable for fixed maneuvers: a control which, held for `seconds` from
     * `state`, brings it nearer to that velocity. It may be past the controls' limits. */
    void (*pilot)(const struct kb_robot *robot, const double *state, const double velocity[3],
                  double seconds, double *control);
} kb_mobility;

enum { KB_MAX_MANEUVERS = 256 };

typedef struct kb_maneuver {
    double control[KB_MAX_COORDINATES];
    double duration; /* seconds, above 0 */
    bool piloted;    /* the pilot gives the control, for this velocity in m/s: */
    double velocity[3];
} kb_maneuver;

#endif
