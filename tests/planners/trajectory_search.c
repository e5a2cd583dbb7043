/* CHOMP, STOMP and the signed distances that they use. advance_to checks every plan. */
#include "planners/geometric/trajectory_search.h"

#include "support/planning.h"

#include <criterion/criterion.h>

enum { MOST = 512 };

static const char pillar[] =
    "{robot: arm, arm: gantry, cost: distance, start: [1, 5], goal: {state: [9, 5], radius: 1e-6},"
    "world: {obstacles: [{type: cylinder, center: [5, 5.2, 0], radius: 1, height: 9}]}}";

Test(trajectory_search, smoothing_inverts_the_second_difference)
{
    enum { COUNT = 9 };
    double given[COUNT][2], solved[COUNT][2];
    kb_random random = kb_random_seeded(1, 0);
    for (size_t i = 0; i < 2 * (size_t)COUNT; i++)
        solved[i / 2][i % 2] = given[i / 2][i % 2] = kb_random_between(&random, -1, 1);
    kb_trajectory_smooth(COUNT, 2, (double *)solved);
    for (size_t i = 0; i < 2; i++) {
        cr_assert(solved[0][i] == 0 && solved[COUNT - 1][i] == 0);
        for (size_t t = 1; t + 1 < COUNT; t++)
            cr_assert_float_eq(2 * solved[t][i] - solved[t - 1][i] - solved[t + 1][i], given[t][i],
                               1e-12);
    }
}

Test(trajectory_search, a_gap_is_signed_and_its_slope_points_out)
{
    kb_simulator *simulator = test_simulator(test_problem(pillar));
    const kb_body_spheres *body = kb_body_spheres_of(simulator);
    kb_body_sphere sphere;
    size_t count;
    kb_error error;
    assert_ok(body->prepare(simulator, &count, &error), error);
    cr_assert_eq(count, 1);
    for (int i = 1; i <= 4; i++) {
        const double away = 0.4 * i;
        body->measure(simulator, (double[]){5 + 0.6 * away, 5.2 - 0.8 * away}, 0.3, true, &sphere);
        cr_assert_float_eq(sphere.gap, fmin(away - 1.05, 0.3), 1e-9);
        cr_assert(i == 4 || hypot(sphere.slope[0] - 0.6, sphere.slope[1] + 0.8) < 1e-4);
    }
    cr_assert_eq(simulator->steps, 4);
}

Test(trajectory_search, gaps_and_jacobians_agree_with_the_collision_test_and_with_differences)
{
    static kb_body_sphere spheres[MOST], moved[MOST];
    static double vectors[MOST][3];
    kb_simulator *simulator = test_simulator(test_problem("arm-bookshelf"));
    const kb_body_spheres *body = kb_body_spheres_of(simulator);
    kb_random random = kb_random_seeded(2, 0);
    size_t count, collisions = 0;
    kb_error error;
    assert_ok(body->prepare(simulator, &count, &error), error);
    for (int trial = 0; trial < 200; trial++) {
        double state[KB_MAX_COORDINATES], pulled[KB_MAX_COORDINATES], least = 1, work = 0;
        bool valid;
        kb_space_sample(&simulator->problem->states, &random, state);
        kb_lines_of(simulator)->test_states(simulator, state, 1, &valid);
        body->measure(simulator, state, 0.1, false, spheres);
        for (size_t i = 0; i < 3 * count; i++) {
            least = fmin(least, spheres[i / 3].gap);
            vectors[i / 3][i % 3] = kb_random_between(&random, -1, 1);
        }
        cr_assert(valid ? least > -0.03 : least < 0.002, "%d: %g", valid, least);
        collisions += !valid;

        const size_t joint = (size_t)trial % simulator->state_size;
        body->pull_back(simulator, state, (const double(*)[3])vectors, pulled);
        state[joint] += 1e-7;
        body->measure(simulator, state, 0.1, false, moved);
        for (size_t i = 0; i < 3 * count; i++)
            work += vectors[i / 3][i % 3] *
                    (moved[i / 3].centre[i % 3] - spheres[i / 3].centre[i % 3]) / 1e-7;
        cr_assert_float_eq(pulled[joint], work, 1e-4);
    }
    cr_assert(collisions > 20 && collisions < 190);
}

Test(trajectory_search, each_bends_the_straight_line_round_a_pillar_and_over_a_box)
{
    static const char *const planners[] = {"{use: chomp, patience: 0}",
                                           "{use: stomp, patience: 0}"};
    for (size_t p = 0; p < 2; p++) {
        test_planner *planner = start_planner(pillar, planners[p], 1);
        advance_to(planner, 500);
        cr_assert(best_cost(planner) > 2 * hypot(4, 0.85) && best_cost(planner) < 9.5, "%s: %g",
                  planners[p], best_cost(planner));
        planner = start_planner("arm-single-box", planners[p], 1);
        advance_to(planner, 500);
        cr_assert(best_cost(planner) < 6 && measured(planner, "attempts") == 1, "%s", planners[p]);
    }
}

Test(trajectory_search, it_starts_again_when_its_patience_is_spent)
{
    test_planner *planner = start_planner("arm-narrow-passage", "{use: chomp, patience: 4}", 1);
    advance_to(planner, 15);
    cr_assert_eq(measured(planner, "attempts"), 3);
}
