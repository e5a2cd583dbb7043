/* What the Python package calls to host planners and parts. It is no part of the public API: see
 * KB_PYTHON_INTERFACE. */
#ifndef KB_LIBRARY_HOSTED_H
#define KB_LIBRARY_HOSTED_H

#include "kinobench/planner.h"
#include "kinobench/python.h"
#include "problems/plugins/python.h"

/* Plans of `length` edges each, from whole states. Arrays have a row a plan, and in that an entry
 * an edge. An edge after one that failed is not propagated, and fails too. */
typedef struct kb_rollouts {
    size_t count, length;
    const double *starts, *controls, *durations;

    /* As in a kb_propagation. */
    bool *valid;
    double *states, *costs, *arrival_costs, *arrival_durations;
} kb_rollouts;

/* What kb_python_functions gives. */
typedef struct kb_hosted_functions {
    void (*adopt)(const kb_interpreter *interpreter);

    /* A scenario for the problem that a planner or a part was given. Once that is destroyed, the
     * caller gives it back, and every call on it or on what was made from it is bad input. */
    kb_status (*borrow)(const kb_problem_view *problem, kb_scenario **scenario, kb_error *error);
    void (*give_back)(kb_scenario *scenario);

    /* With the run's simulator, counting each edge as an iteration. `scenario` is the one borrowed
     * from the host. */
    kb_status (*roll_out)(const kb_host *host, const kb_scenario *scenario,
                          const kb_rollouts *rollouts, kb_error *error);

    /* So many seconds of the planner's present call were spent in kinobench. */
    void (*credit)(const kb_host *host, double seconds);
} kb_hosted_functions;

#endif
