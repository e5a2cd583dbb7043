/* Randomized A*, after Diankov and Kuffner (2007): A* over sampled edges. Each node is expanded
 * once, so the search may end without a plan where there is one. Witnesses are its closed list. */
#include "planners/informed/informed.h"
#include "planners/radii.h"

enum { DUPLICATE_RADIUS = KB_INFORMED_PARAMETER_COUNT, EXTRA_TRIES };

/* A node has one chance, so even its short edges must leave its neighbourhood. */
static double default_duplicate_radius(const kb_problem *problem)
{
    return kb_default_pruning_radius(problem) / 4;
}

static const kb_parameter parameters[] = {
    KB_INFORMED_PARAMETERS,
    {"duplicate_radius", KB_REAL, 0, 0, 1e9, .derive = default_duplicate_radius,
     .help = "states this near a witness count as one"},
    {"extra_tries", KB_INTEGER, 2, 0, 1e6,
     .help = "edges beyond `tries`, so that some are random where maneuvers fill those"},
    {0},
};

typedef struct a_star {
    kb_informed informed;
    kb_witnesses witnesses;
    kb_heap open;
} a_star;

static kb_status begin(kb_informed *informed, kb_id root, kb_error *error)
{
    a_star *planner = (a_star *)informed;
    kb_informed_node_at(informed, root)->witness = kb_pool_at(&planner->witnesses.pool, 0);
    return kb_informed_push(informed, &planner->open, root, error);
}

static kb_status select_least_total(kb_informed *informed, kb_id *id, kb_error *error)
{
    (void)error;
    *id = kb_informed_pop(informed, &((a_star *)informed)->open);
    return KB_OK;
}

static kb_status open_unless_closed(kb_informed *informed, const kb_candidate *candidate,
                                    kb_id *child, kb_error *error)
{
    a_star *planner = (a_star *)informed;
    kb_witness *witness;
    KB_TRY(kb_witnesses_near(&planner->witnesses, candidate->edge->to, &witness, error));
    const kb_id rival = witness->representative;
    if (rival != KB_NO_ID &&
        kb_informed_total(informed, rival) <= candidate->cost + candidate->estimate)
        return KB_OK;
    KB_TRY(kb_informed_replace(informed, witness, candidate, child, error));
    return kb_informed_push(informed, &planner->open, *child, error);
}

static const kb_informed_rules rules = {
    .begin = begin, .select = select_least_total, .adopt = open_unless_closed, .adopts_all = true};

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    a_star *planner = object;
    KB_TRY(kb_informed_init(&planner->informed, setup, &rules, error));
    planner->informed.indexes_nodes = false;
    planner->informed.tries += (uint32_t)setup->parameters[EXTRA_TRIES];
    return kb_witnesses_init(&planner->witnesses, &planner->informed.search,
                             setup->parameters[DUPLICATE_RADIUS], error);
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
    .advance = kb_informed_advance,
    .report = kb_informed_report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
