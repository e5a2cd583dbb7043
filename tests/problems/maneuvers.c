#include "core/base/array.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const kb_resolved_problem *with_maneuvers(const char *problem, const char *list)
{
    return test_problem(formatted("{use: %s, maneuvers: %s}", problem, list));
}

Test(maneuvers, replace_the_robots_count_in_the_hash_and_read_back)
{
    const kb_resolved_problem *problems[] = {
        test_problem("car-walls"),
        with_maneuvers("car-walls", "[]"),
        with_maneuvers("car-walls", "[{control: {steer_rate: -0.5}, duration: 250ms}]"),
        with_maneuvers("car-walls", "[{control: [0, -0.5], duration: 0.3}]"),
        test_problem("quadrotor-window"),
        with_maneuvers("quadrotor-window", "[{velocity: [1, 0, 0], duration: 0.3}]"),
    };
    const size_t counts[] = {9, 0, 1, 1, 15, 1};
    for (size_t i = 0; i < KB_COUNT(problems); i++) {
        const kb_resolved_problem *again = test_problem(problems[i]->json);
        cr_assert(again->problem.maneuver_count == counts[i] && again->hash == problems[i]->hash);
        cr_assert(i == 0 || problems[i]->hash != problems[i - 1]->hash);
    }
    const kb_maneuver *turn = problems[2]->problem.maneuvers;
    cr_assert(turn->control[0] == 0 && turn->control[1] == -0.5 && turn->duration == 0.25);
}

Test(maneuvers, that_are_built_in_stay_within_odd_limits)
{
    const kb_resolved_problem *slow =
        test_problem("{use: car-walls, parameters: {max_steer_rate: 0.01}, time_step: 0.3}");
    for (size_t i = 0; i < slow->problem.maneuver_count; i++) {
        const kb_maneuver *maneuver = &slow->problem.maneuvers[i];
        cr_assert(fabs(maneuver->control[1]) <= 0.01 && maneuver->duration == 0.6);
    }
}

Test(maneuvers, that_are_bad_are_refused_with_the_cause)
{
    const char *cases[][2] = {
        {"3", "a list"},
        {"[[1, 0]]", "a map"},
        {"[{control: [1, 0]}]", "needs \"duration\""},
        {"[{duration: 1}]", "either \"control\" or \"velocity\""},
        {"[{control: [1], duration: 1}]", "2 numbers"},
        {"[{control: [2, 0], duration: 1}]", "a must be from -1 to 1, not 2"},
        {"[{control: {steer_rte: 1}, duration: 1}]", "did you mean \"steer_rate\"?"},
        {"[{control: [1, 0], duration: 0}]", "duration"},
        {"[{control: [1, 0], duration: 1d}]", "at most 1000000 steps"},
        {"[{velocity: [1, 0, 0], duration: 1}]", "take a \"control\""},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        kb_resolved_problem *problem;
        kb_error error;
        const char *text = formatted("use: car-walls\nmaneuvers: %s", cases[i][0]);
        cr_assert_eq(kb_problem_parse(text, NULL, &problem, &error), KB_BAD_INPUT, "%s", text);
        assert_contains(error.message, "problem:2:");
        assert_contains(error.message, cases[i][1]);
    }
}
