/* A planner in a plugin. kinobench drives it as it does its own: create, advance and report in
 * turn, destroy. It keeps the clock, counts the steps, and checks every plan.
 *
 * kinobench owns a kb_host and all that it points to, and a later release may add members at the
 * ends of those structs. Call a host from one thread at a time. */
#ifndef KINOBENCH_PLANNER_H
#define KINOBENCH_PLANNER_H

#include "kinobench/plugin.h"

/* One control held from one state. States here have the host's `state_size`. */
typedef struct kb_motion {
    /* Asked: */
    const double *from; /* a valid state; not copied */
    double *control;    /* fill in what it points to */
    double duration;    /* seconds, above 0 */

    /* Answered: */
    bool valid;       /* within bounds and free of collision, all the way */
    const double *to; /* if valid */
    double cost;

    /* The cheapest step at which it was inside a goal. A plan may end there even if the motion
     * turned invalid later. The cost is infinite if it met none, and includes the terminal cost. */
    double arrival_cost, arrival_duration;
    const double *arrival_state;
} kb_motion;

typedef struct kb_state_set kb_state_set;

typedef struct kb_host kb_host;
struct kb_host {
    const kb_problem_view *problem;
    size_t state_size;   /* the named coordinates, then any that are the engine's own */
    const double *start; /* a whole state */
    uint64_t seed;

    /* Fill in the first `count` motions and propagate them. Each answer depends on that motion
     * alone, and lasts until the next call. Fails if a question is malformed. */
    kb_motion *const *motions;
    size_t max_motions;
    kb_status (*propagate)(const kb_host *host, size_t count, kb_error *error);

    /* Each draws from its own stream of the seed. */
    double (*random)(const kb_host *host); /* in [0, 1) */
    /* Named coordinates: uniform, or with probability `goal_bias` at the centre of a goal. */
    void (*sample_state)(const kb_host *host, double goal_bias, double *state);
    /* A uniform control, and a uniform whole number of steps. */
    void (*sample_motion)(const kb_host *host, kb_motion *motion);

    /* Hands over a plan from the start, which is copied. Rank 0 replaces all earlier plans; ranks
     * 1, 2 and so on add alternatives to it, in that order. `controls` and `states` have a row an
     * edge. `states` are where the edges end, for the checker to compare, or NULL. */
    kb_status (*report_plan)(const kb_host *host, size_t rank, size_t edge_count,
                             const double *controls, const double *durations, const double *states,
                             kb_error *error);
    /* Sets a row of the table `measurements`. The name is copied. */
    kb_status (*measure)(const kb_host *host, const char *name, double value, kb_error *error);

    /* The robot's table of functions of that name, at that version or a later one, or NULL. Those
     * functions take `simulator`. */
    const void *(*find_capability)(const kb_host *host, const char *name, unsigned version);
    struct kb_simulator *simulator;

    /* For a planner that has no index of its own: sets of whole states, each with `data_bytes` of
     * the planner's, zeroed. Neither moves. Ids count up from 0, and released ones are reused. */
    kb_status (*set_create)(const kb_host *host, size_t data_bytes, kb_state_set **set,
                            kb_error *error);
    void (*set_destroy)(kb_state_set *set); /* takes NULL too */
    kb_status (*set_add)(kb_state_set *set, const double *state, size_t *id, kb_error *error);
    const double *(*set_state)(const kb_state_set *set, size_t id);
    void *(*set_data)(const kb_state_set *set, size_t id);
    void (*set_hide)(kb_state_set *set, size_t id);    /* once: queries no longer find it */
    void (*set_release)(kb_state_set *set, size_t id); /* of a hidden one */
    /* Exact, under the problem's metric. The nearest within `radius`, or SIZE_MAX; and all within
     * it, in a list that lasts until the next such call. */
    size_t (*set_nearest)(const kb_state_set *set, const double *state, double radius);
    kb_status (*set_within)(kb_state_set *set, const double *state, double radius,
                            const uint32_t **ids, size_t *count, kb_error *error);
};

/* It arrives filled in with what the host has seen. A planner changes what it knows better. */
typedef struct kb_standing {
    uint64_t iterations;   /* the motions propagated */
    uint64_t nodes;        /* 0 */
    double mean_node_cost; /* from the root; not a number */
    double goal_distance;  /* the least of any state reached */
    /* NULL. A constant name while rounds go into work that precedes the first iteration; the
     * seconds until that is done become a measurement of that name. */
    const char *preparing;
} kb_standing;

/* Takes a node of a tree and the edge that leads to it. `from` is NULL at the root, `cost` is from
 * the root, and `active` says whether the planner may still extend it. */
typedef void kb_node_visitor(void *context, const double *from, const double *control,
                             double duration, const double *to, double cost, bool active);

typedef struct kb_planner_def {
    const char *name, *summary;
    const kb_parameter_def *parameters; /* or NULL */

    /* The host outlives the planner; the parameters last for this call. On failure there is nothing
     * to destroy. */
    kb_status (*create)(const kb_host *host, const double *parameters, void **planner,
                        kb_error *error);
    /* One round of 1 to `most` iterations; a round of none ends the search. The clock is read
     * between rounds, and one that ends past the budget is discarded, so keep them short. */
    kb_status (*advance)(void *planner, uint64_t most, kb_error *error);
    /* Optional. Called after every round: takes constant time. */
    void (*report)(const void *planner, kb_standing *standing);
    void (*destroy)(void *planner);

    /* Optional. Visits every node, for pictures. */
    void (*list_tree)(const void *planner, kb_node_visitor *visit, void *context);
    /* Optional. The host's `start` has changed. */
    kb_status (*reroot)(void *planner, kb_error *error);
    /* Optional. The host's world has changed, and with it `simulator` and its capabilities. */
    kb_status (*change_world)(void *planner, kb_error *error);

    /* A capability without which it is refused before anything runs, or NULL. */
    const char *needs;
    unsigned needs_version;

    bool unrepeatable;       /* the same seed and iterations may give another run */
    bool one_edge_at_a_time; /* it never batches, which a report says beside those that do */
    /* It is created and destroyed once before a run's clock starts. For one that rests on a large
     * library, whose pages a new process would otherwise load on the clock. */
    bool warms_up;

    /* It can plan among obstacles that move. A state's last named coordinate is then the time, and
     * only propagation shows those obstacles. Without this it is refused there. Revision 2. */
    bool understands_time;
    /* It can plan through the regions of `via`. A coordinate after the robot's then counts those
     * passed, and a state is in a goal only after the last: the host's propagation, distance and
     * goal tests know that. Without this it is refused there. Revision 2. */
    bool understands_via;
} kb_planner_def;

/* Once in a plugin, outside any function: `KB_PLANNERS(&first, &second);`. */
#define KB_PLANNERS(...) KB_PLUGIN_LIST(kb_plugin_planners, kb_planner_def, __VA_ARGS__)

#endif
