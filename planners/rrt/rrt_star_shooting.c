/* RRT* with shooting (Jeon, Karaman and Frazzoli, 2011) by random propagation alone, as
 * SPARSE-RRT's paper describes its baseline. Where RRT* would steer between a new node and each
 * neighbour, this takes one random shot from the cheaper of the two. */
#include "core/base/elementary.h"
#include "planners/radii.h"
#include "planners/rrt/extensions.h"
#include "planners/rrt/rewiring.h"

#include <stdlib.h>

typedef struct settings {
    double pruning_radius, shot_factor;
} settings;

static const kb_parameter parameters[] = {
    KB_SEARCH_PARAMETERS,
    KB_PRUNING_RADIUS(settings, "a shot that ends this near a costlier node takes its place"),
    {KB_PARAMETER(settings, shot_factor), KB_REAL, 0.25, 0, 100,
     .help = "a new node has this times ln(nodes) neighbours, rounded up, and a shot for each"},
    KB_MAX_EXTENSIONS,
    {0},
};

typedef struct shooting {
    kb_search search;
    kb_rewiring rewiring;
    kb_extensions extensions;
    settings settings;
    kb_id_list near;
    kb_id_list shooters; /* a node for each shot still to take */
} shooting;

static kb_status queue_shots(shooting *planner, kb_id added, kb_error *error)
{
    const kb_tree *tree = &planner->search.tree;
    const kb_node *node = kb_tree_node(tree, added);
    const double wanted = ceil(planner->settings.shot_factor * kb_log((double)tree->nodes.count));
    KB_TRY(kb_neighbours_several(planner->search.active, node->state, (size_t)wanted + 1,
                                 &planner->near, error));
    for (size_t i = 0; i < planner->near.count; i++) {
        const kb_id other = planner->near.ids[i];
        const kb_id cheaper = kb_tree_node(tree, other)->cost < node->cost ? other : added;
        if (other != added)
            KB_TRY(kb_id_list_push(&planner->shooters, cheaper, error));
    }
    return KB_OK;
}

static kb_status extend(shooting *planner, uint64_t max_iterations, kb_error *error)
{
    kb_search *search = &planner->search;
    kb_edges *edges =
        kb_search_begin_round(search, kb_extensions_allow(&planner->extensions, max_iterations));
    if (edges->count == 0)
        return KB_OK;
    KB_TRY(kb_search_explore(search, 0, error));
    for (size_t i = 0; i < edges->count; i++) {
        if (!edges->edge[i].valid)
            continue;
        kb_id added;
        planner->extensions.count++;
        KB_TRY(kb_rewiring_add(&planner->rewiring, &edges->edge[i], &added, error));
        KB_TRY(queue_shots(planner, added, error));
    }
    return KB_OK;
}

/* Passes over the shooters that a repair has freed. Only `extend` could reuse their ids. */
static bool has_shooter(shooting *planner)
{
    kb_id_list *shooters = &planner->shooters;
    while (shooters->count > 0 &&
           !kb_tree_node(&planner->search.tree, shooters->ids[shooters->count - 1])->in_use)
        shooters->count--;
    return shooters->count > 0;
}

/* A random shot has no aim, so it may connect to whichever node it ends nearest to. */
static kb_status shoot(shooting *planner, uint64_t max_iterations, kb_error *error)
{
    kb_search *search = &planner->search;
    kb_edges *edges = kb_search_begin_round(search, max_iterations);
    size_t count = 0;
    while (count < edges->count && has_shooter(planner))
        kb_search_aim(search, &edges->edge[count++],
                      planner->shooters.ids[--planner->shooters.count]);
    edges->count = count;
    kb_edges_randomize(edges, search->problem, &search->edge_random);
    KB_TRY(kb_search_propagate(search, error));

    for (size_t i = 0; i < count; i++) {
        const kb_edge *edge = &edges->edge[i];
        if (!edge->valid)
            continue;
        const kb_id hit =
            kb_neighbours_nearest(search->active, edge->to, planner->settings.pruning_radius);
        if (hit != KB_NO_ID)
            KB_TRY(kb_rewiring_connect(&planner->rewiring, edge, hit, error));
    }
    return kb_rewiring_settle(&planner->rewiring, error);
}

static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    shooting *planner = object;
    if (kb_rewiring_pending(&planner->rewiring))
        return kb_rewiring_repair(&planner->rewiring, max_iterations, error);
    return has_shooter(planner) ? shoot(planner, max_iterations, error)
                                : extend(planner, max_iterations, error);
}

static void report(const void *object, kb_report *report)
{
    const shooting *planner = object;
    kb_search_report(&planner->search, report);
    kb_extensions_report(&planner->extensions, report);
    kb_report_measure(report, "connections", (double)planner->rewiring.connections);
    kb_report_measure(report, "repropagations", (double)planner->rewiring.repropagations);
}

static void free_lists(void *object)
{
    shooting *planner = object;
    kb_rewiring_free(&planner->rewiring);
    free(planner->near.ids);
    free(planner->shooters.ids);
}

static kb_status create(const kb_planner_setup *setup, void **object, kb_error *error)
{
    const kb_search_options options = {.node_extra_bytes = sizeof(kb_family),
                                       .planner_bytes = sizeof(shooting),
                                       .free = free_lists};
    KB_TRY(kb_search_create(setup, options, object, error));
    shooting *planner = *object;
    planner->rewiring.search = &planner->search;
    planner->settings = KB_SETTINGS(settings, setup);
    planner->extensions = KB_SETTINGS(kb_extensions, setup);
    return KB_OK;
}

const kb_algorithm kb_rrt_star_shooting = {
    .name = "rrt-star-shooting",
    .summary = "RRT* that rewires by random shots, and propagates the moved subtree again",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
