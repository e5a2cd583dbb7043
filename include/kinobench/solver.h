/* libkinobench: a planner that lives between calls. Every plan that it hands out has passed the
 * checker for its present start, goals and obstacles. */
#ifndef KINOBENCH_SOLVER_H
#define KINOBENCH_SOLVER_H

#include "kinobench/scenario.h"

typedef struct kb_solver kb_solver;

typedef struct kb_solver_def {
    size_t size;
    const char *planner;    /* by default sst */
    const char *parameters; /* a map in YAML or JSON; it may have `refine`, as kb_solve_def says */
    uint64_t seed;

    /* Optional. Called inside kb_solver_advance with each better plan, which lasts for the call
     * and has no JSON. False ends the advance. It may read the solver, and cancel it. */
    bool (*on_improvement)(void *context, const kb_solution *best);
    void *context;

    const struct kb_plugin_def *planners, *parts; /* as in kb_solve_def; they outlive the solver */
} kb_solver_def;

/* The solver takes a copy of the scenario, and does not follow that one's updates. */
KB_API kb_status kb_solver_create(const kb_scenario *scenario, const kb_solver_def *def,
                                  kb_solver **solver, kb_error *error);
KB_API void kb_solver_free(kb_solver *solver);

/* It ends at the first of these that it reaches, counted from the call. With none, after a second.
 */
typedef struct kb_advance_def {
    size_t size;
    double seconds; /* of the whole call, checks included; may be infinite */
    uint64_t iterations;
    bool stop_first; /* or once it has a plan */
} kb_advance_def;

/* Searches on, in the calling thread. To find no plan is no failure. After KB_FAILED, as for a plan
 * that failed its check, or KB_NO_MEMORY, it searches no more until an update, but its plans can
 * still be read. */
KB_API kb_status kb_solver_advance(kb_solver *solver, const kb_advance_def *def, kb_error *error);

/* From any thread, or a signal handler: ends the advance that is under way, or else the next. */
KB_API void kb_solver_cancel(kb_solver *solver);

/* kb_scenario_update for the solver's scenario. The planner keeps its tree if it can, and otherwise
 * starts again. The best plan, less its `elapsed` seconds, is kept if it passes the checker anew,
 * and stays the best until a cheaper one is found. */
KB_API kb_status kb_solver_update(kb_solver *solver, const kb_update_def *def, kb_error *error);

typedef enum kb_stop_reason {
    KB_STOP_NONE,      /* it has not been advanced since it was made or updated */
    KB_STOP_LIMIT,     /* seconds or iterations */
    KB_STOP_SOLVED,    /* stop_first */
    KB_STOP_CANCELLED, /* by kb_solver_cancel or on_improvement */
    KB_STOP_EXHAUSTED, /* the planner has nothing left to try, until an update */
    KB_STOP_FAILED,
} kb_stop_reason;

typedef struct kb_solver_view {
    const kb_scenario *scenario; /* with the solver's updates */
    const char *parameters;      /* all of the planner's, as a JSON object */

    /* Never NULL, and has no JSON. Its counts are since the solver was made, and its seconds are
     * the planner's own, without checks. */
    const kb_solution *best;
    size_t plan_count; /* the best, and its alternates */

    kb_stop_reason stopped;    /* why the last advance ended */
    bool kept_tree, kept_plan; /* by the last update */
} kb_solver_view;

/* Lives as long as the solver. What it points to lasts until the next advance or update. */
KB_API const kb_solver_view *kb_solver_inspect(const kb_solver *solver);

/* A copy of a plan, with its JSON, for kb_solution_free. Rank 0 is the best, which may be unsolved;
 * the alternates follow, below `plan_count`. */
KB_API kb_status kb_solver_solution(const kb_solver *solver, size_t rank, kb_solution **solution,
                                    kb_error *error);

#endif
