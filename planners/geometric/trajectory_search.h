/* What CHOMP and STOMP share: a trajectory of evenly timed waypoints between the start and a goal,
 * which they improve until its lines are free. An iteration is one update, or one goal drawn. */
#ifndef KB_PLANNERS_GEOMETRIC_TRAJECTORY_SEARCH_H
#define KB_PLANNERS_GEOMETRIC_TRAJECTORY_SEARCH_H

#include "core/search/body_spheres.h"
#include "planners/geometric/path_search.h"

enum { KB_MAX_WAYPOINTS = 500 };

typedef struct kb_trajectory_settings {
    size_t waypoints, patience;
    double clearance;
} kb_trajectory_settings;

// clang-format off
#define KB_TRAJECTORY_PARAMETERS(default_patience)                                \
    {KB_PARAMETER(kb_trajectory_settings, waypoints), KB_INTEGER, 24, 1, KB_MAX_WAYPOINTS,           \
     .help = "between the start and the goal"},                                                    \
    {KB_PARAMETER(kb_trajectory_settings, clearance), KB_POSITIVE, 0.08, 0, 100,        \
     .help = "the gap within which an obstacle has a cost, in m"},                                 \
    {KB_PARAMETER(kb_trajectory_settings, patience), KB_INTEGER, default_patience, 0, 1e9,           \
     .help = "updates before it starts again from a random curve; 0 is never"}
// clang-format on

/* Each planner puts this first in its own struct. */
typedef struct kb_trajectory_search {
    kb_path_search search;
    kb_trajectory_settings settings;
    const kb_body_spheres *body;
    kb_status (*update)(void *planner, kb_error *error);

    size_t count;   /* of the waypoints, with both ends */
    double *states; /* their angles are not wrapped */
    size_t sphere_count;
    kb_body_sphere *spheres; /* at each waypoint, as last measured */

    uint64_t attempts, updates; /* the second, of this attempt */
    bool is_under_way;
    size_t blocked; /* the line that was last found so */
} kb_trajectory_search;

/* For kb_path_search_create's `init`. Free it after a failure too. */
kb_status kb_trajectory_search_init(kb_trajectory_search *w, const kb_planner_setup *setup,
                                    kb_status (*update)(void *planner, kb_error *error),
                                    kb_error *error);
void kb_trajectory_search_free(kb_trajectory_search *w);

/* Fills in `spheres` between the ends, for these states. */
void kb_trajectory_measure(kb_trajectory_search *w, const double *states, bool with_slopes);

/* Multiplies each coordinate's values between the ends by the inverse of the matrix with 2 on its
 * diagonal and -1 beside it: that of the sum of squared differences. The ends become 0. */
void kb_trajectory_smooth(size_t count, size_t size, double *values);

/* The nearest value within a coordinate's limits. */
static inline double kb_trajectory_clamp(const kb_trajectory_search *w, size_t coordinate,
                                         double value)
{
    const kb_coordinate *c = &w->search.problem->states.coordinates[coordinate];
    return c->kind == KB_ANGLE ? value : kb_min(kb_max(value, c->min), c->max);
}

/* For kb_algorithm. */
kb_status kb_trajectory_search_advance(void *planner, uint64_t max_iterations, kb_error *error);
void kb_trajectory_search_report(const void *planner, kb_report *report);

#endif
