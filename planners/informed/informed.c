#include "planners/informed/informed.h"

#include <stdlib.h>

enum { RANDOM_TRIES = 8, SWEPT_A_ROUND = 4096 };

/* The maneuvers alone, if there are any: a long random edge would beat them all on its estimate,
 * however badly it ends. */
double kb_default_tries(const kb_problem *problem)
{
    return problem->maneuver_count > 0 ? (double)problem->maneuver_count : RANDOM_TRIES;
}

kb_status kb_informed_init(kb_informed *planner, const kb_planner_setup *setup,
                           const kb_informed_rules *rules, kb_error *error)
{
    const kb_search *search = &planner->search;
    const double *parameters = setup->parameters;
    planner->rules = rules;
    planner->tries = (uint32_t)parameters[KB_TRIES];
    planner->maneuver_count =
        parameters[KB_MANEUVERS] != 0 ? (uint32_t)search->problem->maneuver_count : 0;
    planner->branch_and_bound = parameters[KB_BRANCH_AND_BOUND] != 0;
    planner->trust_roadmap = parameters[KB_TRUST_ROADMAP] != 0;
    planner->indexes_nodes = true;
    planner->active_count = 1;

    const size_t batch = search->edges.capacity;
    KB_TRY(kb_edges_create(&planner->best_edges, batch, search->simulator, error));
    planner->blossoms = calloc(batch, sizeof *planner->blossoms);
    if (!planner->blossoms)
        return kb_fail_memory(error);
    for (size_t i = 0; i < batch; i++)
        planner->blossoms[i].best.edge = &planner->best_edges.edge[i];
    return kb_heuristic_init(&planner->heuristic, search->problem,
                             (size_t)parameters[KB_ROADMAP_SAMPLES], setup->seed, error);
}

void kb_informed_free(kb_informed *planner)
{
    kb_heuristic_free(&planner->heuristic);
    kb_routes_free(&planner->routes);
    free(planner->blossoms);
    kb_edges_free(&planner->best_edges);
}

static bool excludes(const kb_informed *planner, double lower_bound)
{
    const double bound =
        planner->routes.wanted > 1 ? kb_routes_bound(&planner->routes) : planner->search.best.cost;
    return planner->branch_and_bound && lower_bound >= bound;
}

static void describe_node(kb_informed *planner, kb_id id, const kb_candidate *candidate)
{
    *kb_informed_node_at(planner, id) = (kb_informed_node){.estimate = candidate->estimate,
                                                           .lower_bound = candidate->lower_bound,
                                                           .stamp = planner->stamps++,
                                                           .tries = planner->tries};
}

kb_status kb_informed_add(kb_informed *planner, const kb_candidate *candidate, kb_id *id,
                          kb_error *error)
{
    kb_search *search = &planner->search;
    KB_TRY(planner->indexes_nodes ? kb_search_add(search, candidate->edge, id, error)
                                  : kb_tree_add(&search->tree, candidate->edge, id, error));
    describe_node(planner, *id, candidate);
    planner->active_count++;
    return KB_OK;
}

static void retire(kb_informed *planner, kb_id id)
{
    kb_witness *witness = kb_informed_node_at(planner, id)->witness;
    if (witness)
        witness->representative = KB_NO_ID;
    planner->active_count--;
    if (planner->indexes_nodes)
        kb_search_retire(&planner->search, id);
    else
        kb_tree_retire(&planner->search.tree, id);
}

kb_status kb_informed_replace(kb_informed *planner, kb_witness *witness,
                              const kb_candidate *candidate, kb_id *id, kb_error *error)
{
    KB_TRY(kb_informed_add(planner, candidate, id, error));
    if (witness->representative != KB_NO_ID)
        retire(planner, witness->representative);
    witness->representative = *id;
    kb_informed_node_at(planner, *id)->witness = witness;
    return KB_OK;
}

kb_status kb_informed_push(const kb_informed *planner, kb_heap *open, kb_id id, kb_error *error)
{
    const uint32_t stamp = kb_informed_node_at(planner, id)->stamp;
    return kb_heap_push(open, (kb_heap_entry){kb_informed_total(planner, id), id, stamp}, error);
}

/* A node that retires stays in the heap until it comes up. */
kb_id kb_informed_pop(kb_informed *planner, kb_heap *open)
{
    for (kb_heap_entry entry; kb_heap_pop(open, &entry);) {
        if (kb_tree_node(&planner->search.tree, entry.id)->active &&
            kb_informed_node_at(planner, entry.id)->stamp == entry.stamp)
            return entry.id;
    }
    return KB_NO_ID;
}

/* Fills in the estimate and the lower_bound of a state at the candidate's cost. The estimate stays
 * infinite if the bound excludes it. A lower_bound is never below its parent's. */
static kb_status appraise(kb_informed *planner, const double *state, double parent_bound,
                          kb_candidate *candidate, kb_error *error)
{
    const double bound = kb_heuristic_bound(&planner->heuristic, state);
    candidate->estimate = INFINITY;
    candidate->lower_bound = kb_max(candidate->cost + bound, parent_bound);
    if (planner->begun && excludes(planner, candidate->lower_bound))
        return KB_OK;
    KB_TRY(kb_heuristic_estimate(&planner->heuristic, state, bound, &candidate->estimate, error));
    if (planner->trust_roadmap)
        candidate->lower_bound =
            kb_max(candidate->cost + candidate->estimate, candidate->lower_bound);
    return KB_OK;
}

/* Retires the nodes that the best plan excludes. A large tree takes several rounds. */
static void sweep(kb_informed *planner)
{
    const kb_tree *tree = &planner->search.tree;
    for (size_t n = 0; n < SWEPT_A_ROUND && planner->unswept > 0; n++, planner->unswept--) {
        const kb_id id = planner->unswept - 1;
        if (kb_tree_node(tree, id)->active &&
            excludes(planner, kb_informed_node_at(planner, id)->lower_bound))
            retire(planner, id);
    }
}

static kb_status begin(kb_informed *planner, kb_error *error)
{
    const kb_id root = planner->search.tree.root;
    kb_candidate start = {0};
    KB_TRY(appraise(planner, planner->search.simulator->start, 0, &start, error));
    describe_node(planner, root, &start);
    planner->start_estimate = start.estimate;
    planner->begun = true;
    KB_TRY(planner->rules->begin(planner, root, error));
    if (excludes(planner, start.lower_bound))
        retire(planner, root);
    return KB_OK;
}

static void open_blossom(kb_informed *planner, kb_blossom *blossom, kb_id id, bool selected)
{
    kb_informed_node *node = kb_informed_node_at(planner, id);
    *blossom = (kb_blossom){.node = id,
                            .selected = selected,
                            .untried = node->tries,
                            .best = {.edge = blossom->best.edge, .estimate = INFINITY}};
    kb_tree_hold(&planner->search.tree, id);
    node->expansions++;
    planner->expansions++;
    planner->selections += selected;
}

static void draw_edge(kb_informed *planner, kb_id id, kb_edge *edge)
{
    kb_search *search = &planner->search;
    const kb_problem *problem = search->problem;
    kb_informed_node *node = kb_informed_node_at(planner, id);
    kb_search_aim(search, edge, id);
    if (node->maneuvers_tried < planner->maneuver_count)
        kb_edge_maneuver(edge, problem, &problem->maneuvers[node->maneuvers_tried++]);
    else
        kb_edge_randomize(edge, problem, &search->edge_random);
}

/* From the blossoms under way, and then from new ones. */
static kb_status fill_batch(kb_informed *planner, uint64_t max_iterations, kb_error *error)
{
    kb_edges *edges = kb_search_begin_round(&planner->search, max_iterations);
    size_t filled = 0;
    for (size_t i = 0; filled < edges->count; i++) {
        kb_blossom *blossom = &planner->blossoms[i];
        if (i == planner->blossom_count) {
            kb_id id;
            KB_TRY(planner->rules->select(planner, &id, error));
            if (id == KB_NO_ID)
                break;
            open_blossom(planner, blossom, id, true);
            planner->blossom_count++;
        }
        for (; blossom->untried > 0 && filled < edges->count; blossom->untried--) {
            draw_edge(planner, blossom->node, &edges->edge[filled++]);
            blossom->in_batch++;
        }
    }
    edges->count = filled;
    return KB_OK;
}

static void keep_as_best(const kb_tree *tree, kb_candidate *best, const kb_candidate *candidate)
{
    kb_edge *kept = best->edge;
    const kb_edge *edge = candidate->edge;
    memcpy(kept->control, edge->control, tree->control_size * sizeof(double));
    memcpy(kept->to, edge->to, tree->state_size * sizeof(double));
    kept->tag = edge->tag;
    kept->duration = edge->duration;
    kept->cost = edge->cost;
    *best = *candidate;
    best->edge = kept;
}

static kb_status consider(kb_informed *planner, kb_blossom *blossom, kb_edge *edge, kb_error *error)
{
    const kb_informed_rules *rules = planner->rules;
    if (!edge->valid)
        return KB_OK;
    kb_candidate candidate = {edge, .cost = kb_search_cost(&planner->search, edge)};
    KB_TRY(appraise(planner, edge->to, kb_informed_node_at(planner, blossom->node)->lower_bound,
                    &candidate, error));
    if (candidate.estimate >= blossom->best.estimate || excludes(planner, candidate.lower_bound))
        return KB_OK;

    kb_id unused = KB_NO_ID;
    if (rules->adopts_all)
        return rules->adopt(planner, &candidate, &unused, error);
    if (!rules->admits || rules->admits(planner, &candidate))
        keep_as_best(&planner->search.tree, &blossom->best, &candidate);
    return KB_OK;
}

/* Ends a blossom. If its child's is to follow, that takes its place. */
static kb_status conclude(kb_informed *planner, kb_blossom *blossom, kb_error *error)
{
    const kb_informed_rules *rules = planner->rules;
    kb_tree *tree = &planner->search.tree;
    kb_id child = KB_NO_ID;
    if (blossom->best.estimate < INFINITY && !excludes(planner, blossom->best.lower_bound))
        KB_TRY(rules->adopt(planner, &blossom->best, &child, error));
    if (rules->close && kb_tree_node(tree, blossom->node)->active)
        KB_TRY(rules->close(planner, blossom, error));
    kb_tree_release(tree, blossom->node);
    if (child != KB_NO_ID)
        open_blossom(planner, blossom, child, false);
    return KB_OK;
}

static kb_status digest_batch(kb_informed *planner, kb_error *error)
{
    kb_edge *edge = planner->search.edges.edge;
    size_t kept = 0;
    for (size_t i = 0; i < planner->blossom_count; i++) {
        kb_blossom blossom = planner->blossoms[i];
        for (; blossom.in_batch > 0; blossom.in_batch--)
            KB_TRY(consider(planner, &blossom, edge++, error));
        if (blossom.untried == 0)
            KB_TRY(conclude(planner, &blossom, error));

        /* A swap, since each place has its own room for a best edge. */
        const size_t place = blossom.untried > 0 ? kept++ : i;
        planner->blossoms[i] = planner->blossoms[place];
        planner->blossoms[place] = blossom;
    }
    planner->blossom_count = kept;
    return KB_OK;
}

kb_status kb_informed_advance(void *object, uint64_t max_iterations, kb_error *error)
{
    kb_informed *planner = object;
    kb_search *search = &planner->search;
    if (!kb_heuristic_ready(&planner->heuristic))
        return kb_heuristic_build(&planner->heuristic, error);
    if (!planner->begun)
        KB_TRY(begin(planner, error));

    KB_TRY(fill_batch(planner, max_iterations, error));
    if (search->edges.count == 0)
        return KB_OK;
    const uint64_t revision = search->revision + planner->routes.revision;
    KB_TRY(kb_search_propagate(search, error));
    KB_TRY(kb_routes_offer_arrivals(&planner->routes, search, error));
    KB_TRY(digest_batch(planner, error));
    if (search->revision + planner->routes.revision != revision && planner->branch_and_bound)
        planner->unswept = search->tree.nodes.issued;
    sweep(planner);
    return KB_OK;
}

void kb_informed_report(const void *object, kb_report *report)
{
    const kb_informed *planner = object;
    kb_search_report(&planner->search, report);
    if (!kb_heuristic_ready(&planner->heuristic))
        report->preparing = "heuristic_seconds";
    kb_report_measure(report, "selections", (double)planner->selections);
    kb_report_measure(report, "expansions", (double)planner->expansions);
    kb_report_measure(report, "active_nodes", (double)planner->active_count);
    if (planner->begun)
        kb_report_measure(report, "start_estimate", planner->start_estimate);
    kb_routes_report(&planner->routes, report);
}
