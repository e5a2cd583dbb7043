/* A robot whose rates come from a function that takes many states at once, such as a neural
 * network. The rest of it is described as for a robot by its equations. */
#ifndef KINOBENCH_DYNAMICS_H
#define KINOBENCH_DYNAMICS_H

#include <stddef.h>

enum { KB_MAX_RATE_ROWS = 256 };

/* Writes a row of rates for each of 1 to KB_MAX_RATE_ROWS rows of states and controls. `parameters`
 * are the robot's, in their order. It is a pure function of each row, and may be called from any
 * thread that uses the scenario. It is also given states that are past their bounds, or not finite.
 * A rate that is not finite makes its edge invalid. */
typedef void kb_rates_function(void *context, const double *parameters, size_t count,
                               const double *states, const double *controls, double *rates);

typedef struct kb_dynamics_def {
    size_t size;
    /* The problem's key `robot` in YAML, without `equations`. It may have `top_speed`: one that the
     * position never passes, for the heuristics of informed planners. */
    const char *robot;
    kb_rates_function *rates; /* or NULL, if `robot` has `equations` after all */
    void *context;
} kb_dynamics_def;

#endif
