/* One planner through the cycles of an episode. It is rerooted where it can be, and else made anew.
 */
#ifndef KB_SOLVE_EPISODES_SEARCHER_H
#define KB_SOLVE_EPISODES_SEARCHER_H

#include "core/search/cycle.h"
#include "core/search/planner.h"
#include "physics/engine.h"

/* Optional: is asked between a search's rounds whether to go on. */
typedef struct kb_pulse {
    bool (*goes_on)(void *context);
    void *context;
} kb_pulse;

/* Fill in the first group. It points into itself, so it does not move. */
typedef struct kb_searcher {
    const kb_algorithm *algorithm;
    const double *parameters;
    uint64_t seed;
    uint64_t iterations; /* of one search; or 0 */
    double seconds;      /* likewise */
    kb_pulse pulse;
    const kb_engine *engine;
    kb_problem problem; /* the caller sets its start before a search, and may change its world */
    bool world_changes;

    kb_simulator *simulator;
    void *planner;
    uint64_t searches, steps;
} kb_searcher;

/* Sets `*plan` to the planner's best, valid until the next call, or to NULL. Fills in the cycle's
 * iterations, nodes and search_seconds. */
kb_status kb_searcher_search(kb_searcher *searcher, const kb_plan **plan, kb_cycle *cycle,
                             kb_error *error);
void kb_searcher_free(kb_searcher *searcher);

#endif
