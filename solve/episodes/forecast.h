/* The world as an episode's planner knows it: each moving obstacle goes on for ever at the velocity
 * that it has now. */
#ifndef KB_SOLVE_EPISODES_FORECAST_H
#define KB_SOLVE_EPISODES_FORECAST_H

#include "core/geometry/moving_obstacle.h"

/* Start from {0}. */
typedef struct kb_forecast {
    kb_world world;
    kb_moving_obstacle *obstacles;
    kb_path_point (*points)[2];
} kb_forecast;

/* Of the same true world each time, which outlives it. Free it after a failure too. */
kb_status kb_forecast_make(kb_forecast *forecast, const kb_world *truth, double now,
                           kb_error *error);
void kb_forecast_free(kb_forecast *forecast);

#endif
