/* Engines that fail while a suite is resolved, and what a dry run measures. */
#include "bench/runner/growth.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SLIDER "robot: slider, start: [0.0123], goal: {state: [0.5], radius: 0.1}"

static void set_up(void)
{
    sandbox_with_plugins();
    write_file("s.yaml", "plugins: [faulty.so]\nproblems:\n"
                         "- {name: first, " SLIDER "}\n"
                         "- {name: fragile, parameters: {size: 3}, " SLIDER "}\n"
                         "- {name: last, " SLIDER "}\n"
                         "planners: [sst]\nruns: 3\nbudget: {iterations: 200}\n");
}

TestSuite(isolation, .init = set_up, .fini = sandbox_leave);

static const char runs_by_problem[] = "SELECT problem, count(*) FROM latest_runs GROUP BY 1";

Test(isolation, a_problem_whose_engine_crashes_is_named_and_the_others_run)
{
    const outcome result = shell("FAULT=crashes kinobench run s.yaml");
    assert_exit(result, 1);
    assert_contains(result.err, "fragile: its engine crashed");
    assert_contains(result.err, "signal 6");
    cr_assert_str_eq(queried("s.db", runs_by_problem), "first,3\nlast,3\n");

    assert_contains(shell("kinobench run s.yaml").err, "3 of 9 runs to do");
    assert_exit(shell("FAULT=crashes kinobench run s.yaml"), 1);
    cr_assert_str_eq(queried("s.db", runs_by_problem), "first,3\nfragile,3\nlast,3\n");
}

Test(isolation, with_no_other_problem_it_is_an_error_and_nothing_is_written)
{
    const char *commands[] = {"run s.yaml --only fragile", "show s.yaml --resolved", "tune s.yaml"};
    for (size_t i = 0; i < 3; i++) {
        const outcome result = shell("FAULT=crashes kinobench %s", commands[i]);
        assert_exit(result, 3);
        assert_contains(result.err, "fragile: its engine crashed");
    }
    cr_assert_str_empty(shell("ls | grep db").out);
}

Test(isolation, a_bad_start_after_a_crash_is_still_refused_before_anything_is_written)
{
    const outcome result = shell(
        "sed -i 's/- {name: last.*/- {use: car-walls, world: {obstacles: [{type: box, center: "
        "[0, 0], size: [999, 999]}]}}/' s.yaml; FAULT=crashes kinobench run s.yaml");
    assert_exit(result, 2);
    assert_contains(result.err, "the start ");
    cr_assert_not(file_exists("s.db"));
}

Test(isolation, a_shard_that_loses_a_problem_keeps_its_share_of_the_others)
{
    assert_exit(shell("FAULT=crashes kinobench run s.yaml --shard 1/2"), 1);
    assert_exit(shell("kinobench run s.yaml --shard 2/2 && kinobench merge -o s.db s-*.db"), 0);
    cr_assert_str_eq(queried("s.db", runs_by_problem), "first,3\nfragile,2\nlast,3\n");
}

Test(isolation, a_task_does_the_runs_of_the_problems_that_its_node_can_set_up)
{
    write_file("hooks.sh", "export FAULT=crashes");
    const outcome result =
        shell("echo 'slurm: {poll: 5ms}' >>s.yaml; mkdir bin; for p in sbatch squeue scontrol; do "
              "ln -s '" KB_TEST_SOURCE "/tests/bench/cluster/mock_slurm.sh' bin/$p; done; "
              "PATH=\"$PWD/bin:$PATH\" kinobench run s.yaml --slurm");
    assert_exit(result, 3);
    cr_assert_str_eq(queried("s.db", runs_by_problem), "first,3\nlast,3\n");
    assert_contains(shell("cat s.db-slurm/array-*/*.log").out, "fragile: its engine crashed");
}

Test(isolation, the_time_of_a_suite_counts_the_set_up_of_each_run)
{
    kb_resolved_problem problem = {.setup_seconds = 3};
    kb_experiment experiment = {.problem = &problem, .budget.seconds = 1};
    const kb_suite suite = {.experiments = &experiment, .experiment_count = 1};
    kb_schedule schedule;
    kb_error error;
    cr_assert_eq(kb_schedule_init(&schedule, 1, 10, 1, &error), KB_OK);
    const kb_suite_run suite_run = {.suite = &suite, .schedule = &schedule, .workers = 2};
    cr_assert_eq(kb_suite_run_max_seconds(&suite_run), 20);
    kb_schedule_free(&schedule);
}

/* 100 bytes a node, and 5 MB beside. */
static kb_growth_sample sample_of(double (*nodes)(double), double share)
{
    return (kb_growth_sample){
        share, 5e6 + 100 * nodes(share), {nodes(share / 4), nodes(share / 2), nodes(share)}};
}

static double kept(double share)
{
    return 1e8 * share;
}

static double pruned(double share)
{
    return 1e5 * share / (share + 2e-3);
}

Test(isolation, memory_is_projected_for_a_tree_that_grows_and_for_one_that_fills_its_space)
{
    cr_assert_float_eq(kb_project_bytes(sample_of(kept, 25e-5), sample_of(kept, 1e-3)), 1e10 + 5e6,
                       1e3);
    const double bytes = kb_project_bytes(sample_of(pruned, 25e-5), sample_of(pruned, 1e-3));
    const double truth = sample_of(pruned, 1).bytes;
    cr_assert(bytes > truth / 2 && bytes < 3 * truth, "%g against %g", bytes, truth);
}

/* 2e9 iterations of `rrt` keep hundreds of millions of nodes; the pruned tree has a few dozen. */
Test(isolation, a_dry_run_warns_of_the_planner_that_will_pass_its_memory)
{
    write_file("s.yaml", "problems: [double-integrator-origin]\n"
                         "planners: [{use: sst, pruning_radius: 1}, {use: rrt, name: greedy}]\n"
                         "budget: {iterations: 2000000000, memory: 500MB}\n");
    const outcome result = shell("kinobench run s.yaml --dry-run -j 1");
    assert_exit(result, 0);
    assert_contains(result.err, "greedy on double-integrator-origin: a run that grows");
    cr_assert_null(strstr(result.err, "sst on double-integrator-origin: a run"), "%s", result.err);
    cr_assert_not(file_exists("s.db"));
}
