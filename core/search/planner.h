/* A planner, as the harness drives it: create, advance and report in turn, destroy.
 *
 * What a planner does is a function of its setup and its iterations alone. It never reads a clock,
 * and reporting changes nothing. */
#ifndef KB_CORE_SEARCH_PLANNER_H
#define KB_CORE_SEARCH_PLANNER_H

#include "core/base/parameters.h"
#include "core/search/plan.h"
#include "core/search/simulator.h"

typedef struct kb_planner_setup {
    kb_simulator *simulator;  /* with the problem; outlives the planner */
    const double *parameters; /* for KB_SETTINGS; read only during `create` */
    uint64_t seed;
    const struct kb_algorithm *algorithm; /* for its declarations and its `context` */
} kb_planner_setup;

/* The parameters that the algorithm declares as members of the struct `owner`. */
#define KB_SETTINGS(owner, setup)                                                                  \
    KB_BIND(owner, (setup)->algorithm->parameters, (setup)->parameters)

enum { KB_MAX_MEASUREMENTS = 8 };

/* A figure that only some planners have. */
typedef struct kb_measurement {
    const char *name; /* a constant string */
    double value;
} kb_measurement;

typedef struct kb_report {
    uint64_t iterations; /* edges tried */
    uint64_t nodes;
    double mean_node_cost; /* from the root */
    double goal_distance;  /* the least kb_problem_goal_distance of a state reached */
    uint64_t pruned;       /* valid edges that it did not keep, if it counts them */
    size_t regions_passed; /* of `via`: the most by any edge, likewise */

    /* The least way left to a goal through free space, in metres, if a heuristic knows it. */
    bool knows_path_distance;
    double goal_path_distance;

    const kb_plan *plans; /* best first; the planner's, valid until its next call */
    size_t plan_count;
    uint64_t revision; /* rises whenever the plans change */

    /* Set while rounds go into work that comes before the first iteration, such as a heuristic.
     * The harness records the seconds until that work is done, as a measurement of this name. */
    const char *preparing;

    kb_measurement measurements[KB_MAX_MEASUREMENTS];
    size_t measurement_count;
} kb_report;

static inline void kb_report_measure(kb_report *report, const char *name, double value)
{
    if (report->measurement_count < KB_MAX_MEASUREMENTS)
        report->measurements[report->measurement_count++] = (kb_measurement){name, value};
}

/* A node of a planner's tree, with the edge that leads to it. */
typedef struct kb_branch {
    const double *from; /* NULL at the root */
    const double *control;
    double duration;
    const double *to;
    double cost; /* from the root */
    bool active; /* the planner may still extend it */
} kb_branch;

typedef void kb_branch_visitor(void *context, const kb_branch *branch);

/* What an episode does around a planner's searches. A built-in planner OUTER that has one lends it
 * to any other, INNER, under the name OUTER+INNER. */
typedef struct kb_wrapper {
    const char *summary;            /* of such a planner */
    const kb_parameter *parameters; /* they follow the planner's own */
} kb_wrapper;

/* Optional. Readies a user's code before a run's clock starts, as by importing it. */
typedef struct kb_loader {
    kb_status (*load)(void *source, kb_error *error);
    void *source;
} kb_loader;

typedef struct kb_algorithm {
    const char *name, *summary;
    const kb_parameter *parameters;
    kb_capability needs; /* a name and a version; no name if propagation is enough */

    bool unrepeatable;         /* the same setup and iterations may give another run */
    bool one_edge_at_a_time;   /* it cannot batch */
    bool external;             /* it stands for another program, and has none of the functions */
    const kb_wrapper *wrapper; /* or NULL */

    /* A bit for each kb_part_kind that a user may replace, and by kind those that are replaced, or
     * NULL for none (core/search/replacement.h). */
    unsigned replaceable;
    const struct kb_replacement *const *replacements;
    /* Optional. Refuses parameters under which a replaced part would never be asked. */
    kb_status (*check_parts)(const struct kb_algorithm *algorithm, const double *parameters,
                             kb_error *error);

    /* Of one that is not built in, or has a part that is not. */
    const void *context; /* its adapter's */
    uint64_t code;       /* a hash of what it runs, which counts in an experiment's */
    kb_loader loader;

    /* On failure there is nothing to destroy. */
    kb_status (*create)(const kb_planner_setup *setup, void **planner, kb_error *error);
    /* One round: at least 1 iteration and at most `max_iterations`, or none if the search is over
     * or the last report was `preparing`. The harness reads its clock between rounds, so a round is
     * short.
     */
    kb_status (*advance)(void *planner, uint64_t max_iterations, kb_error *error);
    /* Called after every round, with a zeroed report: takes constant time. */
    void (*report)(const void *planner, kb_report *report);
    void (*destroy)(void *planner);

    /* Optional. Plans are to start at `state` from now on. */
    kb_status (*reroot)(void *planner, const double *state, kb_error *error);
    /* Optional. `simulator` replaces the old one; its problem differs in the world alone. */
    kb_status (*change_world)(void *planner, kb_simulator *simulator, kb_error *error);
    /* Optional. Visits every node. */
    void (*list_tree)(const void *planner, kb_branch_visitor *visit, void *context);
} kb_algorithm;

/* The index of the parameter within which a planner takes two states for one, or -1. */
static inline int kb_pruning_parameter(const kb_algorithm *algorithm)
{
    const int pruning = kb_parameters_find(algorithm->parameters, "pruning_radius");
    return pruning >= 0 ? pruning : kb_parameters_find(algorithm->parameters, "duplicate_radius");
}

#endif
