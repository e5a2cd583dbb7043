/* libkinobench: feedback that keeps a robot on a plan, and trials of it on a robot that differs
 * from the model. docs/guides/execution.md describes the controllers and the keys. */
#ifndef KINOBENCH_EXECUTION_H
#define KINOBENCH_EXECUTION_H

#include "kinobench/scenario.h"

typedef struct kb_controller kb_controller;

typedef struct kb_controller_def {
    size_t size;
    const kb_plan_def *plan;
    const char *controller; /* "none", "lqr" or "mppi"; NULL is "lqr" */
    const char *parameters; /* its own, as a map in YAML or JSON, such as "{period: 50ms}" */
    uint64_t seed;          /* of one that samples */
} kb_controller_def;

/* It keeps the scenario as it is now, and may use the whole of its limits, with no margins. */
KB_API kb_status kb_controller_create(const kb_scenario *scenario, const kb_controller_def *def,
                                      kb_controller **controller, kb_error *error);
KB_API void kb_controller_free(kb_controller *controller);

/* Writes the control for a robot at `state`, `time` seconds after the plan's start. Call it once a
 * `period`, which is by default the problem's time step. A time before the last call's begins the
 * plan again. The state may leave out the coordinates that a problem adds, such as the time. */
KB_API kb_status kb_controller_control(kb_controller *controller, double time, const double *state,
                                       size_t state_size, double *control, kb_error *error);

typedef struct kb_execute_def {
    size_t size;
    const kb_plan_def *plan;
    const char *yaml; /* a set of trials, such as "{parameters: {mass: +-10%}, noise: 0.02}" */

    /* Optional. Once another thread or a signal handler sets it, the call gives KB_FAILED after
     * the trial under way. */
    const volatile bool *cancel;
} kb_execute_def;

/* Each array has a row a trial, but for the names. */
typedef struct kb_execution {
    size_t trials, succeeded;
    const bool *arrived;
    const double *seconds; /* when it arrived or failed */
    const double *tracking_errors;
    const double *least_clearances; /* infinite without a world */
    const char *const *reasons;     /* NULL where it arrived */

    /* The true robot's values of the set's `parameters`; not a number for a word. */
    size_t parameter_count;
    const char *const *parameter_names;
    const double *parameters;
} kb_execution;

/* What `kinobench execute` does. A trial that fails is an answer. */
KB_API kb_status kb_scenario_execute(const kb_scenario *scenario, const kb_execute_def *def,
                                     kb_execution **execution, kb_error *error);
KB_API void kb_execution_free(kb_execution *execution);

#endif
