/* One planner and its simulator, through changes of the problem. The planner keeps its tree where
 * it can, and is otherwise made anew. */
#ifndef KB_SOLVE_JOB_SEARCHER_H
#define KB_SOLVE_JOB_SEARCHER_H

#include "core/search/cycle.h"
#include "core/search/planner.h"
#include "physics/engine.h"

typedef enum kb_change {
    KB_NEW_START = 1,
    KB_NEW_WORLD = 2,
    KB_NEW_GOALS = 4, /* or anything else: no planner keeps its tree */
} kb_change;

/* Optional: is asked between a search's rounds whether to go on. */
typedef struct kb_pulse {
    bool (*goes_on)(void *context);
    void *context;
} kb_pulse;

/* Fill in the first group, and the second for kb_searcher_search. Once it has a simulator it points
 * into itself, and does not move. */
typedef struct kb_searcher {
    const kb_algorithm *algorithm;
    const double *parameters;
    uint64_t seed;
    const kb_engine *engine;
    size_t threads;
    bool unpinned;
    double *outside_seconds; /* or NULL */
    kb_problem problem;      /* the caller may change it, and then calls kb_searcher_prepare */

    uint64_t iterations; /* of one search; or 0 */
    double seconds;      /* likewise */
    kb_pulse pulse;

    kb_simulator *simulator; /* its steps include those of the ones that it replaced */
    void *planner;
    uint64_t searches;           /* calls of kb_searcher_prepare */
    uint64_t earlier_iterations; /* of the planners that were replaced */
    uint64_t steps;              /* of the rounds of kb_searcher_search */
} kb_searcher;

/* For one that has none. kb_searcher_prepare does this too, if need be. */
kb_status kb_searcher_create_simulator(kb_searcher *searcher, kb_error *error);

/* Gives it a planner for its problem, after `changes`, a set of kb_change. */
kb_status kb_searcher_prepare(kb_searcher *searcher, unsigned changes, kb_error *error);

/* Whether that call would keep its planner. */
bool kb_searcher_keeps_tree(const kb_searcher *searcher, unsigned changes);

/* With the iterations of all its planners. */
static inline void kb_searcher_report(const kb_searcher *searcher, kb_report *report)
{
    *report = (kb_report){0};
    searcher->algorithm->report(searcher->planner, report);
    report->iterations += searcher->earlier_iterations;
}

/* The report's best plan; NULL if it has none, or still one from before the start moved. */
const kb_plan *kb_searcher_best(const kb_searcher *searcher, const kb_report *report);

/* Prepares, and searches for one cycle of an episode. Sets `*plan` to the planner's best, valid
 * until the next call, or to NULL. Fills in the cycle's iterations, nodes and search_seconds. */
kb_status kb_searcher_search(kb_searcher *searcher, unsigned changes, const kb_plan **plan,
                             kb_cycle *cycle, kb_error *error);

void kb_searcher_free(kb_searcher *searcher);

#endif
