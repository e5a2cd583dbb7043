#include "bench/tuning/bracket.h"
#include "results/store/record.h"
#include "support/planning.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

TestSuite(tune, .init = sandbox_enter, .fini = sandbox_leave);

Test(tune, halving_prefers_solving_to_cheapness_and_judges_within_each_heat)
{
    kb_tuning_candidate candidates[4] = {
        {.number = 1}, {.number = 2}, {.number = 3}, {.number = 4}};
    kb_bracket bracket = {.candidates = candidates, .alive = 4};
    /* 1 is cheapest but fails once. 2 has the best mean, from one large instance; 3 wins more. */
    const kb_showing showings[] = {
        {1}, {900}, {1000}, {1100}, {1}, {3}, {2}, {4}, {INFINITY}, {3}, {2}, {4},
    };
    kb_bracket_halve(&bracket, showings, 3);
    cr_assert(bracket.alive == 2 && candidates[0].number == 3 && candidates[1].number == 2);

    kb_bracket_halve(&bracket, (kb_showing[]){{INFINITY, 0.5}, {INFINITY, 0.2}}, 1);
    cr_assert(bracket.alive == 1 && candidates[0].number == 2);
}

Test(tune, candidates_are_the_defaults_and_one_in_each_stretch_of_each_range)
{
    kb_suite suite;
    kb_brackets brackets;
    kb_error error;
    assert_ok(
        kb_suite_parse("{problems: [car-walls], planners: [rrt, {use: sst, batch: {tune: [1, 4], "
                       "scale: linear}, pruning_radius: {tune: [0.01, 100]}}]}",
                       &(kb_suite_flags){.takes_ranges = true}, &suite, &error),
        error);
    assert_ok(kb_brackets_open(&brackets, &suite, 5, &error), error);
    cr_assert(brackets.count == 1 && !brackets.of_experiment[0]);
    const kb_tuning_candidate *candidates = brackets.items->candidates;
    cr_assert(candidates[0].values[0] == 4 && candidates[0].values[1] == 0.4);
    unsigned batches = 0, decades = 0;
    for (int i = 1; i < 5; i++) {
        batches |= 1U << (int)candidates[i].values[0];
        decades |= 1U << (int)floor(log10(candidates[i].values[1]) + 2);
    }
    cr_assert(batches == 0x1e && decades == 0xf);
    kb_suite_free(&suite);
}

/* No edge can leave a pruning radius of 20 or more, so nearly all of sst's range never solves. */
Test(tune, finds_the_workable_part_of_a_range_with_equal_effort_on_other_seeds_and_resumes)
{
    write_file("s.yaml", "name: night\n"
                         "problems: [{use: pendulum-swingup, hints: null, goal: {radius: 0.5}}]\n"
                         "planners:\n"
                         "  - {use: rrt, goal_bias: {tune: [0, 0.5]}}\n"
                         "  - {use: sst, pruning_radius: {tune: [0.3, 1e5]}}\n"
                         "  - {use: sst, name: plain, batch: 4}\n"
                         "runs: 3\nseed: 5\nbudget: {iterations: 2500}\n"
                         "slurm: {options: [--partition=short]}\n");
    const char *command = "kinobench tune s.yaml --candidates 4 --runs 1 --iterations 2000";
    const outcome tuned = shell("%s", command);
    assert_exit(tuned, 0);
    cr_assert_str_eq(answer("night-tuning.db", "SELECT algorithm, count(*), max(iterations) "
                                               "FROM runs GROUP BY 1"),
                     "rrt,6,2000\nsst,6,2000\n");

    const char *written = read_file("night-tuned.yaml");
    assert_contains(written, "--partition=short");
    const outcome again = shell("%s", command);
    assert_contains(again.err, "2 runs each\nnight-tuning.db: 0 of 8 runs to do");
    cr_assert_str_eq(read_file("night-tuned.yaml"), written);

    const outcome ran = shell("kinobench run night-tuned.yaml");
    assert_exit(ran, 0);
    cr_assert_str_eq(answer("night.db",
                            "SELECT planner, count(cost), min(iterations), "
                            "max(json_extract(planner_parameters, '\\$.pruning_radius')) < 3, "
                            "json_extract(planner_parameters, '\\$.batch') "
                            "FROM runs WHERE algorithm = 'sst' GROUP BY 1"),
                     "plain,3,2500,1,4\nsst,3,2500,1,16\n");
    const char *seeds = answer("night-tuning.db", "SELECT group_concat(seed, ',') FROM runs");
    for (uint64_t trial = 1; trial <= 3; trial++)
        cr_assert_null(
            strstr(seeds, formatted("%llu", (unsigned long long)kb_trial_seed(5, trial))));
}

Test(tune, a_family_gets_one_setting_and_files_are_found_from_anywhere)
{
    write_file("ground.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 20\n0 0\n0 1\n");
    write_file("s.yaml", "name: s\nproblems:\n"
                         "  - {use: car-forest, instances: 2}\n"
                         "  - {name: air, robot: quadrotor, world: {terrain: {file: ground.asc}},\n"
                         "     start: {x: 15, y: 15, z: 2}, goal: {state: {x: 17}, radius: 1}}\n"
                         "planners: [{use: rrt, goal_bias: {tune: [0.2, 0.5]}}]\n"
                         "runs: 1\nbudget: {iterations: 100}\n");
    const outcome tuned =
        shell("mkdir out && kinobench tune s.yaml --candidates 2 -o out/t.yaml && "
              "cd out && kinobench run t.yaml -o ../s.db");
    assert_exit(tuned, 0);
    cr_assert_str_eq(answer("s.db", "SELECT count(*), count(DISTINCT planner_parameters) FROM runs "
                                    "WHERE family = 'car-forest'"),
                     "2,1\n");
}

Test(tune, bad_ranges_are_refused_with_their_place)
{
    const char *cases[][3] = {
        {"run", "{tune: [0.1, 1]}", "s.yaml:2:39: pruning_radius is a range to tune"},
        {"tune", "{tune: [1, 0.1]}", "s.yaml:2:46: tune: the low end"},
        {"tune", "{tune: [1, 2, 3]}", "takes [LOW, HIGH]"},
        {"tune", "{tune: [-1, 2]}", "must be from 0"},
        {"tune", "{tune: [0, 2], scale: log}", "must begin above 0"},
        {"tune", "0.5", "no planner has a range"},
        {"tune -o ./s.yaml", "{tune: [1, 2]}", "would replace"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("s.yaml", formatted("problems: [car-walls]\nplanners: [{use: sst, "
                                       "pruning_radius: %s}]\nname: s\n",
                                       cases[i][1]));
        const outcome result = shell("kinobench %s s.yaml", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][2]);
        cr_assert(!file_exists("s.db") && !file_exists("s-tuning.db"));
    }
}

Test(tune, replays_are_left_to_the_tuned_suite)
{
    write_file("s.yaml", "problems: [{use: pendulum-swingup, goal: {radius: 1.5}}]\nruns: 1\n"
                         "planners: [{use: rrt, goal_bias: {tune: [0.2, 0.5]}}]\n"
                         "budget: {iterations: 500}\nreplay: [analytic]\n");
    assert_exit(shell("kinobench tune s.yaml --candidates 2 && kinobench run s-tuned.yaml"), 0);
    const char *sql = "SELECT count(*), (SELECT count(cost) FROM runs) FROM measurements "
                      "WHERE name = 'replay_analytic_valid'";
    cr_assert_str_eq(answer("s-tuning.db", sql), "0,4\n");
    cr_assert_str_eq(answer("s.db", sql), "1,1\n");
}
