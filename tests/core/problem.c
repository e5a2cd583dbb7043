#include "core/search/problem.h"
#include "core/search/simulator.h"

#include <criterion/criterion.h>

/* A plane of side 10. The goals are the bands within 2 of x = 3 and of x = 6, which overlap. */
static kb_problem banded_plane(kb_goal goals[2])
{
    kb_problem problem = {.goals = goals, .goal_count = 2};
    kb_space_add(&problem.states, "x", "m", 0, 10, 1);
    kb_space_add(&problem.states, "y", "m", 0, 10, 1);
    problem.controls = problem.states;
    for (int i = 0; i < 2; i++)
        goals[i] = (kb_goal){.metric = kb_metric_weighted(&problem.states, (double[]){1, 0}),
                             .state = {3 + 3 * i},
                             .radius = 2};
    return problem;
}

Test(problem, where_goals_overlap_the_cheaper_counts_and_the_distance_is_zero)
{
    kb_goal goals[2];
    const kb_problem problem = banded_plane(goals);
    const double in_both[] = {4.5, 7}, in_neither[] = {9.5, 7};
    for (int cheaper = 0; cheaper < 2; cheaper++) {
        goals[cheaper].terminal_cost = 1;
        goals[1 - cheaper].terminal_cost = 2;
        cr_assert_eq(kb_problem_goal_at(&problem, in_both), cheaper);
    }
    cr_assert_eq(kb_problem_goal_distance(&problem, in_both), 0);
    cr_assert_eq(kb_problem_goal_at(&problem, in_neither), -1);
    cr_assert_eq(kb_problem_goal_distance(&problem, in_neither), 1.5);
}

Test(problem, effort_is_the_squared_control_over_time)
{
    kb_goal goals[2];
    kb_problem problem = banded_plane(goals);
    problem.cost = KB_COST_EFFORT;
    cr_assert_eq(kb_problem_cost(&problem, (double[]){3, -4}, 0.5, 99), 12.5);
}

Test(problem, the_goal_bias_is_shared_among_the_goals_and_leaves_free_coordinates_uniform)
{
    enum { SAMPLES = 20000 };
    kb_goal goals[2];
    const kb_problem problem = banded_plane(goals);
    kb_random random = kb_random_seeded(1, 0);
    double at_first = 0, at_second = 0, y = 0;
    for (int i = 0; i < SAMPLES; i++) {
        double state[2];
        kb_problem_sample(&problem, 0.4, &random, state);
        at_first += state[0] == 3;
        at_second += state[0] == 6;
        y += state[1];
    }
    cr_assert_float_eq(at_first / SAMPLES, 0.2, 0.015);
    cr_assert_float_eq(at_second / SAMPLES, 0.2, 0.015);
    cr_assert_float_eq(y / SAMPLES, 5, 0.1);
}

Test(problem, a_random_edge_has_each_number_of_steps_as_often)
{
    kb_goal goals[2];
    kb_problem problem = banded_plane(goals);
    problem.time_step = 0.5;
    problem.min_steps = 2;
    problem.max_steps = 4;
    kb_random random = kb_random_seeded(1, 0);
    double control[2], counts[3] = {0};
    for (int i = 0; i < 9000; i++) {
        kb_edge edge = {.control = control};
        kb_edge_randomize(&edge, &problem, &random);
        for (int k = 0; k < 3; k++)
            counts[k] += edge.duration == 1 + 0.5 * k;
    }
    cr_assert_eq(counts[0] + counts[1] + counts[2], 9000);
    for (int k = 0; k < 3; k++)
        cr_assert_float_eq(counts[k], 3000, 200);
}

Test(capability, is_found_at_its_version_or_an_earlier_one)
{
    const kb_capability list[] = {{"steering", 2, list}, {0}};
    cr_assert(kb_capability_find(list, "steering", 1) && kb_capability_find(list, "steering", 2));
    cr_assert(!kb_capability_find(list, "steering", 3) && !kb_capability_find(list, "lines", 1));
}
