#include "planners/optimiser/linearise.h"

#include "core/base/array.h"

#include <stdlib.h>
#include <string.h>

kb_status kb_jacobians_reset(kb_jacobians *jacobians, const kb_plant *plant, size_t intervals,
                             kb_error *error)
{
    jacobians->rows = plant->tangent.size;
    jacobians->columns = plant->control_size + plant->tangent.size + 1;
    if (!KB_RESERVE(jacobians->entries, jacobians->capacity,
                    intervals * jacobians->rows * jacobians->columns))
        return kb_fail_memory(error);
    return kb_knots_reset(&jacobians->nudged, plant, intervals, error);
}

void kb_jacobians_free(kb_jacobians *jacobians)
{
    free(jacobians->entries);
    kb_knots_free(&jacobians->nudged);
}

/* An engine's floats, and the iterations of its solver, would drown a small difference. */
static double difference_for(const kb_plant *plant)
{
    return plant->exact ? 1e-6 : 2e-3;
}

/* Towards the middle, so that it stays within its limits. */
static double control_nudge(const kb_plant *plant, size_t index, double control)
{
    const kb_coordinate *c = &plant->problem->controls.coordinates[index];
    return difference_for(plant) * kb_half_range(c) * (2 * control > c->min + c->max ? -1 : 1);
}

void kb_linearise_by(kb_jacobians *jacobians, kb_plant *plant, const kb_knots *t, size_t column,
                     double given)
{
    const size_t size = plant->state_size, controls = plant->control_size;
    const kb_knots *room = &jacobians->nudged;
    kb_motions motions = {t->count, t->states, t->controls, t->steps, t->seconds, room->ends, NULL};
    double nudge = difference_for(plant);
    if (column < controls) {
        motions.controls = memcpy(room->controls, t->controls, t->count * controls * sizeof nudge);
        for (size_t i = column; i < t->count * controls; i += controls)
            room->controls[i] += given != 0 ? given : control_nudge(plant, column, t->controls[i]);
    } else if (column + 1 < jacobians->columns) {
        const size_t axis = column - controls;
        nudge *= kb_min(plant->spans[axis], 4 * plant->rates[axis] * plant->time_scale);
        nudge = given != 0 ? given : nudge;
        for (size_t i = 0; i < t->count * size; i += size)
            kb_plant_nudge(plant, t->states + i, axis, nudge, room->states + i);
        motions.from = room->states;
    } else {
        for (size_t k = 0; k < t->count; k++)
            room->seconds[k] = t->seconds[k] * (1 + nudge);
        motions.seconds = room->seconds;
    }
    kb_plant_move(plant, &motions);

    for (size_t k = 0; k < t->count; k++) {
        double change[KB_MAX_COORDINATES];
        kb_tangent_between(&plant->tangent, t->ends + k * size, room->ends + k * size, change);
        if (column < controls)
            nudge = given != 0 ? given
                               : control_nudge(plant, column, t->controls[k * controls + column]);
        const double per_nudge = 1 / nudge;
        double *entry = kb_jacobian_row(jacobians, k, 0) + column;
        for (size_t row = 0; row < jacobians->rows; row++, entry += jacobians->columns) {
            const double slope = change[row] * per_nudge;
            *entry = isfinite(slope) ? slope : 0;
        }
    }
}
