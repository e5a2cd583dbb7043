/* Kinodynamic RRT (LaValle and Kuffner, 2001), with one random control and duration an iteration.
 * It goes on after its first plan, and reports a cheaper one if it happens on it. */
#include "planners/search.h"

static const kb_parameter parameters[] = {KB_SEARCH_PARAMETERS, {0}};

static kb_status advance(void *planner, uint64_t max_iterations, kb_error *error)
{
    kb_search *search = planner;
    kb_edges *edges = kb_search_begin_round(search, max_iterations);
    KB_TRY(kb_search_explore(search, 0, error));

    for (size_t i = 0; i < edges->count; i++) {
        kb_id added;
        if (edges->edge[i].valid)
            KB_TRY(kb_search_add(search, &edges->edge[i], &added, error));
    }
    return KB_OK;
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    return kb_search_create(setup, (kb_search_options){0}, planner, error);
}

const kb_algorithm kb_rrt = {
    .name = "rrt",
    .summary = "kinodynamic RRT: quick to a first plan, with no promise of a good one",
    .parameters = parameters,
    .replaceable = KB_SAMPLING_PARTS,
    .create = create,
    .advance = advance,
    .report = kb_search_report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
