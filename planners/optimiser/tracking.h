/* From a trajectory to a plan: one run of kb_propagate from the start. Feedback keeps it on the
 * trajectory, and the plan holds the controls that were applied, so it repeats open loop to the
 * bit, however unstable the robot is. */
#ifndef KB_PLANNERS_OPTIMISER_TRACKING_H
#define KB_PLANNERS_OPTIMISER_TRACKING_H

#include "planners/optimiser/descent.h"

/* Start from {0}. */
typedef struct kb_tracking {
    kb_edges edges;
    kb_plan draft;
} kb_tracking;

void kb_tracking_free(kb_tracking *tracking);

/* After an iteration, on steps of the problem's length. Sets whether the robot reached a goal, and
 * if so `plan`, with its cost and all its states. */
kb_status kb_track_knots(kb_tracking *tracking, kb_descent *descent, kb_plan *plan, bool *arrived,
                         kb_error *error);

#endif
