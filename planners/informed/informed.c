#include "planners/informed/informed.h"

#include <stdlib.h>

enum { RANDOM_TRIES = 8, SWEPT_A_ROUND = 4096 };

/* The maneuvers alone, if there are any: a long random edge would beat them all on its estimate,
 * however badly it ends. */
double kb_default_tries(const kb_problem *problem)
{
    return problem->maneuver_count > 0 ? (double)problem->maneuver_count : RANDOM_TRIES;
}

kb_status kb_informed_init(kb_informed *planner, const kb_planner_setup *setup, kb_error *error)
{
    const kb_search *search = &planner->search;
    planner->settings = KB_SETTINGS(kb_informed_settings, setup);
    planner->stamps = 1; /* the root's is 0 */
    planner->indexes_nodes = true;
    planner->active_count = 1;

    const size_t batch = search->edges.capacity;
    KB_TRY(kb_edges_create(&planner->best_edges, batch, search->simulator, error));
    planner->blossoms = calloc(batch, sizeof *planner->blossoms);
    const bool replaced = kb_parts_replace(search->parts, KB_PART_HEURISTIC);
    planner->estimates = replaced ? calloc(batch, sizeof *planner->estimates) : NULL;
    if (!planner->blossoms || (replaced && !planner->estimates))
        return kb_fail_memory(error);
    for (size_t i = 0; i < batch; i++)
        planner->blossoms[i].best.edge = &planner->best_edges.edge[i];
    return kb_heuristic_init(&planner->heuristic, search->problem,
                             planner->settings.roadmap_samples, setup->seed, error);
}

void kb_informed_free(kb_informed *planner)
{
    kb_heuristic_free(&planner->heuristic);
    free(planner->blossoms);
    free(planner->estimates);
    kb_edges_free(&planner->best_edges);
}

/* BranchAndBound. */
static bool is_bounded_out(const kb_informed *planner, double lower_bound)
{
    return planner->settings.branch_and_bound &&
           !kb_is_cheaper(lower_bound, kb_solutions_bound(&planner->search.solutions),
                          KB_BY_ANY_AMOUNT);
}

bool kb_informed_is_promising(const kb_informed *planner, const kb_candidate *candidate)
{
    return candidate->estimate < INFINITY && !is_bounded_out(planner, candidate->lower_bound);
}

kb_status kb_informed_add(kb_informed *planner, const kb_candidate *candidate, kb_id *id,
                          kb_error *error)
{
    kb_search *search = &planner->search;
    KB_TRY(planner->indexes_nodes ? kb_search_add(search, candidate->edge, id, error)
                                  : kb_tree_add(&search->tree, candidate->edge, id, error));
    *kb_informed_node_at(planner, *id) = (kb_informed_node){.estimate = candidate->estimate,
                                                            .lower_bound = candidate->lower_bound,
                                                            .stamp = planner->stamps++,
                                                            .tries = planner->settings.tries};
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

kb_status kb_informed_init_witnesses(kb_informed *planner, kb_witnesses *witnesses, double radius,
                                     kb_error *error)
{
    KB_TRY(kb_witnesses_init(witnesses, &planner->search, radius, error));
    kb_informed_node_at(planner, planner->search.tree.root)->witness =
        kb_pool_at(&witnesses->pool, 0);
    return KB_OK;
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

/* Fills in the heuristic of a candidate that ends at that state. A lower bound is never below its
 * parent's. The root gets its estimate even if it is bounded out. `given` is the estimate of a
 * user's heuristic, or NULL. */
static kb_status apply_heuristic(kb_informed *planner, const double *state, double parent_bound,
                                 const double *given, kb_candidate *candidate, kb_error *error)
{
    const double bound = kb_heuristic_bound(&planner->heuristic, state);
    candidate->lower_bound = kb_max(candidate->cost + bound, parent_bound);
    if (planner->begun && is_bounded_out(planner, candidate->lower_bound))
        return KB_OK;
    if (given)
        candidate->estimate = kb_max(*given, planner->heuristic.min_terminal_cost);
    else
        KB_TRY(
            kb_heuristic_estimate(&planner->heuristic, state, bound, &candidate->estimate, error));
    if (planner->settings.trust_roadmap)
        candidate->lower_bound =
            kb_max(candidate->cost + candidate->estimate, candidate->lower_bound);
    return KB_OK;
}

kb_status kb_informed_evaluate(kb_informed *planner, kb_edge *edge, kb_candidate *candidate,
                               kb_error *error)
{
    *candidate = (kb_candidate){edge, .estimate = INFINITY};
    if (!edge->valid)
        return KB_OK;
    candidate->cost = kb_search_cost(&planner->search, edge);
    const double *given =
        planner->estimates ? &planner->estimates[edge - planner->search.edges.edge] : NULL;
    KB_TRY(apply_heuristic(planner, edge->to, kb_informed_node_at(planner, edge->tag)->lower_bound,
                           given, candidate, error));
    if (is_bounded_out(planner, candidate->lower_bound))
        candidate->estimate = INFINITY;
    return KB_OK;
}

/* Puts a state and the planner's own estimate of it in a row of the parts' batch. */
static kb_status ask_about(kb_informed *planner, const double *state, double bound, size_t row,
                           kb_error *error)
{
    kb_parts *parts = planner->search.parts;
    const size_t size = parts->problem->states.size;
    memcpy(parts->states + row * size, state, size * sizeof *state);
    return kb_heuristic_estimate(&planner->heuristic, state, bound, &parts->numbers[row], error);
}

/* Asks the user's heuristic about the edges that pass CollisionFree and BranchAndBound. */
static kb_status estimate_batch(kb_informed *planner, kb_error *error)
{
    kb_search *search = &planner->search;
    size_t asked[KB_MAX_BATCH], count = 0;
    for (size_t i = 0; i < search->edges.count; i++) {
        const kb_edge *edge = &search->edges.edge[i];
        planner->estimates[i] = INFINITY;
        if (!edge->valid)
            continue;
        const double bound = kb_heuristic_bound(&planner->heuristic, edge->to);
        if (is_bounded_out(planner, kb_search_cost(search, edge) + bound))
            continue;
        KB_TRY(ask_about(planner, edge->to, bound, count, error));
        asked[count++] = i;
    }
    KB_TRY(kb_parts_estimate(search->parts, count, error));
    for (size_t row = 0; row < count; row++)
        planner->estimates[asked[row]] = search->parts->numbers[row];
    return KB_OK;
}

static kb_status estimate_start(kb_informed *planner, kb_error *error)
{
    const double *start = planner->search.simulator->start;
    KB_TRY(ask_about(planner, start, kb_heuristic_bound(&planner->heuristic, start), 0, error));
    KB_TRY(kb_parts_estimate(planner->search.parts, 1, error));
    planner->estimates[0] = planner->search.parts->numbers[0];
    if (planner->estimates[0] == INFINITY)
        return kb_fail(error, KB_BAD_INPUT, "heuristic: its estimate of the start is infinite");
    return KB_OK;
}

static kb_status evaluate_root(kb_informed *planner, kb_error *error)
{
    const kb_id root = planner->search.tree.root;
    kb_candidate start = {0};
    if (planner->estimates)
        KB_TRY(estimate_start(planner, error));
    KB_TRY(apply_heuristic(planner, planner->search.simulator->start, 0, planner->estimates, &start,
                           error));
    kb_informed_node *node = kb_informed_node_at(planner, root);
    node->estimate = planner->start_estimate = start.estimate;
    node->lower_bound = start.lower_bound;
    node->tries = planner->settings.tries;
    planner->begun = true;
    if (is_bounded_out(planner, start.lower_bound))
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
    if (planner->settings.use_maneuvers && node->maneuvers_tried < problem->maneuver_count)
        kb_edge_maneuver(edge, problem, &problem->maneuvers[node->maneuvers_tried++]);
    else
        kb_edge_randomize(edge, problem, &search->edge_random);
}

/* From the blossoms under way, and then from new ones. */
static kb_status fill_batch(kb_informed *planner, kb_selection *select, uint64_t max_iterations,
                            kb_error *error)
{
    kb_edges *edges = kb_search_begin_round(&planner->search, max_iterations);
    size_t filled = 0;
    for (size_t i = 0; filled < edges->count; i++) {
        kb_blossom *blossom = &planner->blossoms[i];
        if (i == planner->blossom_count) {
            kb_id id;
            KB_TRY(select(planner, &id, error));
            if (id == KB_NO_ID)
                break;
            open_blossom(planner, blossom, id, true);
            planner->blossom_count++;
        }
        blossom->edges = &edges->edge[filled];
        for (; blossom->untried > 0 && filled < edges->count; blossom->untried--) {
            draw_edge(planner, blossom->node, &edges->edge[filled++]);
            blossom->edge_count++;
        }
    }
    edges->count = filled;
    return KB_OK;
}

kb_status kb_informed_expand(kb_informed *planner, kb_selection *select, uint64_t max_iterations,
                             kb_error *error)
{
    kb_search *search = &planner->search;
    if (!kb_heuristic_ready(&planner->heuristic))
        return kb_heuristic_build(&planner->heuristic, error);
    if (!planner->begun)
        KB_TRY(evaluate_root(planner, error));

    if (kb_parts_replace(search->parts, KB_PART_STATES))
        KB_TRY(kb_parts_stock(search->parts, search->goal_bias, &search->sample_random, error));
    KB_TRY(fill_batch(planner, select, max_iterations, error));
    if (search->edges.count == 0)
        return KB_OK;
    if (search->parts)
        KB_TRY(kb_parts_propose(search->parts, &search->edges, NULL, error));
    const uint64_t revision = kb_solutions_revision(&search->solutions);
    KB_TRY(kb_search_propagate(search, error));
    planner->has_new_bound = kb_solutions_revision(&search->solutions) != revision;
    return planner->estimates ? estimate_batch(planner, error) : KB_OK;
}

void kb_blossom_keep(const kb_informed *planner, kb_blossom *blossom, const kb_candidate *candidate)
{
    const kb_tree *tree = &planner->search.tree;
    kb_candidate *best = &blossom->best;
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

void kb_blossom_close(kb_informed *planner, kb_blossom *blossom, kb_id next)
{
    kb_tree_release(&planner->search.tree, blossom->node);
    if (next != KB_NO_ID)
        open_blossom(planner, blossom, next, false);
}

/* Tests old nodes against a new bound. A large tree takes several rounds. */
static void sweep(kb_informed *planner)
{
    const kb_tree *tree = &planner->search.tree;
    if (planner->has_new_bound && planner->settings.branch_and_bound)
        planner->unswept = tree->nodes.issued;
    for (size_t n = 0; n < SWEPT_A_ROUND && planner->unswept > 0; n++, planner->unswept--) {
        const kb_id id = planner->unswept - 1;
        if (kb_tree_node(tree, id)->active &&
            is_bounded_out(planner, kb_informed_node_at(planner, id)->lower_bound))
            retire(planner, id);
    }
}

void kb_informed_end_round(kb_informed *planner)
{
    if (planner->blossom_count == 0) /* the round had no edge */
        return;
    size_t kept = 0;
    for (size_t i = 0; i < planner->blossom_count; i++) {
        if (planner->blossoms[i].untried == 0)
            continue;
        /* A swap, since each place has its own room for a best edge. */
        const kb_blossom open = planner->blossoms[i];
        planner->blossoms[i] = planner->blossoms[kept];
        planner->blossoms[kept] = open;
        planner->blossoms[kept++].edge_count = 0;
    }
    planner->blossom_count = kept;
    sweep(planner);
}

void kb_informed_report(const void *object, kb_report *report)
{
    const kb_informed *planner = object;
    kb_search_report(&planner->search, report);
    if (!kb_heuristic_ready(&planner->heuristic))
        report->preparing = "heuristic_seconds";
    const double nearest = kb_heuristic_nearest(&planner->heuristic);
    report->knows_path_distance = isfinite(nearest);
    report->goal_path_distance = report->goal_distance > 0 ? nearest : 0;
    kb_report_measure(report, "selections", (double)planner->selections);
    kb_report_measure(report, "expansions", (double)planner->expansions);
    kb_report_measure(report, "active_nodes", (double)planner->active_count);
    if (planner->begun)
        kb_report_measure(report, "start_estimate", planner->start_estimate);
}
