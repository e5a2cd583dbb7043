/* What a robot with straight lines (kinobench/lines.h) offers to the planners and the harness. */
#ifndef KB_CORE_SEARCH_LINES_H
#define KB_CORE_SEARCH_LINES_H

#include "core/search/plan.h"
#include "core/search/simulator.h"
#include "kinobench/lines.h"

/* A second capability, which always comes with the first. It is not public. */
#define KB_PATHS "paths"

typedef struct kb_paths {
    /* Replaces `plan` by the one that goes from the start through `count` states, which lie one
     * after another, as fast as the controls allow. The first may be the start. The plan's cost
     * includes the terminal cost of the goal that it ends in. Nothing is tested. */
    kb_status (*plan_through)(const kb_simulator *simulator, const double *states, size_t count,
                              kb_plan *plan, kb_error *error);

    /* How many shortcuts the problem wants tried on each plan. */
    size_t (*shortening)(const kb_simulator *simulator);

    /* The share of the states tested so far that are free and near a valid plan's path. Past a few
     * thousand, it is taken over a fair sample of them. NaN if there were none. */
    double (*useful_ratio)(const kb_simulator *simulator, const kb_plan *plan);
} kb_paths;

/* Each is NULL if the simulator's robot has no straight lines. */
static inline const kb_lines *kb_lines_of(const kb_simulator *simulator)
{
    return kb_capability_find(simulator->capabilities, KB_LINES, KB_LINES_VERSION);
}

static inline const kb_paths *kb_paths_of(const kb_simulator *simulator)
{
    return kb_capability_find(simulator->capabilities, KB_PATHS, 1);
}

#endif
