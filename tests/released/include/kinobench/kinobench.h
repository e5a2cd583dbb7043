/* libkinobench: load a problem, solve it, and check plans.
 *
 * A struct whose name ends in _def is the caller's. Set its `size` to its sizeof; members that are
 * left 0 take their defaults. Every other struct is the library's, and a later release may add
 * members at its end: keep pointers to it, never copies.
 *
 * Nothing here prints, exits or forks. Call the library from one thread at a time. */
#ifndef KINOBENCH_KINOBENCH_H
#define KINOBENCH_KINOBENCH_H

#include "kinobench/problem.h"
#include "kinobench/version.h"

#ifdef __cplusplus
#define KB_API extern "C" __attribute__((visibility("default")))
#else
#define KB_API __attribute__((visibility("default")))
#endif

/* Of the library that is running; KB_VERSION is that of these headers. */
KB_API const char *kb_version(void);

/* A problem with its robot, its engine and any plugins. */
typedef struct kb_scenario kb_scenario;

typedef struct kb_scenario_def {
    size_t size;
    const char *problem;        /* a built-in problem, or a file */
    const char *yaml;           /* keys that override its own; without `problem`, a whole problem */
    const char *const *plugins; /* as --plugin takes them; ends with NULL */
} kb_scenario_def;

/* On failure this and the other calls that make something set its pointer to NULL. Each call that
 * frees takes NULL too. */
KB_API kb_status kb_scenario_load(const kb_scenario_def *def, kb_scenario **scenario,
                                  kb_error *error);
KB_API void kb_scenario_free(kb_scenario *scenario);

/* Lives as long as the scenario. */
KB_API const kb_problem_view *kb_scenario_problem(const kb_scenario *scenario);

typedef struct kb_solve_def {
    size_t size;
    const char *planner;    /* by default sst */
    const char *parameters; /* a map in YAML or JSON, such as "{pruning_radius: 0.2}" */
    uint64_t seed;          /* as `solve --seed` takes it */

    /* The run ends at the first of these that it reaches. With none, it takes a second. */
    double seconds;
    uint64_t iterations, steps;
    bool stop_first; /* or at its first plan */
} kb_solve_def;

/* What a run found. It does not depend on its scenario, which may be freed first. */
typedef struct kb_solution {
    bool solved; /* it has a plan, which has passed its check */
    double cost; /* infinite unless solved */
    double goal_distance;
    double seconds;
    uint64_t iterations, steps, nodes;

    /* The best plan. `controls` and `states` have a row an edge. */
    size_t edge_count, control_size, state_size;
    const double *durations, *controls;
    const double *states; /* where the edges end; not numbers if the planner gave none */
    const char *json;     /* as a plan's file holds it; NULL unless solved */
} kb_solution;

/* One run, in the calling thread. To find no plan is no failure; a plan that fails its check is. */
KB_API kb_status kb_scenario_solve(kb_scenario *scenario, const kb_solve_def *def,
                                   kb_solution **solution, kb_error *error);
KB_API void kb_solution_free(kb_solution *solution);

typedef struct kb_plan_def {
    size_t size;
    size_t edge_count;
    const double *durations, *controls; /* a row an edge, of the problem's controls */
    const char *json;                   /* in place of those three: the text of a plan's file */
} kb_plan_def;

typedef struct kb_judgement {
    bool valid;
    double cost; /* recomputed; infinite unless valid */

    /* If it is not valid: */
    const char *reason;
    size_t edge;    /* the one at fault, counted from 1; 0 if the fault is in none */
    double seconds; /* into the plan */
} kb_judgement;

/* Replays a plan from the problem's start. An invalid plan is a judgement, not a failure. */
KB_API kb_status kb_scenario_check(const kb_scenario *scenario, const kb_plan_def *def,
                                   kb_judgement **judgement, kb_error *error);
KB_API void kb_judgement_free(kb_judgement *judgement);

#endif
