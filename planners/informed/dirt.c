/* The Dominance-Informed Region Tree (Littlefield and Bekris, 2018). A node dominates a ball that
 * reaches to its parent, or to the nearest node of lower cost plus heuristic if that is nearer. */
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

static kb_status begin(kb_informed *informed, kb_id root, kb_error *error)
{
    (void)error;
    *radius_of((dirt *)informed, root) = informed->search.problem->edge_length;
    return KB_OK;
}

/* One of the near nodes whose balls hold the state, each as likely; or KB_NO_ID. */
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

/* A sample that no ball holds moves to its nearest node. */
static kb_status select_dominant(kb_informed *informed, kb_id *id, kb_error *error)
{
    dirt *planner = (dirt *)informed;
    double sample[KB_MAX_COORDINATES];
    kb_search_sample(&informed->search, sample);
    KB_TRY(draw_covering(planner, sample, id, error));
    if (*id == KB_NO_ID && planner->near.count > 0)
        KB_TRY(draw_covering(planner, state_of(planner, planner->near.ids[0]), id, error));
    return KB_OK;
}

/* Looks at ever more neighbours until the new node's radius is certain, and shrinks the radii of
 * those that it dominates. */
static kb_status settle_radii(dirt *planner, kb_id id, double to_parent, kb_error *error)
{
    const kb_informed *informed = &planner->informed;
    const double *state = state_of(planner, id), total = kb_informed_total(informed, id);
    double *radius = radius_of(planner, id), distance = 0;
    *radius = to_parent;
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

static kb_status adopt(kb_informed *informed, const kb_candidate *best, kb_id *child,
                       kb_error *error)
{
    dirt *planner = (dirt *)informed;
    const kb_id parent = best->edge->tag;
    kb_id id;
    KB_TRY(kb_informed_add(informed, best, &id, error));
    if (best->estimate < kb_informed_node_at(informed, parent)->estimate)
        *child = id;
    return settle_radii(planner, id, distance_to(planner, parent, best->edge->to), error);
}

static kb_status close_blossom(kb_informed *informed, const kb_blossom *blossom, kb_error *error)
{
    (void)error;
    kb_informed_node_at(informed, blossom->node)->tries = 1;
    return KB_OK;
}

static const kb_informed_rules rules = {
    .begin = begin, .select = select_dominant, .adopt = adopt, .close = close_blossom};

static kb_status init(void *planner, const kb_planner_setup *setup, kb_error *error)
{
    return kb_informed_init(planner, setup, &rules, error);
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
    .create = create,
    .advance = kb_informed_advance,
    .report = kb_informed_report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
