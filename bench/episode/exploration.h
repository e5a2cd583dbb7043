/* The mission of a ground robot, which maps its world as it goes and tracks its courses. */
#ifndef KB_BENCH_EPISODE_EXPLORATION_H
#define KB_BENCH_EPISODE_EXPLORATION_H

#include "bench/episode/mission.h"
#include "bench/episode/navigator.h"
#include "bench/episode/sensor.h"
#include "bench/episode/tracker.h"
#include "bench/episode/vehicle.h"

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
