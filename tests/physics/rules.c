/* Each looser rule, against the strict default, at distances worked out by hand. */
#include "physics/checker/separation.h"
#include "support/sandbox.h"
#include "support/worlds.h"

#include <criterion/criterion.h>

static const double ahead[2] = {0.5, 0};

/* A unicycle, 0.5 by 0.25, that goes along y = 1 from x = 1 and is at its goal after 2 s. */
static const kb_resolved_problem *corridor(const char *rules, const char *world)
{
    return test_problem(formatted("{robot: unicycle1_v0, start: [1, 1, 0], rules: {%s}, "
                                  "goal: {state: [2, 1, 0], radius: 0.03}, world: {%s}}",
                                  rules, world));
}

static kb_verdict drive(const kb_resolved_problem *problem)
{
    return verdict_on(problem, plan_of_one_edge(problem, ahead, 2));
}

Test(rules, bounds_on_the_position_let_the_shape_reach_out)
{
    const char *tight = "min: [0, 0], max: [2.1, 2]", *shorter = "min: [0, 0], max: [1.99, 2]";
    assert_contains(drive(corridor("", tight)).reason, "edge of the world");
    cr_assert_not(propagate_from_start(corridor("", tight), ahead, 2)->valid);
    cr_assert(drive(corridor("bounds: position", tight)).valid);
    cr_assert(propagate_from_start(corridor("bounds: position", tight), ahead, 2)->valid);
    assert_contains(drive(corridor("bounds: position", shorter)).reason, "x is 2, outside");
    cr_assert_not(propagate_from_start(corridor("bounds: position", shorter), ahead, 2)->valid);
}

Test(rules, an_obstacle_outside_an_open_world_still_counts)
{
    const kb_resolved_problem *problem = corridor(
        "bounds: position",
        "min: [0, 0], max: [2.05, 2], obstacles: [{type: sphere, center: [2.3, 1], radius: 0.1}]");
    assert_contains(drive(problem).reason, "obstacle 1");
    cr_assert_not(propagate_from_start(problem, ahead, 2)->valid);
}

Test(rules, collision_at_steps_misses_a_wall_between_two)
{
    const char *text = "{robot: integrator2_2d_v0, parameters: {radius: 0.01}, rules: {%s}, "
                       "start: [1, 1, 0.5, 0], goal: {state: {x: 2}, radius: 0.01}, "
                       "world: {obstacles: [{type: box, center: [%g, 1], size: [0.01, 1]}]}}";
    const struct {
        const char *rules;
        double wall;
        bool valid;
    } cases[] = {
        {"", 1.525, false}, {"collision: steps", 1.525, true}, {"collision: steps", 1.51, false}};
    for (size_t i = 0; i < 3; i++) {
        const kb_resolved_problem *problem =
            test_problem(formatted(text, cases[i].rules, cases[i].wall));
        const double coast[2] = {0, 0};
        cr_assert_eq(propagate_from_start(problem, coast, 2)->valid, cases[i].valid, "%zu", i);
        cr_assert_eq(verdict_on(problem, plan_of_one_edge(problem, coast, 2)).valid,
                     cases[i].valid);
    }
}

Test(rules, the_checker_forgives_a_depth_that_planners_do_not_use)
{
    const char *rules = "collision: steps, depth_tolerance: 0.01";
    const char *worlds[] = {"obstacles: [{type: box, center: [1.7, %g], size: [0.2, 2]}]",
                            "obstacles: [{type: sphere, center: [1.7, %g], radius: 1}]"};
    for (size_t i = 0; i < 2; i++) {
        const char *shallow = formatted(worlds[i], 2.125 - 0.009);
        cr_assert(drive(corridor(rules, shallow)).valid);
        cr_assert_not(propagate_from_start(corridor(rules, shallow), ahead, 2)->valid);
        cr_assert_not(drive(corridor("collision: steps", shallow)).valid);
        cr_assert_not(drive(corridor(rules, formatted(worlds[i], 2.125 - 0.011))).valid);
    }
}

Test(rules, depth_is_the_least_move_that_frees_the_shape)
{
    kb_obstacle box = {KB_BOX, .size = {2, 2, 2}};
    kb_world world = {2, .open = true, .obstacles = &box, .obstacle_count = 1};
    const kb_shape square = {1, {{.half_length = 0.5, .half_width = 0.5}}}, point = {1, {{0}}};
    const kb_pose turned = {.x = 1.5, .cos = sqrt(0.5), .sin = sqrt(0.5)};
    cr_assert_float_eq(kb_separation_of(&world, &square, &turned).distance, 0.5 - sqrt(0.5), 1e-12);
    const kb_pose inside = {.x = 0.2, .y = 0.3, .z = 0.9, .cos = 1};
    world.dimensions = 3;
    cr_assert_float_eq(kb_separation_of(&world, &point, &inside).distance, -0.1, 1e-12);
}

Test(rules, a_bound_may_be_passed_by_less_than_its_tolerance)
{
    const kb_resolved_problem *loose = corridor("bound_tolerance: 0.01", "");
    const double over[2] = {0.509, 0}, further[2] = {0.511, 0};
    cr_assert(verdict_on(loose, plan_of_one_edge(loose, over, 2)).valid);
    assert_contains(verdict_on(loose, plan_of_one_edge(loose, further, 2)).reason, "control v");
    assert_contains(verdict_on(corridor("", ""), plan_of_one_edge(loose, over, 2)).reason,
                    "control v");
    const char *rules = "bounds: position, bound_tolerance: 0.01";
    cr_assert(drive(corridor(rules, "min: [0, 0], max: [1.991, 2]")).valid);
    cr_assert_not(drive(corridor(rules, "min: [0, 0], max: [1.989, 2]")).valid);
}

Test(rules, the_replay_goes_on_from_a_listed_state_within_the_tolerance)
{
    const kb_resolved_problem *loose = corridor("start_tolerance: 0.03, step_tolerance: 0.01", "");
    kb_plan *plan = plan_of_one_edge(loose, ahead, 1.9); /* which ends 0.05 short */
    assert_contains(verdict_on(loose, plan).reason, "0.02 outside the goal");

    memcpy(plan->start, (double[]){1.015, 1, 0}, 3 * sizeof(double));
    memcpy(plan->states, (double[]){1.974, 1, 0}, 3 * sizeof(double));
    cr_assert(verdict_on(loose, plan).valid);
    assert_contains(verdict_on(corridor("step_tolerance: 0.01", ""), plan).reason, "start has x");
    assert_contains(verdict_on(corridor("start_tolerance: 0.03", ""), plan).reason, "state has x");
    plan->states[0] = 1.976;
    assert_contains(verdict_on(loose, plan).reason, "end state is 0.011 from");
    plan->start[0] = 1.031;
    assert_contains(verdict_on(loose, plan).reason, "start is 0.031 from");
}

Test(rules, an_edge_shorter_than_a_step_cannot_jump)
{
    const kb_resolved_problem *loose = corridor("step_tolerance: 1", "");
    for (int i = 0; i < 2; i++) {
        kb_plan *plan = plan_of_one_edge(loose, ahead, i * 0.01);
        memcpy(plan->states, (double[]){1.99, 1, 0}, 3 * sizeof(double));
        assert_contains(verdict_on(loose, plan).reason, "end state has x");
    }
}

Test(rules, a_grouped_distance_sums_the_norms_of_vectors)
{
    const char *text = "{robot: %s, start: {}, goal: {state: %s, radius: 0.5}, "
                       "rules: {distance: grouped}}";
    const kb_resolved_problem *flat =
        test_problem(formatted(text, "quad2d_v0", "[3, 4, 3, 0.6, 0.8, 2]"));
    const double turned[6] = {0, 0, -3};
    cr_assert_float_eq(kb_problem_goal_distance(&flat->problem, turned),
                       5 + 0.5 * (2 * KB_PI - 6) + 0.2 * 1 + 0.2 * 2 - 0.5, 1e-12);
    const kb_resolved_problem *flyer =
        test_problem(formatted(text, "quad3d_v0", "{x: 3, z: 4, yaw: 1, wx: 1, wy: 2, wz: 2}"));
    cr_assert_float_eq(kb_problem_goal_distance(&flyer->problem, flyer->problem.start),
                       5 + 0.5 * acos(cos(0.5)) + 0.05 * 3 - 0.5, 1e-12);
}

Test(rules, the_hitch_limit_stops_planners_and_the_checker)
{
    const kb_resolved_problem *car =
        test_problem("{robot: car1_v0, start: {}, goal: {state: {x: 0}, radius: 1}}");
    /* Each step turns the car by 0.2 tan(1) = 0.311, and the trailer by under 0.06. */
    const double lock[2] = {0.5, 1};
    cr_assert(propagate_from_start(car, lock, 0.2)->valid);
    cr_assert(verdict_on(car, plan_of_one_edge(car, lock, 0.2)).valid);
    cr_assert_not(propagate_from_start(car, lock, 0.3)->valid);
    assert_contains(verdict_on(car, plan_of_one_edge(car, lock, 0.3)).reason, "hitch");
}

Test(rules, are_recorded_only_where_they_are_looser)
{
    const kb_resolved_problem *plain = test_problem("car-walls");
    const kb_resolved_problem *spelt =
        test_problem("{use: car-walls, rules: {collision: motion, step_tolerance: 0}}");
    cr_assert(plain->hash == spelt->hash && !strstr(spelt->json, "rules"));

    const char *looser[] = {"collision: steps",     "bounds: position",
                            "distance: grouped",    "distance: {weights: {x: 2}}",
                            "start_tolerance: 0.1", "step_tolerance: 0.1",
                            "bound_tolerance: 0.1", "collision: steps, depth_tolerance: 0.1"};
    uint64_t hashes[8];
    for (size_t i = 0; i < 8; i++) {
        const kb_resolved_problem *problem =
            test_problem(formatted("{use: car-walls, rules: {%s}}", looser[i]));
        cr_assert_str_eq(test_problem(problem->json)->json, problem->json);
        hashes[i] = problem->hash;
        for (size_t k = 0; k <= i; k++)
            cr_assert_neq(hashes[i], k < i ? hashes[k] : plain->hash, "%s", looser[i]);
    }
}

Test(rules, refuse_what_makes_no_sense)
{
    const char *cases[][2] = {
        {"rules: {colision: steps}", "did you mean \"collision\""},
        {"rules: {bounds: point}", "\"point\""},
        {"rules: {step_tolerance: -1}", "step_tolerance"},
        {"rules: {bound_tolerance: 2}", "from 0 to 1"},
        {"rules: {depth_tolerance: 0.1}", "collision: steps"},
        {"rules: {distance: travel-time}", "distance 0"},
        {"rules: {distance: {weights: {v: 0}}}", "v needs a weight"},
        {"rules: {collision: steps}, engine: ode", "car on ode"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_problem_refused(formatted("{use: car-walls, %s}", cases[i][0]), cases[i][1]);
}
