#include "core/search/via.h"

#include "planners/informed/heuristic.h"
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(via, .init = sandbox_enter, .fini = sandbox_leave);

/* From rest at a = 1, x is t²/2: it is in the regions from 1.34 to 1.48 s and from 1.73 to 1.84 s,
 * and in the goal from the start until 2 s. */
static const kb_resolved_problem *straight(const char *engine, const char *first,
                                           const char *second)
{
    return test_problem(
        formatted("{robot: car, engine: %s, parameters: {max_speed: 3}, start: {x: 0},"
                  " goal: {state: {x: 0}, radius: 2},"
                  " via: [{state: {x: %s}, radius: 0.1}, {state: {x: %s}, radius: 0.1}]}",
                  engine, first, second));
}

static void expect_order(const char *engine, double tolerance)
{
    const double control[] = {1, 0};
    const kb_resolved_problem *in_order = straight(engine, "1", "1.6");
    const size_t at = in_order->problem.via_at;
    const kb_edge *edge = propagate_from_start(in_order, control, 1.9);
    cr_assert(edge->valid);
    cr_expect_eq(edge->to[at], 2);
    cr_expect_float_eq(edge->arrival.duration, 1.74, tolerance);
    cr_expect(verdict_on(in_order, plan_of_one_edge(in_order, control, 1.9)).valid);
    assert_contains(verdict_on(in_order, plan_of_one_edge(in_order, control, 1)).reason,
                    "misses via region 1 of 2");

    const kb_resolved_problem *reversed = straight(engine, "1.6", "1");
    edge = propagate_from_start(reversed, control, 1.9);
    cr_expect_eq(edge->to[at], 1);
    cr_expect_eq(edge->arrival.cost, INFINITY);
    assert_contains(verdict_on(reversed, plan_of_one_edge(reversed, control, 1.9)).reason,
                    "misses via region 2 of 2");
}

Test(via, regions_count_only_in_order)
{
    expect_order("analytic", 1e-9);
}

TestOnEngines(via, regions_count_in_order)
{
    expect_order(engine, 0.1);
}

/* Out and back over the same ground, where each later state costs more than one that was there. */
static const char *const there_and_back =
    "{robot: car, start: {x: 2, y: 3}, goal: {state: {x: 2, y: 3}, radius: 1},"
    " world: {min: [0, 0], max: [12, 6]}, via: [{state: {x: 9, y: 3}, radius: 1}]}";

static double furthest_x(const kb_resolved_problem *resolved, const kb_plan *plan)
{
    kb_replay *replay = test_replay(resolved);
    double furthest = 0;
    for (size_t begun = 0; kb_replay_follow(replay, plan, &begun);)
        furthest = fmax(furthest, replay->state[0]);
    return furthest;
}

Test(via, pruning_keeps_the_way_back)
{
    static const char *const planners[] = {"rrt",    "rrt-best-near", "sparse-rrt",
                                           "sst",    "isst",          "dirt",
                                           "ao-rrt", "kinopt",        "cell-tree"};
    for (size_t i = 0; i < sizeof planners / sizeof *planners; i++) {
        test_planner *planner = start_planner(there_and_back, planners[i], 1);
        for (uint64_t n = 1000; best_cost(planner) == INFINITY && n <= 128000; n *= 2)
            advance_to(planner, n);
        cr_assert_lt(best_cost(planner), INFINITY, "%s", planners[i]);
        cr_expect_geq(furthest_x(planner->experiment->problem, planner->report.plans), 8, "%s",
                      planners[i]);
    }
}

Test(via, a_robot_in_closed_form_obeys_it)
{
    const char *problem =
        "{robot: ugv, start: {x: 2, y: 5}, goal: {state: {x: 2, y: 5}, radius: 1},"
        " world: {min: [0, 0], max: [14, 10]}, via: {state: {x: 9, y: 5}, radius: 1}}";
    test_planner *planner = start_planner(problem, "sst", 1);
    advance_to(planner, 10000);
    cr_assert_lt(best_cost(planner), INFINITY);
    cr_expect_geq(furthest_x(planner->experiment->problem, planner->report.plans), 8);

    write_file("p.yaml", problem);
    const outcome refused = shell("kinobench solve p.yaml -p keasl");
    assert_exit(refused, 2);
    assert_contains(refused.err, "which has `via`");
}

/* The shortest way is 6 m to the region's rim, and 5 m back to the goal's. */
Test(via, the_heuristic_leads_through_the_regions)
{
    const kb_problem *problem = &test_problem(there_and_back)->problem;
    static kb_heuristic heuristic;
    kb_error error;
    assert_ok(kb_heuristic_init(&heuristic, problem, 1000, 1, &error), error);
    while (!kb_heuristic_ready(&heuristic))
        assert_ok(kb_heuristic_build(&heuristic, &error), error);
    const double bound = kb_heuristic_bound(&heuristic, problem->start), speed = 2;
    double estimate;
    assert_ok(kb_heuristic_estimate(&heuristic, problem->start, bound, &estimate, &error), error);
    cr_expect_float_eq(bound, 11 / speed, 1e-9);
    cr_expect_float_eq(estimate, 12 / speed, 0.3);
    kb_heuristic_free(&heuristic);
}

/* To x = 0.9 and back to 0.1 at |a| <= 1, ending at any speed: braking never stops. */
static const char *const out_and_home =
    "{robot: double-integrator, start: [0, 0], goal: {state: {x: 0}, radius: 0.1},"
    " via: [{state: {x: 1}, radius: 0.1}]}";

Test(via, optimisers_come_near_the_closed_form)
{
    const double optimum = 2 * sqrt(0.9) + sqrt(2 * 0.8);
    test_planner *planner = start_planner(out_and_home, "kinopt", 1);
    advance_to(planner, 40000);
    cr_expect(best_cost(planner) >= optimum - 1e-6 && best_cost(planner) < 1.03 * optimum, "%g",
              best_cost(planner));

    write_file("p.yaml", out_and_home);
    assert_exit(shell("kinobench solve p.yaml -p rrt --iterations 3000 -o plan.json"), 0);
    for (size_t i = 0; i < 2; i++) {
        assert_exit(
            shell("kinobench refine p.yaml plan.json --with %s --iterations 60000 -o r.json",
                  i ? "mppi" : "ilqr"),
            0);
        const char *cost = strstr(shell("kinobench check p.yaml r.json").out, "cost ");
        cr_assert(cost);
        cr_expect_float_eq(strtod(cost + 5, NULL), optimum, (i ? 0.1 : 0.03) * optimum, "%s", cost);
    }
}

Test(via, a_family_keeps_its_regions_clear)
{
    for (int instance = 1; instance <= 5; instance++) {
        const kb_problem *problem =
            &test_problem(formatted("{use: car-forest, instance: %d,"
                                    " via: [{state: {x: 10, y: 10}, radius: 1}]}",
                                    instance))
                 ->problem;
        cr_assert_eq(problem->via_count, 1);
        for (size_t i = 0; i < problem->world->obstacle_count; i++) {
            const kb_obstacle *o = &problem->world->obstacles[i];
            cr_expect_gt(hypot(o->center[0] - 10, o->center[1] - 10), o->radius + 0.3);
        }
    }
}

Test(via, a_bad_region_is_refused_with_its_line)
{
    write_file("p.yaml",
               "use: car-walls\nvia:\n  - {state: {x: 1}, radius: 1, terminal_cost: 1}\n");
    const outcome result = shell("kinobench solve p.yaml");
    assert_exit(result, 2);
    assert_contains(result.err, "p.yaml:3");
    assert_contains(result.err, "via region");
}

Test(via, dirt_laps_spielberg)
{
    setenv("KINOBENCH_TRACK", test_data("terrain/spielberg"), 1);
    test_planner *planner =
        start_planner("{use: " KB_TEST_SOURCE "/examples/spielberg.yaml}", "dirt", 1);
    for (uint64_t n = 10000; best_cost(planner) == INFINITY && n <= 640000; n *= 2)
        advance_to(planner, n);
    /* The centre line is 343 m long, and the car's top speed is 8 m/s. */
    cr_expect(best_cost(planner) > 40 && best_cost(planner) < 200, "%g", best_cost(planner));
}
