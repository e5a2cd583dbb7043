#include "solve/episodes/forecast.h"

#include <stdlib.h>

/* In seconds: as long as any episode. */
static const double horizon = 1e6;

kb_status kb_forecast_make(kb_forecast *forecast, const kb_world *truth, double now,
                           kb_error *error)
{
    if (!forecast->obstacles) {
        forecast->obstacles = calloc(truth->moving_count, sizeof *forecast->obstacles);
        forecast->points = calloc(truth->moving_count, sizeof *forecast->points);
    }
    if (!forecast->obstacles || !forecast->points)
        return kb_fail_memory(error);
    forecast->world = *truth;
    forecast->world.moving = forecast->obstacles;
    for (size_t i = 0; i < truth->moving_count; i++) {
        const kb_moving_obstacle *seen = &truth->moving[i];
        const kb_leg leg = kb_leg_at(seen, now);
        kb_path_point *points = forecast->points[i];
        for (size_t k = 0; k < 2; k++) {
            points[k].time = now + (double)k * horizon;
            kb_leg_shift(&leg, points[k].time, points[k].center);
            for (size_t axis = 0; axis < 3; axis++)
                points[k].center[axis] += seen->shape.center[axis];
        }
        forecast->obstacles[i] = (kb_moving_obstacle){seen->shape, points, 2, .place = seen->place};
    }
    return KB_OK;
}

void kb_forecast_free(kb_forecast *forecast)
{
    free(forecast->obstacles);
    free(forecast->points);
}
