/* Randomized A*, after Diankov and Kuffner (2007): A* over sampled edges. Each node is expanded
 * once, so the search may end without a plan where there is one. Witnesses are its closed list. */
#include "planners/informed/informed.h"
#include "planners/radii.h"

typedef struct settings {
    double duplicate_radius;
    uint32_t extra_tries;
} settings;

/* A node has one chance, so even its short edges must leave its neighbourhood. */
static double default_duplicate_radius(const kb_problem *problem)
{
    return kb_default_pruning_radius(problem) / 4;
}

static const kb_parameter parameters[] = {
    KB_INFORMED_PARAMETERS,
    {KB_PARAMETER(settings, duplicate_radius), KB_REAL, 0, 0, 1e9,
     .derive = default_duplicate_radius, .help = "states this near a witness count as one"},
    {KB_PARAMETER(settings, extra_tries), KB_INTEGER, 2, 0, 1e6,
     .help = "edges beyond `tries`, so that some are random where maneuvers fill those"},
    {0},
};

typedef struct a_star {
    kb_informed informed;
    kb_witnesses witnesses;
    kb_heap open;
} a_star;

static kb_status select_min_total(void *object, kb_id *id, kb_error *error)
{
    (void)error;
    a_star *planner = object;
    *id = kb_informed_pop(&planner->informed, &planner->open);
    return KB_OK;
}

static kb_status open_unless_closed(a_star *planner, kb_edge *edge, kb_error *error)
{
    kb_informed *informed = &planner->informed;
    kb_candidate candidate;
    KB_TRY(kb_informed_evaluate(informed, edge, &candidate, error));
    if (!kb_informed_is_promising(informed, &candidate))
        return KB_OK;
    kb_witness *witness;
    KB_TRY(kb_witnesses_near(&planner->witnesses, edge->to, &witness, error));
    const kb_id rival = witness->representative;
    if (rival != KB_NO_ID &&
        kb_informed_total(informed, rival) <= candidate.cost + candidate.estimate)
        return KB_OK;
    kb_id added;
    KB_TRY(kb_informed_replace(informed, witness, &candidate, &added, error));
    return kb_informed_push(informed, &planner->open, added, error);
}

static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    a_star *planner = object;
    kb_informed *informed = &planner->informed;
    KB_TRY(kb_informed_expand(informed, select_min_total, max_iterations, error));

    for (size_t i = 0; i < informed->blossom_count; i++) {
        kb_blossom *blossom = &informed->blossoms[i];
        for (size_t k = 0; k < blossom->edge_count; k++)
            KB_TRY(open_unless_closed(planner, &blossom->edges[k], error));
        if (blossom->untried == 0)
            kb_blossom_close(informed, blossom, KB_NO_ID);
    }
    kb_informed_end_round(informed);
    return KB_OK;
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    a_star *planner = object;
    kb_informed *informed = &planner->informed;
    const settings given = KB_SETTINGS(settings, setup);
    KB_TRY(kb_informed_init(informed, setup, error));
    informed->indexes_nodes = false;
    informed->settings.tries += given.extra_tries;
    KB_TRY(
        kb_informed_init_witnesses(informed, &planner->witnesses, given.duplicate_radius, error));
    return kb_informed_push(informed, &planner->open, informed->search.tree.root, error);
}

static void free_a_star(void *object)
{
    a_star *planner = object;
    kb_heap_free(&planner->open);
    kb_witnesses_free(&planner->witnesses);
    kb_informed_free(&planner->informed);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    const kb_search_options options = {.node_extra_bytes = sizeof(kb_informed_node),
                                       .planner_bytes = sizeof(a_star),
                                       .init = init,
                                       .free = free_a_star};
    return kb_search_create(setup, options, planner, error);
}

const kb_algorithm kb_randomized_a_star = {
    .name = "randomized-a-star",
    .summary = "A* over maneuvers and random edges: cheap plans, but it may find none",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .report = kb_informed_report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
