/* Problems, simulators and planners for tests. Whatever fails here fails the test, and what is
 * returned lives until the test ends. */
#ifndef TESTS_SUPPORT_PLANNING_H
#define TESTS_SUPPORT_PLANNING_H

#include "bench/suites/suite.h"
#include "physics/checker/checker.h"
#include "physics/checker/replay.h"

#define assert_ok(call, error) cr_assert_eq((call), KB_OK, "%s", (error).message)

/* A built-in problem by its name, or a problem in YAML: anything with a colon. */
const kb_resolved_problem *test_problem(const char *name_or_yaml);

kb_simulator *test_simulator(const kb_resolved_problem *resolved);
kb_replay *test_replay(const kb_resolved_problem *resolved);
kb_edges *test_edges(const kb_simulator *simulator, size_t count);

/* One edge from the problem's start, by the planners' simulator. */
const kb_edge *propagate_from_start(const kb_resolved_problem *resolved, const double *control,
                                    double duration);

/* The same edge as a plan that claims nothing, and the checker's verdict on a plan. */
kb_plan *plan_of_one_edge(const kb_resolved_problem *resolved, const double *control,
                          double duration);
kb_verdict verdict_on(const kb_resolved_problem *resolved, const kb_plan *plan);

/* The simulator refuses that edge from the start, and so does the checker, with `reason`. */
void expect_fault(const kb_resolved_problem *problem, const double *control, double seconds,
                  const char *reason);

typedef struct test_planner {
    const kb_experiment *experiment;
    kb_simulator *simulator;
    void *object;
    kb_report report; /* as of the last advance_to */
} test_planner;

/* `problem` and `planner` are each an entry of a suite: a name, or `{use: NAME, key: value}`. */
test_planner *start_planner(const char *problem, const char *planner, uint64_t seed);

/* Until that many iterations in all, or the search is over. Checks every plan on the way. */
void advance_to(test_planner *planner, uint64_t iterations);

/* Infinite if there is no plan. */
double best_cost(const test_planner *planner);

/* By its name, which must be there. */
double measured(const test_planner *planner, const char *name);

/* The least time in which a double integrator with |a| <= 1 gets from (x, v) to within `radius` of
 * the origin at rest, by the closed form of bang-bang control. */
double double_integrator_least_time(double x, double v, double radius);

/* From a point to (7, 0, 0), round a ball at the origin: two tangents and an arc. */
double way_round(const double *point, double radius);

#endif
