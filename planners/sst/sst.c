/* Stable Sparse RRT (Li, Littlefield and Bekris, 2016), and SST*, which runs it in ever longer
 * stages with ever smaller radii. The paper's δBN is `selection_radius` here, δs is
 * `pruning_radius`, ξ is `shrink_factor` and N₀ is `first_stage`. */
#include "core/base/elementary.h"
#include "planners/radii.h"
#include "planners/sst/witnesses.h"

enum { MANEUVER_STREAM = 18 };

typedef struct settings {
    double selection_radius, pruning_radius, selection_tolerance;
    double shrink_factor, first_stage; /* SST*'s */
    bool use_maneuvers;
} settings;

// clang-format off
#define SST_PARAMETERS                                                                             \
    KB_SEARCH_PARAMETERS, KB_SELECTION_RADIUS(settings),                                           \
    KB_PRUNING_RADIUS(settings, "only the cheapest node this near a witness stays active"),        \
    {KB_PARAMETER(settings, selection_tolerance), KB_REAL, 0, 0, 1e3,                              \
     .enabled_by = "selection_tolerance",                                                          \
     .help = "with no node near a sample, take one up to 1 plus this times as far as the nearest"}
// clang-format on

static const kb_parameter parameters[] = {
    SST_PARAMETERS,
    KB_ROUTE_PARAMETERS(1),
    {KB_PARAMETER(settings, use_maneuvers), KB_SWITCH, 0, .enabled_by = "use_maneuvers",
     .help = "try the problem's maneuvers from a node before random edges"},
    {0},
};

static const kb_parameter star_parameters[] = {
    SST_PARAMETERS,
    {KB_PARAMETER(settings, shrink_factor), KB_POSITIVE, 0.9, 0, 1,
     .help = "each stage multiplies both radii by this"},
    {KB_PARAMETER(settings, first_stage), KB_INTEGER, 50000, 1, 1e15,
     .help = "iterations before the radii first shrink"},
    KB_ROUTE_PARAMETERS(1),
    {0},
};

typedef struct sst {
    kb_search search;
    kb_witnesses witnesses;
    kb_witness_lookup lookup;
    settings settings; /* SST* shrinks the selection radius here, and the other in `witnesses` */
    uint64_t stage, stage_end; /* SST*'s: from 0, and in iterations */
    kb_random maneuver_random;
} sst;

/* What a node holds if the planner uses maneuvers. */
typedef struct maneuver_turn {
    uint32_t first, tried;
} maneuver_turn;

/* Most nodes are selected only a few times, so each starts at a random place in the list. */
static void try_maneuvers(void *object)
{
    sst *planner = object;
    kb_search *search = &planner->search;
    const size_t count = search->problem->maneuver_count;
    for (size_t i = 0; i < search->edges.count; i++) {
        kb_edge *edge = &search->edges.edge[i];
        maneuver_turn *turn = kb_tree_extra(&search->tree, edge->tag);
        if (turn->tried >= count)
            continue;
        if (turn->tried == 0)
            turn->first = (uint32_t)kb_random_below(&planner->maneuver_random, count);
        kb_edge_maneuver(edge, search->problem,
                         &search->problem->maneuvers[(turn->first + turn->tried++) % count]);
    }
}

static kb_status keep_if_locally_best(sst *planner, const kb_edge *edge, kb_error *error)
{
    kb_search *search = &planner->search;
    kb_witness *witness;
    KB_TRY(kb_witnesses_next(&planner->witnesses, &planner->lookup, edge->to, &witness, error));
    const kb_id rival = witness->representative;
    if (rival != KB_NO_ID &&
        kb_tree_node(&search->tree, rival)->cost <= kb_search_cost(search, edge))
        return KB_OK;
    KB_TRY(kb_search_add(search, edge, &witness->representative, error));
    if (rival != KB_NO_ID)
        kb_search_retire(search, rival);
    return KB_OK;
}

static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    sst *planner = object;
    kb_search *search = &planner->search;
    kb_edges *edges = kb_search_begin_round(search, max_iterations);
    KB_TRY(kb_search_explore(search, planner->settings.selection_radius, error));

    kb_witnesses_look_up(&planner->witnesses, search, &planner->lookup);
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

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    sst *planner = object;
    planner->settings = KB_SETTINGS(settings, setup);
    planner->stage_end = (uint64_t)planner->settings.first_stage;
    kb_neighbours_approximate(planner->search.active, planner->settings.selection_tolerance);
    planner->maneuver_random = kb_random_seeded(setup->seed, MANEUVER_STREAM);
    return kb_witnesses_init(&planner->witnesses, &planner->search,
                             planner->settings.pruning_radius, error);
}

static void free_sst(void *object)
{
    kb_witnesses_free(&((sst *)object)->witnesses);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    kb_search_options options = {
        .selects_by_cost = true, .planner_bytes = sizeof(sst), .init = init, .free = free_sst};
    if (KB_SETTINGS(settings, setup).use_maneuvers) {
        options.node_extra_bytes = sizeof(maneuver_turn);
        options.revise_edges = try_maneuvers;
    }
    return kb_search_create(setup, options, planner, error);
}

const kb_algorithm kb_sst = {
    .name = "sst",
    .summary = "Stable Sparse RRT: near-optimal in the limit, with a small tree",
    .parameters = parameters,
    .replaceable = KB_SAMPLING_PARTS,
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};

static double dimensions_of(const kb_space *space)
{
    return (double)space->size - (kb_space_attitude(space) >= 0);
}

static void begin_next_stage(sst *planner)
{
    const kb_problem *problem = planner->search.problem;
    const double stage = (double)++planner->stage;
    const double power = dimensions_of(&problem->states) + dimensions_of(&problem->controls) + 1;
    const double growth =
        (1 + kb_log(stage)) * kb_pow(planner->settings.shrink_factor, -power * stage);
    planner->stage_end += (uint64_t)kb_min(growth * planner->settings.first_stage + 0.5, 0x1p62);
    planner->settings.selection_radius *= planner->settings.shrink_factor;
    planner->witnesses.radius *= planner->settings.shrink_factor;
}

static kb_status advance_star(void *object, uint64_t max_iterations, kb_error *error)
{
    sst *planner = object;
    const uint64_t done = planner->search.iterations;
    if (done == planner->stage_end)
        begin_next_stage(planner);
    const uint64_t left = planner->stage_end - done;
    return advance(object, left < max_iterations ? left : max_iterations, error);
}

static void report_star(const void *object, kb_report *out)
{
    const sst *planner = object;
    report(object, out);
    kb_report_measure(out, "stage", (double)planner->stage);
    kb_report_measure(out, "last_selection_radius", planner->settings.selection_radius);
    kb_report_measure(out, "last_pruning_radius", planner->witnesses.radius);
}

const kb_algorithm kb_sst_star = {
    .name = "sst-star",
    .summary = "SST*: SST with shrinking radii, optimal in the limit",
    .parameters = star_parameters,
    .replaceable = KB_SAMPLING_PARTS,
    .create = create,
    .advance = advance_star,
    .report = report_star,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
