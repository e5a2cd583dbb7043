/* Stable Sparse RRT (Li, Littlefield and Bekris, 2016). The paper's δBN is `selection_radius` here,
 * and its δs is `pruning_radius`. */
#include "planners/radii.h"
#include "planners/sst/witnesses.h"

#include <stdlib.h>

enum { SELECTION_RADIUS = KB_SEARCH_PARAMETER_COUNT, PRUNING_RADIUS };

static const kb_parameter parameters[] = {
    KB_SEARCH_PARAMETERS,
    {"selection_radius", KB_REAL, 0, 0, 1e9, .derive = kb_default_selection_radius,
     .help = "the cheapest node this near a sample is extended"},
    {"pruning_radius", KB_REAL, 0, 0, 1e9, .derive = kb_default_pruning_radius,
     .help = "only the cheapest node this near a witness stays active"},
    {0},
};

typedef struct sst {
    kb_search search;
    kb_witnesses witnesses;
    double selection_radius;
} sst;

static void select_cheapest_near_samples(sst *planner, kb_edges *edges)
{
    kb_search *search = &planner->search;
    for (size_t i = 0; i < edges->count; i++) {
        double sample[KB_MAX_COORDINATES];
        kb_search_sample(search, sample);
        kb_search_aim(search, &edges->edge[i],
                      kb_neighbours_best_near(search->active, sample, planner->selection_radius));
    }
}

static kb_status keep_if_locally_best(sst *planner, const kb_edge *edge, kb_error *error)
{
    kb_search *search = &planner->search;
    kb_witness *witness;
    KB_TRY(kb_witnesses_near(&planner->witnesses, edge->to, &witness, error));
    const kb_id rival = witness->representative;
    if (rival != KB_NO_ID &&
        kb_tree_node(&search->tree, rival)->cost <= kb_search_cost(search, edge))
        return KB_OK;
    return kb_witness_replace(witness, search, edge, error);
}

static kb_status advance(void *object, uint64_t most, kb_error *error)
{
    sst *planner = object;
    kb_search *search = &planner->search;
    kb_edges *edges = kb_search_begin_round(search, most);
    select_cheapest_near_samples(planner, edges);
    kb_edges_randomize(edges, search->problem, &search->edge_random);
    KB_TRY(kb_search_propagate(search, error));

    kb_search_hold_batch(search);
    for (size_t i = 0; i < edges->count; i++) {
        if (edges->edge[i].valid)
            KB_TRY(keep_if_locally_best(planner, &edges->edge[i], error));
    }
    kb_search_release_batch(search);
    return KB_OK;
}

static void report(const void *object, kb_report *report)
{
    const sst *planner = object;
    kb_search_report(&planner->search, report);
    kb_report_measure(report, "witnesses", (double)planner->witnesses.pool.count);
    kb_report_measure(report, "active_nodes", (double)kb_neighbours_count(planner->search.active));
}

static void destroy(void *object)
{
    sst *planner = object;
    kb_witnesses_free(&planner->witnesses);
    kb_search_free(&planner->search);
    free(planner);
}

static kb_status create(const kb_planner_setup *setup, void **object, kb_error *error)
{
    sst *planner = calloc(1, sizeof *planner);
    if (!planner)
        return kb_fail_memory(error);
    planner->selection_radius = setup->parameters[SELECTION_RADIUS];
    kb_status status = kb_search_init(&planner->search, setup,
                                      (kb_search_options){.selects_by_cost = true}, error);
    if (status == KB_OK)
        status = kb_witnesses_init(&planner->witnesses, &planner->search,
                                   setup->parameters[PRUNING_RADIUS], error);
    if (status == KB_OK)
        *object = planner;
    else
        destroy(planner);
    return status;
}

const kb_algorithm kb_sst = {
    .name = "sst",
    .summary = "Stable Sparse RRT: near-optimal in the limit, with a small tree",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = destroy,
    .list_tree = kb_search_list_tree,
};
