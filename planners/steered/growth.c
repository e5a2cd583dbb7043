#include "planners/steered/growth.h"

#include <stdlib.h>

/* A sample in a goal adds nothing this near a vertex, as a share of the look-up's radius. Without
 * the limit a small goal fills with vertices that are all each other's neighbours. */
static const double least_gap = 0.02;

kb_status kb_growth_init(kb_growth *growth, const kb_planner_setup *setup, kb_growth_rules rules,
                         double goal_bias, kb_error *error)
{
    kb_simulator *simulator = setup->simulator;
    *growth = (kb_growth){
        .rules = rules,
        .metric = kb_lookup_metric(simulator),
        .sampler = {simulator, kb_random_seeded(setup->seed, 0), .goal_bias = goal_bias},
        .latch = 1,
        .radius = rules.range,
        .goal_distance = kb_problem_goal_distance(simulator->problem, simulator->start),
    };
    kb_sampler_begin(&growth->sampler, simulator->start);
    return kb_vertices_create(&growth->tree, simulator, &growth->metric, error);
}

void kb_growth_free(kb_growth *growth)
{
    kb_vertices_free(&growth->tree);
    kb_heap_free(&growth->queue);
    free(growth->near.ids);
}

static double best_cost(const kb_growth *growth)
{
    return kb_vertices_total(&growth->tree, growth->tree.best);
}

static double equivalence_radius(const kb_growth *growth)
{
    return kb_min(growth->rules.equivalence_distance,
                  growth->rules.equivalence_ratio * growth->radius);
}

/* Until there is a plan, nothing gives it a scale. */
static double phantom_cost(const kb_growth *growth)
{
    const bool applies = equivalence_radius(growth) > 0 && best_cost(growth) < INFINITY;
    return applies ? growth->rules.stretch * best_cost(growth) : 0;
}

static bool connect_states(kb_growth *growth, const double *from, const double *to,
                           kb_steering_motion *motion)
{
    const bool joined = growth->tree.steering->connect(growth->tree.simulator, from, to, motion);
    growth->connections += joined;
    return joined;
}

static double estimate(const kb_growth *growth, const double *from,
                       const kb_steering_motion *motion, kb_outlook kind)
{
    const kb_vertices *tree = &growth->tree;
    if (!tree->steering->estimate)
        return tree->steering->cost(tree->simulator, from, motion);
    return tree->steering->estimate(tree->simulator, from, motion, kind,
                                    growth->rules.skip_distance);
}

static kb_status look_up(kb_growth *growth, const double *state, bool ahead, kb_error *error)
{
    const kb_search_ball ball =
        kb_lookup_ball(growth->tree.simulator, growth->rules.lookup, state, ahead, growth->radius);
    return kb_neighbours_within(growth->tree.index, ball.centre, ball.radius, &growth->near, error);
}

/* Marks the parents of the vertices in the sample's equivalence class. */
static kb_status mark_crowded(kb_growth *growth, const double *sample, kb_error *error)
{
    const kb_vertices *tree = &growth->tree;
    KB_TRY(kb_neighbours_within(tree->index, sample, equivalence_radius(growth), &growth->near,
                                error));
    for (size_t i = 0; i < growth->near.count; i++) {
        const kb_id parent = kb_vertex_at(tree, growth->near.ids[i])->parent;
        if (parent != KB_NO_ID)
            kb_vertex_at(tree, parent)->crowded_at = growth->iterations;
    }
    return KB_OK;
}

/* Queues the near vertices by what the sample would cost through each (Algorithms 4, 7 and 9). */
static kb_status rank_parents(kb_growth *growth, const double *sample, kb_error *error)
{
    const kb_vertices *tree = &growth->tree;
    const bool optimistic = growth->rules.optimistic;
    const double phantom = phantom_cost(growth);
    const double bound = optimistic ? (1 + growth->rules.stretch) * best_cost(growth) : INFINITY;
    growth->queue.count = 0;
    for (size_t i = 0; i < growth->near.count; i++) {
        const kb_vertex *near = kb_vertex_at(tree, growth->near.ids[i]);
        kb_steering_motion motion;
        if (near->cost >= bound || !connect_states(growth, near->state, sample, &motion))
            continue;
        const double cost =
            near->cost + (optimistic ? estimate(growth, near->state, &motion, KB_OPTIMISTIC)
                                     : tree->steering->cost(tree->simulator, near->state, &motion));
        const double key = near->crowded_at == growth->iterations ? cost + phantom : cost;
        if (cost < bound)
            KB_TRY(kb_heap_push(&growth->queue, (kb_heap_entry){key, .id = growth->near.ids[i]},
                                error));
    }
    return KB_OK;
}

/* Adds the sample under the first in the queue whose motion is free; else `id` is KB_NO_ID. */
static kb_status adopt(kb_growth *growth, const double *sample, kb_id *id, kb_error *error)
{
    kb_vertices *tree = &growth->tree;
    const kb_steering *steering = tree->steering;
    *id = KB_NO_ID;
    for (kb_heap_entry parent; *id == KB_NO_ID && kb_heap_pop(&growth->queue, &parent);) {
        const double *from = kb_vertex_at(tree, parent.id)->state;
        kb_steering_motion motion;
        if (!steering->connect(tree->simulator, from, sample, &motion) ||
            !steering->is_free(tree->simulator, from, &motion))
            continue;
        KB_TRY(kb_vertices_add(tree, sample, id, error));
        kb_vertices_link(tree, *id, parent.id, steering->cost(tree->simulator, from, &motion));
    }
    return KB_OK;
}

static bool has_child_near(const kb_growth *growth, const kb_vertex *parent, const double *state)
{
    for (kb_id id = parent->first_child; id != KB_NO_ID;) {
        const kb_vertex *child = kb_vertex_at(&growth->tree, id);
        if (kb_metric_distance(&growth->metric, child->state, state) < equivalence_radius(growth))
            return true;
        id = child->next_sibling;
    }
    return false;
}

/* Sums of the same motion in other pieces differ in their last bits, which is no saving. */
static bool saves(double cost, const kb_vertex *vertex)
{
    return cost < vertex->cost * (1 - 1e-12);
}

/* Makes `parent` the parent of a vertex if that is cheaper: by Algorithm 5 if `plain`, and else
 * with what the rules take of Algorithms 8 and 10. */
static void rewire(kb_growth *growth, kb_id parent, kb_id id, bool plain)
{
    kb_vertices *tree = &growth->tree;
    const kb_vertex *from = kb_vertex_at(tree, parent), *to = kb_vertex_at(tree, id);
    kb_steering_motion motion;
    if (!saves(from->cost, to) || to->latch == growth->latch ||
        !connect_states(growth, from->state, to->state, &motion))
        return;

    double before = from->cost;
    if (!plain && phantom_cost(growth) > 0 && has_child_near(growth, from, to->state))
        before += phantom_cost(growth);
    if (!saves(before, to))
        return;
    if (!plain && growth->rules.pessimistic) {
        const double most = estimate(growth, from->state, &motion, KB_PESSIMISTIC);
        if (!saves(before + most, to) ||
            from->cost + most >= (1 + growth->rules.stretch) * best_cost(growth))
            return;
    }
    const double cost = tree->steering->cost(tree->simulator, from->state, &motion);
    if (saves(before + cost, to) &&
        tree->steering->is_free(tree->simulator, from->state, &motion)) {
        kb_vertices_link(tree, id, parent, cost);
        growth->rewirings++;
    }
}

/* Draws the sample to within `range` of its nearest vertex, which it gives; KB_NO_ID if no motion
 * leads there. For a robot that can go every way. */
static kb_id steer(kb_growth *growth, double *sample)
{
    const kb_vertices *tree = &growth->tree;
    const kb_id nearest = kb_neighbours_nearest(tree->index, sample, INFINITY);
    const double *from = kb_vertex_at(tree, nearest)->state;
    const double share = growth->rules.range / kb_metric_distance(&growth->metric, from, sample);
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

static void shrink_radius(kb_growth *growth)
{
    const kb_growth_rules *rules = &growth->rules;
    const double least = kb_lookup_radius(growth->tree.simulator->problem,
                                          kb_sampler_share(&growth->sampler), growth->tree.count);
    growth->radius =
        kb_min(rules->radius_factor * least / (1 - rules->equivalence_ratio), rules->range);
}

/* Whether a vertex in a goal stands for the sample already. */
static bool is_redundant(const kb_growth *growth, const double *sample)
{
    const kb_vertices *tree = &growth->tree;
    const kb_problem *problem = tree->simulator->problem;
    const int goal = kb_problem_goal_at(problem, sample);
    if (goal < 0)
        return false;
    const double gap = least_gap * growth->radius;
    const kb_id twin = kb_neighbours_nearest(tree->index, sample, gap);
    return kb_vertices_total(tree, twin) < INFINITY &&
           kb_vertex_at(tree, twin)->terminal_cost <= problem->goals[goal].terminal_cost &&
           kb_metric_distance(&problem->metric, kb_vertex_at(tree, twin)->state, sample) <= gap;
}

/* Leaves the candidates for its parent in `near`, of which there may be none. */
static kb_status draw_sample(kb_growth *growth, double *sample, kb_error *error)
{
    const kb_vertices *tree = &growth->tree;
    const kb_steering *steering = tree->steering;
    kb_id nearest = KB_NO_ID;
    growth->near.count = 0;
    if (!kb_sampler_draw(&growth->sampler, sample))
        return KB_OK;
    if (!steering->reach) {
        nearest = steer(growth, sample);
        if (nearest == KB_NO_ID ||
            (steering->is_valid && !steering->is_valid(tree->simulator, sample)))
            return KB_OK;
    }
    shrink_radius(growth);
    if (is_redundant(growth, sample))
        return KB_OK;
    if (phantom_cost(growth) > 0)
        KB_TRY(mark_crowded(growth, sample, error));
    KB_TRY(look_up(growth, sample, false, error));
    return growth->near.count == 0 && nearest != KB_NO_ID
               ? kb_id_list_push(&growth->near, nearest, error)
               : KB_OK;
}

/* Algorithms 3 and 11. */
kb_status kb_growth_iterate(kb_growth *growth, kb_error *error)
{
    double sample[KB_MAX_COORDINATES];
    kb_id id;
    growth->iterations++;
    KB_TRY(draw_sample(growth, sample, error));
    KB_TRY(rank_parents(growth, sample, error));
    KB_TRY(adopt(growth, sample, &id, error));
    if (id == KB_NO_ID)
        return KB_OK;

    if (growth->rules.lookup != KB_LOOKUP_SYMMETRIC && growth->tree.steering->reach)
        KB_TRY(look_up(growth, sample, true, error));
    for (size_t i = 0; i < growth->near.count; i++)
        rewire(growth, id, growth->near.ids[i], false);
    if (growth->goal_distance > 0)
        growth->goal_distance =
            kb_min(kb_problem_goal_distance(growth->tree.simulator->problem, sample),
                   growth->goal_distance);
    return KB_OK;
}

static kb_status queue_by_depth(kb_growth *growth, const kb_id_list *list, kb_error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        const double depth = (double)kb_vertices_depth(&growth->tree, list->ids[i]);
        KB_TRY(kb_heap_push(&growth->queue, (kb_heap_entry){depth, .id = list->ids[i]}, error));
    }
    return KB_OK;
}

kb_status kb_growth_reroot(kb_growth *growth, const double *state, bool reuse,
                           const kb_id_list *also, kb_error *error)
{
    kb_vertices *tree = &growth->tree;
    growth->queue.count = 0;
    if (reuse) {
        KB_TRY(look_up(growth, state, true, error));
        KB_TRY(queue_by_depth(growth, &growth->near, error));
        KB_TRY(queue_by_depth(growth, also, error));
    }
    kb_sampler_begin(&growth->sampler, state);
    growth->latch++;
    growth->goal_distance = kb_problem_goal_distance(tree->simulator->problem, state);
    KB_TRY(kb_vertices_uproot(tree, state, reuse, error));
    for (kb_heap_entry old; kb_heap_pop(&growth->queue, &old);) {
        if (kb_vertex_at(tree, old.id)->in_use)
            rewire(growth, tree->root, old.id, true);
    }
    return KB_OK;
}
