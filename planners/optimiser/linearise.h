/* The derivatives of a trajectory's intervals, by forward differences. A column of them is one
 * batch of free motions, with a motion for each interval. */
#ifndef KB_PLANNERS_OPTIMISER_LINEARISE_H
#define KB_PLANNERS_OPTIMISER_LINEARISE_H

#include "planners/optimiser/knots.h"

/* An interval's Jacobian has a row for each axis of the tangent space at its end. Its columns are
 * the controls, then the axes at its start, then the logarithm of its duration. Start from {0}. */
typedef struct kb_jacobians {
    size_t rows, columns;
    double *entries; /* by interval, then row */
    size_t capacity;
    kb_knots nudged;
} kb_jacobians;

kb_status kb_jacobians_reset(kb_jacobians *jacobians, const kb_plant *plant, size_t intervals,
                             kb_error *error);
void kb_jacobians_free(kb_jacobians *jacobians);

static inline double *kb_jacobian_row(const kb_jacobians *jacobians, size_t interval, size_t row)
{
    return jacobians->entries + (interval * jacobians->rows + row) * jacobians->columns;
}

/* Fills in one column for every interval of a simulated trajectory. Where a motion diverges, and
 * for a control that has no range, it is 0. A control or an axis is changed by `given`, or if that
 * is 0 by as little as the robot's precision allows. */
void kb_linearise_by(kb_jacobians *jacobians, kb_plant *plant, const kb_knots *t, size_t column,
                     double given);

static inline void kb_linearise(kb_jacobians *jacobians, kb_plant *plant, const kb_knots *t,
                                size_t column)
{
    kb_linearise_by(jacobians, plant, t, column, 0);
}

#endif
