/* A trajectory for multiple shooting: states at knots, and a control for each interval between
 * them. The motion from a knot need not end at the next one; the gap is that interval's defect. */
#ifndef KB_PLANNERS_OPTIMISER_KNOTS_H
#define KB_PLANNERS_OPTIMISER_KNOTS_H

#include "core/search/plan.h"
#include "planners/optimiser/plant.h"

/* The optimiser takes on no trajectory with more. */
enum { KB_MAX_INTERVALS = 1024, KB_MAX_TRAJECTORY_STEPS = 1 << 17 };

/* Start from {0}. */
typedef struct kb_knots {
    size_t count;   /* of intervals */
    double *states; /* one more than that */
    double *controls;
    uint32_t *steps;
    double *seconds; /* of each of an interval's steps */

    /* kb_knots_simulate fills these in. Without them, states run straight between knots. */
    bool simulated;
    double *ends;
    double *trace; /* the state after each step */

    size_t capacity, trace_capacity; /* in numbers */
} kb_knots;

/* Makes room for that many intervals, at least 1, and keeps nothing. */
kb_status kb_knots_reset(kb_knots *t, const kb_plant *plant, size_t count, kb_error *error);
kb_status kb_knots_copy(kb_knots *to, const kb_knots *from, const kb_plant *plant, kb_error *error);
void kb_knots_free(kb_knots *t);

double kb_knots_duration(const kb_knots *t);
size_t kb_knots_steps(const kb_knots *t);

kb_status kb_knots_simulate(kb_knots *t, kb_plant *plant, kb_error *error);

/* An interval for each edge, of which there is at least one, from the problem's start. A state that
 * the plan leaves out is where the edge leads, kept within bounds. It is simulated, unless
 * it is too long to be optimised. */
kb_status kb_knots_of_plan(kb_knots *t, kb_plant *plant, const kb_plan *plan, kb_error *error);

/* The same motion, stretched to `steps` of `seconds` each, which `count` intervals share evenly. */
kb_status kb_knots_resample(kb_knots *to, const kb_knots *from, const kb_plant *plant, size_t count,
                            size_t steps, double seconds, kb_error *error);

#endif
