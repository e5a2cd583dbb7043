/* What propagation and the checker promise on the rigid-body engines. */
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include "core/base/array.h"
#include "physics/checker/transfer.h"
#include "physics/rigid/ground.h"
#include "support/extremes.h"

#include <criterion/criterion.h>
#include <ode/memory.h>
#include <stdlib.h>

static const char *const problems[] = {
    "pendulum-swingup",
    "acrobot-swingup",
    "car-maze",
    "quadrotor-window",
    "rover-hills",
    "'" KB_TEST_SOURCE "/examples/urdf/cart-pole.yaml'",
    "'" KB_TEST_SOURCE "/examples/urdf/six-wheeler.yaml'",
    "'" KB_TEST_SOURCE "/examples/urdf/steered-car.yaml'",
    "'" KB_TEST_SOURCE "/examples/urdf/steered-car.yaml', robot: {locked: {right_steering: 0}, "
    "allowed: [[chassis, left_front_wheel]]}",
    "'" KB_TEST_SOURCE "/examples/urdf/quadcopter.yaml'"};

static const kb_resolved_problem *problem_on(const char *engine, const char *keys)
{
    return test_problem(formatted("{engine: %s, edge_steps: [1, 4], %s}", engine, keys));
}

TestOnEngines(rigid, a_thousand_shuffled_edges_give_the_same_bits)
{
    for (size_t i = 0; i < KB_COUNT(problems); i++) {
        const size_t mismatches =
            count_mismatches(problem_on(engine, formatted("use: %s", problems[i])));
        cr_expect_eq(mismatches, 0, "%s: %zu", problems[i], mismatches);
    }
}

/* Each robot has an obstacle close by. Its one goal holds every state, so only motion is judged. */
TestOnEngines(rigid, the_checker_accepts_what_planners_do_and_little_more)
{
    static const char *const cases[] = {
        "robot: acrobot, start: [0, 0, 1, 1], world: {obstacles: [{type: sphere, center: [0.7, "
        "-1.7], radius: 0.1}]}",
        "robot: car, start: {v: 1}, cost: distance, world: {obstacles: [{type: box, center: [1.3, "
        "0], size: [0.01, 0.5], yaw: 1}]}",
        "robot: quadrotor, start: {x: 2, y: 2, z: 0.9, vx: 1}, cost: effort, world: {terrain: "
        "{size: 6, slope: [0.25, 0]}}",
        "robot: rover, start: {x: 3, y: 3}, cost: height, world: {terrain: {size: 6, cell_size: "
        "0.5, perlin: {amplitude: 0.3, wavelength: 3}}, obstacles: [{type: cylinder, center: "
        "[3.65, 3], radius: 0.1}]}"};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_resolved_problem *problem =
            problem_on(engine, formatted("%s, goal: {state: {%s: 3}, radius: 99}", cases[i],
                                         i ? "x" : "theta1"));
        kb_simulator *simulator = test_simulator(problem);
        kb_edges *edges = test_edges(simulator, 8);
        kb_random random = kb_random_seeded(1, 0);
        size_t valid = 0, refused = 0;
        kb_edges_randomize(edges, simulator->problem, &random);
        for (size_t k = 0; k < edges->count; k++)
            edges->edge[k].duration = 0.013 + 0.012 * (double)(k * k);
        kb_propagate(simulator, edges);
        for (const kb_edge *edge = edges->edge; edge < edges->edge + edges->count; edge++) {
            const kb_verdict verdict =
                verdict_on(problem, plan_of_one_edge(problem, edge->control, edge->duration));
            cr_expect(!edge->valid || (verdict.valid && verdict.cost == edge->cost), "%s: %s",
                      cases[i], verdict.reason);
            valid += edge->valid;
            refused += !verdict.valid;
        }
        cr_expect(valid > 0 && refused > 0 && valid + refused >= 7, "%s: %zu valid, %zu refused",
                  cases[i], valid, refused);
    }
}

TestOnEngines(rigid, a_wall_thinner_than_a_step_is_a_wall)
{
    expect_fault(problem_on(engine,
                            "robot: quadrotor, time_step: 0.25, parameters: {radius: 0.01}, "
                            "start: {vx: 3}, goal: {state: {x: 1.5}, radius: 0.5}, world: "
                            "{obstacles: [{type: box, center: [0.3, 0, 0], size: [0.001, 4, 4]}]}"),
                 (double[]){2.45, 2.45, 2.45, 2.45}, 0.5, "obstacle 1");
    expect_fault(problem_on(engine,
                            "robot: car, time_step: 1, parameters: {shape: disc, radius: 0}, "
                            "start: {v: 1.5}, goal: {state: {x: 1.5}, radius: 0.5}, world: "
                            "{obstacles: [{type: box, center: [0.4, 0], size: [0.001, 4]}]}"),
                 (double[]){0, 0}, 1, "obstacle 1");
}

static const kb_resolved_problem *rover_facing(const char *engine, const char *crater,
                                               const char *parameters)
{
    return problem_on(engine,
                      formatted("robot: rover, parameters: {%s}, start: {x: 1, y: 2}, goal: "
                                "{state: {x: 7}, radius: 0.1}, world: {terrain: {size: [8, "
                                "4], cell_size: 0.1, craters: [%s]}}",
                                parameters, crater));
}

TestOnEngines(rigid, the_rover_tips_strikes_and_leaves_the_world)
{
    const double ahead[] = {8, 8};
    const char *rock = "{center: [2, 2], radius: 0.15, depth: -0.2}";
    expect_fault(rover_facing(engine, rock, ""), ahead, 2, "chassis strikes");
    cr_expect(propagate_from_start(rover_facing(engine, rock, "clearance: 0.22"), ahead, 2)->valid);
    expect_fault(rover_facing(engine, "{center: [4, 2], radius: 2, depth: 2}", "clearance: 0.3"),
                 ahead, 4, "tipped over");
    expect_fault(rover_facing(engine, "", ""), (double[]){-8, -8}, 1, "edge of the world");
}

static const kb_resolved_problem *facing_rock(const char *engine, const char *keys, double x,
                                              double y, double height)
{
    return problem_on(
        engine, formatted("%s, goal: {state: {x: 5.5}, radius: 0.1}, world: {terrain: {origin: "
                          "[-2, -2], size: [8, 4], cell_size: 0.04, craters: [{center: [%g, "
                          "%g], radius: 0.04, depth: %g}]}}",
                          keys, x, y, -height));
}

TestOnEngines(rigid, a_narrow_rock_stops_whatever_part_of_a_vehicle_meets_it)
{
    const char *car = "robot: car, start: {v: 1.5}";
    const double coast[] = {0, 0}, ahead[] = {8, 8};
    expect_fault(facing_rock(engine, car, 2, 0, 1), coast, 2, "chassis strikes");
    expect_fault(facing_rock(engine, car, 2, 0.08, 0.12), coast, 2, "chassis strikes");
    cr_expect(propagate_from_start(facing_rock(engine, car, 2, 0, 0.08), coast, 2)->valid);
    cr_expect(propagate_from_start(facing_rock(engine, car, 2, 0.8, 1), coast, 2)->valid);
    expect_fault(facing_rock(engine, formatted("%s, parameters: {width: 2}", car), 2, 0.8, 1),
                 coast, 2, "chassis strikes");
    expect_fault(facing_rock(engine, "robot: car, start: {v: -0.5}", -0.8, 0, 1), coast, 0.4,
                 "chassis strikes");

    const char *wide = "robot: rover, parameters: {track: 1.6}, start: {}";
    expect_fault(facing_rock(engine, wide, 1, 0.44, 1), ahead, 2, "chassis strikes");
    cr_expect(propagate_from_start(facing_rock(engine, wide, 1, 0.44, 0.08), ahead, 2)->valid);
}

TestOnEngines(rigid, the_rover_keeps_off_unknown_ground)
{
    const kb_resolved_problem *problem = rover_facing(engine, "", "");
    kb_terrain *terrain = (kb_terrain *)problem->world.terrain;
    terrain->heights[20 * terrain->columns + 25] = NAN;
    kb_terrain_measure(terrain);
    expect_fault(problem, (double[]){8, 8}, 2, "no data");
}

TestOnEngines(rigid, a_blow_up_is_an_invalid_edge_and_is_counted_and_forgotten)
{
    const kb_resolved_problem *problem =
        problem_on(engine, "use: acrobot-swingup, parameters: {max_torque: 1e6, max_speed: 1e6}");
    kb_simulator *simulator = test_simulator(problem);
    kb_edges *edges = test_edges(simulator, 4);
    const double torques[] = {1, 1e6, 1e300, 1};
    for (size_t i = 0; i < 4; i++) {
        edges->edge[i].control[0] = torques[i];
        edges->edge[i].duration = 1;
    }
    kb_propagate(simulator, edges);
    cr_assert(edges->edge[0].valid && !edges->edge[1].valid && !edges->edge[2].valid);
    cr_assert_eq(simulator->blowups, 2);
    cr_assert_arr_eq(edges->edge[0].to, edges->edge[3].to, simulator->state_size * sizeof(double));
    expect_fault(problem, torques + 1, 1, "blown up");
}

/* A world's first step asks for two large blocks. ODE 0.16 crashes without the first. */
static void *refuse_second_blocks(size_t size)
{
    static unsigned large;
    return size >= 32768 && ++large % 2 == 0 ? NULL : malloc(size);
}

Test(rigid, a_step_that_ode_has_no_memory_for_is_not_taken_for_standing_still)
{
    const kb_resolved_problem *problem = problem_on("ode", "use: acrobot-swingup");
    kb_simulator *simulator = test_simulator(problem);
    kb_edges *edges = test_edges(simulator, 1);
    edges->edge->control[0] = 1;
    edges->edge->duration = 0.1;

    dSetAllocHandler(refuse_second_blocks);
    kb_propagate(simulator, edges);
    cr_assert(!edges->edge->valid && simulator->blowups == 1);
    expect_fault(problem, (double[]){1}, 0.1, "lacks memory");

    dSetAllocHandler(NULL);
    kb_propagate(simulator, edges);
    cr_assert(edges->edge->valid);
    cr_assert_arr_eq(edges->edge->to, propagate_from_start(problem, (double[]){1}, 0.1)->to,
                     simulator->state_size * sizeof(double));
}

TestOnEngines(rigid, a_very_short_last_step_jolts_nothing)
{
    const kb_resolved_problem *problem =
        problem_on(engine, "use: acrobot-swingup, start: [1, 1, 3, -3]");
    const double *whole = propagate_from_start(problem, (double[]){1}, 0.1)->to;
    const double *longer = propagate_from_start(problem, (double[]){1}, 0.1 + 1e-7)->to;
    for (size_t i = 0; i < 4; i++)
        cr_expect_float_eq(longer[i], whole[i], 0.1);
}

TestOnEngines(rigid, a_plans_states_are_compared_and_never_restored)
{
    test_planner *planner =
        start_planner(formatted("{use: rover-hills, engine: %s, edge_steps: [10, 20], goal: "
                                "{state: {x: 4, y: 4}, radius: 0.6}}",
                                engine),
                      "{use: rrt, goal_bias: 0.5}", 1);
    for (uint64_t iterations = 10; iterations < 400 && !planner->report.plan_count;
         iterations += 10)
        advance_to(planner, iterations);
    cr_assert_gt(planner->report.plan_count, 0);

    const kb_resolved_problem *problem = planner->experiment->problem;
    const kb_plan *plan = planner->report.plans;
    kb_drift drift;
    kb_error error;
    assert_ok(kb_measure_drift(&problem->problem, problem->engine, plan, false, &drift, &error),
              error);
    cr_assert(drift.max_gap == 0 && drift.edge == 0);
    assert_ok(kb_measure_drift(&problem->problem, problem->engine, plan, true, &drift, &error),
              error);
    cr_assert(strcmp(engine, "bullet") != 0 ? drift.max_gap == 0
                                            : drift.max_gap > 0 && drift.max_gap < 0.3,
              "%g", drift.max_gap);

    kb_plan_state(plan, 0)[plan->state_size - 1] += 0.5;
    const kb_verdict verdict = verdict_on(problem, plan);
    cr_assert_eq(verdict.edge, 1);
    assert_contains(verdict.reason, "engine_state");
}

Test(rigid, a_box_strikes_the_ground_where_points_on_it_do)
{
    const kb_terrain *terrain =
        test_problem(
            "{use: rover-hills, edge_steps: 1, world: {terrain: {perlin: {wavelength: 4}}}}")
            ->world.terrain;
    const kb_hull hull = {0, KB_HULL_BOX, .attitude.w = 1, .half = {0.4, 0.25, 0.1}};
    kb_random random = kb_random_seeded(1, 0);
    size_t strikes = 0;
    for (int trial = 0; trial < 200; trial++) {
        const double x = 2 + 12 * kb_random_unit(&random), y = 2 + 12 * kb_random_unit(&random);
        const kb_frame frame = {
            {x, y, kb_terrain_height(terrain, x, y) + 0.5 * kb_random_unit(&random)},
            .attitude = kb_turn((kb_vector){0.36, 0, sqrt(1 - 0.36 * 0.36)}, trial)};
        double least = INFINITY;
        for (int i = 0; i < 21 * 21 * 2; i++) {
            const int row = i / 21 % 21;
            const kb_vector on = {0.04 * (i % 21 - 10), 0.025 * (row - 10),
                                  i < 21 * 21 ? -0.1 : 0.1};
            const kb_vector p = kb_frame_at(&frame, on).position;
            least = lesser(least, p.z - kb_terrain_height(terrain, p.x, p.y));
        }
        const bool struck = kb_ground_strikes(terrain, &hull, &frame);
        cr_assert(struck ? least < 0.02 : least > 0, "trial %d: %g", trial, least);
        strikes += struck;
    }
    cr_assert(strikes > 20 && strikes < 180);
}
