#include "planners/informed/roadmap.h"

#include "core/base/elementary.h"
#include "core/search/via.h"

#include <stdlib.h>

enum {
    SAMPLES_A_ROUND = 512,
    SETTLED_A_ROUND = 64,
    SAMPLES_A_GOAL = 8,
    MAX_GROWTH = 8,
    ENTRIES_TRIED = 12, /* from a point that does not see its nearest waypoint */
};

typedef struct way {
    double length; /* to a goal */
    kb_id next;    /* on the way there; itself where the leg ends */
    bool settled;
} way;

typedef struct waypoint {
    double point[3];
    double clearance;
    way ways[]; /* for each leg */
} waypoint;

static waypoint *waypoint_at(const kb_roadmap *roadmap, kb_id id)
{
    return kb_pool_at(&roadmap->waypoints, id);
}

kb_status kb_roadmap_init(kb_roadmap *roadmap, const kb_workspace *workspace, size_t samples,
                          double cost_per_metre, kb_random random, kb_error *error)
{
    const size_t last_leg = workspace->problem->via_count;
    *roadmap =
        (kb_roadmap){.workspace = workspace,
                     .cost_per_metre = cost_per_metre,
                     .waypoints = kb_pool_of(sizeof(waypoint) + (last_leg + 1) * sizeof(way)),
                     .leg = last_leg,
                     .random = random,
                     .wanted = samples,
                     .max_samples = MAX_GROWTH * samples};
    kb_space space = {0};
    for (size_t i = 0; i < workspace->dimensions; i++) {
        const kb_world *world = workspace->problem->world;
        kb_space_add(&space, "", "m", world->min[i], world->max[i], 1);
        roadmap->sequence[i] = kb_random_unit(&roadmap->random);
    }
    const kb_metric metric = kb_metric_weighted(&space, NULL);
    return kb_neighbours_create(&metric, &roadmap->waypoints, offsetof(waypoint, point),
                                &roadmap->index, error);
}

void kb_roadmap_free(kb_roadmap *roadmap)
{
    kb_heap_free(&roadmap->frontier);
    free(roadmap->near.ids);
    kb_neighbours_destroy(roadmap->index);
    kb_pool_free(&roadmap->waypoints);
}

static kb_status add_if_free(kb_roadmap *roadmap, const double *point, kb_error *error)
{
    const kb_workspace *workspace = roadmap->workspace;
    const kb_world *world = workspace->problem->world;
    for (size_t i = 0; i < workspace->dimensions; i++) {
        if (point[i] < world->min[i] || point[i] > world->max[i])
            return KB_OK;
    }
    const double clearance = kb_workspace_clearance(workspace, point);
    if (!(clearance >= workspace->radius))
        return KB_OK;
    kb_id id;
    KB_TRY(kb_pool_take(&roadmap->waypoints, &id, error));
    *waypoint_at(roadmap, id) =
        (waypoint){.point = {point[0], point[1], point[2]}, .clearance = clearance};
    return kb_neighbours_insert(roadmap->index, id, error);
}

/* A Kronecker sequence from a random offset leaves smaller gaps than independent draws do. Its
 * steps are powers of the roots of x³ = x + 1 and x⁴ = x + 1. */
static void next_sample(kb_roadmap *roadmap, double *point)
{
    static const double steps[2][3] = {
        {0.7548776662466927, 0.5698402909980532},
        {0.8191725133961644, 0.6710436067037892, 0.5497004779019703}};
    const kb_workspace *workspace = roadmap->workspace;
    const kb_world *world = workspace->problem->world;
    for (size_t i = 0; i < workspace->dimensions; i++) {
        double *share = &roadmap->sequence[i];
        *share += steps[workspace->dimensions - 2][i];
        *share -= *share >= 1;
        const double low = world->min[i] + workspace->radius;
        point[i] = low + *share * (world->max[i] - workspace->radius - low);
    }
}

/* Its centre, and some points round it in case that is in an obstacle. */
static kb_status sample_goal(kb_roadmap *roadmap, const kb_goal *goal, kb_error *error)
{
    for (size_t n = 0; n < SAMPLES_A_GOAL; n++) {
        const double reach = n == 0 ? 0 : goal->radius;
        double point[3] = {0};
        next_sample(roadmap, point);
        for (size_t i = 0; i < roadmap->workspace->dimensions; i++) {
            if (goal->metric.weights[i] > 0)
                point[i] = goal->state[i] + kb_random_between(&roadmap->random, -reach, reach);
        }
        KB_TRY(add_if_free(roadmap, point, error));
    }
    return KB_OK;
}

static kb_status sample_some(kb_roadmap *roadmap, kb_error *error)
{
    const kb_problem *problem = roadmap->workspace->problem;
    for (size_t n = 0; n < SAMPLES_A_ROUND && roadmap->samples < roadmap->wanted; n++) {
        if (roadmap->goals_sampled < kb_target_count(problem)) {
            KB_TRY(sample_goal(roadmap, kb_target_at(problem, roadmap->goals_sampled++), error));
            n += SAMPLES_A_GOAL;
            continue;
        }
        double point[3] = {0};
        next_sample(roadmap, point);
        roadmap->samples++;
        KB_TRY(add_if_free(roadmap, point, error));
    }
    return KB_OK;
}

static double squared_gap(const kb_roadmap *roadmap, const kb_goal *target, const double *point)
{
    double sum = 0;
    for (size_t i = 0; i < roadmap->workspace->dimensions; i++) {
        const double gap = target->metric.weights[i] > 0 ? point[i] - target->state[i] : 0;
        sum += gap * gap;
    }
    return sum;
}

/* Infinite outside the goals. Inside, less by the depth, so that a path ends at the goal's rim.
 * The depth counts a shade more, so that the goal's waypoints lead on to its centre. */
static double length_in_goal(const kb_roadmap *roadmap, const double *point)
{
    const kb_problem *problem = roadmap->workspace->problem;
    double min_length = INFINITY;
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        const double sum = squared_gap(roadmap, goal, point);
        if (sum <= goal->radius * goal->radius)
            min_length = kb_min(min_length, goal->terminal_cost / roadmap->cost_per_metre -
                                                1.001 * (goal->radius - sqrt(sum)));
    }
    return min_length;
}

/* Infinite outside the leg's region. The outer half of that counts extra, since a path that only
 * grazed the rim would lead many a robot past it. */
static double length_in_region(const kb_roadmap *roadmap, const waypoint *w)
{
    const kb_goal *region = &roadmap->workspace->problem->via[roadmap->leg];
    const double gap = sqrt(squared_gap(roadmap, region, w->point));
    return gap <= region->radius
               ? w->ways[roadmap->leg + 1].length + 2.001 * kb_max(gap - region->radius / 2, 0)
               : INFINITY;
}

static way *way_of(const kb_roadmap *roadmap, kb_id id)
{
    return &waypoint_at(roadmap, id)->ways[roadmap->leg];
}

static kb_status reach(kb_roadmap *roadmap, kb_id id, kb_id next, double length, kb_error *error)
{
    *way_of(roadmap, id) = (way){length, next, false};
    if (length == INFINITY)
        return KB_OK;
    return kb_heap_push(&roadmap->frontier, (kb_heap_entry){.key = length, .id = id}, error);
}

static kb_status start_search(kb_roadmap *roadmap, kb_error *error)
{
    const size_t goals = roadmap->workspace->problem->goal_count;
    for (size_t work = 0; work < (size_t)64 * SAMPLES_A_ROUND; work += goals + 8) {
        if (roadmap->searched_from == roadmap->waypoints.issued)
            break;
        const kb_id id = roadmap->searched_from++;
        const waypoint *w = waypoint_at(roadmap, id);
        const double length = roadmap->leg < roadmap->workspace->problem->via_count
                                  ? length_in_region(roadmap, w)
                                  : length_in_goal(roadmap, w->point);
        KB_TRY(reach(roadmap, id, id, length, error));
    }
    return KB_OK;
}

/* The length from `from` by way of `via`, if that is in sight and below `limit`; else infinite. */
static double length_via(const kb_roadmap *roadmap, const waypoint *from, const waypoint *via,
                         double limit)
{
    const kb_workspace *workspace = roadmap->workspace;
    const double length =
        via->ways[roadmap->leg].length + kb_workspace_length(workspace, from->point, via->point);
    return length < limit && kb_workspace_sees(workspace, from->point, from->clearance, via->point)
               ? length
               : INFINITY;
}

/* Skipping waypoints that are in sight takes out most of a roadmap's zigzag, as in Theta*. */
static void cut_corner(const kb_roadmap *roadmap, waypoint *w)
{
    way *own = &w->ways[roadmap->leg];
    const kb_id beyond = way_of(roadmap, own->next)->next;
    if (beyond == own->next)
        return;
    const double length = length_via(roadmap, w, waypoint_at(roadmap, beyond), own->length);
    if (length < INFINITY) {
        own->next = beyond;
        own->length = length;
    }
}

/* One step of Dijkstra's search. An edge is tested only when it would shorten a path. */
static kb_status settle(kb_roadmap *roadmap, kb_id id, size_t neighbours, kb_error *error)
{
    waypoint *w = waypoint_at(roadmap, id);
    way_of(roadmap, id)->settled = true;
    cut_corner(roadmap, w);
    roadmap->longest = kb_max(way_of(roadmap, id)->length, roadmap->longest);

    KB_TRY(kb_neighbours_several(roadmap->index, w->point, neighbours + 1, &roadmap->near, error));
    for (size_t i = 0; i < roadmap->near.count; i++) {
        const waypoint *other = waypoint_at(roadmap, roadmap->near.ids[i]);
        const way *known = &other->ways[roadmap->leg];
        const double length =
            known->settled ? INFINITY : length_via(roadmap, other, w, known->length);
        if (length < INFINITY)
            KB_TRY(reach(roadmap, roadmap->near.ids[i], id, length, error));
    }
    return KB_OK;
}

static kb_status settle_some(kb_roadmap *roadmap, kb_error *error)
{
    /* PRM* joins each of n points to its e(1 + 1/d)·ln n nearest. */
    const double factor = M_E * (1 + 1 / (double)roadmap->workspace->dimensions);
    const size_t neighbours = 1 + (size_t)(factor * kb_log((double)roadmap->waypoints.count));
    kb_heap_entry entry;
    for (size_t n = 0; n < SETTLED_A_ROUND && kb_heap_pop(&roadmap->frontier, &entry);) {
        if (way_of(roadmap, entry.id)->settled)
            continue;
        KB_TRY(settle(roadmap, entry.id, neighbours, error));
        n++;
    }
    return KB_OK;
}

static kb_status finish_or_double(kb_roadmap *roadmap, kb_error *error)
{
    const kb_problem *problem = roadmap->workspace->problem;
    double length;
    KB_TRY(kb_roadmap_length(roadmap, problem->start, kb_via_passed(problem, problem->start),
                             &length, error));
    roadmap->ready = length < INFINITY || roadmap->wanted >= roadmap->max_samples;
    if (!roadmap->ready) {
        roadmap->wanted *= 2;
        roadmap->searched_from = 0;
        roadmap->longest = 0;
        roadmap->leg = problem->via_count;
    }
    return KB_OK;
}

kb_status kb_roadmap_build(kb_roadmap *roadmap, kb_error *error)
{
    if (roadmap->samples < roadmap->wanted)
        return sample_some(roadmap, error);
    if (roadmap->searched_from < roadmap->waypoints.issued)
        return start_search(roadmap, error);
    if (roadmap->frontier.count > 0)
        return settle_some(roadmap, error);
    if (roadmap->leg == 0)
        return finish_or_double(roadmap, error);
    roadmap->leg--;
    roadmap->searched_from = 0;
    return KB_OK;
}

/* The point heads straight for where the waypoint does. By way of the waypoint itself, the length
 * would have a false minimum at every one of them. */
static double length_entering_at(const kb_roadmap *roadmap, kb_id id, size_t leg,
                                 const double *point)
{
    const waypoint *w = waypoint_at(roadmap, id), *next = waypoint_at(roadmap, w->ways[leg].next);
    if (!w->ways[leg].settled ||
        !kb_workspace_sees(roadmap->workspace, w->point, w->clearance, point))
        return INFINITY;
    return next->ways[leg].length + kb_workspace_length(roadmap->workspace, point, next->point);
}

kb_status kb_roadmap_length(kb_roadmap *roadmap, const double *point, size_t leg, double *length,
                            kb_error *error)
{
    /* A region may hold the point and ask for more, such as a speed. */
    const kb_problem *problem = roadmap->workspace->problem;
    while (leg < problem->via_count && squared_gap(roadmap, &problem->via[leg], point) <=
                                           problem->via[leg].radius * problem->via[leg].radius / 4)
        leg++;
    const kb_id nearest = kb_neighbours_nearest(roadmap->index, point, INFINITY);
    *length = nearest == KB_NO_ID ? INFINITY : length_entering_at(roadmap, nearest, leg, point);
    if (leg == problem->via_count)
        *length = kb_min(length_in_goal(roadmap, point), *length);
    if (*length < INFINITY)
        return KB_OK;
    KB_TRY(kb_neighbours_several(roadmap->index, point, ENTRIES_TRIED, &roadmap->near, error));
    for (size_t i = 1; i < roadmap->near.count && *length == INFINITY; i++)
        *length = length_entering_at(roadmap, roadmap->near.ids[i], leg, point);
    return KB_OK;
}
