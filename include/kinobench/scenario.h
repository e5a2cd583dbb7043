/* libkinobench: load a problem, change it, solve it, and check plans. kinobench/kinobench.h has the
 * rules that all calls share. */
#ifndef KINOBENCH_SCENARIO_H
#define KINOBENCH_SCENARIO_H

#include "kinobench/dynamics.h"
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

    /* The program's own robots and planners: lists by KB_DEF_LIST (kinobench/plugin.h), or NULL.
     * What they point to must outlive the scenario and all that is made from it. */
    const struct kb_plugin_def *robots, *planners;

    /* Optional: the robot, in place of the problem's own. Its context must live as long. */
    const kb_dynamics_def *dynamics;

    const struct kb_plugin_def *parts; /* as `planners` (kinobench/part.h) */
} kb_scenario_def;

KB_API kb_status kb_scenario_load(const kb_scenario_def *def, kb_scenario **scenario,
                                  kb_error *error);
KB_API void kb_scenario_free(kb_scenario *scenario);

/* Another that is updated on its own, as for another thread. It reads nothing, and is quick. */
KB_API kb_status kb_scenario_copy(const kb_scenario *scenario, kb_scenario **copy, kb_error *error);

/* Lives as long as the scenario, and follows its updates: read its members again after one. */
KB_API const kb_problem_view *kb_scenario_problem(const kb_scenario *scenario);

/* The size of a whole state: the named coordinates, then any that are the engine's own. */
KB_API size_t kb_scenario_state_size(const kb_scenario *scenario);

/* A ball around a state. */
typedef struct kb_goal_def {
    size_t size;
    const double *state; /* the first `state_size` named coordinates; the others are free */
    size_t state_size;
    double radius;
    double terminal_cost;
    const bool *ignored; /* NULL, or for each of those coordinates whether it is free too */
} kb_goal_def;

/* As a problem's file has it. In a plane the third numbers are not read. */
typedef struct kb_obstacle_def {
    size_t size;
    const char *type; /* "box", "sphere", "cylinder", "capsule", "polygon" or "mesh" */
    double center[3];
    double radius;   /* of a sphere or a cylinder */
    double sides[3]; /* a box's full sides; if the third is 0, it is as tall as the world */
    double yaw;      /* of a box */
    double height;   /* of a cylinder; if 0, it is as tall as the world */

    /* If it moves, in place of `center`: a row of t, x, y and z for each point of its path. The
     * problem must have been loaded with an obstacle that moves, so that its states have a time. */
    const double *path;
    size_t path_count;
    bool repeat;

    /* In place of `yaw`: roll, pitch and yaw, or w, x, y and z. A capsule's length is `height`. */
    double rpy[3], quaternion[4];

    const double *points; /* of a polygon, a row of x and y each; of a mesh, of x, y and z */
    size_t point_count;
    const uint32_t *triangles; /* of a mesh: a row of three of its points each, counted from 0 */
    size_t triangle_count;
    bool hollow;

    /* If above 0, it is the problem's own obstacle of that number as it was loaded, and no other
     * member is read. That saves indexing a mesh again. It must be one that stands still. */
    size_t keep;
} kb_obstacle_def;

/* What is left 0 stays as it is. */
typedef struct kb_update_def {
    size_t size;

    /* All the named coordinates. If it leaves out the time, that moves on by `elapsed`. */
    const double *start;
    size_t start_size;
    /* A coordinate that is past a bound by at most this, in its own unit, is moved onto it. */
    double clamp;

    const kb_goal_def *goals; /* replace all the goals */
    size_t goal_count;

    /* They replace those of the key `obstacles`. A map, a forest and a terrain stay. */
    const kb_obstacle_def *obstacles;
    size_t obstacle_count;
    bool clear_obstacles; /* replace them even by none */

    /* For kb_solver_update: the seconds of its best plan that the robot has followed to `start`. */
    double elapsed;
} kb_update_def;

/* All of it or nothing. The start, new or old, must be valid among the obstacles, new or old. The
 * world's box, and the defaults that were measured when the problem was loaded, stay. */
KB_API kb_status kb_scenario_update(kb_scenario *scenario, const kb_update_def *def,
                                    kb_error *error);

typedef struct kb_solve_def {
    size_t size;
    const char *planner; /* by default sst */
    /* A map in YAML or JSON, such as "{pruning_radius: 0.2}". As in a suite, it may add an
     * optimiser:
     * "{refine: mppi}", or "{refine: {use: mppi, samples: 64}}". */
    const char *parameters;
    uint64_t seed; /* as `solve --seed` takes it */

    /* The run ends at the first of these that it reaches. With none, it takes a second. */
    double seconds;
    uint64_t iterations, steps;
    bool stop_first; /* or at its first plan */

    /* Optional. Once another thread or a signal handler sets it, the run ends with its round, and
     * keeps its best plan. */
    const volatile bool *cancel;

    /* Optional lists as in a kb_scenario_def, for this call alone. They hide the scenario's own
     * planners, or parts. */
    const struct kb_plugin_def *planners, *parts;

    bool explain; /* if it finds no plan, work out why; that takes time beyond the budget */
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

    const struct kb_plan_def *plan; /* its durations and controls, for calls that take a plan */

    /* Why it is unsolved, as the JSON `diagnosis` of `kinobench solve`; NULL without `explain`. */
    const char *diagnosis;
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

typedef struct kb_refine_def {
    size_t size;
    const kb_plan_def *plan; /* it need not be valid */
    /* Optional, in place of any in its JSON: where each edge is meant to end, as rows of
     * `state_size` numbers that begin with the named coordinates. A row that begins with NaN is
     * left out. */
    const double *states;
    size_t state_size;

    const char *optimiser;  /* by default the catalogue's first that suits the robot */
    const char *parameters; /* the optimiser's, as a map in YAML or JSON */
    uint64_t seed;

    /* It ends once it has converged, or at the first of these. With none, after 10 seconds. */
    double seconds;
    uint64_t iterations, steps;
    const volatile bool *cancel; /* as in kb_solve_def */
} kb_refine_def;

/* What `kinobench refine` does, in the calling thread. The solution is no worse than a valid plan
 * that was given. That an invalid one cannot be repaired is no failure: the solution is unsolved.
 */
KB_API kb_status kb_scenario_refine(const kb_scenario *scenario, const kb_refine_def *def,
                                    kb_solution **solution, kb_error *error);

#endif
