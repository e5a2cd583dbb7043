/* The mission of a ground robot, which maps its world as it goes and tracks its courses. */
#ifndef KB_SOLVE_EPISODES_EXPLORATION_H
#define KB_SOLVE_EPISODES_EXPLORATION_H

#include "models/vehicle.h"
#include "solve/episodes/mission.h"
#include "solve/episodes/navigator.h"
#include "solve/episodes/sensor.h"
#include "solve/episodes/tracker.h"

/* A mission whose episode has a stand-in is one of these. */
typedef struct kb_exploration {
    kb_mission mission;
    const kb_vehicle *vehicle;
    kb_sensor sensor;
    kb_navigator navigator;
    kb_tracker tracker;

    /* In a recorded episode, what the robot follows instead. */
    kb_navigator driver;
    double driver_parameters[KB_MAX_PARAMETERS];
} kb_exploration;

#endif
