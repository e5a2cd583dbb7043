/* Whatever improves a planner's plans afterwards, on the planner's clock. Like a planner, it is a
 * function of its setup, the plans that it is given and its iterations, and it is not believed.
 *
 * An optimiser is one that a user names: it works in rounds, on one plan at a time. The other kind
 * is asked for by a problem, and does all its work in `restart`. */
#ifndef KB_CORE_SEARCH_REFINER_H
#define KB_CORE_SEARCH_REFINER_H

#include "core/search/planner.h"

typedef struct kb_refiner {
    const char *name;
    const char *summary;            /* of an optimiser */
    const kb_parameter *parameters; /* likewise; read them with KB_BIND */
    /* Its iterations for each of the search's, while both have work. With INFINITY, the search
     * waits until it has converged. */
    double share;

    /* Of the other kind: whether the simulator's problem asks for it, whatever the planner. */
    bool (*is_asked_for)(const kb_simulator *simulator);
    /* Optional. Bad input, with the reason, for a problem that it cannot work on. */
    kb_status (*accepts)(const kb_problem *problem, const kb_capability *capabilities,
                         kb_error *error);

    /* On failure there is nothing to destroy. */
    kb_status (*create)(const kb_planner_setup *setup, void **refiner, kb_error *error);
    /* The search has new plans, best first, which are unchecked and valid during the call. An
     * optimiser gets one, just before an `advance`, and it may be a guess: one that collides,
     * misses the goal, has no edges, or has states that are missing, lack the engine's own
     * coordinates or do not follow from its controls. */
    kb_status (*restart)(void *refiner, const kb_plan *plans, size_t count, kb_error *error);
    /* Of an optimiser. One short round of at most `max_iterations`; of none if it has converged. */
    kb_status (*advance)(void *refiner, uint64_t max_iterations, kb_error *error);
    /* Fills in a zeroed report: its iterations since it was made, any measurements, and the plans
     * to take the place of the search's, if it has valid ones. An optimiser states its plan's cost,
     * and raises the revision in a round with iterations; the run keeps the best so far. */
    void (*report)(const void *refiner, kb_report *report);
    void (*destroy)(void *refiner);
} kb_refiner;

/* An optimiser minimises a plan's cost plus `smoothness` times its roughness, and the run judges by
 * the same. This declares that parameter, for a member of that name. */
#define KB_SMOOTHNESS(owner)                                                                       \
    {                                                                                              \
        KB_PARAMETER(owner, smoothness), KB_REAL, 0, 0, 1e6,                                       \
            .help = "the cost of one jump of a control across its whole range"                     \
    }

/* The controls' total variation, with each jump as a share of its control's range: from one
 * control to the next, or over a whole plan. */
double kb_jump_roughness(const kb_problem *problem, const double *before, const double *after);
double kb_plan_roughness(const kb_problem *problem, const kb_plan *plan);

#endif
