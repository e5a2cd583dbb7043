#include "planners/steered/steered_search.h"

#include "planners/steered/lookup.h"

#include <stdlib.h>

/* A sample in a goal adds nothing this near a vertex, as a share of the look-up's radius. Without
 * the limit a small goal fills with vertices that are all each other's neighbours. */
static const double min_gap = 0.02;

/* A vehicle, unlike an arm, can be joined to few of its neighbours, so it looks further. */
static bool is_vehicle(const kb_problem *problem)
{
    return problem->position_size > 0;
}

double kb_default_radius_factor(const kb_problem *problem)
{
    return is_vehicle(problem) ? 2.5 : 1.1;
}

/* The diagonal of the states, or a fifth of it. */
double kb_default_range(const kb_problem *problem)
{
    double squares = 0;
    for (size_t i = 0; i < problem->states.size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        const double side = problem->metric.weights[i] * kb_sample_width(c);
        squares += side * side;
    }
    return kb_min((is_vehicle(problem) ? 1 : 0.2) * sqrt(squares), 1e9);
}

static kb_status init(kb_steered_search *search, const kb_planner_setup *setup, kb_error *error)
{
    kb_simulator *simulator = setup->simulator;
    if (!kb_steering_of(simulator))
        return kb_fail(error, KB_BAD_INPUT, "RRT* needs a robot that can be steered");
    const kb_steered_settings settings = KB_SETTINGS(kb_steered_settings, setup);
    *search = (kb_steered_search){
        .settings = settings,
        .metric = kb_lookup_metric(simulator),
        .sampler = {simulator, kb_random_seeded(setup->seed, 0), .goal_bias = settings.goal_bias},
        .radius = settings.range,
        .radius_divisor = 1,
    };
    KB_TRY(kb_solutions_init(&search->solutions, setup, KB_BEYOND_STEERING_ERROR, error));
    KB_TRY(kb_vertices_create(&search->tree, simulator, &search->metric, error));
    return kb_steered_restart(search, error);
}

kb_status kb_steered_create(const kb_planner_setup *setup, size_t bytes, void **planner,
                            kb_error *error)
{
    kb_steered_search *search = calloc(1, bytes);
    if (!search)
        return kb_fail_memory(error);
    const kb_status status = init(search, setup, error);
    if (status == KB_OK)
        *planner = search;
    else
        kb_steered_destroy(search);
    return status;
}

void kb_steered_destroy(void *planner)
{
    kb_steered_search *search = planner;
    kb_vertices_free(&search->tree);
    kb_solutions_free(&search->solutions);
    kb_heap_free(&search->queue);
    free(search->near.ids);
    free(search->on_plans.ids);
    free(search);
}

void kb_steered_report(const void *planner, kb_report *report)
{
    const kb_steered_search *search = planner;
    report->iterations = search->iterations;
    report->nodes = search->tree.count;
    report->mean_node_cost = search->tree.cost_sum / (double)search->tree.count;
    report->goal_distance = search->goal_distance;
    kb_report_measure(report, "connections", (double)search->connections);
    kb_report_measure(report, "rewirings", (double)search->rewirings);
    kb_solutions_report(&search->solutions, report);
}

void kb_steered_list_tree(const void *planner, kb_branch_visitor *visit, void *context)
{
    kb_vertices_list(&((const kb_steered_search *)planner)->tree, visit, context);
}

/* Moves the sample to within `range` of its nearest vertex, which it gives; KB_NO_ID if no motion
 * leads there. For a robot that can go every way. */
static kb_id steer_from_nearest(kb_steered_search *search, double *sample)
{
    const kb_vertices *tree = &search->tree;
    const kb_id nearest = kb_neighbours_nearest(tree->index, sample, INFINITY);
    const double *from = kb_vertex_at(tree, nearest)->state;
    const double share = search->settings.range / kb_metric_distance(&search->metric, from, sample);
    kb_steering_motion motion;
    if (share >= 1)
        return nearest;
    if (!tree->steering->connect(tree->simulator, from, sample, &motion))
        return KB_NO_ID;

    double left = 0, at[KB_MAX_COORDINATES];
    for (size_t i = 0; i < motion.count; i++)
        left += share * motion.durations[i];
    for (size_t i = 0; i < motion.count && left > 0; left -= motion.durations[i++]) {
        tree->steering->follow(tree->simulator, from, motion.controls[i],
                               kb_min(left, motion.durations[i]), sample);
        from = memcpy(at, sample, tree->simulator->state_size * sizeof *sample);
    }
    return nearest;
}

static void shrink_radius(kb_steered_search *search)
{
    const double min_radius = kb_lookup_radius(
        search->tree.simulator->problem, kb_sampler_share(&search->sampler), search->tree.count);
    search->radius = kb_min(search->settings.radius_factor * min_radius / search->radius_divisor,
                            search->settings.range);
}

/* Whether a vertex in a goal stands for the sample already. */
static bool is_redundant(const kb_steered_search *search, const double *sample)
{
    const kb_vertices *tree = &search->tree;
    const kb_problem *problem = tree->simulator->problem;
    const int goal = kb_problem_goal_at(problem, sample);
    if (goal < 0)
        return false;
    const double gap = min_gap * search->radius;
    const kb_id nearest = kb_neighbours_nearest(tree->index, sample, gap);
    return kb_vertices_total(tree, nearest) < INFINITY &&
           kb_vertex_at(tree, nearest)->terminal_cost <= problem->goals[goal].terminal_cost &&
           kb_metric_distance(&problem->metric, kb_vertex_at(tree, nearest)->state, sample) <= gap;
}

bool kb_steered_sample(kb_steered_search *search, double *sample, kb_id *nearest)
{
    const kb_steering *steering = search->tree.steering;
    *nearest = KB_NO_ID;
    if (!kb_sampler_draw(&search->sampler, sample))
        return false;
    if (!steering->reach) {
        *nearest = steer_from_nearest(search, sample);
        if (*nearest == KB_NO_ID ||
            (steering->is_valid && !steering->is_valid(search->tree.simulator, sample)))
            return false;
    }
    shrink_radius(search);
    return !is_redundant(search, sample);
}

kb_status kb_steered_near(kb_steered_search *search, const double *centre, double radius,
                          kb_id nearest, kb_error *error)
{
    KB_TRY(kb_neighbours_within(search->tree.index, centre, radius, &search->near, error));
    return search->near.count == 0 && nearest != KB_NO_ID
               ? kb_id_list_push(&search->near, nearest, error)
               : KB_OK;
}

kb_status kb_steered_insert(kb_steered_search *search, const double *sample, kb_id *added,
                            kb_error *error)
{
    kb_vertices *tree = &search->tree;
    *added = KB_NO_ID;
    for (kb_heap_entry parent; *added == KB_NO_ID && kb_heap_pop(&search->queue, &parent);) {
        const double *from = kb_vertex_at(tree, parent.id)->state;
        kb_steering_motion motion;
        if (!tree->steering->connect(tree->simulator, from, sample, &motion) ||
            !kb_steered_collision_free(search, from, &motion))
            continue;
        KB_TRY(kb_vertices_add(tree, sample, added, error));
        search->added++;
        kb_vertices_link(tree, *added, parent.id, kb_steered_cost(search, from, &motion));
        if (search->goal_distance > 0)
            search->goal_distance = kb_min(
                kb_problem_goal_distance(tree->simulator->problem, sample), search->goal_distance);
    }
    return KB_OK;
}

static kb_status offer(kb_steered_search *search, kb_id end, kb_error *error)
{
    KB_TRY(kb_vertices_plan(&search->tree, end, &search->solutions.draft, error));
    return kb_solutions_offer(&search->solutions, end, error);
}

/* Rewiring changes the plans to old vertices, so all are offered again, the cheapest first. */
static kb_status offer_alternates(kb_steered_search *search, kb_error *error)
{
    const kb_vertices *tree = &search->tree;
    kb_solutions *solutions = &search->solutions;
    search->queue.count = 0;
    for (size_t i = 0; i < tree->arrivals.count; i++) {
        const kb_id id = tree->arrivals.ids[i];
        const double cost = kb_vertices_total(tree, id);
        if (kb_is_cheaper(solutions->best.cost, cost, KB_BY_ANY_AMOUNT))
            KB_TRY(kb_heap_push(&search->queue, (kb_heap_entry){cost, .id = id}, error));
    }
    KB_TRY(kb_solutions_drop_alternates(solutions, error));
    for (kb_heap_entry end;
         kb_heap_pop(&search->queue, &end) && kb_solutions_wants(solutions, end.key);)
        KB_TRY(offer(search, end.id, error));
    return KB_OK;
}

kb_status kb_steered_offer_plans(kb_steered_search *search, kb_error *error)
{
    const kb_vertices *tree = &search->tree;
    const kb_solutions *solutions = &search->solutions;
    if (kb_solutions_improved_by(solutions, kb_vertices_total(tree, tree->best))) {
        search->goal_distance = 0;
        KB_TRY(offer(search, tree->best, error));
    }
    if (search->iterations < search->cycle_end && !kb_steered_is_over(search))
        return KB_OK;

    /* Cycles lengthen with the tree, as offering all its plans does. */
    const uint64_t period = search->settings.route_period, slow = tree->count / 8;
    search->cycle_end = search->iterations + (slow > period ? slow : period);
    if (!kb_solutions_wants_alternates(solutions) || solutions->best.cost == INFINITY)
        return KB_OK;
    search->cycle++;
    return offer_alternates(search, error);
}

static kb_status list_ancestors(kb_steered_search *search, kb_id id, kb_error *error)
{
    for (; id != KB_NO_ID; id = kb_vertex_at(&search->tree, id)->parent)
        KB_TRY(kb_id_list_push(&search->on_plans, id, error));
    return KB_OK;
}

kb_status kb_steered_list_on_plans(kb_steered_search *search, kb_error *error)
{
    const kb_solutions *solutions = &search->solutions;
    search->on_plans.count = 0;
    if (!kb_solutions_wants_alternates(solutions))
        return list_ancestors(search, search->tree.best, error);
    for (size_t rank = 0; kb_solutions_tag(solutions, rank) != KB_NO_ID; rank++)
        KB_TRY(list_ancestors(search, kb_solutions_tag(solutions, rank), error));
    return KB_OK;
}

kb_status kb_steered_restart(kb_steered_search *search, kb_error *error)
{
    kb_simulator *simulator = search->tree.simulator;
    const double *root = kb_vertex_at(&search->tree, search->tree.root)->state;
    kb_sampler_begin(&search->sampler, root);
    search->goal_distance = kb_problem_goal_distance(simulator->problem, root);
    search->goals_unreachable = !kb_steering_may_arrive(simulator, root);
    search->added = 0;
    search->cycle++;
    search->cycle_end = search->iterations;
    kb_solutions_clear(&search->solutions);
    return kb_steered_offer_plans(search, error);
}
