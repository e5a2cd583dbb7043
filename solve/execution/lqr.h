/* The time-varying linear-quadratic regulator along a reference, from finite differences.
 *
 * A deviation is a change of state (core/search/tangent.h) from the reference's to the robot's, on
 * the robot's own axes. The control is the reference's, less the gain times the deviation.
 *
 * The inputs are the controls, and optionally the pace: the share by which the reference runs
 * faster than the clock. It lets the reference wait for a robot that lags, and it shifts the
 * moments at which a control switches between its limits, where nothing else is left to change. */
#ifndef KB_SOLVE_EXECUTION_LQR_H
#define KB_SOLVE_EXECUTION_LQR_H

#include "solve/execution/reference.h"

enum { KB_MAX_INPUTS = KB_MAX_COORDINATES + 1 };

/* Fill in the first group, and zero the rest. */
typedef struct kb_lqr {
    double effort; /* a factor on the weights of the controls */
    double pace;   /* the most that the pace may change by; with 0 it is no input */
    bool keeps_values;

    size_t axes, controls, inputs;
    double min[KB_MAX_INPUTS], max[KB_MAX_INPUTS]; /* of the inputs */
    /* Bryson's rule: a second at such a deviation costs as much as one at such a correction. */
    double tolerances[KB_MAX_COORDINATES], corrections[KB_MAX_INPUTS];
    double *gains;      /* for each interval, a row an input and a column an axis */
    double *curvatures; /* for each interval, the matrix of the cost of a change to the inputs */
    double *values;     /* for each interval, the matrix of the cost to go from its end */
} kb_lqr;

/* Free it after a failure too. */
kb_status kb_lqr_solve(kb_lqr *lqr, kb_nominal *nominal, const kb_reference *reference,
                       kb_error *error);
void kb_lqr_free(kb_lqr *lqr);

/* For each axis, the weight of its squared deviation at the end of an interval: for the interval's
 * seconds, and for a goal or a via region that is reached there. */
void kb_lqr_state_weights(const kb_lqr *lqr, const kb_nominal *nominal,
                          const kb_reference *reference, size_t interval, double *weights);

/* That of a control's squared correction, over so many seconds. */
static inline double kb_lqr_control_weight(const kb_lqr *lqr, size_t control, double seconds)
{
    return lqr->effort * seconds / (lqr->corrections[control] * lqr->corrections[control]);
}

/* Takes the gain times the deviation off the inputs. */
void kb_lqr_correct(const kb_lqr *lqr, size_t interval, const double *deviation, double *inputs);

/* Brings the inputs within their limits at the least cost, so that what one lacks is made up
 * by the others. */
void kb_lqr_limit(const kb_lqr *lqr, size_t interval, double *inputs);

/* The gains for a robot that reads its state at the given times, which rise, and holds each
 * control until the next. `states` has rows of `state_size`, which begin with the named
 * coordinates. Sets `*gains`, for free(), to a matrix for each time, with a row a control and
 * `*axes` columns; the last repeats the one before. Column i belongs to the coordinate
 * `kb_tangent_of(&problem->states).coordinates[i]`. */
kb_status kb_gains_along(const kb_resolved_problem *resolved, size_t count, const double *times,
                         const double *states, size_t state_size, const double *controls,
                         double **gains, size_t *axes, kb_error *error);

#endif
