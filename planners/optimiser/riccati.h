/* The backward and forward passes of iLQR, for a quadratic model in which defects are penalised.
 *
 * An interval's model is over these variables, in this order: the change of its last knot, of its
 * control, of its first knot, of the logarithm of the duration, which all intervals share, and
 * optionally of the control before it. The backward pass eliminates the first two, as a Cholesky
 * factorisation would. What is left is the value function, which the interval before takes in. */
#ifndef KB_PLANNERS_OPTIMISER_RICCATI_H
#define KB_PLANNERS_OPTIMISER_RICCATI_H

#include "core/base/error.h"
#include "core/search/space.h"

enum { KB_ROW_BLOCK = 8, KB_MAX_VARIABLES = 4 * KB_MAX_COORDINATES + KB_ROW_BLOCK };

typedef struct kb_riccati kb_riccati;

/* Adds the weighted squares of `rows` to the Hessian, and eliminates the leading variables, whose
 * rows and inverse pivots it leaves in `factor` and `pivots`. */
typedef void kb_elimination(const kb_riccati *r, const double *weights, double *factor,
                            double *pivots);

/* Start from {0}. */
struct kb_riccati {
    size_t axes, controls, count;
    size_t control_at, first_at, time_at, earlier_at; /* where those variables begin */
    size_t size, width; /* of all of them, and that rounded up to a block */

    /* The model of the interval at hand. Only the Hessian's upper triangle counts. */
    double *hessian;
    double *rows; /* the defect's Jacobian, with a row for each axis */

    /* For each interval, `width` numbers: the gradient, which a solve uses up, and the step. */
    double *gradients, *steps;

    double *factors, *pivots, *carried;
    double time_curvature;
    double *block;
    size_t capacity;
    kb_elimination *eliminate;
};

kb_status kb_riccati_reset(kb_riccati *r, size_t axes, size_t controls, bool couples_controls,
                           size_t count, kb_error *error);
void kb_riccati_free(kb_riccati *r);

/* Intervals are modelled from the last to the first, each between these two calls. The first clears
 * its model, but for the rows. The second takes the weight of each row. */
void kb_riccati_open(kb_riccati *r, size_t interval);
void kb_riccati_close(kb_riccati *r, size_t interval, const double *weights);

static inline double *kb_riccati_gradient(const kb_riccati *r, size_t interval)
{
    return r->gradients + interval * r->width;
}

/* Sets `steps` to the model's minimum for the gradients, and gives the fall that it predicts. */
double kb_riccati_solve(kb_riccati *r, bool free_time, double *steps);

/* The change of an interval's control that answers a change of its first knot. */
void kb_riccati_feedback(const kb_riccati *r, size_t interval, const double *deviation,
                         double *correction);

#endif
