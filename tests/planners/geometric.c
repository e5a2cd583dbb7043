/* What the planners for arms share, and path shortening. advance_to checks every plan. */
#include "planners/geometric/path.h"
#include "planners/refine/refiners.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(geometric, .init = sandbox_enter, .fini = sandbox_leave);

static const char *const planners[] = {"rrt-connect", "dd-rrt-connect", "sprint"};

/* A ball of radius 0.1 that slides in a plane, and a pillar of radius 0.4 at the origin. */
static const char *gantry(const char *keys)
{
    write_file("gantry.urdf",
               "<robot name='g'><link name='a'/><link name='b'/><link name='c'><collision>"
               "<geometry><sphere radius='0.1'/></geometry></collision></link>"
               "<joint name='x' type='prismatic'><parent link='a'/><child link='b'/>"
               "<axis xyz='1 0 0'/><limit lower='-2' upper='2'/></joint>"
               "<joint name='y' type='prismatic'><parent link='b'/><child link='c'/>"
               "<axis xyz='0 1 0'/><limit lower='-2' upper='2'/></joint></robot>");
    return formatted("{robot: arm, arm: ./gantry.urdf, cost: distance, start: [-1, 0], %s, world: "
                     "{obstacles: [{type: cylinder, center: [0, 0, 0], radius: 0.4, height: 1}]}}",
                     keys);
}

/* Two tangents and an arc. */
static double shortest_way_round(void)
{
    return 2 * sqrt(0.75) + 0.5 * M_PI / 3;
}

Test(geometric, no_task_is_solved_by_the_straight_line_and_every_task_is_solved)
{
    static const char *const tasks[] = {"single-box", "table",        "vertical-bars", "over-boxes",
                                        "bookshelf",  "around-table", "narrow-passage"};
    for (size_t i = 0; i < 7; i++) {
        for (size_t p = 0; p < (i < 6 ? 3 : 2); p++) {
            test_planner *planner = start_planner(formatted("arm-%s", tasks[i]), planners[p], 1);
            advance_to(planner, 100000);
            cr_assert_lt(best_cost(planner), INFINITY, "%s on %s", planners[p], tasks[i]);

            const kb_resolved_problem *resolved = planner->experiment->problem;
            const kb_problem *problem = &resolved->problem;
            double speeds[KB_MAX_COORDINATES], duration;
            kb_lines_of(planner->simulator)
                ->line_edge(planner->simulator, problem->start, problem->goals->state, speeds,
                            &duration);
            assert_contains(
                verdict_on(resolved, plan_of_one_edge(resolved, speeds, duration)).reason,
                "in collision with obstacle");
        }
    }
}

Test(geometric, a_run_does_not_depend_on_where_its_rounds_end)
{
    for (size_t p = 0; p < 3; p++) {
        test_planner *whole = start_planner("arm-table", planners[p], 5);
        test_planner *stepped = start_planner("arm-table", planners[p], 5);
        test_planner *other = start_planner("arm-table", planners[p], 6);
        advance_to(whole, 20000);
        advance_to(other, 20000);
        for (uint64_t i = 1; i <= whole->report.iterations; i++)
            advance_to(stepped, i);
        cr_assert(best_cost(whole) == best_cost(stepped) && best_cost(whole) != best_cost(other));
        cr_assert_eq(whole->simulator->steps, stepped->simulator->steps);
    }
}

Test(geometric, any_kind_of_goal_will_do)
{
    static const char *const all[] = {"rrt-connect",
                                      "dd-rrt-connect",
                                      "sprint",
                                      "chomp",
                                      "stomp",
                                      "{use: sprint, variant: released}",
                                      "{use: sprint, variant: released, bidirectional: true}"};
    static const char *const goals[] = {
        "goal: {state: {x: 0}, radius: 0.01}",  /* blocked at the start's y */
        "goal: {state: [0.3, 0], radius: 0.4}", /* its centre is blocked */
        "goals: [{state: [0, 0], radius: 0.1}, {state: [1, 0], radius: 0.01, terminal_cost: 5}]",
        "goal: {state: [2, 2], radius: 1e-6}", /* on both limits */
    };
    for (size_t p = 0; p < 7; p++) {
        for (size_t i = 0; i < 4; i++) {
            test_planner *planner = start_planner(gantry(goals[i]), all[p], 1);
            advance_to(planner, 5000);
            cr_assert_lt(best_cost(planner), INFINITY, "%s, %s", all[p], goals[i]);
        }
        test_planner *there = start_planner(gantry("goal: {state: [-1, 0], radius: 1}"), all[p], 1);
        cr_assert(best_cost(there) == 0 && there->report.plans->edge_count == 0);
        test_planner *never =
            start_planner(gantry("goal: {state: [0, 0], radius: 0.1}"), all[p], 1);
        advance_to(never, 500);
        cr_assert(never->report.plan_count == 0 && never->report.iterations == 500);
    }
}

/* By the refiner that its problem asks for. The plan lives until the next call. */
static const kb_plan *shortened(const test_planner *planner)
{
    static void *state;
    const kb_refiner *refiner = kb_refiner_asked_for(planner->simulator);
    kb_report report = {0};
    kb_error error;
    if (state)
        refiner->destroy(state);
    assert_ok(refiner->create(&(kb_planner_setup){planner->simulator, .seed = 1}, &state, &error),
              error);
    assert_ok(refiner->restart(state, planner->report.plans, 1, &error), error);
    refiner->report(state, &report);
    return report.plan_count > 0 ? report.plans : planner->report.plans;
}

Test(geometric, a_continuous_joint_goes_through_its_seam)
{
    write_file("boom.urdf",
               "<robot name='r'><link name='a'/><link name='b'><collision>"
               "<origin xyz='1 0 0'/><geometry><sphere radius='0.1'/></geometry>"
               "</collision></link><joint name='j' type='continuous'><parent link='a'/>"
               "<child link='b'/><axis xyz='0 0 1'/></joint></robot>");
    for (size_t p = 0; p < 3; p++) {
        test_planner *planner =
            start_planner("{robot: arm, arm: ./boom.urdf, cost: distance, start: [1], parameters: "
                          "{shortening: 200},"
                          "goal: {state: [-1], radius: 1e-6},"
                          "world: {obstacles: [{type: sphere, center: [1, 0, 0], radius: 0.1}]}}",
                          planners[p], 1);
        advance_to(planner, 20000);
        const kb_plan *plan = shortened(planner);
        cr_assert_float_eq(verdict_on(planner->experiment->problem, plan).cost, 2 * M_PI - 2, 1e-3,
                           "%s", planners[p]);
    }
}

Test(geometric, shortening_nears_the_optimum_from_any_planners_plan)
{
    static const char *const any[] = {"rrt-connect", "sprint", "rrt-star", "rrt"};
    for (size_t p = 0; p < 4; p++) {
        test_planner *planner = start_planner(
            gantry(formatted("parameters: {shortening: 1000}, goal: {state: [1, 0], radius: %g}",
                             p < 3 ? 1e-6 : 0.05)),
            any[p], 2);
        for (uint64_t most = 16; best_cost(planner) == INFINITY && most < 50000; most += 16)
            advance_to(planner, most);
        const double before = best_cost(planner);
        const kb_plan *plan = shortened(planner);
        const kb_verdict verdict = verdict_on(planner->experiment->problem, plan);
        cr_assert(verdict.valid && verdict.cost < before, "%s: %s", any[p], verdict.reason);
        cr_assert_float_eq(kb_plan_length(plan), verdict.cost, 1e-9);
        const double excess = verdict.cost - shortest_way_round();
        cr_assert(p < 3 ? excess > 0 && excess < 0.025 : fabs(excess) < 0.075, "%s: %g", any[p],
                  excess);
    }
}

Test(geometric, rrt_connect_roots_every_goal_first_and_keeps_its_edges_within_range)
{
    test_planner *planner = start_planner(
        gantry("goals: [{state: [1, 0], radius: 0.01}, {state: [1, 1], radius: 0.01}]"),
        "{use: rrt-connect, range: 0.1}", 1);
    advance_to(planner, 2);
    cr_assert(planner->report.nodes == 3 && planner->report.mean_node_cost == 0);
    advance_to(planner, 5000);
    cr_assert_lt(best_cost(planner), INFINITY);
    const kb_plan *plan = planner->report.plans;
    for (size_t i = 0; i < plan->edge_count; i++) {
        const double *speeds = kb_plan_control(plan, i);
        cr_assert_leq(hypot(speeds[0], speeds[1]) * plan->durations[i], 0.1 + 1e-9);
    }
}

Test(geometric, no_domain_is_so_small_that_dd_rrt_connect_stalls)
{
    const char *problem = gantry("goal: {state: [1, 0], radius: 0.01}");
    for (uint64_t seed = 1; seed <= 10; seed++) {
        test_planner *planner =
            start_planner(problem, "{use: dd-rrt-connect, range: 100, domain: 1e-9}", seed);
        advance_to(planner, 2000);
        cr_assert(best_cost(planner) > shortest_way_round() && best_cost(planner) < INFINITY);
    }
}

Test(geometric, dd_rrt_connect_plans_for_an_arm_with_a_mesh)
{
    gantry("");
    test_planner *planner = start_planner(
        "{robot: arm, cost: distance, start: [-1, 0], goal: {state: [1, 0], radius: 0.01},"
        "arm: {file: ./gantry.urdf, holding: {link: c, vertices: [[0, -0.4, 0], [0, 0.4, 0], "
        "[0, 0, 0.1]], triangles: [[0, 1, 2]]}},"
        "world: {obstacles: [{type: cylinder, center: [0, 0, 0], radius: 0.4, height: 1}]}}",
        "dd-rrt-connect", 1);
    advance_to(planner, 2000);
    cr_assert(best_cost(planner) > 2 * hypot(1, 0.8) - 0.01 && best_cost(planner) < INFINITY);
}
