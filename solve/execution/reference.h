/* The motion that a controller tracks: states at given times, and a control between each two. */
#ifndef KB_SOLVE_EXECUTION_REFERENCE_H
#define KB_SOLVE_EXECUTION_REFERENCE_H

#include "solve/execution/nominal.h"

/* A controller may take this share of a plan's duration longer to arrive. */
#define KB_OVERTIME 0.1

enum { KB_MAX_REFERENCE_STEPS = 1000000 };

/* Start from {0}. */
typedef struct kb_reference {
    size_t count; /* of intervals */
    size_t end;   /* so many are the plan's, and the rest are overtime */
    size_t state_size, control_size;
    double *times, *states; /* one more than `count`; states are the named coordinates */
    double *seconds, *controls;
} kb_reference;

/* Makes room for that many intervals, and holds none. */
kb_status kb_reference_reserve(kb_reference *reference, const kb_problem *problem, size_t capacity,
                               kb_error *error);
void kb_reference_free(kb_reference *reference);

static inline double *kb_reference_state(const kb_reference *reference, size_t index)
{
    return reference->states + index * reference->state_size;
}

static inline double *kb_reference_control(const kb_reference *reference, size_t index)
{
    return reference->controls + index * reference->control_size;
}

/* An interval for each step of the plan. Where the plan lists a state that its controls do not
 * lead to, as one from another engine does, the reference goes on from that state. In overtime it
 * holds the one control that keeps the robot nearest to the middle of a goal. */
kb_status kb_reference_of_plan(kb_reference *steps, kb_nominal *nominal, const kb_plan *plan,
                               kb_error *error);

/* Joins steps into even intervals of at most `period` seconds, each with their mean control. Unless
 * `across_changes`, an interval ends wherever the control changes. */
kb_status kb_reference_coarsen(kb_reference *coarse, const kb_reference *steps,
                               const kb_problem *problem, double period, bool across_changes,
                               kb_error *error);

/* The interval that holds that time; the first or the last for one outside them all. There is at
 * least one. */
size_t kb_reference_find(const kb_reference *reference, double time);

/* Over so many seconds from a time. The last control goes on for ever. */
void kb_reference_mean_control(const kb_reference *reference, double time, double seconds,
                               double *control);

#endif
