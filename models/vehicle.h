/* The robots that sense the ground in episodes, and how a path tracker drives each. */
#ifndef KB_MODELS_VEHICLE_H
#define KB_MODELS_VEHICLE_H

#include "core/geometry/arc.h"
#include "models/model.h"

typedef struct kb_vehicle {
    const char *robot;
    /* Changes the defaults of a ugv to those of one that can stand in for the robot. */
    void (*fit_ugv)(const kb_robot *robot, double *parameters);
    kb_place (*place)(const double *state);
    /* The control that gives that speed and rate of turn, as nearly as it can. */
    void (*steer)(const kb_robot *robot, const double *state, double speed, double turn_rate,
                  double *control);
} kb_vehicle;

/* NULL for any other robot. */
const kb_vehicle *kb_vehicle_of(const kb_robot *robot);

#endif
