/* RRT* for a robot that can be steered, and RRT*-AR, which trades some of its greed for alternate
 * routes and some of its precision for speed. growth.h has the iteration; this file has the routes,
 * the latching and the parameters. */
#include "planners/routes.h"
#include "planners/steered/growth.h"

#include <stdlib.h>

enum { GOAL_BIAS, RANGE, RADIUS_FACTOR, REUSE, ROUTE_PERIOD, FIRST_ROUTE_PARAMETER };

enum {
    EQUIVALENCE = FIRST_ROUTE_PARAMETER + KB_ROUTE_DISTANCE + 1,
    EQUIVALENCE_DISTANCE,
    EQUIVALENCE_RATIO,
    LATCHING,
    OPTIMISTIC,
    PESSIMISTIC,
    SKIP_DISTANCE,
    LOOKUP
};

/* A vehicle, unlike an arm, can be joined to few of its neighbours, so it looks further. */
static bool is_vehicle(const kb_problem *problem)
{
    return problem->position_size > 0;
}

static double default_radius_factor(const kb_problem *problem)
{
    return is_vehicle(problem) ? 2.5 : 1.1;
}

/* The diagonal of the states, or a fifth of it. */
static double default_range(const kb_problem *problem)
{
    double squares = 0;
    for (size_t i = 0; i < problem->states.size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        const double side = problem->metric.weights[i] * kb_sample_width(c);
        squares += side * side;
    }
    return kb_min((is_vehicle(problem) ? 1 : 0.2) * sqrt(squares), 1e9);
}

// clang-format off
#define RRT_STAR_PARAMETERS(routes)                                                                \
    {"goal_bias", KB_REAL, 0.05, 0, 1, .help = "the share of samples drawn in a goal"},            \
    {"range", KB_POSITIVE, 0, 0, 1e9, .derive = default_range,                                     \
     .help = "the furthest that a vertex looks for neighbours, in the metric"},                    \
    {"radius_factor", KB_POSITIVE, 0, 0, 1e3, .derive = default_radius_factor,                    \
     .help = "the radius of that look-up, over the least that is optimal"},                        \
    {"reuse", KB_SWITCH, 1, .help = "keep the tree when replanning from a new state"},             \
    {"route_period", KB_INTEGER, 250, 1, 1e15,                                                     \
     .help = "the fewest iterations between two extractions of the routes"},                       \
    KB_ROUTE_PARAMETERS(routes)
// clang-format on

static const kb_parameter parameters[] = {RRT_STAR_PARAMETERS(1), {0}};

static const char *const lookups[] = {"symmetric", "covering", "equal-volume", NULL};

static const kb_parameter alternate_parameters[] = {
    RRT_STAR_PARAMETERS(6),
    {"equivalence", KB_SWITCH, 1, .help = "a parent pays a phantom cost for two children alike"},
    {"equivalence_distance", KB_POSITIVE, 500, 0, 1e9,
     .help = "vertices nearer than this are alike, in the metric"},
    {"equivalence_ratio", KB_POSITIVE, 0.2, 0, 0.9,
     .help = "and nearer than this share of the look-up's radius"},
    {"latching", KB_SWITCH, 1, .help = "do not rewire the vertices of the routes"},
    {"optimistic", KB_SWITCH, 1, .help = "choose parents by a quick lower bound on cost"},
    {"pessimistic", KB_SWITCH, 1, .help = "rewire only if a quick upper bound on cost is cheaper"},
    {"skip_distance", KB_POSITIVE, 150, 0, 1e9, .help = "between those bounds' points, in m"},
    {"lookup", KB_CHOICE, KB_LOOKUP_EQUAL_VOLUME, .choices = lookups,
     .help = "the ball in which to look for neighbours"},
    {0},
};

typedef struct rrt_star {
    kb_growth growth;
    bool reuse, latching;
    bool hopeless; /* no goal is in reach of the root */

    kb_plan best; /* its cost is infinite until there is one */
    kb_id best_end;
    uint64_t revision;

    kb_routes routes;
    uint64_t route_period, routes_due; /* in iterations */
    kb_id_list on_routes;
} rrt_star;

static bool wants_routes(const rrt_star *planner)
{
    return planner->routes.wanted > 1;
}

/* The margin is above what rounding puts between our cost and the checker's. */
static kb_status update_best(rrt_star *planner, kb_error *error)
{
    const kb_vertices *tree = &planner->growth.tree;
    if (!(kb_vertices_total(tree, tree->best) < planner->best.cost * (1 - 1e-9)))
        return KB_OK;
    KB_TRY(kb_vertices_plan(tree, tree->best, &planner->best, error));
    planner->best_end = tree->best;
    planner->revision++;
    planner->growth.goal_distance = 0;
    return wants_routes(planner)
               ? kb_routes_offer(&planner->routes, &planner->best, tree->best, error)
               : KB_OK;
}

/* Algorithm 6, over the tree as it is now. */
static kb_status extract_routes(rrt_star *planner, kb_error *error)
{
    const kb_vertices *tree = &planner->growth.tree;
    kb_routes *routes = &planner->routes;
    kb_heap *queue = &planner->growth.queue;
    queue->count = 0;
    for (size_t i = 0; i < tree->arrivals.count; i++) {
        const kb_id id = tree->arrivals.ids[i];
        const double cost = kb_vertices_total(tree, id);
        if (cost > planner->best.cost)
            KB_TRY(kb_heap_push(queue, (kb_heap_entry){cost, .id = id}, error));
    }
    kb_routes_clear(routes);
    KB_TRY(kb_routes_offer(routes, &planner->best, planner->best_end, error));
    for (kb_heap_entry end; kb_heap_pop(queue, &end) && end.key <= kb_routes_bound(routes);) {
        KB_TRY(kb_vertices_plan(tree, end.id, &routes->offered, error));
        KB_TRY(kb_routes_offer(routes, &routes->offered, end.id, error));
    }
    return KB_OK;
}

static kb_status list_vertices_on_routes(rrt_star *planner, kb_error *error)
{
    const kb_vertices *tree = &planner->growth.tree;
    const size_t count = wants_routes(planner) ? planner->routes.count : 1;
    planner->on_routes.count = 0;
    for (size_t i = 0; i < count; i++) {
        kb_id id = wants_routes(planner) ? planner->routes.chosen[i]->tag : tree->best;
        for (; id != KB_NO_ID; id = kb_vertex_at(tree, id)->parent)
            KB_TRY(kb_id_list_push(&planner->on_routes, id, error));
    }
    return KB_OK;
}

/* Ends a latching cycle. Cycles lengthen with the tree, as extraction does. */
static kb_status renew_routes(rrt_star *planner, kb_error *error)
{
    kb_growth *growth = &planner->growth;
    const uint64_t slow = growth->tree.count / 8;
    planner->routes_due =
        growth->iterations + (slow > planner->route_period ? slow : planner->route_period);
    if (!wants_routes(planner) || planner->best.cost == INFINITY)
        return KB_OK;
    KB_TRY(extract_routes(planner, error));
    if (!planner->latching)
        return KB_OK;
    KB_TRY(list_vertices_on_routes(planner, error));
    growth->latch++;
    for (size_t i = 0; i < planner->on_routes.count; i++)
        kb_vertex_at(&growth->tree, planner->on_routes.ids[i])->latch = growth->latch;
    return KB_OK;
}

static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations;
    rrt_star *planner = object;
    if (planner->hopeless)
        return KB_OK;
    KB_TRY(kb_growth_iterate(&planner->growth, error));
    KB_TRY(update_best(planner, error));
    return planner->growth.iterations >= planner->routes_due ? renew_routes(planner, error) : KB_OK;
}

static kb_status begin_at_root(rrt_star *planner, kb_error *error)
{
    const kb_vertices *tree = &planner->growth.tree;
    planner->hopeless =
        !kb_steering_may_arrive(tree->simulator, kb_vertex_at(tree, tree->root)->state);
    planner->best.cost = INFINITY;
    planner->revision++;
    kb_routes_clear(&planner->routes);
    KB_TRY(update_best(planner, error));
    return renew_routes(planner, error);
}

static kb_status reroot(void *object, const double *state, kb_error *error)
{
    rrt_star *planner = object;
    KB_TRY(list_vertices_on_routes(planner, error));
    KB_TRY(kb_growth_reroot(&planner->growth, state, planner->reuse, &planner->on_routes, error));
    return begin_at_root(planner, error);
}

static void report(const void *object, kb_report *report)
{
    const rrt_star *planner = object;
    const kb_growth *growth = &planner->growth;
    report->iterations = growth->iterations;
    report->nodes = growth->tree.count;
    report->mean_node_cost = growth->tree.cost_sum / (double)growth->tree.count;
    report->goal_distance = growth->goal_distance;
    report->plans = &planner->best;
    report->plan_count = planner->best.cost < INFINITY;
    report->revision = planner->revision;
    kb_report_measure(report, "connections", (double)growth->connections);
    kb_report_measure(report, "rewirings", (double)growth->rewirings);
    kb_routes_report(&planner->routes, report);
}

static void list_tree(const void *object, kb_branch_visitor *visit, void *context)
{
    kb_vertices_list(&((const rrt_star *)object)->growth.tree, visit, context);
}

static void destroy(void *object)
{
    rrt_star *planner = object;
    kb_growth_free(&planner->growth);
    kb_routes_free(&planner->routes);
    kb_plan_free(&planner->best);
    free(planner->on_routes.ids);
    free(planner);
}

static kb_status init(rrt_star *planner, const kb_planner_setup *setup, kb_growth_rules rules,
                      kb_error *error)
{
    const double *p = setup->parameters;
    if (!kb_steering_of(setup->simulator))
        return kb_fail(error, KB_BAD_INPUT, "RRT* needs a robot that can be steered");
    planner->reuse = p[REUSE] != 0;
    planner->route_period = (uint64_t)p[ROUTE_PERIOD];
    rules.range = p[RANGE];
    rules.radius_factor = p[RADIUS_FACTOR];
    rules.stretch = p[FIRST_ROUTE_PARAMETER + KB_ROUTE_STRETCH];
    KB_TRY(kb_routes_init(&planner->routes, setup->simulator, p + FIRST_ROUTE_PARAMETER, error));
    KB_TRY(kb_growth_init(&planner->growth, setup, rules, p[GOAL_BIAS], error));
    return begin_at_root(planner, error);
}

static kb_status create_with(const kb_planner_setup *setup, kb_growth_rules rules, bool latching,
                             void **made, kb_error *error)
{
    rrt_star *planner = calloc(1, sizeof *planner);
    if (!planner)
        return kb_fail_memory(error);
    planner->latching = latching;
    const kb_status status = init(planner, setup, rules, error);
    if (status == KB_OK)
        *made = planner;
    else
        destroy(planner);
    return status;
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    return create_with(setup, (kb_growth_rules){0}, false, planner, error);
}

static kb_status create_alternate(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    const double *p = setup->parameters;
    const kb_growth_rules rules = {
        .equivalence_distance = p[EQUIVALENCE_DISTANCE],
        .equivalence_ratio = p[EQUIVALENCE] != 0 ? p[EQUIVALENCE_RATIO] : 0,
        .optimistic = p[OPTIMISTIC] != 0,
        .pessimistic = p[PESSIMISTIC] != 0,
        .skip_distance = p[SKIP_DISTANCE],
        .lookup = (kb_lookup)p[LOOKUP],
    };
    return create_with(setup, rules, p[LATCHING] != 0, planner, error);
}

const kb_algorithm kb_rrt_star = {
    .name = "rrt-star",
    .summary = "RRT*: optimal in the limit, for a robot that can be steered",
    .parameters = parameters,
    .needs = {KB_STEERING, KB_STEERING_VERSION, NULL},
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = destroy,
    .reroot = reroot,
    .list_tree = list_tree,
};

const kb_algorithm kb_rrt_star_ar = {
    .name = "rrt-star-ar",
    .summary = "RRT*-AR: RRT* that looks for several different routes",
    .parameters = alternate_parameters,
    .needs = {KB_STEERING, KB_STEERING_VERSION, NULL},
    .create = create_alternate,
    .advance = advance,
    .report = report,
    .destroy = destroy,
    .reroot = reroot,
    .list_tree = list_tree,
};
