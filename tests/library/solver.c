#include "calls.h"
#include "examples/crossing.h"
#include "support/engines.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <stdlib.h>

TestSuite(solver, .init = sandbox_with_plugins, .fini = sandbox_leave);

/* Frees the scenario, which a solver outlives. */
static kb_solver *solver_for(kb_scenario *scenario, const kb_solver_def *def)
{
    kb_solver *solver;
    must(kb_solver_create(scenario, def, &solver, &error));
    kb_scenario_free(scenario);
    return solver;
}

static void advance_by(kb_solver *solver, uint64_t iterations)
{
    must(kb_solver_advance(solver, DEF(kb_advance_def, .iterations = iterations), &error));
}

static void solve_first(kb_solver *solver)
{
    must(kb_solver_advance(solver, DEF(kb_advance_def, 0, 400000, .stop_first = true), &error));
    cr_assert_eq(kb_solver_inspect(solver)->stopped, KB_STOP_SOLVED);
}

/* With the states and the cost that their JSON claims. */
static void expect_valid_plans(const kb_solver *solver, const kb_scenario *truth)
{
    for (size_t rank = 0; rank < kb_solver_inspect(solver)->plan_count; rank++) {
        kb_solution *solution;
        kb_judgement *judgement;
        must(kb_solver_solution(solver, rank, &solution, &error));
        must(
            kb_scenario_check(truth, DEF(kb_plan_def, .json = solution->json), &judgement, &error));
        cr_assert(judgement->valid, "%s", judgement->reason);
        cr_assert_eq(judgement->cost, solution->cost);
        kb_judgement_free(judgement);
        kb_solution_free(solution);
    }
}

Test(solver, in_pieces_gives_the_programs_plan)
{
    const char *const cases[][2] = {
        {"pendulum-swingup", "sst"}, {"car-walls", "dirt"}, {"arm-single-box", "rrt-connect"}};
    for (size_t i = 0; i < 3; i++) {
        kb_solver *solver =
            solver_for(loaded(cases[i][0], NULL, NULL), DEF(kb_solver_def, cases[i][1], .seed = 7));
        const kb_solver_view *view = kb_solver_inspect(solver);
        /* However short the advances are, they are whole rounds. */
        while (view->best->iterations < 16000 && view->stopped != KB_STOP_EXHAUSTED)
            must(kb_solver_advance(
                solver, DEF(kb_advance_def, 1e-3, 16000 - view->best->iterations), &error));
        must(kb_solver_advance(solver, DEF(kb_advance_def, 1e-12), &error));
        kb_solution *found;
        must(kb_solver_solution(solver, 0, &found, &error));
        kb_solver_free(solver);
        cr_assert(found->solved, "%s", cases[i][0]);
        cr_expect_str_eq(found->json,
                         shell("kinobench solve %s -p %s --seed 7 --iterations 16000 -o -",
                               cases[i][0], cases[i][1])
                             .out);
        kb_solution_free(found);
    }
}

typedef struct listener {
    kb_solver *solver;
    size_t calls;
    double cost;
} listener;

static bool listen(void *context, const kb_solution *best)
{
    listener *l = context;
    cr_expect(best->solved && best->cost < l->cost);
    expect_valid_plans(l->solver, kb_solver_inspect(l->solver)->scenario);
    refused(kb_solver_advance(l->solver, DEF(kb_advance_def, 1), &error), "callback");
    refused(kb_solver_update(l->solver, DEF(kb_update_def, NULL), &error), "callback");
    l->cost = best->cost;
    return ++l->calls != 2;
}

Test(solver, calls_back_with_each_cheaper_plan_and_can_be_cancelled)
{
    listener l = {.cost = INFINITY};
    l.solver = solver_for(loaded("pendulum-swingup", "goal: {radius: 0.5}", NULL),
                          DEF(kb_solver_def, .seed = 7, listen, &l));
    const kb_solver_view *view = kb_solver_inspect(l.solver);
    kb_solver_cancel(l.solver);
    advance_by(l.solver, 8000);
    cr_expect(view->stopped == KB_STOP_CANCELLED && view->best->iterations == 0);
    advance_by(l.solver, 8000);
    cr_expect(view->stopped == KB_STOP_CANCELLED && l.calls == 2);
    advance_by(l.solver, 8000 - view->best->iterations);
    cr_expect(view->stopped == KB_STOP_LIMIT && view->best->cost == l.cost);

    const outcome solved = shell("kinobench solve pendulum-swingup --set goal.radius=0.5 --seed 7 "
                                 "--iterations 8000 --json");
    cr_expect_eq(strtod(strstr(solved.out, "\"cost\":") + 7, NULL), l.cost, "%s", solved.out);
    kb_solver_free(l.solver);
}

Test(solver, keeps_the_rest_of_its_plan_while_that_is_valid)
{
    kb_solver *solver = solver_for(loaded(NULL, street_yaml, NULL), DEF(kb_solver_def, "rrt"));
    const kb_solver_view *view = kb_solver_inspect(solver);
    solve_first(solver);
    const double cost = view->best->cost;
    kb_trajectory *path;
    must(kb_scenario_sample(view->scenario,
                            DEF(kb_sample_def, view->best->plan, (double[]){1, cost - 1}, 2), &path,
                            &error));
    must(kb_solver_update(solver, DEF(kb_update_def, path->states, 5, .elapsed = 1), &error));
    cr_expect(view->kept_plan && !view->kept_tree && view->plan_count == 1);
    cr_expect_float_eq(view->best->cost, cost - 1, 1e-9);
    expect_valid_plans(solver, view->scenario);

    refused(kb_solver_update(solver, DEF(kb_update_def, (double[5]){-1}, 5), &error), "the start");
    advance_by(solver, 160);
    const uint64_t nodes = view->best->nodes;
    must(kb_solver_update(solver, DEF(kb_update_def, path->states, 5), &error));
    cr_expect(view->kept_tree && nodes > 1 && view->best->nodes == nodes && view->best->solved);

    const kb_obstacle_def rock = {sizeof rock, "sphere", {path->states[5], path->states[6]}, 0.2};
    must(kb_solver_update(solver, DEF(kb_update_def, .obstacles = &rock, 1), &error));
    cr_expect(!view->kept_plan && !view->best->solved && !view->best->plan && !view->plan_count);
    solve_first(solver);
    expect_valid_plans(solver, view->scenario);
    kb_trajectory_free(path);
    kb_solver_free(solver);
}

/* The example's loop by iterations, judged by distances that are worked out here. */
Test(solver, drives_a_car_past_people_who_move)
{
    kb_solver *solver = solver_for(loaded(NULL, street_yaml, NULL), DEF(kb_solver_def, "sst"));
    const kb_solver_view *view = kb_solver_inspect(solver);
    street s = street_at_first();
    size_t lost = 0;
    for (int cycle = 0; !view->best->solved || view->best->edge_count > 0; cycle++) {
        cr_assert_lt(cycle, 3000);
        const bool had_plan = view->best->solved;
        must(kb_solver_update(solver,
                              DEF(kb_update_def, s.car, STATE_SIZE, 0.01, .obstacles = s.people,
                                  PEOPLE, .elapsed = PERIOD),
                              &error));
        lost += had_plan && !view->kept_plan;
        must(kb_solver_advance(solver, DEF(kb_advance_def, 0, 8000, .stop_first = true), &error));
        must(drive(&s, view->scenario, view->best->plan, &error));
        for (size_t i = 0; i < PEOPLE; i++)
            cr_assert_gt(hypot(s.car[X] - s.people[i].center[0], s.car[Y] - s.people[i].center[1]),
                         0.7);
    }
    cr_expect(hypot(s.car[X] - 18, s.car[Y] - 4) <= 1 && lost > 0);
    kb_solver_free(solver);
}

/* A start along the plan, an obstacle further along it, and then another goal. */
static void replan_on(const char *problem, const char *yaml, const char *planner, double size,
                      bool keeps_tree)
{
    kb_scenario *truth = loaded(problem, yaml, "planner.so");
    kb_solver *solver;
    must(kb_solver_create(truth, DEF(kb_solver_def, planner), &solver, &error));
    const kb_solver_view *view = kb_solver_inspect(solver);
    const kb_problem_view *p = kb_scenario_problem(truth);
    solve_first(solver);
    for (size_t i = 0; i < 3; i++) {
        kb_trajectory *path;
        must(kb_scenario_sample(truth, DEF(kb_sample_def, view->best->plan, .period = p->time_step),
                                &path, &error));
        cr_assert_gt(path->count, 3);
        const double *mid = path->states + path->count / 2 * path->state_size;
        const kb_obstacle_def rock = {sizeof rock, "sphere", {mid[0], mid[1], mid[2]}, size};
        const kb_goal_def goal = {sizeof goal, path->states + (path->count - 2) * path->state_size,
                                  p->position_size ? p->position_size : p->states->size,
                                  p->goal_radius(p, 0)};
        const kb_update_def updates[] = {
            {sizeof *updates, path->states + path->state_size, p->states->size,
             .elapsed = p->time_step},
            {sizeof *updates, .obstacles = &rock, .obstacle_count = size > 0},
            {sizeof *updates, .goals = &goal, .goal_count = 1}};
        must(kb_scenario_update(truth, &updates[i], &error));
        must(kb_solver_update(solver, &updates[i], &error));
        kb_trajectory_free(path);
        cr_expect(i != 0 || view->kept_tree == keeps_tree, "%s", planner);
        cr_expect(i != 1 || size == 0 || !view->kept_plan, "%s", planner);
        expect_valid_plans(solver, truth);
        solve_first(solver);
        advance_by(solver, 20);
        expect_valid_plans(solver, truth);
    }
    kb_solver_free(solver);
    kb_scenario_free(truth);
}

Test(solver, hands_out_valid_plans_after_each_kind_of_update)
{
    const char *const planners[] = {"rrt", "sst", "isst", "dirt", "ao-rrt", "greedy-rrt"};
    for (size_t i = 0; i < sizeof planners / sizeof *planners; i++)
        replan_on(NULL, street_yaml, planners[i], 0.5, false);
    replan_on("helicopter-mountains", NULL, "rrt-star", 50, true);
    replan_on("ugv-forest", NULL, "keasl", 0.5, true);
    replan_on("arm-single-box", NULL, "rrt-connect", 0, false);
}

TestOnEngines(solver, hands_out_valid_plans_after_updates)
{
    replan_on("pendulum-swingup", formatted("{engine: %s, goal: {radius: 1}}", engine), "rrt", 0,
              false);
}

Test(solver, has_alternates)
{
    kb_solver *solver =
        solver_for(loaded("helicopter-mountains", NULL, NULL), DEF(kb_solver_def, "rrt-star-ar"));
    const kb_solver_view *view = kb_solver_inspect(solver);
    advance_by(solver, 600);
    cr_expect_gt(view->plan_count, 1);
    expect_valid_plans(solver, view->scenario);
    kb_solution *none;
    refused(kb_solver_solution(solver, view->plan_count, &none, &error), "no plan of rank");
    kb_solver_free(solver);
}

Test(solver, never_hands_out_a_false_plan)
{
    setenv("FAULT", "lies", 1);
    kb_solver *solver = solver_for(
        loaded(NULL,
               "{robot: double-integrator, start: [-1, 0], goal: {state: [0, 0], radius: 0.01}}",
               "faulty.so"),
        DEF(kb_solver_def, "fixed"));
    for (int i = 0; i < 3; i++) {
        kb_error why;
        cr_expect_eq(kb_solver_advance(solver, DEF(kb_advance_def, 0, 1), &why), KB_FAILED);
        assert_contains(why.message, "failed its check");
        cr_expect(!kb_solver_inspect(solver)->best->solved);
        if (i == 1)
            must(kb_solver_update(solver, DEF(kb_update_def, NULL), &error));
    }
    unsetenv("FAULT");
    must(kb_solver_update(solver, DEF(kb_update_def, NULL), &error));
    solve_first(solver);
    kb_solver_free(solver);
}

Test(solver, refuses_what_it_cannot_do)
{
    kb_scenario *car = loaded("car-walls", NULL, NULL), *unseen = loaded("ugv-unseen-forest", 0, 0);
    kb_solver *solver;
    refused(kb_solver_create(NULL, DEF(kb_solver_def, NULL), &solver, &error), "NULL");
    refused(kb_solver_create(car, NULL, &solver, &error), "kb_solver_def");
    refused(kb_solver_create(car, DEF(kb_solver_def, "command"), &solver, &error), "program");
    refused(kb_solver_create(car, DEF(kb_solver_def, "rrt-star"), &solver, &error), "steering");
    refused(kb_solver_create(car, DEF(kb_solver_def, "sst", "batch: 0"), &solver, &error), "batch");
    refused(kb_solver_create(unseen, DEF(kb_solver_def, NULL), &solver, &error), "episode");
    cr_expect_null(solver);
    kb_scenario_free(unseen);
    solver = solver_for(car, DEF(kb_solver_def, NULL));
    refused(kb_solver_advance(solver, DEF(kb_advance_def, NAN), &error), "seconds");
    refused(kb_solver_advance(NULL, DEF(kb_advance_def, 1), &error), "NULL");
    assert_contains(kb_solver_inspect(solver)->parameters, "pruning_radius");
    kb_solver_free(solver);
}
