/* What the planners over straight lines share. Each puts a kb_path_search first in its own struct,
 * and ends its search at its first plan. */
#ifndef KB_PLANNERS_GEOMETRIC_PATH_SEARCH_H
#define KB_PLANNERS_GEOMETRIC_PATH_SEARCH_H

#include "core/search/planner.h"
#include "planners/geometric/path.h"

typedef struct kb_path_search {
    kb_simulator *simulator;
    const kb_problem *problem;
    const kb_lines *lines;
    size_t size; /* of a state */
    kb_random random;

    uint64_t iterations, nodes, goal_draws;
    double length_sum; /* over the nodes, from their roots */
    double goal_distance;
    bool solved;
    kb_plan plan;
} kb_path_search;

/* A whole planner of so many bytes, for kb_algorithm's `create`. `init` sets up the rest of its
 * struct, which is zeroed; `destroy` frees all of it, `plan` included, even if `init` failed. If
 * the start is in a goal, the plan is the empty one. */
kb_status kb_path_search_create(const kb_planner_setup *setup, size_t bytes,
                                kb_status (*init)(void *, const kb_planner_setup *, kb_error *),
                                void (*destroy)(void *), void **planner, kb_error *error);

/* One round: calls `iterate` on the search until it is solved, but at most `max_iterations` times.
 */
kb_status kb_path_search_advance(kb_path_search *search, uint64_t max_iterations,
                                 kb_status (*iterate)(void *planner, kb_error *error),
                                 kb_error *error);

/* Whether the goals leave a choice of where to end: there are several, or one omits a coordinate.
 */
bool kb_has_goal_choice(const kb_problem *problem);

/* Draws a state of each goal in turn. The first of a goal is its centre, as near to the start as
 * the goal allows; later ones are anywhere in it. The second call also tests it. */
void kb_path_search_propose_goal(kb_path_search *search, double *state);
bool kb_path_search_draw_goal(kb_path_search *search, double *state);

/* Makes the plan from a path, which runs from the goal back to the start. */
kb_status kb_path_search_finish(kb_path_search *search, kb_path *path, kb_error *error);

/* For kb_algorithm. */
void kb_path_search_report(const void *planner, kb_report *report);

#endif
