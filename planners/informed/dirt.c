/* The Dominance-Informed Region Tree (Littlefield and Bekris, 2018). A node's dominance region is a
 * ball that reaches to its parent, or to the nearest node of lower cost plus heuristic if that is
 * nearer. */
#include "planners/informed/informed.h"

#include <stdlib.h>

static const kb_parameter parameters[] = {KB_INFORMED_PARAMETERS, {0}};

/* The nodes that count as near a state. All those within the largest radius would be a fixed share
 * of the tree, and make the search quadratic. */
enum { NEIGHBOURS = 8 };

typedef struct dirt {
    kb_informed informed;
    kb_id_list near;
} dirt;

static const double *state_of(const dirt *planner, kb_id id)
{
    return kb_tree_node(&planner->informed.search.tree, id)->state;
}

static double distance_to(const dirt *planner, kb_id id, const double *state)
{
    return kb_metric_distance(&planner->informed.search.problem->metric, state_of(planner, id),
                              state);
}

static double *radius_of(const dirt *planner, kb_id id)
{
    return &kb_informed_node_at(&planner->informed, id)->dominance_radius;
}

/* One of the near nodes whose dominance regions hold the state, each as likely; or KB_NO_ID. */
static kb_status draw_covering(dirt *planner, const double *state, kb_id *id, kb_error *error)
{
    kb_search *search = &planner->informed.search;
    KB_TRY(kb_neighbours_several(search->active, state, NEIGHBOURS, &planner->near, error));
    kb_id covering[NEIGHBOURS];
    size_t count = 0;
    for (size_t i = 0; i < planner->near.count; i++) {
        const kb_id near = planner->near.ids[i];
        if (distance_to(planner, near, state) <= *radius_of(planner, near))
            covering[count++] = near;
    }
    *id = count > 0 ? covering[kb_random_below(&search->sample_random, count)] : KB_NO_ID;
    return KB_OK;
}

/* Selection: a node whose dominance region holds a sample. A sample that none holds moves to its
 * nearest node. */
static kb_status select_dominant(void *object, kb_id *id, kb_error *error)
{
    dirt *planner = object;
    double sample[KB_MAX_COORDINATES];
    kb_search_sample(&planner->informed.search, sample);
    KB_TRY(draw_covering(planner, sample, id, error));
    if (*id == KB_NO_ID && planner->near.count > 0)
        KB_TRY(draw_covering(planner, state_of(planner, planner->near.ids[0]), id, error));
    return KB_OK;
}

/* Looks at ever more neighbours until the new node's radius is certain, and shrinks the radii of
 * those that it dominates. */
static kb_status update_dominance_radii(dirt *planner, kb_id id, kb_id parent, kb_error *error)
{
    const kb_informed *informed = &planner->informed;
    const double *state = state_of(planner, id), total = kb_informed_total(informed, id);
    double *radius = radius_of(planner, id), distance = 0;
    *radius = distance_to(planner, parent, state);
    for (size_t seen = 0, wanted = NEIGHBOURS + 1; distance < *radius; wanted *= 4) {
        KB_TRY(
            kb_neighbours_several(informed->search.active, state, wanted, &planner->near, error));
        for (; seen < planner->near.count; seen++) {
            const kb_id other = planner->near.ids[seen];
            const double other_total = kb_informed_total(informed, other);
            distance = distance_to(planner, other, state);
            if (other_total < total)
                *radius = kb_min(distance, *radius);
            else if (other_total > total)
                *radius_of(planner, other) = kb_min(distance, *radius_of(planner, other));
        }
        if (seen < wanted)
            break;
    }
    return KB_OK;
}

/* Of the blossom's edges, keeps the one of least heuristic. */
static kb_status choose_best_edge(kb_informed *informed, kb_blossom *blossom, kb_error *error)
{
    for (size_t i = 0; i < blossom->edge_count; i++) {
        kb_candidate candidate;
        KB_TRY(kb_informed_evaluate(informed, &blossom->edges[i], &candidate, error));
        if (candidate.estimate < blossom->best.estimate)
            kb_blossom_keep(informed, blossom, &candidate);
    }
    return KB_OK;
}

/* One round of DIRT. */
static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    dirt *planner = object;
    kb_informed *informed = &planner->informed;
    KB_TRY(kb_informed_expand(informed, select_dominant, max_iterations, error));

    for (size_t i = 0; i < informed->blossom_count; i++) {
        kb_blossom *blossom = &informed->blossoms[i];
        KB_TRY(choose_best_edge(informed, blossom, error));
        if (blossom->untried > 0)
            continue;
        kb_informed_node *parent = kb_informed_node_at(informed, blossom->node);
        kb_id added = KB_NO_ID;
        if (kb_informed_is_promising(informed, &blossom->best)) {
            KB_TRY(kb_informed_add(informed, &blossom->best, &added, error));
            KB_TRY(update_dominance_radii(planner, added, blossom->node, error));
        }
        parent->tries = 1; /* only a node's first expansion tries several edges */
        /* The greedy step: a child whose heuristic fell is expanded next. */
        const bool greedy = blossom->best.estimate < parent->estimate;
        kb_blossom_close(informed, blossom, greedy ? added : KB_NO_ID);
    }
    kb_informed_end_round(informed);
    return KB_OK;
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    dirt *planner = object;
    const kb_search *search = &planner->informed.search;
    *radius_of(planner, search->tree.root) = search->problem->edge_length;
    return kb_informed_init(&planner->informed, setup, error);
}

static void free_dirt(void *object)
{
    dirt *planner = object;
    free(planner->near.ids);
    kb_informed_free(&planner->informed);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    const kb_search_options options = {.node_extra_bytes = sizeof(kb_informed_node),
                                       .planner_bytes = sizeof(dirt),
                                       .init = init,
                                       .free = free_dirt};
    return kb_search_create(setup, options, planner, error);
}

const kb_algorithm kb_dirt = {
    .name = "dirt",
    .summary = "Dominance-Informed Region Tree: informed, optimal in the limit, with no radii",
    .parameters = parameters,
    .replaceable = KB_INFORMED_PARTS,
    .create = create,
    .advance = advance,
    .report = kb_informed_report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
