/* Iterations of multiple-shooting iLQR on the merit: Gauss-Newton steps, damped as by Levenberg and
 * Marquardt, with a primal-dual barrier that keeps each control inside its limits. */
#ifndef KB_PLANNERS_OPTIMISER_DESCENT_H
#define KB_PLANNERS_OPTIMISER_DESCENT_H

#include "planners/optimiser/linearise.h"
#include "planners/optimiser/merit.h"

typedef struct kb_descent_settings {
    kb_merit_weights weights;
    bool free_time;
} kb_descent_settings;

/* Start from {0}, with the plant and the merit's first members. */
typedef struct kb_descent {
    kb_plant *plant;
    kb_merit merit;
    kb_knots trajectory; /* all its steps are of one length */
    double damping;

    /* After each iteration: */
    double cost, penalty; /* the second is that of defects and limits, as a share of the cost */
    bool cut_short;       /* its step */
    double fall;          /* of the merit */
    kb_riccati riccati;   /* for its feedback */

    kb_descent_settings settings;
    kb_knots trial;
    kb_jacobians jacobians;
    size_t piece;                    /* of the iteration under way: the next */
    double value, foreseen, trusted; /* its merit, its model's fall, and its longest step */
    double *duals;                   /* of each control's two limits */
    double *defects, *corrections;
    size_t capacity;
} kb_descent;

void kb_descent_free(kb_descent *d);

/* Call the first whenever the trajectory is replaced. The second goes on under new settings. */
kb_status kb_descent_begin(kb_descent *d, kb_descent_settings settings, kb_error *error);
kb_status kb_descent_resume(kb_descent *d, kb_descent_settings settings, kb_error *error);

/* A piece of an iteration, which moves the robot through the trajectory once. Sets whether it
 * ended the iteration. */
kb_status kb_descent_advance(kb_descent *d, bool *iterated, kb_error *error);

#endif
