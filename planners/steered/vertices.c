#include "planners/steered/vertices.h"

#include "core/search/cheaper.h"

#include <stdlib.h>

kb_status kb_vertices_create(kb_vertices *tree, kb_simulator *simulator, const kb_metric *metric,
                             kb_error *error)
{
    *tree = (kb_vertices){
        .simulator = simulator,
        .steering = kb_steering_of(simulator),
        .pool = kb_pool_of(sizeof(kb_vertex) + simulator->state_size * sizeof(double)),
    };
    KB_TRY(
        kb_neighbours_create(metric, &tree->pool, offsetof(kb_vertex, state), &tree->index, error));
    return kb_vertices_uproot(tree, simulator->start, false, error);
}

void kb_vertices_free(kb_vertices *tree)
{
    kb_neighbours_destroy(tree->index);
    kb_pool_free(&tree->pool);
    free(tree->arrivals.ids);
}

kb_status kb_vertices_add(kb_vertices *tree, const double *state, kb_id *id, kb_error *error)
{
    const kb_problem *problem = tree->simulator->problem;
    const int goal = kb_problem_goal_at(problem, state);
    KB_TRY(kb_pool_take(&tree->pool, id, error));
    kb_vertex *vertex = kb_vertex_at(tree, *id);
    *vertex = (kb_vertex){.parent = KB_NO_ID,
                          .first_child = KB_NO_ID,
                          .cost = INFINITY,
                          .terminal_cost = goal < 0 ? INFINITY : problem->goals[goal].terminal_cost,
                          .in_use = true};
    memcpy(vertex->state, state, tree->simulator->state_size * sizeof *state);
    if (goal >= 0)
        KB_TRY(kb_id_list_push(&tree->arrivals, *id, error));
    return kb_neighbours_insert(tree->index, *id, error);
}

static void unlink_from_parent(kb_vertices *tree, kb_vertex *vertex)
{
    if (vertex->parent == KB_NO_ID)
        return;
    if (vertex->previous_sibling == KB_NO_ID)
        kb_vertex_at(tree, vertex->parent)->first_child = vertex->next_sibling;
    else
        kb_vertex_at(tree, vertex->previous_sibling)->next_sibling = vertex->next_sibling;
    if (vertex->next_sibling != KB_NO_ID)
        kb_vertex_at(tree, vertex->next_sibling)->previous_sibling = vertex->previous_sibling;
    vertex->parent = KB_NO_ID;
}

static void set_cost(kb_vertices *tree, kb_id id, double cost)
{
    kb_vertex *vertex = kb_vertex_at(tree, id);
    const bool reached = vertex->cost < INFINITY;
    tree->count += !reached;
    tree->cost_sum += reached ? cost - vertex->cost : cost;
    vertex->cost = cost;
    if (kb_is_cheaper(cost + vertex->terminal_cost, kb_vertices_total(tree, tree->best),
                      KB_BY_ANY_AMOUNT))
        tree->best = id;
}

/* The vertex after `id` in a walk of the subtree of `top`, parents first; or KB_NO_ID. */
static kb_id next_below(const kb_vertices *tree, kb_id top, kb_id id)
{
    const kb_vertex *vertex = kb_vertex_at(tree, id);
    if (vertex->first_child != KB_NO_ID)
        return vertex->first_child;
    while (id != top && vertex->next_sibling == KB_NO_ID) {
        id = vertex->parent;
        vertex = kb_vertex_at(tree, id);
    }
    return id == top ? KB_NO_ID : vertex->next_sibling;
}

void kb_vertices_link(kb_vertices *tree, kb_id id, kb_id parent, double edge_cost)
{
    kb_vertex *vertex = kb_vertex_at(tree, id), *above = kb_vertex_at(tree, parent);
    unlink_from_parent(tree, vertex);
    vertex->parent = parent;
    vertex->edge_cost = edge_cost;
    vertex->previous_sibling = KB_NO_ID;
    vertex->next_sibling = above->first_child;
    if (above->first_child != KB_NO_ID)
        kb_vertex_at(tree, above->first_child)->previous_sibling = id;
    above->first_child = id;

    for (kb_id at = id; at != KB_NO_ID; at = next_below(tree, id, at)) {
        const kb_vertex *below = kb_vertex_at(tree, at);
        set_cost(tree, at, kb_vertex_at(tree, below->parent)->cost + below->edge_cost);
    }
}

static void remove_vertex(kb_vertices *tree, kb_id id)
{
    kb_vertex *vertex = kb_vertex_at(tree, id);
    unlink_from_parent(tree, vertex);
    while (vertex->first_child != KB_NO_ID)
        unlink_from_parent(tree, kb_vertex_at(tree, vertex->first_child));
    vertex->in_use = false;
    kb_neighbours_remove(tree->index, id);
    kb_pool_release(&tree->pool, id);
}

kb_status kb_vertices_uproot(kb_vertices *tree, const double *state, bool keep, kb_error *error)
{
    const kb_steering *steering = tree->steering;
    double root[KB_MAX_COORDINATES]; /* `state` may be a vertex's */
    memcpy(root, state, tree->simulator->state_size * sizeof *state);
    tree->arrivals.count = tree->count = 0;
    tree->cost_sum = 0;
    tree->best = KB_NO_ID;
    for (kb_id id = 0; id < tree->pool.issued; id++) {
        kb_vertex *vertex = kb_vertex_at(tree, id);
        if (!vertex->in_use)
            continue;
        vertex->cost = INFINITY;
        if (!keep ||
            (steering->may_reach && !steering->may_reach(tree->simulator, root, vertex->state, 0)))
            remove_vertex(tree, id);
        else if (vertex->terminal_cost < INFINITY)
            KB_TRY(kb_id_list_push(&tree->arrivals, id, error));
    }
    KB_TRY(kb_vertices_add(tree, root, &tree->root, error));
    set_cost(tree, tree->root, 0);
    return KB_OK;
}

size_t kb_vertices_depth(const kb_vertices *tree, kb_id id)
{
    size_t depth = 0;
    while ((id = kb_vertex_at(tree, id)->parent) != KB_NO_ID)
        depth++;
    return depth;
}

static void motion_to(const kb_vertices *tree, const kb_vertex *vertex, kb_steering_motion *motion)
{
    tree->steering->connect(tree->simulator, kb_vertex_at(tree, vertex->parent)->state,
                            vertex->state, motion);
}

/* `draft` has room for the most segments that there can be, and is filled from its end. */
static kb_status plan_through(const kb_vertices *tree, kb_id id, kb_plan *draft, kb_plan *plan,
                              kb_error *error)
{
    const size_t controls = tree->simulator->problem->controls.size;
    const size_t states = tree->simulator->state_size;
    size_t first = KB_MAX_SEGMENTS * kb_vertices_depth(tree, id);
    KB_TRY(kb_plan_reset(draft, first, controls, 1, error));
    for (const kb_vertex *vertex = kb_vertex_at(tree, id); vertex->parent != KB_NO_ID;
         vertex = kb_vertex_at(tree, vertex->parent)) {
        kb_steering_motion motion;
        motion_to(tree, vertex, &motion);
        for (size_t i = motion.count; i-- > 0;) {
            draft->durations[--first] = motion.durations[i];
            memcpy(kb_plan_control(draft, first), motion.controls[i], controls * sizeof(double));
        }
    }

    KB_TRY(kb_plan_reset(plan, draft->edge_count - first, controls, states, error));
    plan->cost = kb_vertices_total(tree, id);
    const double *from =
        memcpy(plan->start, kb_vertex_at(tree, tree->root)->state, states * sizeof(double));
    for (size_t i = 0; i < plan->edge_count; i++) {
        plan->durations[i] = draft->durations[first + i];
        memcpy(kb_plan_control(plan, i), kb_plan_control(draft, first + i),
               controls * sizeof(double));
        tree->steering->follow(tree->simulator, from, kb_plan_control(plan, i), plan->durations[i],
                               kb_plan_state(plan, i));
        from = kb_plan_state(plan, i);
    }
    return KB_OK;
}

kb_status kb_vertices_plan(const kb_vertices *tree, kb_id id, kb_plan *plan, kb_error *error)
{
    kb_plan draft = {0};
    const kb_status status = plan_through(tree, id, &draft, plan, error);
    kb_plan_free(&draft);
    return status;
}

static void list_segments(const kb_vertices *tree, const kb_vertex *vertex,
                          kb_branch_visitor *visit, void *context)
{
    double ends[KB_MAX_SEGMENTS][KB_MAX_COORDINATES], whole = 0, left;
    kb_steering_motion motion;
    motion_to(tree, vertex, &motion);
    for (size_t i = 0; i < motion.count; i++)
        whole += motion.durations[i];
    left = whole;
    const double *from = kb_vertex_at(tree, vertex->parent)->state;
    for (size_t i = 0; i < motion.count; i++) {
        const bool last = i + 1 == motion.count;
        tree->steering->follow(tree->simulator, from, motion.controls[i], motion.durations[i],
                               ends[i]);
        left = last ? 0 : left - motion.durations[i];
        visit(context, &(kb_branch){.from = from,
                                    .control = motion.controls[i],
                                    .duration = motion.durations[i],
                                    .to = last ? vertex->state : ends[i],
                                    .cost = vertex->cost - vertex->edge_cost * left / whole,
                                    .active = last});
        from = ends[i];
    }
}

void kb_vertices_list(const kb_vertices *tree, kb_branch_visitor *visit, void *context)
{
    const double no_control[KB_MAX_COORDINATES] = {0};
    visit(context, &(kb_branch){.control = no_control,
                                .to = kb_vertex_at(tree, tree->root)->state,
                                .active = true});
    for (kb_id id = tree->root; (id = next_below(tree, tree->root, id)) != KB_NO_ID;)
        list_segments(tree, kb_vertex_at(tree, id), visit, context);
}
