/* Robots by their equations, against the built-in ones, closed forms and the checker. */
#include "core/base/array.h"
#include "core/base/isa.h"
#include "models/equations/equations.h"
#include "physics/analytic/overshoot.h"
#include "physics/checker/separation.h"
#include "planners/planners.h"
#include "support/equation_robots.h"
#include "support/extremes.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

#define SKATER KB_TEST_SOURCE "/examples/skater.yaml"
#define BOTH(name, robot) name, WITH_ROBOT(name, robot)

static const char *const twins[][2] = {{BOTH("car-maze", BOX_CAR)},
                                       {BOTH("acrobot-obstacles", ACROBOT)},
                                       {BOTH("quadrotor-window", QUADROTOR)}};

/* Fast and coarse, with thin walls to jump, a rate that jumps, and a part that swings. */
static const char whip[] =
    "{robot: {states: {x: position, y: position, h: angle, v: [-6, 6], swing: angle},"
    "  controls: {a: [-40, 40], w: [-9, 9]},"
    "  equations: {x: v * cos(h), y: v * sin(h) + 2 * sign(sin(3 * x)), h: w,"
    "              v: a - 0.3 * v * abs(v), swing: 4 * v * sin(h - swing) + w},"
    "  shape: [{type: sphere, radius: 0.02},"
    "          {type: box, size: [0.6, 0.02], yaw: swing, offset: [-0.4, 0]}]},"
    " time_step: 0.05, edge_steps: [1, 4], start: {x: 1, y: 1},"
    " goal: {state: {x: 9}, radius: 0.1}, world: {min: [0, 0], max: [6, 6], obstacles: ["
    "  {type: box, center: [3, 2], size: [0.01, 3]}, {type: sphere, center: [4.5, 4], radius: "
    "0.01},"
    "  {type: box, center: [2, 4], size: [2, 0.01]}]}}";

static void sample_free(kb_replay *replay, kb_random *random, double *state)
{
    kb_error why;
    do {
        kb_space_sample(&replay->problem->states, random, state);
        memcpy(replay->state, state, replay->state_size * sizeof *state);
        replay->restart(replay, true);
    } while (replay->collided(replay, &why));
}

Test(equations, move_and_collide_as_the_built_in_robots_do)
{
    kb_random random = kb_random_seeded(1, 0);
    for (size_t i = 0; i < KB_COUNT(twins); i++) {
        kb_simulator *built_in = test_simulator(test_problem(twins[i][0]));
        kb_simulator *own = test_simulator(test_problem(twins[i][1]));
        kb_replay *replay = test_replay(test_problem(twins[i][0]));
        kb_edges *first = test_edges(built_in, 1), *second = test_edges(own, 1);
        kb_edge *a = first->edge, *b = second->edge;
        double from[KB_MAX_COORDINATES], worst = 0;
        int valid = 0, refused = 0, differing = 0;
        first->count = second->count = 1;
        for (int trial = 0; trial < 1000; trial++) {
            sample_free(replay, &random, from);
            a->from = b->from = from;
            kb_edge_randomize(a, built_in->problem, &random);
            memcpy(b->control, a->control, own->problem->controls.size * sizeof(double));
            b->duration = a->duration;
            kb_propagate(built_in, first);
            kb_propagate(own, second);
            valid += a->valid;
            refused += a->valid && !b->valid;
            differing += a->valid != b->valid;
            for (size_t k = 0; a->valid && b->valid && k < own->state_size; k++)
                worst = greater(worst, fabs(a->to[k] - b->to[k]));
        }
        cr_expect(valid > 100 && refused <= 2 && differing <= 30 && worst < 1e-11,
                  "%s: %d valid, %d refused, %d differ, by %g", twins[i][0], valid, refused,
                  differing, worst);
    }
}

Test(equations, the_skater_follows_its_closed_form_at_any_drag)
{
    for (int tenths = 1; tenths < 10; tenths += 4) {
        const double drag = tenths / 10.0, speed = (1 - exp(-1.5 * drag)) / drag;
        const kb_edge *edge = propagate_from_start(
            test_problem(formatted("{use: " SKATER ", parameters: {drag: %g}}", drag)),
            (double[]){1, 0}, 1.5);
        cr_assert(edge->valid);
        cr_expect_float_eq(edge->to[3], speed, 1e-8);
        cr_expect_float_eq(edge->to[0], 2 + (1.5 - speed) / drag, 1e-8);
    }
}

Test(equations, an_offset_turns_with_the_attitude)
{
    const kb_resolved_problem *resolved = test_problem(
        "{robot: {states: {x: position, y: position, z: position, q: attitude, s: [-9, 9]},"
        " controls: {w: [0, 2]},"
        " equations: {x: 0, y: 0, z: 0, q: [0, w, 0], s: 'body_z(1, 0, 0)'},"
        " shape: {type: sphere, radius: 0.1, offset: [2, 0, 0]}},"
        " start: {}, goal: {state: {x: 3}, radius: 1}}");
    const kb_edge *edge = propagate_from_start(resolved, (double[]){1}, 1);
    kb_pose pose;
    resolved->robot.model->place(resolved->robot.constants, edge->to, &pose);
    cr_expect_float_eq(pose.x, 2 * cos(1), 1e-8);
    cr_expect_float_eq(pose.z, -2 * sin(1), 1e-8);
    cr_expect_float_eq(edge->to[7], 1 - cos(1), 1e-5);
}

static double travel_by_tape(const kb_problem *problem, const double *state, const double *control)
{
    const kb_tape *tape = &kb_equations_of(problem->robot->model)->steps[1];
    double registers[KB_MAX_REGISTERS];
    memcpy(registers, state, problem->states.size * sizeof *state);
    memcpy(registers + problem->states.size, control, problem->controls.size * sizeof *control);
    registers[problem->states.size + problem->controls.size] = problem->time_step;
    kb_tape_run(tape, registers);
    return registers[tape->outputs[KB_STEP_TRAVEL]];
}

/* Through the ends of shorter steps, which is the motion inside a step. */
static double path_in_a_step(kb_replay *replay, const double *state, const double *control)
{
    enum { PIECES = 16 };
    const kb_robot *robot = replay->problem->robot;
    kb_pose poses[2][KB_MAX_PARTS];
    double path = 0;
    robot->model->place(robot->constants, state, poses[0]);
    for (int i = 1; i <= PIECES; i++) {
        memcpy(replay->state, state, replay->state_size * sizeof *state);
        kb_replay_hold(replay, control, replay->problem->time_step * i / PIECES);
        kb_replay_step(replay);
        robot->model->place(robot->constants, replay->state, poses[i % 2]);
        path += kb_displacement(&robot->shape, poses[0], poses[1]);
    }
    return path;
}

Test(equations, no_point_goes_further_than_the_derived_travel)
{
    const char *const problems[] = {twins[0][1], twins[1][1], twins[2][1], (SKATER), whip};
    kb_random random = kb_random_seeded(2, 0);
    for (size_t i = 0; i < KB_COUNT(problems); i++) {
        kb_replay *replay = test_replay(test_problem(problems[i]));
        const kb_problem *problem = replay->problem;
        double largest_share = 0;
        for (int trial = 0; trial < 2000; trial++) {
            double state[KB_MAX_COORDINATES], control[KB_MAX_COORDINATES];
            kb_space_sample(&problem->states, &random, state);
            kb_space_sample(&problem->controls, &random, control);
            largest_share = greater(largest_share, path_in_a_step(replay, state, control) /
                                                       travel_by_tape(problem, state, control));
        }
        cr_expect(largest_share <= 1 && largest_share > 0.8, "%zu: %g", i, largest_share);
    }
}

Test(equations, the_checker_takes_every_edge_that_the_lanes_do)
{
    const kb_resolved_problem *resolved = test_problem(whip);
    kb_simulator *simulator = test_simulator(resolved);
    kb_replay *replay = test_replay(resolved);
    kb_edges *edges = test_edges(simulator, 1);
    kb_edge *edge = edges->edge;
    kb_random random = kb_random_seeded(3, 0);
    double from[KB_MAX_COORDINATES];
    int valid = 0;
    edges->count = 1;
    for (int trial = 0; trial < 10000; trial++) {
        kb_error why;
        sample_free(replay, &random, from);
        edge->from = from;
        kb_edge_randomize(edge, &resolved->problem, &random);
        kb_propagate(simulator, edges);
        valid += edge->valid;
        kb_replay_hold(replay, edge->control, edge->duration);
        while (edge->valid && kb_replay_step(replay)) {
            if (kb_replay_fault(replay, &why))
                cr_assert_fail("trial %d: %s", trial, why.message);
        }
    }
    cr_expect(valid > 2000 && valid < 8000, "%d", valid);
}

/* Thrown up at 1 m/s, it peaks at 0.05 m in the middle of one step. */
Test(equations, a_bound_holds_inside_a_step)
{
    const char *text = "{robot: {states: {h: [-1, %g], v: [-9, 9]}, controls: {g: [0, 10]},"
                       " equations: {h: v, v: -g}}, time_step: 0.2, start: [0, 1],"
                       " goal: {state: [0, -1], radius: 0.1}}";
    expect_fault(test_problem(formatted(text, 0.049)), (double[]){10}, 0.2, "h ");
    cr_expect(
        propagate_from_start(test_problem(formatted(text, 0.051)), (double[]){10}, 0.2)->valid);
}

Test(equations, bounds_that_are_proven_need_no_watching)
{
    cr_expect_not(kb_bounds_bind_between_steps(&test_problem(SKATER)->problem));
    cr_expect_not(kb_bounds_bind_between_steps(&test_problem(twins[0][1])->problem));
    cr_expect(kb_bounds_bind_between_steps(&test_problem(twins[1][1])->problem));
}

Test(equations, a_rate_that_is_not_finite_makes_the_edge_invalid)
{
    const char *text = "{use: " SKATER ", robot: {equations: {%s: '%s'}}}";
    const char *const rates[] = {"1 / (a - 1)", "max(sqrt(-a), 0)", "min(log(0.2 - v) / 9, 1)",
                                 "sign(sqrt(-a))"};
    for (size_t i = 0; i < 2 * KB_COUNT(rates); i++)
        expect_fault(test_problem(formatted(text, i % 2 ? "theta" : "y", rates[i / 2])),
                     (double[]){1, 0}, 1, "");
    cr_expect(
        propagate_from_start(test_problem(formatted(text, "theta", "where(a < 0, sqrt(-a), 0)")),
                             (double[]){1, 0}, 1)
            ->valid);
}

Test(equations, the_heuristic_gets_the_limits_that_the_built_in_robots_state)
{
    const kb_mobility *car = &test_problem(twins[0][1])->problem.mobility;
    cr_expect(car->top_speed >= 2 && car->top_speed < 2.1, "%g", car->top_speed);
    cr_expect_float_eq(car->top_rates[2], 2 * sin(0.6), 1e-12);
    cr_expect(car->top_rates[3] == 1 && car->inner_radius == 0.35);
    const kb_mobility *flyer = &test_problem(twins[2][1])->problem.mobility;
    cr_expect_float_eq(flyer->top_speed, 4 * sqrt(3), 1e-12);
    cr_expect(flyer->rate_coordinates[0] == 7 && flyer->rate_coordinates[2] == 9);

    /* A current that grows across the world. */
    const kb_problem *river =
        &test_problem("{use: " SKATER ", robot: {equations: {x: 0.3 * y, y: v}}}")->problem;
    cr_expect_float_eq(river->mobility.top_speed, hypot(3, 2), 1e-12);
}

Test(equations, every_planner_solves_it_alike_on_every_instruction_set)
{
    for (size_t a = 0; kb_algorithm_at(a); a++) {
        const kb_algorithm *algorithm = kb_algorithm_at(a);
        double first_cost = 0;
        if (algorithm->needs.name || algorithm->external)
            continue;
        for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
            setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
            test_planner *planner = start_planner(
                "{use: " SKATER ", goal: {state: {x: 3.5, y: 3}}}", algorithm->name, 1);
            advance_to(planner, 3000);
            first_cost = isa == 0 ? best_cost(planner) : first_cost;
            cr_expect(best_cost(planner) == first_cost && first_cost < INFINITY, "%s on %s",
                      algorithm->name, kb_isa_name(isa));
        }
    }
}
