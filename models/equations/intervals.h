/* Interval arithmetic on a graph: bounds on each term, and on how fast it changes, given those of
 * the inputs. They hold wherever the term is a number, up to rounding. */
#ifndef KB_MODELS_EQUATIONS_INTERVALS_H
#define KB_MODELS_EQUATIONS_INTERVALS_H

#include "models/equations/graph.h"

enum { KB_MAX_INPUTS = 64 };

typedef struct kb_interval {
    double min, max;
    double change; /* at least the size of its derivative; infinite if it can jump */
} kb_interval;

static inline double kb_interval_size(kb_interval x)
{
    return kb_max(-x.min, x.max);
}

/* A product of bounds, in which 0 times infinity is 0. */
static inline double kb_bound_product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

/* Writes an interval for each term of the graph. */
void kb_intervals_of(const kb_graph *graph, const kb_interval *inputs, kb_interval *terms);

/* An upper bound on something, from the intervals of the roots. */
typedef double kb_interval_measure(const void *context, const kb_interval *roots);

/* A bound on the measure over the box of inputs, tightened by branch and bound. The effort is fixed
 * by the size of the roots' expressions. */
kb_status kb_intervals_maximize(const kb_graph *graph, const kb_term *roots, size_t count,
                                const kb_interval inputs[KB_MAX_INPUTS],
                                kb_interval_measure *measure, const void *context, double *bound,
                                kb_error *error);

#endif
