#include "core/base/array.h"
#include "models/foreign/foreign.h"
#include "physics/checker/checker.h"
#include "physics/checker/replay.h"
#include "problems/problem.h"
#include "support/planning.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(plugin_robots, .init = sandbox_with_plugins, .fini = sandbox_leave);

static kb_resolved_problem *parsed(const char *text)
{
    kb_resolved_problem *resolved;
    kb_error error;
    cr_assert_eq(kb_problem_parse(text, NULL, &resolved, &error), KB_OK, "%s", error.message);
    return resolved;
}

/* Without its first line, which names the robot. */
static const char *plan_of(const char *isa, const char *problem)
{
    const outcome solved =
        shell("KINOBENCH_ISA=%s kinobench solve %s --iterations 3000 -o -", isa, problem);
    assert_exit(solved, 0);
    return strchr(solved.out, '\n');
}

Test(plugin_robots, a_twin_gives_the_built_in_robots_plan_to_the_bit_scalar_or_in_any_lanes)
{
    const char *truth = plan_of("baseline", "pendulum-swingup");
    const char *twin = "pendulum-swingup --set robot=twin-pendulum --plugin";
    assert_contains(truth, "\"state\"");
    cr_expect_str_eq(plan_of("baseline", formatted("%s scalar_twins.so", twin)), truth);
    for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++)
        cr_expect_str_eq(plan_of(kb_isa_name(isa), formatted("%s twins.so", twin)), truth);
}

Test(plugin_robots, only_one_that_was_compiled_for_lanes_gets_the_widest)
{
    kb_isa widest;
    kb_error error;
    cr_assert_eq(kb_isa_pick(&widest, &error), KB_OK);
    for (int lanes = 0; lanes < 2; lanes++) {
        kb_resolved_problem *resolved =
            parsed(formatted("{use: pendulum-swingup, robot: twin-pendulum, plugins: %stwins.so}",
                             lanes ? "" : "scalar_"));
        const kb_foreign_model *foreign = kb_foreign_model_of(resolved->robot.model);
        cr_expect_eq(kb_foreign_isa(foreign, widest), lanes ? widest : KB_ISA_BASELINE);
        cr_expect_eq(foreign->lanes[widest].derivative != NULL, lanes);
        kb_problem_free(resolved);
    }
}

/* Whether the checker's own test finds the edge free. */
static bool replays(kb_replay *replay, const kb_edge *edge)
{
    kb_error why;
    memcpy(replay->state, edge->from, replay->state_size * sizeof(double));
    kb_replay_hold(replay, edge->control, edge->duration);
    while (kb_replay_step(replay)) {
        if (kb_replay_fault(replay, &why))
            return false;
    }
    return true;
}

/* By its energy, a rod at 6.9 rad/s and 0.35 rad from the bottom reaches 7.03 there; from 6.8 it
 * reaches 6.93. The limit is 7, and the step ends as far up the other side. */
Test(plugin_robots, a_bound_holds_inside_a_step)
{
    for (int i = 0; i < 4; i++) {
        const bool too_fast = i % 2;
        kb_resolved_problem *resolved =
            parsed(formatted("{use: pendulum-swingup, robot: twin-pendulum, plugins: %stwins.so, "
                             "time_step: 0.1, start: {theta: -1.92, omega: %g}}",
                             i < 2 ? "" : "scalar_", too_fast ? 6.9 : 6.8));
        const double coast = 0;
        cr_expect_eq(propagate_from_start(resolved, &coast, 0.1)->valid, !too_fast);
        const kb_verdict verdict = verdict_on(resolved, plan_of_one_edge(resolved, &coast, 0.1));
        assert_contains(verdict.reason, too_fast ? "during a step" : "outside the goal");
        kb_problem_free(resolved);
    }
}

/* The ball crosses the wall's thickness many times in a step. */
static const char *const cluttered[] = {
    "{robot: twin-car, start: [2, 2, 0, 1, 0], goal: {state: {x: 7, y: 7}, radius: 0.1}, world: "
    "{min: [0, 0], max: [8, 8], obstacles: [{type: box, center: [4, 3], size: [0.01, 3]}]}",
    "{robot: twin-pendulum, start: [-1.5, 0], goal: {state: [1, 0], radius: 0.1}, world: {min: "
    "[-2, -2], max: [2, 2], obstacles: [{type: sphere, center: [0.2, -0.9], radius: 0.01}]}",
    "{robot: ball, edge_steps: [1, 5], start: {x: 3, y: 4, z: 4}, goal: {state: {x: 7}, radius: "
    "0.1}, world: {min: [0, 0, 0], max: [8, 8, 8], obstacles: [{type: box, center: [4, 4, 4], "
    "size: [0.001, 8, 8]}]}"};

static void compare_with_checker(const char *text)
{
    kb_resolved_problem *resolved = parsed(text);
    const kb_problem *problem = &resolved->problem;
    kb_simulator *simulator;
    kb_replay *replay;
    kb_edges edges;
    kb_error error;
    cr_assert_eq(resolved->engine->create_simulator(problem, &simulator, &error), KB_OK);
    cr_assert_eq(resolved->engine->create_replay(problem, &replay, &error), KB_OK);
    cr_assert_eq(kb_edges_create(&edges, 400, simulator, &error), KB_OK);
    kb_random random = kb_random_seeded(1, 0);
    size_t valid = 0, needlessly_refused = 0;
    for (size_t i = 0; i < edges.capacity; i++) {
        kb_edge *edge = &edges.edge[i], *earlier = &edges.edge[kb_random_below(&random, i + 1)];
        edge->from = earlier->valid ? earlier->to : simulator->start;
        kb_edge_randomize(edge, problem, &random);
        kb_propagate(simulator, &(kb_edges){edge, 1, 1});
        const bool free = replays(replay, edge);
        cr_assert(free || !edge->valid, "edge %zu collides in %s", i, text);
        cr_assert(!edge->valid || memcmp(edge->to, replay->state, 8 * replay->state_size) == 0);
        valid += edge->valid;
        needlessly_refused += free && !edge->valid;
    }
    cr_expect(valid > 100 && valid < 395, "%zu valid in %s", valid, text);
    cr_expect_lt(needlessly_refused, 40, "%zu in %s", needlessly_refused, text);
    kb_edges_free(&edges);
    kb_replay_destroy(replay);
    kb_simulator_destroy(simulator);
    kb_problem_free(resolved);
}

Test(plugin_robots, an_edge_that_planners_take_is_free_to_the_checker_and_few_others_are)
{
    for (size_t i = 0; i < KB_COUNT(cluttered); i++) {
        compare_with_checker(formatted("%s, plugins: twins.so}", cluttered[i]));
        compare_with_checker(formatted("%s, plugins: scalar_twins.so}", cluttered[i]));
    }
}

Test(plugin_robots, the_boat_coasts_as_the_closed_form_says)
{
    /* v = v0 / (1 + drag·v0·t), and it covers ln(1 + drag·v0·t) / drag against the current. */
    const outcome coasted = shell("printf 'duration,thrust,rudder\\n5,0,0\\n' | kinobench simulate "
                                  "river.yaml - | tail -n 1 | tr , ' '");
    char *rest;
    const double seconds = strtod(coasted.out, &rest), x = strtod(rest, &rest);
    cr_expect_float_eq(seconds, 5, 1e-9, "%s%s", coasted.out, coasted.err);
    cr_expect_float_eq(x, 21 + 0.4 * 5 - log(1.5) / 0.25, 1e-8);
    cr_expect_float_eq(strtod(strrchr(coasted.out, ' '), NULL), 0.4 / 1.5, 1e-8);
}

Test(plugin_robots, list_show_and_check_take_the_flag)
{
    assert_contains(shell("kinobench list robots --plugin boat.so").out, "on a river");
    assert_contains(shell("kinobench show boat --plugin boat.so").out, "current: 0.3");
    assert_exit(shell("grep -v ^plugins river.yaml > bare.yaml && kinobench solve river.yaml -p "
                      "rrt --iterations 4000 -o plan.json"),
                0);
    assert_exit(shell("kinobench check bare.yaml plan.json --plugin boat.so"), 0);
    assert_contains(shell("kinobench check bare.yaml plan.json").err, "unknown robot \"boat\"");
    assert_contains(shell("kinobench solve river.yaml --engine ode").err, "has no rigid bodies");
}

Test(plugin_robots, parameters_that_a_robot_cannot_take_are_refused_where_they_stand)
{
    write_file("p.yaml", "use: pendulum-swingup\nrobot: twin-pendulum\nparameters: {gravity: 13}");
    assert_contains(shell("kinobench show p.yaml --plugin twins.so").err,
                    "p.yaml:3:13: that gravity is unlucky");
    write_file("p.yaml", "{robot: slider, parameters: {size: 6}, start: 0, goal: {state: 1}}");
    assert_contains(shell("kinobench show p.yaml --plugin faulty.so").err, "other coordinates");
}
