#include "planners/search.h"

#include "core/search/via.h"

#include <stdlib.h>

enum { SAMPLE_STREAM, EDGE_STREAM };
enum { SELECTED_AT_ONCE = 64 };

double kb_default_batch(const kb_problem *problem)
{
    return (double)problem->batch;
}

static kb_status offer_empty_plan(kb_search *search, kb_error *error)
{
    const kb_simulator *simulator = search->simulator;
    const int goal = kb_problem_goal_at(search->problem, simulator->start);
    if (goal < 0)
        return KB_OK;
    kb_plan *plan = &search->solutions.draft;
    KB_TRY(kb_plan_reset(plan, 0, search->tree.control_size, simulator->state_size, error));
    memcpy(plan->start, simulator->start, simulator->state_size * sizeof(double));
    plan->cost = search->problem->goals[goal].terminal_cost;
    return kb_solutions_offer(&search->solutions, KB_NO_ID, error);
}

static kb_status init(kb_search *search, const kb_planner_setup *setup, kb_search_options options,
                      kb_error *error)
{
    kb_simulator *simulator = setup->simulator;
    const kb_problem *problem = simulator->problem;
    const kb_search_settings settings = KB_SETTINGS(kb_search_settings, setup);
    *search = (kb_search){
        .options = options,
        .simulator = simulator,
        .problem = problem,
        .goal_bias = settings.goal_bias,
        .sample_random = kb_random_seeded(setup->seed, SAMPLE_STREAM),
        .edge_random = kb_random_seeded(setup->seed, EDGE_STREAM),
        .regions_passed = kb_via_passed(problem, simulator->start),
        .goal_distance = kb_problem_goal_distance(problem, simulator->start),
    };
    KB_TRY(kb_solutions_init(&search->solutions, setup, KB_BEYOND_ROUNDING, error));
    KB_TRY(kb_edges_create(&search->edges, settings.batch, simulator, error));
    KB_TRY(kb_parts_create(setup, settings.batch, &search->parts, error));
    KB_TRY(kb_tree_create(&search->tree, simulator, options.node_extra_bytes, error));
    KB_TRY(kb_neighbours_create(&problem->metric, &search->tree.nodes, offsetof(kb_node, state),
                                &search->active, error));
    if (options.selects_by_cost)
        kb_neighbours_track_costs(search->active, offsetof(kb_node, cost));
    KB_TRY(kb_neighbours_insert(search->active, search->tree.root, error));
    return offer_empty_plan(search, error);
}

kb_status kb_search_create(const kb_planner_setup *setup, kb_search_options options, void **planner,
                           kb_error *error)
{
    kb_search *search = calloc(1, options.planner_bytes ? options.planner_bytes : sizeof *search);
    if (!search)
        return kb_fail_memory(error);
    kb_status status = init(search, setup, options, error);
    if (status == KB_OK && options.init)
        status = options.init(search, setup, error);
    if (status == KB_OK)
        *planner = search;
    else
        kb_search_destroy(search);
    return status;
}

void kb_search_destroy(void *planner)
{
    kb_search *search = planner;
    if (search->options.free)
        search->options.free(planner);
    kb_parts_destroy(search->parts);
    kb_solutions_free(&search->solutions);
    kb_neighbours_destroy(search->active);
    kb_tree_free(&search->tree);
    kb_edges_free(&search->edges);
    free(planner);
}

kb_edges *kb_search_begin_round(kb_search *search, uint64_t max_iterations)
{
    kb_edges *edges = &search->edges;
    edges->count = max_iterations < edges->capacity ? (size_t)max_iterations : edges->capacity;
    return edges;
}

/* Every stretch between regions that has been reached gets its share. Until there is a plan, the
 * furthest gets seven eighths of all besides. */
static size_t draw_regions_passed(kb_search *search)
{
    const size_t first = kb_via_passed(search->problem, search->simulator->start);
    const size_t count = search->regions_passed - first + 1;
    const size_t drawn =
        kb_random_below(&search->sample_random, search->goal_distance > 0 ? 8 * count : count);
    return first + (drawn < count ? drawn : count - 1);
}

void kb_search_sample(kb_search *search, double *state)
{
    kb_parts *parts = search->parts;
    if (parts && parts->taken < parts->stocked) {
        memcpy(state, kb_parts_next_sample(parts), search->problem->states.size * sizeof *state);
        parts->taken++;
    } else {
        kb_sample_after(search->problem,
                        search->problem->via_count > 0 ? draw_regions_passed(search) : 0,
                        search->goal_bias, &search->sample_random, state);
    }
}

void kb_search_select(kb_search *search, kb_edge *edge, double radius)
{
    double sample[KB_MAX_COORDINATES];
    kb_search_sample(search, sample);
    kb_search_aim(search, edge,
                  radius > 0 ? kb_neighbours_best_near(search->active, sample, radius)
                             : kb_neighbours_nearest(search->active, sample, INFINITY));
}

/* kb_search_select for several edges, whose queries the index answers together. */
static void select_some(kb_search *search, kb_edge *edges, size_t count, double radius)
{
    double room[SELECTED_AT_ONCE * KB_MAX_COORDINATES];
    const double *samples[SELECTED_AT_ONCE];
    kb_id nodes[SELECTED_AT_ONCE];
    for (size_t i = 0; i < count; i++) {
        double *sample = room + i * search->problem->states.size;
        kb_search_sample(search, sample);
        samples[i] = sample;
    }
    if (radius > 0)
        kb_neighbours_best_near_each(search->active, samples, count, radius, nodes);
    else
        kb_neighbours_nearest_each(search->active, samples, count, INFINITY, nodes);
    for (size_t i = 0; i < count; i++)
        kb_search_aim(search, &edges[i], nodes[i]);
}

kb_status kb_search_explore(kb_search *search, double radius, kb_error *error)
{
    const double *targets = NULL;
    if (search->parts) {
        KB_TRY(kb_parts_stock(search->parts, search->goal_bias, &search->sample_random, error));
        targets = kb_parts_next_sample(search->parts);
    }
    for (size_t done = 0; done < search->edges.count; done += SELECTED_AT_ONCE) {
        const size_t left = search->edges.count - done;
        select_some(search, search->edges.edge + done,
                    left < SELECTED_AT_ONCE ? left : SELECTED_AT_ONCE, radius);
    }
    kb_edges_randomize(&search->edges, search->problem, &search->edge_random);
    if (search->options.revise_edges)
        search->options.revise_edges(search);
    if (search->parts)
        KB_TRY(kb_parts_propose(search->parts, &search->edges, targets, error));
    return kb_search_propagate(search, error);
}

static kb_status offer_arrival(kb_search *search, const kb_edge *edge, kb_error *error)
{
    const double cost = kb_tree_node(&search->tree, edge->tag)->cost + edge->arrival.cost;
    if (!kb_solutions_wants(&search->solutions, cost))
        return KB_OK;
    KB_TRY(kb_tree_plan(&search->tree, edge, &search->solutions.draft, error));
    return kb_solutions_offer(&search->solutions, KB_NO_ID, error);
}

kb_status kb_search_propagate(kb_search *search, kb_error *error)
{
    kb_propagate(search->simulator, &search->edges);
    search->iterations += search->edges.count;

    for (size_t i = 0; i < search->edges.count; i++) {
        const kb_edge *edge = &search->edges.edge[i];
        search->valid_edges += edge->valid;
        if (edge->arrival.cost < INFINITY) {
            KB_TRY(offer_arrival(search, edge, error));
            search->goal_distance = 0;
        } else if (edge->valid && search->goal_distance > 0) {
            search->goal_distance =
                kb_min(kb_problem_goal_distance(search->problem, edge->to), search->goal_distance);
        }
    }
    for (size_t i = 0;
         search->regions_passed < search->problem->via_count && i < search->edges.count; i++) {
        const kb_edge *edge = &search->edges.edge[i];
        if (edge->valid && kb_via_passed(search->problem, edge->to) > search->regions_passed)
            search->regions_passed = kb_via_passed(search->problem, edge->to);
    }
    return KB_OK;
}

kb_status kb_search_add(kb_search *search, const kb_edge *edge, kb_id *id, kb_error *error)
{
    KB_TRY(kb_tree_add(&search->tree, edge, id, error));
    return kb_neighbours_insert(search->active, *id, error);
}

void kb_search_retire(kb_search *search, kb_id id)
{
    kb_neighbours_remove(search->active, id);
    kb_tree_retire(&search->tree, id);
}

kb_status kb_search_move(kb_search *search, kb_id id, const kb_edge *edge, kb_error *error)
{
    kb_neighbours_remove(search->active, id);
    kb_tree_move(&search->tree, id, edge);
    return kb_neighbours_insert(search->active, id, error);
}

void kb_search_hold_batch(kb_search *search)
{
    for (size_t i = 0; i < search->edges.count; i++)
        kb_tree_hold(&search->tree, search->edges.edge[i].tag);
}

void kb_search_release_batch(kb_search *search)
{
    for (size_t i = 0; i < search->edges.count; i++)
        kb_tree_release(&search->tree, search->edges.edge[i].tag);
}

void kb_search_report(const void *planner, kb_report *report)
{
    const kb_search *search = planner;
    report->iterations = search->iterations;
    report->nodes = search->tree.nodes.count;
    report->mean_node_cost = search->tree.cost_sum / (double)search->tree.nodes.count;
    report->goal_distance = search->goal_distance;
    report->regions_passed = search->regions_passed;
    report->pruned =
        search->valid_edges > search->tree.added ? search->valid_edges - search->tree.added : 0;
    kb_solutions_report(&search->solutions, report);
}

void kb_search_list_tree(const void *planner, kb_branch_visitor *visit, void *context)
{
    kb_tree_list(&((const kb_search *)planner)->tree, visit, context);
}
