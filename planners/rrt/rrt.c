/* Kinodynamic RRT (LaValle and Kuffner, 2001), with one random control and duration an iteration.
 * It goes on after its first plan, and reports a cheaper one if it happens on it. */
#include "planners/search.h"

#include <stdlib.h>

static const kb_parameter parameters[] = {KB_SEARCH_PARAMETERS, {0}};

static void select_nearest_to_samples(kb_search *search, kb_edges *edges)
{
    for (size_t i = 0; i < edges->count; i++) {
        double sample[KB_MAX_COORDINATES];
        kb_search_sample(search, sample);
        kb_search_aim(search, &edges->edge[i],
                      kb_neighbours_nearest(search->active, sample, INFINITY));
    }
}

static kb_status advance(void *planner, uint64_t most, kb_error *error)
{
    kb_search *search = planner;
    kb_edges *edges = kb_search_begin_round(search, most);
    select_nearest_to_samples(search, edges);
    kb_edges_randomize(edges, search->problem, &search->edge_random);
    KB_TRY(kb_search_propagate(search, error));

    for (size_t i = 0; i < edges->count; i++) {
        kb_id added;
        if (edges->edge[i].valid)
            KB_TRY(kb_search_add(search, &edges->edge[i], &added, error));
    }
    return KB_OK;
}

static void destroy(void *planner)
{
    kb_search_free(planner);
    free(planner);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    kb_search *search = calloc(1, sizeof *search);
    if (!search)
        return kb_fail_memory(error);
    const kb_status status = kb_search_init(search, setup, (kb_search_options){0}, error);
    if (status == KB_OK)
        *planner = search;
    else
        destroy(search);
    return status;
}

const kb_algorithm kb_rrt = {
    .name = "rrt",
    .summary = "kinodynamic RRT: quick to a first plan, with no promise of a good one",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .report = kb_search_report,
    .destroy = destroy,
    .list_tree = kb_search_list_tree,
};
