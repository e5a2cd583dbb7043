/* One step of MPPI (Williams et al., 2017): sequences of controls from one state, rolled out side
 * by side, a knot a batch. */
#ifndef KB_PLANNERS_REFINE_MPPI_WINDOW_H
#define KB_PLANNERS_REFINE_MPPI_WINDOW_H

#include "planners/refine/mppi_waypoints.h"

enum { KB_MAX_KNOTS = 32 };

typedef struct kb_rollout {
    double *controls, *states; /* a row a knot; the state is where it ends */
    double first_cost;
    size_t length;    /* knots that were valid, the last of them perhaps only up to a goal */
    double arrival;   /* seconds into that one, if so; else 0 */
    double objective; /* of those knots; then, once it is judged, with the cost to go */
    size_t nearest;   /* the waypoint of the reference, where it ends */
} kb_rollout;

typedef struct kb_mppi_window {
    kb_simulator *simulator;
    size_t samples, knots;
    double knot_seconds, smoothness;

    kb_rollout *rollouts;
    kb_edges edges;
    const kb_mppi_waypoints *behind; /* the rollouts begin at its end */
    size_t knot, next; /* the knot under way, and the first rollout that still lacks it */
} kb_mppi_window;

/* For one whose first group is filled in. Free it after a failure too. */
kb_status kb_mppi_window_create(kb_mppi_window *window, kb_error *error);
void kb_mppi_window_free(kb_mppi_window *window);

static inline double *kb_rollout_control(const kb_mppi_window *window, size_t rollout, size_t knot)
{
    return window->rollouts[rollout].controls + knot * window->simulator->problem->controls.size;
}

/* Begins anew, with the controls that the caller has put in the rollouts. */
void kb_mppi_window_open(kb_mppi_window *window, const kb_mppi_waypoints *behind);

static inline bool kb_mppi_window_is_done(const kb_mppi_window *window)
{
    return window->knot == window->knots;
}

/* Propagates at most so many edges of the knot under way, and gives their number. */
size_t kb_mppi_window_roll(kb_mppi_window *window, uint64_t max_edges);

/* The best rollout: one that arrives before one that does not, a longer one before one that fails
 * sooner, and then the cheaper. */
size_t kb_mppi_window_best(const kb_mppi_window *window);

/* The same, once it has added the cost to go, by kb_mppi_waypoints_cost_to_go. */
size_t kb_mppi_window_judge(kb_mppi_window *window, const kb_mppi_waypoints *reference,
                            size_t first, const kb_pull *pull);

/* The mean of the controls of the rollouts that got as far as the best, each weighted by
 * exp(-excess / (temperature * mean excess)), where the excess is over the best's objective. */
void kb_mppi_window_mean(const kb_mppi_window *window, size_t best, double temperature,
                         double *controls);

#endif
