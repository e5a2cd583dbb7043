/* What the Python package calls to host planners and parts. It is no part of the public API: see
 * KB_PYTHON_INTERFACE. */
#ifndef KB_LIBRARY_HOSTED_H
#define KB_LIBRARY_HOSTED_H

#include "kinobench/kinobench.h"
#include "kinobench/planner.h"
#include "problems/plugins/python.h"

KB_API kb_status kb_hosted_adopt(const kb_interpreter *interpreter, kb_error *error);

/* A scenario for the problem that a planner or a part was given. Once that is destroyed, the caller
 * ends the loan, and every call on the scenario or on what was made from it is bad input. */
KB_API kb_status kb_hosted_borrow(const kb_problem_view *problem, kb_scenario **scenario,
                                  kb_error *error);
KB_API void kb_hosted_return(kb_scenario *scenario);

/* Plans of `length` edges each, from whole states. Arrays have a row a plan, and in that an entry
 * an edge. An edge after one that failed is not propagated, and fails too. */
typedef struct kb_rollouts {
    size_t count, length;
    const double *starts, *controls, *durations;

    /* As in a kb_propagation. */
    bool *valid;
    double *states, *costs, *arrival_costs, *arrival_durations;
} kb_rollouts;

/* Propagates them with the run's simulator, and counts their edges as iterations. `scenario` is the
 * one borrowed from the host. */
KB_API kb_status kb_hosted_roll_out(const kb_host *host, const kb_scenario *scenario,
                                    const kb_rollouts *rollouts, kb_error *error);

/* So many seconds of the planner's present call were spent in kinobench. */
KB_API void kb_hosted_credit(const kb_host *host, double seconds);

#endif
