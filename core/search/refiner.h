/* Whatever improves a planner's plans afterwards, on the planner's clock. Like a planner, it is a
 * function of its setup, the plans that it is given and its iterations, and it is not believed. */
#ifndef KB_CORE_SEARCH_REFINER_H
#define KB_CORE_SEARCH_REFINER_H

#include "core/search/planner.h"

typedef struct kb_refiner {
    const char *name;
    const kb_parameter *parameters; /* or NULL */
    double share; /* its iterations for each of the search's, while both have work */

    /* Optional. Whether the simulator's problem asks for it, whatever the planner. */
    bool (*is_asked_for)(const kb_simulator *simulator);

    /* On failure there is nothing to destroy. */
    kb_status (*create)(const kb_planner_setup *setup, void **refiner, kb_error *error);
    /* The search has new plans, best first, which are unchecked and valid during the call. */
    kb_status (*restart)(void *refiner, const kb_plan *plans, size_t count, kb_error *error);
    /* Optional. One short round of at most `max_iterations`, or of none if it has converged. */
    kb_status (*advance)(void *refiner, uint64_t max_iterations, kb_error *error);
    /* Fills in a zeroed report: its iterations, any measurements, and the plans to take the place
     * of the search's, if it has better ones. The revision rises when `advance` changes those. */
    void (*report)(const void *refiner, kb_report *report);
    void (*destroy)(void *refiner);
} kb_refiner;

#endif
