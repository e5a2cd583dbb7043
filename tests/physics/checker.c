#include "support/meshes.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

Test(checker, costs_match_their_closed_forms)
{
    const char *names[] = {"time", "distance", "effort"};
    const double t = 2.01, expected[] = {t, 0.25 * t * t, 0.25 * t};
    for (int i = 0; i < 3; i++) {
        const kb_resolved_problem *problem =
            test_problem(formatted("{robot: double-integrator, start: [0, 0], cost: %s, "
                                   "goal: {state: [1, 1], radius: 0.1, terminal_cost: 10}}",
                                   names[i]));
        const kb_verdict verdict =
            verdict_on(problem, plan_of_one_edge(problem, (double[]){0.5}, t));
        cr_assert(verdict.valid, "%s", verdict.reason);
        cr_assert_float_eq(verdict.cost, expected[i] + 10, 1e-12);
    }
}

Test(checker, distance_goes_the_short_way_across_an_angles_seam)
{
    const kb_resolved_problem *problem =
        test_problem("{robot: pendulum, parameters: {gravity: 0}, start: [3, 2], cost: distance, "
                     "goal: {state: {theta: 5}, radius: 0.01}}");
    cr_assert_float_eq(verdict_on(problem, plan_of_one_edge(problem, (double[]){0}, 1)).cost, 2,
                       1e-9);
}

static void assert_rejected(const test_planner *planner, kb_plan *plan, double *number,
                            double value, const char *reason)
{
    const double kept = *number;
    *number = value;
    const kb_verdict verdict = verdict_on(planner->experiment->problem, plan);
    cr_assert_not(verdict.valid, "%s", reason);
    assert_contains(verdict.reason, reason);
    *number = kept;
}

Test(checker, every_kind_of_tampering_is_rejected)
{
    test_planner *planner = start_planner("car-walls", "sst", 1);
    advance_to(planner, 40000);
    cr_assert_eq(planner->report.plan_count, 1);
    kb_plan plan = {0};
    kb_error error;
    assert_ok(kb_plan_copy(&plan, planner->report.plans, &error), error);

    assert_rejected(planner, &plan, &plan.cost, plan.cost - 0.01, "claims a cost");
    assert_rejected(planner, &plan, &plan.start[0], 2.1, "start has x = 2.1");
    assert_rejected(planner, &plan, &plan.controls[3], 1.001, "steer_rate is 1.001");
    assert_rejected(planner, &plan, &plan.controls[2], NAN, "outside its limits");
    assert_rejected(planner, &plan, &plan.controls[0], plan.controls[0] * 0.99, "end state");
    assert_rejected(planner, &plan, &plan.durations[1], -1, "negative");
    assert_rejected(planner, &plan, &plan.durations[1], 1e300, "longer than the limit");
    assert_rejected(planner, &plan, &plan.durations[0], 50, "out of bounds");
    assert_rejected(planner, &plan, kb_plan_state(&plan, 4) + 1, 19, "end state has y = 19");
    plan.edge_count--;
    assert_rejected(planner, &plan, &plan.cost, NAN, "outside the goal");
    plan.edge_count++;
    cr_assert(verdict_on(planner->experiment->problem, &plan).valid);
    kb_plan_free(&plan);
}

static bool starts_free(const char *robot, const char *world)
{
    kb_resolved_problem *resolved = NULL;
    kb_error error;
    const kb_status status =
        kb_problem_parse(formatted("{%s, world: {%s}}", robot, world), NULL, &resolved, &error);
    kb_problem_free(resolved);
    if (status != KB_OK)
        assert_contains(error.message, "the start is");
    return status == KB_OK;
}

/* `obstacle` has a %g for a coordinate that puts it in contact at `touching`, and clear beyond. */
static void assert_touches_at(const char *robot, const char *bounds, const char *obstacle,
                              double touching)
{
    const char *world = formatted("%s, obstacles: [%s]", bounds, obstacle);
    cr_assert(starts_free(robot, formatted(world, touching + 1e-3)), "%s", obstacle);
    cr_assert_not(starts_free(robot, formatted(world, touching - 1e-3)), "%s", obstacle);
}

Test(checker, contact_is_with_the_robots_real_shape)
{
    const char *plane = "min: [-9, -9], max: [9, 9]", *room = "min: [-9, -9, -9], max: [9, 9, 9]";
    const char *car = "robot: car, start: {yaw: pi/2}, goal: {state: {x: 5}, radius: 1}";
    assert_touches_at(car, plane, "{type: box, center: [%g, 0], size: [2, 2]}", 0.35 + 1);
    assert_touches_at(car, plane, "{type: box, center: [0, %g], size: [2, 2], yaw: pi/4}",
                      0.7 + sqrt(2));
    assert_touches_at(car, plane, "{type: cylinder, center: [0.65, %g], radius: 0.5}", 0.7 + 0.4);
    assert_touches_at(car, plane, "{type: box, center: [0, %g], size: [6, 0.02]}", 0.7 + 0.01);
    cr_assert_not(starts_free(car, formatted("%s, obstacles: [%s]", plane,
                                             "{type: box, center: [0, 0.2], size: [6, 0.02]}")));
    cr_assert(starts_free(car, "min: [-0.36, -0.71], max: [9, 9]"));
    cr_assert_not(starts_free(car, "min: [-0.36, -0.69], max: [9, 9]"));

    /* The first link points along x, the second from there straight up. */
    const char *arm =
        "robot: acrobot, start: [pi/2, pi/2, 0, 0], goal: {state: [0, 0, 0, 0], radius: 1}";
    assert_touches_at(arm, plane, "{type: sphere, center: [0.4, %g], radius: 0.2}", 0.05 + 0.2);
    assert_touches_at(arm, plane, "{type: sphere, center: [1, %g], radius: 0.2}", 1 + 0.2);

    const char *drone = "robot: quadrotor, start: {x: 0}, goal: {state: {x: 5}, radius: 1}";
    assert_touches_at(drone, room, "{type: sphere, center: [0.6, 0, %g], radius: 0.75}", 0.8);
    assert_touches_at(drone, room, "{type: cylinder, center: [1.15, 0, %g], radius: 1, height: 2}",
                      1 + 0.2);
    assert_touches_at(drone, room, "{type: box, center: [0, 1.2, %g], size: [2, 2, 4]}", 2 + 0.15);
}

Test(checker, a_cache_keeps_a_meshs_tree_and_changes_no_verdict)
{
    sandbox_enter();
    kb_mesh ring = torus_mesh(3, 0.5, 40, 12);
    cr_assert(write_obj("ring.obj", &ring));
    kb_mesh_free(&ring);
    const kb_resolved_problem *ringed =
        test_problem("{robot: car, start: {x: 0, y: 0}, goal: {state: {x: 0}, radius: 9}, "
                     "world: {obstacles: [{type: mesh, file: ring.obj}]}}");
    kb_checker_cache cache = {0};
    size_t valid = 0, nodes = 0;
    for (int i = 0; i < 12; i++) {
        const kb_plan *plan =
            plan_of_one_edge(ringed, (double[]){i % 2 ? 0.2 : -0.2, 0}, 4.8 - 0.2 * i);
        const kb_verdict alone = verdict_on(ringed, plan);
        kb_verdict verdict;
        kb_error error;
        assert_ok(
            kb_check_plan_cached(&ringed->problem, ringed->engine, plan, &cache, &verdict, &error),
            error);
        cr_expect_str_eq(verdict.reason, alone.reason);
        cr_expect_eq(verdict.seconds, alone.seconds);
        cr_assert(cache.mesh_count == 1 && cache.meshes->node_count >= nodes);
        nodes = cache.meshes->node_count;
        valid += verdict.valid;
    }
    cr_expect(valid > 0 && valid < 12 && nodes > 1, "%zu valid, %zu nodes", valid, nodes);
    kb_checker_cache_clear(&cache);
    sandbox_leave();
}
