/* KEASL, as far as the TSEASL paper describes it: ARA* over an adaptive state lattice, with speeds
 * fitted to the cost map and to each arc's curvature. And `tseasl` over it, which searches the
 * same way: episodes read the selector's parameters, which follow the planner's. */
#include "core/search/cheaper.h"
#include "core/search/planner.h"
#include "planners/lattice/selector.h"
#include "planners/lattice/state_lattice.h"

#include <stdlib.h>

typedef struct settings {
    kb_lattice_shape shape;
    kb_inflation inflation;
    bool polish;
} settings;

// clang-format off
#define KEASL_PARAMETERS                                                                           \
    {KB_PARAMETER_NAMED("spacing", settings, shape.spacing), KB_INTEGER, 5, 2, 100,                \
     .help = "cells between the lattice's sites"},                                                 \
    {KB_PARAMETER_NAMED("adapt", settings, shape.adapts), KB_SWITCH, 1,                            \
     .help = "move a site to a faster cell nearby"},                                               \
    {KB_PARAMETER_NAMED("adapt_gain", settings, shape.min_gain), KB_REAL, 0.1, 0, 100,             \
     .help = "share by which its speed limit must rise for each cell that it moves"},              \
    {KB_PARAMETER_NAMED("epsilon", settings, inflation.first), KB_REAL, 2, 1, 100,                 \
     .help = "the first pass inflates the estimate by this"},                                      \
    {KB_PARAMETER_NAMED("epsilon_step", settings, inflation.step), KB_REAL, 0.5, 0.01, 100,        \
     .help = "each pass lowers that by this"},                                                     \
    {KB_PARAMETER_NAMED("final_epsilon", settings, inflation.last), KB_REAL, 1, 1, 100,            \
     .help = "the search ends with the pass at this"},                                             \
    {KB_PARAMETER(settings, polish), KB_SWITCH, 0,                                                 \
     .help = "then search lateral samples along the plan, as a repair does"}
// clang-format on

static const kb_parameter parameters[] = {KEASL_PARAMETERS, {0}};
static const kb_parameter with_selector[] = {KEASL_PARAMETERS, KB_SELECTOR_PARAMETERS, {0}};

enum { ROUND = 512 }; /* edges */

typedef struct keasl {
    kb_simulator *simulator;
    kb_place start;
    settings settings;

    bool begun; /* from this start, in this world */
    kb_state_lattice lattice;
    kb_ara ara, polish;
    kb_corridor corridor;
    bool polishing;
    kb_course found, best;
    kb_plan plan; /* of `best`, if that is a course */
    double lattice_cost;
    uint64_t iterations, revision;
} keasl;

static kb_status add_edge(void *context, kb_id node, uint32_t edge, kb_error *error)
{
    keasl *planner = context;
    kb_arc arcs[KB_MAX_EDGE_ARCS];
    const size_t count = kb_state_lattice_arcs(&planner->lattice, node, edge, arcs);
    for (size_t i = 0; i < count; i++)
        KB_TRY(kb_course_add(&planner->found, &planner->lattice.driving, arcs[i], 0, error));
    return KB_OK;
}

static kb_status trace(keasl *planner, kb_error *error)
{
    if (planner->polishing)
        return kb_corridor_result(&planner->corridor, &planner->polish, &planner->found, error);
    KB_TRY(kb_course_begin(&planner->found, planner->start, error));
    KB_TRY(kb_ara_trace(&planner->ara, add_edge, planner, error));
    kb_course_end_at_goal(&planner->found, planner->simulator->problem);
    return KB_OK;
}

static kb_status publish(keasl *planner, kb_error *error)
{
    const kb_driving *driving = &planner->lattice.driving;
    KB_TRY(trace(planner, error));
    if (!kb_course_retime(&planner->found, driving))
        return KB_OK;
    const double cost = kb_course_cost(&planner->found, driving->problem);
    if (planner->best.count > 0 && !kb_is_cheaper(cost, planner->plan.cost, KB_BEYOND_ROUNDING))
        return KB_OK;
    planner->revision++;
    planner->lattice_cost = planner->polishing ? planner->lattice_cost : cost;
    KB_TRY(kb_course_copy(&planner->best, &planner->found, 0, error));
    return kb_course_to_plan(&planner->best, driving, &planner->plan, error);
}

static kb_status begin(keasl *planner, kb_error *error)
{
    planner->begun = true;
    KB_TRY(kb_state_lattice_lay(&planner->lattice, kb_driving_of(planner->simulator),
                                planner->settings.shape, planner->start, error));
    return kb_ara_begin(&planner->ara, kb_state_lattice_graph(&planner->lattice),
                        planner->settings.inflation, error);
}

static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    keasl *planner = object;
    if (!planner->begun)
        KB_TRY(begin(planner, error));
    if (planner->ara.over && planner->settings.polish && !planner->polishing &&
        planner->best.count > 1) {
        planner->polishing = true;
        KB_TRY(kb_corridor_begin(&planner->corridor, &planner->lattice.driving,
                                 (kb_corridor_shape){KB_CORRIDOR_INTERVAL, KB_CORRIDOR_WIDTH},
                                 &planner->best, &planner->polish, error));
    }

    kb_ara *ara = planner->polishing ? &planner->polish : &planner->ara;
    kb_primitives *primitives = &planner->lattice.primitives;
    const uint64_t edges = ara->edges;
    const double bound = ara->bound;
    KB_TRY(kb_ara_advance(ara, max_iterations < ROUND ? max_iterations : ROUND, error));
    planner->iterations += ara->edges - edges;
    planner->simulator->steps += primitives->cells_read;
    primitives->cells_read = 0;
    if (primitives->failed)
        return kb_fail_memory(error);
    return ara->bound < bound ? publish(planner, error) : KB_OK;
}

static kb_status reroot(void *object, const double *state, kb_error *error)
{
    (void)error;
    keasl *planner = object;
    planner->start = kb_place_of(state);
    planner->begun = planner->polishing = false;
    planner->best.count = 0;
    planner->revision++;
    return KB_OK;
}

/* The search starts over. Only the primitives' swaths and the memory are kept. */
static kb_status change_world(void *object, kb_simulator *simulator, kb_error *error)
{
    keasl *planner = object;
    double state[KB_MAX_COORDINATES];
    kb_place_store(planner->start, state);
    planner->simulator = simulator;
    return reroot(planner, state, error);
}

static kb_status create(const kb_planner_setup *setup, void **created, kb_error *error)
{
    keasl *planner = calloc(1, sizeof *planner);
    if (!planner)
        return kb_fail_memory(error);
    planner->simulator = setup->simulator;
    planner->start = kb_place_of(setup->simulator->start);
    planner->settings = KB_SETTINGS(settings, setup);
    *created = planner;
    return KB_OK;
}

static void report(const void *object, kb_report *report)
{
    const keasl *planner = object;
    report->iterations = planner->iterations;
    report->revision = planner->revision;
    report->goal_distance = report->mean_node_cost = NAN;
    if (!planner->begun)
        return;
    report->nodes = planner->ara.reached;
    report->mean_node_cost = planner->ara.cost_sum / (double)planner->ara.reached;
    report->plans = &planner->plan;
    report->plan_count = planner->best.count > 0;
    report->goal_distance = report->plan_count > 0 ? 0 : planner->lattice.nearest;
    kb_report_measure(report, "adapted_sites", (double)planner->lattice.adapted);
    if (report->plan_count > 0)
        kb_report_measure(report, "epsilon", planner->ara.bound);
    if (planner->polishing)
        kb_report_measure(report, "polish_saving", 1 - planner->plan.cost / planner->lattice_cost);
}

/* A branch for each arc, at an even speed. */
static void list_edge(kb_state_lattice *lattice, const kb_ara *ara, const kb_ara_node *node,
                      kb_branch_visitor *visit, void *context)
{
    kb_arc arcs[KB_MAX_EDGE_ARCS];
    const size_t count = kb_state_lattice_arcs(lattice, node->parent, node->edge, arcs);
    kb_place at = kb_state_lattice_place(lattice, node->parent);
    double cost = ara->nodes[node->parent].cost, from[3], to[3];
    for (size_t i = 0; i < count; i++) {
        const double seconds = kb_arcs_seconds(&lattice->driving, at, &arcs[i], 1);
        if (seconds == 0)
            continue;
        kb_place_store(at, from);
        kb_place_store(at = kb_arc_end(at, arcs[i]), to);
        cost += seconds;
        const double control[2] = {arcs[i].length / seconds, arcs[i].turn / seconds};
        visit(context, &(kb_branch){from, control, seconds, to, cost, node->closed != ara->pass});
    }
}

static void list_tree(const void *object, kb_branch_visitor *visit, void *context)
{
    const keasl *planner = object;
    double root[3];
    kb_place_store(planner->start, root);
    visit(context, &(kb_branch){.to = root});
    kb_state_lattice lattice = planner->lattice; /* every site that is read has been settled */
    for (kb_id id = 0; planner->begun && id < planner->ara.graph.start; id++) {
        const kb_ara_node *node = kb_ara_node_at(&planner->ara, id);
        if (node)
            list_edge(&lattice, &planner->ara, node, visit, context);
    }
}

static void destroy(void *object)
{
    keasl *planner = object;
    kb_state_lattice_free(&planner->lattice);
    kb_ara_free(&planner->ara);
    kb_ara_free(&planner->polish);
    kb_corridor_free(&planner->corridor);
    kb_course_free(&planner->found);
    kb_course_free(&planner->best);
    kb_plan_free(&planner->plan);
    free(planner);
}

#define KEASL_CALLS                                                                                \
    .needs = {.name = KB_LATTICE, .version = KB_LATTICE_VERSION}, .create = create,                \
    .advance = advance, .report = report, .destroy = destroy, .reroot = reroot,                    \
    .change_world = change_world, .list_tree = list_tree

const kb_algorithm kb_keasl = {
    .name = "keasl",
    .summary = "ARA* over a state lattice that adapts to a cost map",
    .parameters = parameters,
    KEASL_CALLS,
};

const kb_algorithm kb_tseasl = {
    .name = "tseasl",
    .summary = "in episodes, keeps or repairs the last plan of keasl; tseasl+NAME wraps any other",
    .parameters = with_selector,
    .wrapper = &kb_selector_wrapper,
    KEASL_CALLS,
};
