/* How a path tracker drives a robot that senses the ground in episodes. */
#ifndef KB_MODELS_VEHICLE_H
#define KB_MODELS_VEHICLE_H

#include "core/geometry/arc.h"
#include "models/ugv.h"

typedef struct kb_vehicle {
    /* Changes the defaults of a ugv to those of one that can stand in for the robot. NULL for the
     * ugv itself. */
    void (*fit_ugv)(const kb_robot *robot, kb_ugv *ugv);
    kb_place (*place)(const double *state);
    /* The control that gives that speed and rate of turn, as nearly as it can. */
    void (*steer)(const kb_robot *robot, const double *state, double speed, double turn_rate,
                  double *control);
} kb_vehicle;

#endif
