/* Model predictive path integral control (Williams et al., 2017) along a reference.
 *
 * A sample is a sequence of offsets to the regulator's controls, which is rolled out with its
 * feedback, as in robust MPPI (Gandhi et al., 2021), and judged by its weights and its cost to go.
 * Rollouts are true propagation, so they meet the contacts, limits and obstacles that no linear
 * model has. */
#ifndef KB_SOLVE_EXECUTION_MPPI_H
#define KB_SOLVE_EXECUTION_MPPI_H

#include "planners/refine/mppi_window.h"
#include "solve/execution/lqr.h"

typedef struct kb_mppi_settings {
    size_t samples, knots;
    double noise, temperature;
} kb_mppi_settings;

/* Fill in the first group, and zero the rest. */
typedef struct kb_receding {
    kb_mppi_settings settings;
    kb_nominal *nominal;
    const kb_reference *reference;
    const kb_lqr *lqr; /* along it, with its values */

    kb_mppi_window window;
    kb_mppi_waypoints here;
    kb_random random;
    size_t interval;                                /* of the last call */
    double best[KB_MAX_KNOTS * KB_MAX_COORDINATES]; /* its offsets, a row a knot */
    double mean[KB_MAX_KNOTS * KB_MAX_COORDINATES];
    double *offsets, *costs; /* of each sample */
} kb_receding;

/* Free it after a failure too. */
kb_status kb_receding_create(kb_receding *mppi, kb_error *error);
void kb_receding_free(kb_receding *mppi);

/* Forgets what earlier calls found. */
void kb_receding_reset(kb_receding *mppi, kb_random random);

/* Adds its offset to `control`, for a robot at `state`, which deviates so from the reference, with
 * `seconds` of that interval to go. */
void kb_receding_correct(kb_receding *mppi, size_t interval, double seconds, const double *state,
                         const double *deviation, double *control);

#endif
