/* AO-RRT (Hauser and Zhou, 2016; Kleinbort et al., 2020): RRT over states with their costs, below
 * the cost of the best plan. Until there is a plan, cost has no weight, and it is RRT. */
#include "planners/search.h"

typedef struct settings {
    double cost_weight;
} settings;

static const kb_parameter parameters[] = {
    KB_SEARCH_PARAMETERS,
    {KB_PARAMETER(settings, cost_weight), KB_POSITIVE, 1, 0, 1e6,
     .help = "the first plan's cost as a distance, in mean distances between samples"},
    {0},
};

/* A node's extra bytes are its point: the named coordinates, then the cost. */
typedef struct ao_rrt {
    kb_search search;
    double cost_span; /* the distance that the first plan's cost stands for */
    double min_terminal_cost;
    double bound; /* every node but the root costs less; infinite until there is a plan */
} ao_rrt;

static double mean_sample_distance(const kb_problem *problem)
{
    enum { PAIRS = 256 };
    kb_random random = kb_random_seeded(0, 0);
    double sum = 0, a[KB_MAX_COORDINATES], b[KB_MAX_COORDINATES];
    for (int i = 0; i < PAIRS; i++) {
        kb_space_sample(&problem->states, &random, a);
        kb_space_sample(&problem->states, &random, b);
        sum += kb_metric_distance(&problem->metric, a, b);
    }
    return sum / PAIRS;
}

static kb_status index_node(kb_search *search, kb_id id, kb_error *error)
{
    const size_t size = search->problem->states.size;
    const kb_node *node = kb_tree_node(&search->tree, id);
    double *point = memcpy(kb_tree_extra(&search->tree, id), node->state, size * sizeof *point);
    point[size] = node->cost;
    return kb_neighbours_insert(search->active, id, error);
}

/* Replaces the index of states by an empty one of points. */
static kb_status weigh_costs(ao_rrt *planner, kb_error *error)
{
    kb_search *search = &planner->search;
    const kb_tree *tree = &search->tree;
    kb_metric metric = search->problem->metric;
    metric.cost_weight = planner->cost_span / planner->bound;
    const char *root = (const char *)kb_tree_node(tree, tree->root);
    const size_t offset = (size_t)((const char *)kb_tree_extra(tree, tree->root) - root);
    kb_neighbours_destroy(search->active);
    return kb_neighbours_create(&metric, &tree->nodes, offset, &search->active, error);
}

/* Costs never fall along a branch, so whole subtrees go. */
static kb_status tighten_bound(ao_rrt *planner, kb_error *error)
{
    kb_search *search = &planner->search;
    const double bound = search->solutions.best.cost - planner->min_terminal_cost;
    if (bound >= planner->bound)
        return KB_OK;
    const bool first = planner->bound == INFINITY && bound > 0;
    planner->bound = bound;
    if (first)
        KB_TRY(weigh_costs(planner, error));

    for (kb_id id = 0; id < search->tree.nodes.issued; id++) {
        const kb_node *node = kb_tree_node(&search->tree, id);
        if (!node->active)
            continue;
        const bool stays = node->cost < bound || id == search->tree.root;
        if (stays && first)
            KB_TRY(index_node(search, id, error));
        else if (first)
            kb_tree_retire(&search->tree, id);
        else if (!stays)
            kb_search_retire(search, id);
    }
    return KB_OK;
}

static void select_nearest_to_samples(ao_rrt *planner, kb_edges *edges)
{
    kb_search *search = &planner->search;
    for (size_t i = 0; i < edges->count; i++) {
        double point[KB_MAX_COORDINATES];
        kb_search_sample(search, point);
        if (planner->bound < INFINITY)
            point[search->problem->states.size] =
                kb_random_between(&search->sample_random, 0, planner->bound);
        kb_search_aim(search, &edges->edge[i],
                      kb_neighbours_nearest(search->active, point, INFINITY));
    }
}

static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    ao_rrt *planner = object;
    kb_search *search = &planner->search;
    if (planner->bound <= 0)
        return KB_OK;
    kb_edges *edges = kb_search_begin_round(search, max_iterations);
    select_nearest_to_samples(planner, edges);
    kb_edges_randomize(edges, search->problem, &search->edge_random);
    KB_TRY(kb_search_propagate(search, error));

    for (size_t i = 0; i < edges->count; i++) {
        const kb_edge *edge = &edges->edge[i];
        if (edge->valid && kb_search_cost(search, edge) < planner->bound) {
            kb_id added;
            KB_TRY(kb_tree_add(&search->tree, edge, &added, error));
            KB_TRY(index_node(search, added, error));
        }
    }
    return tighten_bound(planner, error);
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    ao_rrt *planner = object;
    const kb_problem *problem = planner->search.problem;
    if (problem->states.size >= KB_MAX_COORDINATES)
        return kb_fail(error, KB_BAD_INPUT, "ao-rrt takes states of at most %d coordinates",
                       KB_MAX_COORDINATES - 1);
    planner->cost_span = KB_SETTINGS(settings, setup).cost_weight * mean_sample_distance(problem);
    planner->bound = INFINITY;
    planner->min_terminal_cost = kb_problem_min_terminal_cost(problem);
    return tighten_bound(planner, error);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    const size_t point_size = setup->simulator->problem->states.size + 1;
    const kb_search_options options = {.node_extra_bytes = point_size * sizeof(double),
                                       .planner_bytes = sizeof(ao_rrt),
                                       .init = init};
    return kb_search_create(setup, options, planner, error);
}

const kb_algorithm kb_ao_rrt = {
    .name = "ao-rrt",
    .summary = "AO-RRT: RRT over state and cost, optimal in the limit, with no radii to tune",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .report = kb_search_report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
