/* The checker, which believes no planner. It replays a plan one step at a time from the problem's
 * start, chaining its own end states; what the plan claims is only compared. */
#ifndef KB_PHYSICS_CHECKER_CHECKER_H
#define KB_PHYSICS_CHECKER_CHECKER_H

#include "core/search/plan.h"
#include "physics/engine.h"

/* The most integration steps that one replay takes. */
#define KB_MAX_PLAN_STEPS 100000000

typedef struct kb_verdict {
    bool valid;
    double cost;      /* recomputed, terminal cost included; if valid */
    double seconds;   /* into the plan, where the replay stopped */
    size_t edge;      /* the one at fault, counted from 1; 0 if the fault is not in an edge */
    char reason[256]; /* if not valid */
} kb_verdict;

/* Checks the start, the control limits, the state bounds, collision along the whole motion, the
 * goal, and any states and cost that the plan claims. An invalid plan is a verdict, not an error.
 */
kb_status kb_check_plan(const kb_problem *problem, const kb_engine *engine, const kb_plan *plan,
                        kb_verdict *verdict, kb_error *error);

/* The same, and replaces the states that the plan claims by those of the replay, as far as it got.
 */
kb_status kb_check_and_fill_plan(const kb_problem *problem, const kb_engine *engine, kb_plan *plan,
                                 kb_verdict *verdict, kb_error *error);

/* The trees of a world's triangles, which each check splits further. Start from {0}, and clear it
 * when the world changes. */
typedef struct kb_checker_cache {
    struct kb_triangle_tree *meshes;
    size_t mesh_count;
} kb_checker_cache;

void kb_checker_cache_clear(kb_checker_cache *cache);

/* kb_check_plan, for one of a problem's many plans. */
kb_status kb_check_plan_cached(const kb_problem *problem, const kb_engine *engine,
                               const kb_plan *plan, kb_checker_cache *cache, kb_verdict *verdict,
                               kb_error *error);

/* Bad input if the start is past a bound, outside the world or in collision. The message begins
 * with "the start". */
kb_status kb_check_start(const kb_problem *problem, const kb_engine *engine, kb_error *error);

#endif
