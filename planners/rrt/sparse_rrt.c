/* SPARSE-RRT (Littlefield, Li and Bekris, 2013), and its two halves. The paper's Δnear is
 * `selection_radius` here, and its Δdrain is `pruning_radius`. A radius of 0 turns its half off. */
#include "planners/radii.h"
#include "planners/rrt/extensions.h"
#include "planners/search.h"

#include <stdlib.h>

/* A variant's missing radius is 0. */
typedef struct settings {
    double selection_radius, pruning_radius;
    uint32_t max_tries;
} settings;

// clang-format off
#define DRAIN_PARAMETERS                                                                           \
    KB_PRUNING_RADIUS(settings,                                                                    \
                      "of the active nodes this near a new one, only the cheapest stays"),         \
    {KB_PARAMETER(settings, max_tries), KB_INTEGER, 10, 1, 1e6,                                    \
     .help = "edges from a selected node that may end within its pruning radius"}
// clang-format on

static const kb_parameter both_parameters[] = {
    KB_SEARCH_PARAMETERS, KB_SELECTION_RADIUS(settings), DRAIN_PARAMETERS, KB_MAX_EXTENSIONS, {0}};
static const kb_parameter best_near_parameters[] = {
    KB_SEARCH_PARAMETERS, KB_SELECTION_RADIUS(settings), KB_MAX_EXTENSIONS, {0}};
static const kb_parameter drain_parameters[] = {
    KB_SEARCH_PARAMETERS, DRAIN_PARAMETERS, KB_MAX_EXTENSIONS, {0}};

/* A selected node whose edges have all been too short so far. */
typedef struct retry {
    kb_id node;
    uint32_t tries;
} retry;

typedef struct sparse_rrt {
    kb_search search;
    settings settings;
    kb_extensions extensions;
    kb_id_list near;
    retry retries[KB_MAX_BATCH]; /* one for each of the next round's first edges */
    size_t retry_count;
} sparse_rrt;

static void select_or_retry(sparse_rrt *planner, kb_edges *edges)
{
    for (size_t i = 0; i < edges->count; i++) {
        if (i < planner->retry_count) {
            kb_search_aim(&planner->search, &edges->edge[i], planner->retries[i].node);
        } else {
            kb_search_select(&planner->search, &edges->edge[i], planner->settings.selection_radius);
            planner->retries[i].tries = 0;
        }
    }
}

static bool leaves_its_ball(const sparse_rrt *planner, const kb_edge *edge)
{
    return planner->settings.pruning_radius == 0 ||
           kb_metric_distance(&planner->search.problem->metric, edge->from, edge->to) >
               planner->settings.pruning_radius;
}

/* Adds the edge's end if it is cheaper than every active node near it, and retires those. */
static kb_status drain(sparse_rrt *planner, const kb_edge *edge, kb_error *error)
{
    kb_search *search = &planner->search;
    kb_id_list *near = &planner->near;
    if (planner->settings.pruning_radius > 0)
        KB_TRY(kb_neighbours_within(search->active, edge->to, planner->settings.pruning_radius,
                                    near, error));
    for (size_t i = 0; i < near->count; i++) {
        if (kb_tree_node(&search->tree, near->ids[i])->cost <= kb_search_cost(search, edge))
            return KB_OK;
    }

    kb_id added;
    KB_TRY(kb_search_add(search, edge, &added, error));
    for (size_t i = 0; i < near->count; i++)
        kb_search_retire(search, near->ids[i]);
    return KB_OK;
}

/* While the batch still holds the nodes. */
static void drop_spent_retries(sparse_rrt *planner)
{
    size_t kept = 0;
    for (size_t i = 0; i < planner->retry_count; i++) {
        const retry next = planner->retries[i];
        if (next.tries < planner->settings.max_tries &&
            kb_tree_node(&planner->search.tree, next.node)->active)
            planner->retries[kept++] = next;
    }
    planner->retry_count = kept;
}

/* The paper's Propagate is spread over rounds. An edge that collides gives way to a new sample, and
 * one that is too short to another from the same node. */
static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    sparse_rrt *planner = object;
    kb_search *search = &planner->search;
    kb_edges *edges =
        kb_search_begin_round(search, kb_extensions_allow(&planner->extensions, max_iterations));
    if (edges->count == 0)
        return KB_OK;
    select_or_retry(planner, edges);
    kb_edges_randomize(edges, search->problem, &search->edge_random);
    KB_TRY(kb_search_propagate(search, error));

    kb_search_hold_batch(search);
    planner->retry_count = 0;
    for (size_t i = 0; i < edges->count; i++) {
        const kb_edge *edge = &edges->edge[i];
        if (edge->valid && leaves_its_ball(planner, edge)) {
            planner->extensions.count++;
            KB_TRY(drain(planner, edge, error));
        } else if (edge->valid) {
            const retry again = {edge->tag, planner->retries[i].tries + 1};
            planner->retries[planner->retry_count++] = again;
        }
    }
    drop_spent_retries(planner);
    kb_search_release_batch(search);
    return KB_OK;
}

static void report(const void *object, kb_report *report)
{
    const sparse_rrt *planner = object;
    kb_search_report(&planner->search, report);
    kb_extensions_report(&planner->extensions, report);
    kb_report_measure(report, "active_nodes", (double)kb_neighbours_count(planner->search.active));
}

static void free_list(void *object)
{
    free(((sparse_rrt *)object)->near.ids);
}

static kb_status create(const kb_planner_setup *setup, void **object, kb_error *error)
{
    const settings given = KB_SETTINGS(settings, setup);
    const kb_search_options options = {.selects_by_cost = given.selection_radius > 0,
                                       .planner_bytes = sizeof(sparse_rrt),
                                       .free = free_list};
    KB_TRY(kb_search_create(setup, options, object, error));
    sparse_rrt *planner = *object;
    planner->settings = given;
    planner->extensions = KB_SETTINGS(kb_extensions, setup);
    return KB_OK;
}

#define SHARED_CALLS                                                                               \
    .create = create, .advance = advance, .report = report, .destroy = kb_search_destroy,          \
    .list_tree = kb_search_list_tree

const kb_algorithm kb_sparse_rrt = {
    .name = "sparse-rrt",
    .summary = "SPARSE-RRT: extends the cheapest node nearby, and drains the costlier ones",
    .parameters = both_parameters,
    SHARED_CALLS,
};

const kb_algorithm kb_rrt_best_near = {
    .name = "rrt-best-near",
    .summary = "RRT that extends the cheapest node near a sample: half of SPARSE-RRT",
    .parameters = best_near_parameters,
    SHARED_CALLS,
};

const kb_algorithm kb_rrt_drain = {
    .name = "rrt-drain",
    .summary = "RRT that keeps only the cheapest node of a neighbourhood: half of SPARSE-RRT",
    .parameters = drain_parameters,
    SHARED_CALLS,
};
