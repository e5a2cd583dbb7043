/* RRT* (Karaman and Frazzoli, 2011), for a robot that can be steered. The algorithms are numbered
 * as in Choudhury, Scherer and Singh's paper on RRT*-AR, which restates it. */
#include "planners/steered/rrt_star.h"

static const kb_parameter parameters[] = {KB_STEERED_PARAMETERS(1), {0}};

/* Algorithm 4: ChooseParent. The near vertices are queued by what the sample would cost through
 * each, so that collision is tested only until one is free. */
static kb_status choose_parent(kb_steered_search *search, const double *sample, kb_id *added,
                               kb_error *error)
{
    search->queue.count = 0;
    for (size_t i = 0; i < search->near.count; i++) {
        const kb_id id = search->near.ids[i];
        const kb_vertex *near = kb_vertex_at(&search->tree, id);
        kb_steering_motion motion;
        if (near->cost == INFINITY || !kb_steered_steer(search, near->state, sample, &motion))
            continue;
        const double cost = near->cost + kb_steered_cost(search, near->state, &motion);
        if (cost < INFINITY)
            KB_TRY(kb_heap_push(&search->queue, (kb_heap_entry){cost, .id = id}, error));
    }
    return kb_steered_insert(search, sample, added, error);
}

void kb_rrt_star_change_parent(kb_steered_search *search, kb_id id, kb_id parent,
                               const kb_steering_motion *motion, double penalty)
{
    const kb_vertex *from = kb_vertex_at(&search->tree, parent);
    const double cost = kb_steered_cost(search, from->state, motion);
    if (kb_rrt_star_improves(from->cost + penalty + cost, kb_vertex_at(&search->tree, id)) &&
        kb_steered_collision_free(search, from->state, motion)) {
        kb_vertices_link(&search->tree, id, parent, cost);
        search->rewirings++;
    }
}

/* Algorithm 5: Rewire, for one near vertex. */
static void rewire(kb_steered_search *search, kb_id added, kb_id near)
{
    const kb_vertex *from = kb_vertex_at(&search->tree, added);
    const kb_vertex *to = kb_vertex_at(&search->tree, near);
    kb_steering_motion motion;
    if (kb_rrt_star_improves(from->cost, to) &&
        kb_steered_steer(search, from->state, to->state, &motion))
        kb_rrt_star_change_parent(search, near, added, &motion, 0);
}

/* One iteration of Algorithm 3. */
static kb_status advance(void *planner, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations;
    kb_steered_search *search = planner;
    if (kb_steered_is_over(search))
        return KB_OK;
    search->iterations++;

    double sample[KB_MAX_COORDINATES];
    kb_id nearest, added;
    if (kb_steered_sample(search, sample, &nearest)) {
        KB_TRY(kb_steered_near(search, sample, search->radius, nearest, error));
        KB_TRY(choose_parent(search, sample, &added, error));
        for (size_t i = 0; added != KB_NO_ID && i < search->near.count; i++)
            rewire(search, added, search->near.ids[i]);
    }
    return kb_steered_offer_plans(search, error);
}

static kb_status queue_by_depth(kb_steered_search *search, const kb_id_list *list, kb_error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        const double depth = (double)kb_vertices_depth(&search->tree, list->ids[i]);
        KB_TRY(kb_heap_push(&search->queue, (kb_heap_entry){depth, .id = list->ids[i]}, error));
    }
    return KB_OK;
}

/* Algorithm 12, for replanning. The shallowest go first, since they bring their subtrees along. */
kb_status kb_rrt_star_move_root(kb_steered_search *search, const double *state, kb_error *error)
{
    kb_vertices *tree = &search->tree;
    search->queue.count = 0;
    if (search->settings.reuse) {
        KB_TRY(kb_steered_list_on_plans(search, error));
        KB_TRY(queue_by_depth(search, &search->near, error));
        KB_TRY(queue_by_depth(search, &search->on_plans, error));
    }
    KB_TRY(kb_vertices_uproot(tree, state, search->settings.reuse, error));
    for (kb_heap_entry old; kb_heap_pop(&search->queue, &old);) {
        if (kb_vertex_at(tree, old.id)->in_use)
            rewire(search, tree->root, old.id);
    }
    return kb_steered_restart(search, error);
}

static kb_status reroot(void *planner, const double *state, kb_error *error)
{
    kb_steered_search *search = planner;
    KB_TRY(kb_steered_near(search, state, search->radius, KB_NO_ID, error));
    return kb_rrt_star_move_root(search, state, error);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    return kb_steered_create(setup, sizeof(kb_steered_search), planner, error);
}

const kb_algorithm kb_rrt_star = {
    .name = "rrt-star",
    .summary = "RRT*: optimal in the limit, for a robot that can be steered",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .reroot = reroot,
    KB_STEERED_CALLS,
};
