/* A plan: controls, each held for a duration. */
#ifndef KB_CORE_SEARCH_PLAN_H
#define KB_CORE_SEARCH_PLAN_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* Start from {0}. States are claims for the checker to compare; a plan may leave any of them out
 * by a NaN in its first coordinate. */
typedef struct kb_plan {
    size_t edge_count;
    size_t control_size;
    size_t state_size; /* the named coordinates, then any of the engine's own */
    double cost;       /* NaN if the plan states none */
    double *start;
    double *durations; /* seconds */
    double *controls;
    double *states; /* where each edge ends */
} kb_plan;

/* Replaces the plan by one of that shape, with everything NaN. */
kb_status kb_plan_reset(kb_plan *plan, size_t edge_count, size_t control_size, size_t state_size,
                        kb_error *error);
kb_status kb_plan_copy(kb_plan *to, const kb_plan *from, kb_error *error);
void kb_plan_free(kb_plan *plan);

/* All the numbers are one block of this size, at `start`. */
size_t kb_plan_bytes(const kb_plan *plan);

static inline double *kb_plan_control(const kb_plan *plan, size_t edge)
{
    return plan->controls + edge * plan->control_size;
}

static inline double *kb_plan_state(const kb_plan *plan, size_t edge)
{
    return plan->states + edge * plan->state_size;
}

#endif
