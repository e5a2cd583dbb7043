/* RRT*-AR (Choudhury, Scherer and Singh): RRT* that trades some of its greed for alternate routes,
 * and some of its precision for speed. The paper's D_eq is `equivalence_distance` here, its ρ is
 * `equivalence_ratio`, its ε is `route_stretch` and its c_lb is the best plan's cost. */
#include "planners/steered/lookup.h"
#include "planners/steered/rrt_star.h"

typedef struct settings {
    bool equivalence, latching, optimistic, pessimistic;
    double equivalence_distance, equivalence_ratio, skip_distance;
    kb_lookup lookup;
} settings;

static const char *const lookups[] = {"symmetric", "covering", "equal-volume", NULL};

static const kb_parameter parameters[] = {
    KB_STEERED_PARAMETERS(6),
    {KB_PARAMETER(settings, equivalence), KB_SWITCH, 1,
     .help = "a parent pays a phantom cost for two children alike"},
    {KB_PARAMETER(settings, equivalence_distance), KB_POSITIVE, 500, 0, 1e9,
     .help = "vertices nearer than this are alike, in the metric"},
    {KB_PARAMETER(settings, equivalence_ratio), KB_POSITIVE, 0.2, 0, 0.9,
     .help = "and nearer than this share of the look-up's radius"},
    {KB_PARAMETER(settings, latching), KB_SWITCH, 1,
     .help = "do not rewire the vertices of the routes"},
    {KB_PARAMETER(settings, optimistic), KB_SWITCH, 1,
     .help = "choose parents by a quick lower bound on cost"},
    {KB_PARAMETER(settings, pessimistic), KB_SWITCH, 1,
     .help = "rewire only if a quick upper bound on cost is cheaper"},
    {KB_PARAMETER(settings, skip_distance), KB_POSITIVE, 150, 0, 1e9,
     .help = "between those bounds' points, in m"},
    {KB_PARAMETER(settings, lookup), KB_CHOICE, KB_LOOKUP_EQUAL_VOLUME, .choices = lookups,
     .help = "the ball in which to look for neighbours"},
    {0},
};

typedef struct rrt_star_ar {
    kb_steered_search search;
    settings settings;
    double stretch;
    uint32_t latched_cycle;
} rrt_star_ar;

static double best_cost(const rrt_star_ar *planner)
{
    return kb_vertices_total(&planner->search.tree, planner->search.tree.best);
}

/* No route costs more. */
static double cost_bound(const rrt_star_ar *planner)
{
    return (1 + planner->stretch) * best_cost(planner);
}

/* The paper's d_eq. */
static double equivalence_radius(const rrt_star_ar *planner)
{
    return kb_min(planner->settings.equivalence_distance,
                  planner->settings.equivalence_ratio * planner->search.radius);
}

/* What a parent pays for two equivalent children. Until there is a plan, nothing gives it a scale.
 */
static double phantom_cost(const rrt_star_ar *planner)
{
    const bool applies = equivalence_radius(planner) > 0 && best_cost(planner) < INFINITY;
    return applies ? planner->stretch * best_cost(planner) : 0;
}

/* SteerCostApproxOptim and SteerCostApproxPessim. */
static double approximate_cost(const rrt_star_ar *planner, const double *from,
                               const kb_steering_motion *motion, kb_outlook kind)
{
    const kb_vertices *tree = &planner->search.tree;
    if (!tree->steering->estimate)
        return kb_steered_cost(&planner->search, from, motion);
    return tree->steering->estimate(tree->simulator, from, motion, kind,
                                    planner->settings.skip_distance);
}

/* Near, in a ball where the state's children (`ahead`) or its parent can be. */
static kb_status near_in_reach(rrt_star_ar *planner, const double *state, bool ahead, kb_id nearest,
                               kb_error *error)
{
    kb_steered_search *search = &planner->search;
    const kb_search_ball ball = kb_lookup_ball(search->tree.simulator, planner->settings.lookup,
                                               state, ahead, search->radius);
    return kb_steered_near(search, ball.centre, ball.radius, nearest, error);
}

/* Marks the parents of the vertices in the sample's equivalence class. */
static kb_status mark_crowded(rrt_star_ar *planner, const double *sample, kb_error *error)
{
    kb_steered_search *search = &planner->search;
    KB_TRY(kb_steered_near(search, sample, equivalence_radius(planner), KB_NO_ID, error));
    for (size_t i = 0; i < search->near.count; i++) {
        const kb_id parent = kb_vertex_at(&search->tree, search->near.ids[i])->parent;
        if (parent != KB_NO_ID)
            kb_vertex_at(&search->tree, parent)->crowded_at = search->iterations;
    }
    return KB_OK;
}

/* Algorithms 7 and 9: ChooseParentAlternate and ChooseParentApprox. */
static kb_status choose_parent_alternate(rrt_star_ar *planner, const double *sample, kb_id *added,
                                         kb_error *error)
{
    kb_steered_search *search = &planner->search;
    const bool optimistic = planner->settings.optimistic;
    const double phantom = phantom_cost(planner);
    const double bound = optimistic ? cost_bound(planner) : INFINITY;
    search->queue.count = 0;
    for (size_t i = 0; i < search->near.count; i++) {
        const kb_id id = search->near.ids[i];
        const kb_vertex *near = kb_vertex_at(&search->tree, id);
        kb_steering_motion motion;
        if (near->cost >= bound || !kb_steered_steer(search, near->state, sample, &motion))
            continue;
        const double cost =
            near->cost + (optimistic
                              ? approximate_cost(planner, near->state, &motion, KB_OPTIMISTIC)
                              : kb_steered_cost(search, near->state, &motion));
        const double key = near->crowded_at == search->iterations ? cost + phantom : cost;
        if (cost < bound)
            KB_TRY(kb_heap_push(&search->queue, (kb_heap_entry){key, .id = id}, error));
    }
    return kb_steered_insert(search, sample, added, error);
}

static bool has_equivalent_child(const rrt_star_ar *planner, const kb_vertex *parent,
                                 const double *state)
{
    const kb_steered_search *search = &planner->search;
    for (kb_id id = parent->first_child; id != KB_NO_ID;) {
        const kb_vertex *child = kb_vertex_at(&search->tree, id);
        if (kb_metric_distance(&search->metric, child->state, state) < equivalence_radius(planner))
            return true;
        id = child->next_sibling;
    }
    return false;
}

/* Algorithms 8 and 10: RewireAlternate and RewireApproximate, for one near vertex. */
static void rewire_alternate(rrt_star_ar *planner, kb_id added, kb_id near)
{
    kb_steered_search *search = &planner->search;
    const kb_vertex *from = kb_vertex_at(&search->tree, added);
    const kb_vertex *to = kb_vertex_at(&search->tree, near);
    kb_steering_motion motion;
    if (!kb_rrt_star_improves(from->cost, to) || to->latch == search->cycle ||
        !kb_steered_steer(search, from->state, to->state, &motion))
        return;

    const double phantom = phantom_cost(planner);
    const double penalty =
        phantom > 0 && has_equivalent_child(planner, from, to->state) ? phantom : 0;
    if (!kb_rrt_star_improves(from->cost + penalty, to))
        return;
    if (planner->settings.pessimistic) {
        const double upper_bound = approximate_cost(planner, from->state, &motion, KB_PESSIMISTIC);
        if (!kb_rrt_star_improves(from->cost + penalty + upper_bound, to) ||
            from->cost + upper_bound >= cost_bound(planner))
            return;
    }
    kb_rrt_star_change_parent(search, near, added, &motion, penalty);
}

/* Algorithm 11, after its Sample. */
static kb_status extend(rrt_star_ar *planner, const double *sample, kb_id nearest, kb_error *error)
{
    kb_steered_search *search = &planner->search;
    kb_id added;
    if (phantom_cost(planner) > 0)
        KB_TRY(mark_crowded(planner, sample, error));
    KB_TRY(near_in_reach(planner, sample, false, nearest, error));
    KB_TRY(choose_parent_alternate(planner, sample, &added, error));
    if (added == KB_NO_ID)
        return KB_OK;

    if (planner->settings.lookup != KB_LOOKUP_SYMMETRIC && search->tree.steering->reach)
        KB_TRY(near_in_reach(planner, sample, true, KB_NO_ID, error));
    for (size_t i = 0; i < search->near.count; i++)
        rewire_alternate(planner, added, search->near.ids[i]);
    return KB_OK;
}

/* Latching: the vertices that are on the routes as a cycle begins keep their parents until it ends.
 */
static kb_status latch_routes(rrt_star_ar *planner, kb_error *error)
{
    kb_steered_search *search = &planner->search;
    if (!planner->settings.latching || !kb_solutions_wants_alternates(&search->solutions) ||
        planner->latched_cycle == search->cycle)
        return KB_OK;
    planner->latched_cycle = search->cycle;
    KB_TRY(kb_steered_list_on_plans(search, error));
    for (size_t i = 0; i < search->on_plans.count; i++)
        kb_vertex_at(&search->tree, search->on_plans.ids[i])->latch = search->cycle;
    return KB_OK;
}

static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations;
    rrt_star_ar *planner = object;
    kb_steered_search *search = &planner->search;
    if (kb_steered_is_over(search))
        return KB_OK;
    search->iterations++;
    KB_TRY(latch_routes(planner, error));

    double sample[KB_MAX_COORDINATES];
    kb_id nearest;
    if (kb_steered_sample(search, sample, &nearest))
        KB_TRY(extend(planner, sample, nearest, error));
    return kb_steered_offer_plans(search, error);
}

static kb_status reroot(void *object, const double *state, kb_error *error)
{
    rrt_star_ar *planner = object;
    KB_TRY(near_in_reach(planner, state, true, KB_NO_ID, error));
    return kb_rrt_star_move_root(&planner->search, state, error);
}

static kb_status create(const kb_planner_setup *setup, void **object, kb_error *error)
{
    KB_TRY(kb_steered_create(setup, sizeof(rrt_star_ar), object, error));
    rrt_star_ar *planner = *object;
    planner->settings = KB_SETTINGS(settings, setup);
    planner->stretch = KB_SETTINGS(kb_route_settings, setup).stretch;
    if (!planner->settings.equivalence)
        planner->settings.equivalence_ratio = 0;
    planner->search.radius_divisor = 1 - planner->settings.equivalence_ratio;
    return KB_OK;
}

const kb_algorithm kb_rrt_star_ar = {
    .name = "rrt-star-ar",
    .summary = "RRT*-AR: RRT* that looks for several different routes",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .reroot = reroot,
    KB_STEERED_CALLS,
};
