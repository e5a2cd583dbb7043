/* What RRT* and its variants share: the tree, the plans, and the papers' primitives Sample, Near
 * and Steer. A planner puts a kb_steered_search first in its own struct. */
#ifndef KB_PLANNERS_STEERED_STEERED_SEARCH_H
#define KB_PLANNERS_STEERED_STEERED_SEARCH_H

#include "core/base/heap.h"
#include "core/search/census.h"
#include "planners/solutions.h"
#include "planners/steered/sampler.h"
#include "planners/steered/vertices.h"

typedef struct kb_steered_settings {
    double goal_bias, range, radius_factor;
    bool reuse;
    uint64_t route_period, max_vertices;
} kb_steered_settings;

double kb_default_range(const kb_problem *problem);
double kb_default_radius_factor(const kb_problem *problem);

// clang-format off
#define KB_STEERED_PARAMETERS(routes)                                                              \
    {KB_PARAMETER(kb_steered_settings, goal_bias), KB_REAL, 0.05, 0, 1,                            \
     .help = "the share of samples drawn in a goal"},                                              \
    {KB_PARAMETER(kb_steered_settings, range), KB_POSITIVE, 0, 0, 1e9, .derive = kb_default_range, \
     .help = "the furthest that a vertex looks for neighbours, in the metric"},                    \
    {KB_PARAMETER(kb_steered_settings, radius_factor), KB_POSITIVE, 0, 0, 1e3,                     \
     .derive = kb_default_radius_factor,                                                           \
     .help = "the radius of that look-up, over the least that is optimal"},                        \
    {KB_PARAMETER(kb_steered_settings, reuse), KB_SWITCH, 1,                                       \
     .help = "keep the tree when replanning from a new state"},                                    \
    {KB_PARAMETER(kb_steered_settings, route_period), KB_INTEGER, 250, 1, 1e15,                    \
     .help = "the fewest iterations between two extractions of the routes"},                       \
    {KB_PARAMETER(kb_steered_settings, max_vertices), KB_INTEGER, 0, 0, 1e15,                      \
     .enabled_by = "max_vertices", .help = "end a search once it has added so many; 0 for never"}, \
    KB_ROUTE_PARAMETERS(routes)
// clang-format on

typedef struct kb_steered_search {
    kb_steered_settings settings;
    kb_metric metric;
    kb_vertices tree;
    kb_sampler sampler;
    kb_solutions solutions;
    bool goals_unreachable; /* from the root */
    uint64_t added;         /* vertices, since the root was set */

    double radius;         /* the papers' r_near, for the last sample */
    double radius_divisor; /* 1, unless a variant needs a wider ball to stay optimal */
    kb_id_list near;       /* their X_near */
    kb_heap queue;         /* of vertices, for whichever step is under way */

    /* A cycle begins with each new root, and whenever the alternates are chosen afresh. */
    uint32_t cycle;     /* never 0 */
    uint64_t cycle_end; /* in iterations */
    kb_id_list on_plans;

    uint64_t iterations, connections, rewirings;
    double goal_distance; /* the least of any vertex */
} kb_steered_search;

/* A whole planner of so many bytes, zeroed after its search. */
kb_status kb_steered_create(const kb_planner_setup *setup, size_t bytes, void **planner,
                            kb_error *error);

/* For kb_algorithm. */
void kb_steered_destroy(void *planner);
void kb_steered_report(const void *planner, kb_report *report);
void kb_steered_list_tree(const void *planner, kb_branch_visitor *visit, void *context);

#define KB_STEERED_CALLS                                                                           \
    .needs = {KB_STEERING, KB_STEERING_VERSION, NULL}, .report = kb_steered_report,                \
    .destroy = kb_steered_destroy, .list_tree = kb_steered_list_tree

static inline bool kb_steered_is_over(const kb_steered_search *search)
{
    const uint64_t limit = search->settings.max_vertices;
    return search->goals_unreachable || (limit > 0 && search->added >= limit);
}

/* Sample, which also shrinks the radius. False if this iteration has no state to add. For a robot
 * that can go every way, the sample is within `range` of the vertex `nearest`; for any other that
 * is KB_NO_ID. */
bool kb_steered_sample(kb_steered_search *search, double *sample, kb_id *nearest);

/* Near: lists the vertices in a ball. If there are none it lists `nearest`, unless KB_NO_ID. */
kb_status kb_steered_near(kb_steered_search *search, const double *centre, double radius,
                          kb_id nearest, kb_error *error);

/* Steer: the motion between two states, whatever is in its way. False if there is none. */
static inline bool kb_steered_steer(kb_steered_search *search, const double *from, const double *to,
                                    kb_steering_motion *motion)
{
    const bool joined = search->tree.steering->connect(search->tree.simulator, from, to, motion);
    search->connections += joined;
    return joined;
}

static inline double kb_steered_cost(const kb_steered_search *search, const double *from,
                                     const kb_steering_motion *motion)
{
    return search->tree.steering->cost(search->tree.simulator, from, motion);
}

static inline bool kb_steered_collision_free(const kb_steered_search *search, const double *from,
                                             const kb_steering_motion *motion)
{
    kb_simulator *simulator = search->tree.simulator;
    const bool valid = search->tree.steering->is_free(simulator, from, motion);
    if (simulator->census)
        kb_census_count(simulator->census, from, motion, valid);
    return valid;
}

/* Adds the sample under the first parent in the queue whose motion is free of collision. If there
 * is none, `added` is KB_NO_ID. */
kb_status kb_steered_insert(kb_steered_search *search, const double *sample, kb_id *added,
                            kb_error *error);

/* Ends an iteration: offers the tree's best plan, and at the end of a cycle, or with the
 * last of `max_vertices`, all its others. */
kb_status kb_steered_offer_plans(kb_steered_search *search, kb_error *error);

/* Lists the vertices of the plans in `on_plans`. */
kb_status kb_steered_list_on_plans(kb_steered_search *search, kb_error *error);

/* Starts the search over at the tree's root, with whatever the tree holds. */
kb_status kb_steered_restart(kb_steered_search *search, kb_error *error);

#endif
