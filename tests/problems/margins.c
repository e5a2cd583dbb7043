#include "problems/problem.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static void expect_range(const kb_coordinate *c, double min, double max)
{
    cr_expect(fabs(c->min - min) < 1e-12 && fabs(c->max - max) < 1e-12, "%s is in [%g, %g]",
              c->name, c->min, c->max);
}

Test(margins, narrow_the_controls_the_states_and_the_targets)
{
    const kb_resolved_problem *resolved =
        test_problem("{use: car-walls, margins: {controls: 0.2, states: 0.1, goal: 0.6}, via: "
                     "[{state: {x: 7, y: 17}, radius: 2}]}");
    const kb_problem *problem = &resolved->problem;
    expect_range(&problem->controls.coordinates[0], -0.8, 0.8);
    expect_range(&problem->states.coordinates[0], 0, 20);
    expect_range(&problem->states.coordinates[3], -0.85, 1.85);
    cr_expect_float_eq(problem->goals->radius, 0.2, 1e-12);
    cr_expect_float_eq(problem->via->radius, 0.8, 1e-12);
    for (size_t i = 0; i < problem->maneuver_count; i++)
        cr_expect_lt(kb_space_violation(&problem->controls, problem->maneuvers[i].control), 0);

    const kb_verdict verdict =
        verdict_on(resolved, plan_of_one_edge(resolved, (double[]){0.9, 0}, 1));
    assert_contains(verdict.reason, "outside its limits [-0.8, 0.8]");
    const kb_resolved_problem *again = test_problem(resolved->json);
    cr_expect_str_eq(again->json, resolved->json);
    cr_expect_eq(again->problem.goals->radius, problem->goals->radius);
}

Test(margins, leave_the_start_valid_and_a_robot_able_to_stop)
{
    const kb_problem *car =
        &test_problem("{use: car-walls, parameters: {min_speed: 0}, margins: 0.2}")->problem;
    expect_range(&car->states.coordinates[3], 0, 1.8);
    expect_range(&test_problem("{use: ugv-forest, margins: 0.2}")->problem.controls.coordinates[0],
                 0, 2.7);
}

Test(margins, of_0_change_no_hash_and_of_1_are_refused)
{
    cr_expect_eq(test_problem("{use: car-walls, margins: 0}")->hash,
                 test_problem("car-walls")->hash);
    cr_expect_neq(test_problem("{use: car-walls, margins: {goal: 0.1}}")->hash,
                  test_problem("car-walls")->hash);
    kb_resolved_problem *resolved;
    kb_error error;
    cr_assert_eq(kb_problem_parse("{use: car-walls, margins: {goal: 1}}", NULL, &resolved, &error),
                 KB_BAD_INPUT);
    assert_contains(error.message, "problem:1:34: a margin is the share");
}
