/* A motion in short edges, with the state after each. MPPI drives a new one in each sweep, and
 * takes its terminal cost from the best so far, as learning MPC does (Rosolia and Borrelli, 2018).
 */
#ifndef KB_PLANNERS_REFINE_MPPI_WAYPOINTS_H
#define KB_PLANNERS_REFINE_MPPI_WAYPOINTS_H

#include "core/search/refiner.h"

/* An edge and its end. The first waypoint is the start, and has no edge. */
typedef struct kb_mppi_waypoint {
    double duration;
    double cost, objective; /* from the start; the objective has the price of roughness too */
    double control[KB_MAX_COORDINATES];
} kb_mppi_waypoint;

/* Start from {.simulator, .smoothness}. */
typedef struct kb_mppi_waypoints {
    const kb_simulator *simulator;
    double smoothness;
    kb_mppi_waypoint *points;
    double *states; /* whole, a row a waypoint */
    size_t count, capacity, state_capacity;
} kb_mppi_waypoints;

void kb_mppi_waypoints_free(kb_mppi_waypoints *trail);

static inline double *kb_mppi_waypoints_state(const kb_mppi_waypoints *trail, size_t index)
{
    return trail->states + index * trail->simulator->state_size;
}

static inline kb_mppi_waypoint *kb_mppi_waypoints_end(const kb_mppi_waypoints *trail)
{
    return &trail->points[trail->count - 1];
}

/* Makes it the first `count` waypoints of `from`; or the start alone, if that is NULL. */
kb_status kb_mppi_waypoints_begin(kb_mppi_waypoints *trail, const kb_mppi_waypoints *from,
                                  size_t count, kb_error *error);

/* `state` has `size` coordinates, and is not one of the trail's own. */
kb_status kb_mppi_waypoints_append(kb_mppi_waypoints *trail, const double *control, double duration,
                                   double cost, const double *state, size_t size, kb_error *error);

/* Adds a waypoint in the middle of the nearest goal, at no time, so that the trail leads there. */
kb_status kb_mppi_waypoints_lead_to_goal(kb_mppi_waypoints *trail, kb_error *error);

/* The trail's length, by some metric. */
double kb_mppi_waypoints_length(const kb_mppi_waypoints *trail, const kb_metric *metric);

/* What it costs to be off a trail: `price` for each unit of distance, and less than that within
 * about `slack`, where it grows as the square. */
typedef struct kb_pull {
    kb_metric metric;
    double price, slack;
    double spacing; /* the least seconds between the waypoints that pull */
} kb_pull;

/* The least, over the waypoints from `first` on, of what is left of the objective there plus the
 * pull towards it. Sets `*nearest` to the nearest of those. */
double kb_mppi_waypoints_cost_to_go(const kb_mppi_waypoints *trail, size_t first,
                                    const kb_pull *pull, const double *state, size_t *nearest);

/* Its mean control over `duration` seconds, from `offset` seconds after a waypoint. The last
 * control goes on for ever. */
void kb_mppi_waypoints_mean_control(const kb_mppi_waypoints *trail, size_t from, double offset,
                                    double duration, double *control);

kb_status kb_mppi_waypoints_to_plan(const kb_mppi_waypoints *trail, kb_plan *plan, kb_error *error);

#endif
