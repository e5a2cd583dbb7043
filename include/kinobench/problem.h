/* A problem, as a plugin or a program reads it. kinobench owns these structs, and a later release
 * may add members at their ends: keep pointers to them, never copies. */
#ifndef KINOBENCH_PROBLEM_H
#define KINOBENCH_PROBLEM_H

#include "kinobench/types.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Each array has one entry a coordinate. */
typedef struct kb_space_view {
    size_t size;
    const char *const *names, *const *units;
    const kb_coordinate_kind *kinds;
    const double *min, *max;
    /* Where to draw samples: the same, unless a bound is too far off to matter. Revision 1. */
    const double *sample_min, *sample_max;
    const bool *counts; /* it takes only whole numbers, as that of `via` does. Revision 2 */
} kb_space_view;

typedef struct kb_problem_view kb_problem_view;
struct kb_problem_view {
    const char *name, *robot;
    const kb_space_view *states, *controls;
    size_t position_size; /* how many leading coordinates are a position in the world */
    const double *start;  /* its named coordinates */
    const char *cost;     /* as the problem's key spells it, such as "time" */

    double time_step;              /* seconds */
    uint32_t min_steps, max_steps; /* of a random edge */

    /* For the defaults of parameters. */
    size_t batch;                            /* edges a round that suit the engine */
    double edge_length;                      /* the median distance that a random edge covers */
    double selection_radius, pruning_radius; /* what `sst` takes if the problem has no hints */

    /* The problem's metric. */
    double (*distance)(const kb_problem_view *problem, const double *a, const double *b);
    const double *weights; /* its weights, one a coordinate */
    bool keeps_triangle_inequality;

    /* A goal is a ball around `goal_state`, over the coordinates whose `goal_weights` are above 0.
     * Its terminal cost is added to that of a plan which ends there. */
    size_t goal_count;
    const double *(*goal_state)(const kb_problem_view *problem, size_t goal);
    const double *(*goal_weights)(const kb_problem_view *problem, size_t goal);
    double (*goal_radius)(const kb_problem_view *problem, size_t goal);
    double (*goal_terminal_cost)(const kb_problem_view *problem, size_t goal);
    /* The goal that holds a state, or -1; of several, the cheapest to end in. */
    int (*goal_at)(const kb_problem_view *problem, const double *state);
    /* How far a state is outside the nearest goal: 0 inside. */
    double (*goal_distance)(const kb_problem_view *problem, const double *state);

    size_t world_dimensions;             /* 2 or 3, or 0 if there is no world */
    const double *world_min, *world_max; /* NULL if there is none */
    size_t obstacle_count;
    /* Gives "box", "sphere" or "cylinder". `size` is the full extent on each of its own axes.
     * For any other kind, or a tilted one, it gives the kind and the bounding box, and a plugin's
     * planner that asked is refused. */
    const char *(*obstacle)(const kb_problem_view *problem, size_t index, double center[3],
                            double size[3], double *yaw);

    /* From a point to an obstacle of any kind; negative inside. In a plane z is not read. */
    double (*obstacle_distance)(const kb_problem_view *problem, size_t index,
                                const double point[3]);
    double clearance; /* that the robot must keep from them */
};

#endif
