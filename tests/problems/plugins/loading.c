/* What is refused, and how a plugin's code travels with its results. */
#include "core/base/array.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(plugin_loading, .init = sandbox_with_plugins, .fini = sandbox_leave);

static void expect_refusal(const char *fault, const char *plugins, const char *message)
{
    write_file("p.yaml", formatted("use: pendulum-swingup\nplugins: [%s]", plugins));
    const outcome refused = shell("FAULT=%s kinobench solve p.yaml", fault);
    assert_exit(refused, 2);
    assert_contains(refused.err, "p.yaml:2:");
    assert_contains(refused.err, message);
}

Test(plugin_loading, a_plugin_of_another_interface_is_told_to_be_built_again)
{
    expect_refusal("version", "faulty.so", "built for version 2.2 of the plugin interface");
    expect_refusal("revision", "faulty.so", "build it again with this kinobench's headers");
}

Test(plugin_loading, a_faulty_declaration_is_named)
{
    static const char *const cases[][2] = {
        {"taken", "a planner named SST already, built in"},
        {"name", "a robot is named \"it's\""},
        {"default", "the parameter size: its default, 0.5,"},
        {"reserved", "cannot be named use"},
        {"incomplete", "the planner fixed: it needs `create`"},
        {"bounds", "the robot slider: x goes from nan to 1"},
        {"twice", "two coordinates are named X"},
        {"position", "a position comes first"},
        {"shape", "its shape needs a position"},
        {"inert", "needs a state and a control"},
        {"writes", "changed the parameter size"},
        {"lanes", "lanes and its scalar code give different numbers"}};
    for (size_t i = 0; i < KB_COUNT(cases); i++)
        expect_refusal(cases[i][0], "faulty.so", cases[i][1]);
}

Test(plugin_loading, a_newer_built_in_gives_way_to_a_plugin_that_has_its_name)
{
    const char *theirs =
        output_of("FAULT=namesake kinobench show unicycle1_v1 --plugin ./faulty.so");
    cr_assert(strstr(theirs, "size") && !strstr(theirs, "max_spin"), "%s", theirs);
    cr_assert_str_eq(
        output_of(
            "FAULT=namesake kinobench list robots --plugin ./faulty.so | grep -c unicycle1_v1"),
        "1\n");
    assert_contains(output_of("kinobench show unicycle1_v1 --plugin ./faulty.so"), "max_spin");
}

Test(plugin_loading, a_file_that_is_no_plugin_is_named)
{
    assert_exit(shell("head -c 5000 boat.so > short.so && : > empty.so && cp "
                      "'%s/lib/libkinobench.so' other.so",
                      build_folder()),
                0);
    expect_refusal("", "gone.so", "cannot read gone.so");
    expect_refusal("", "river.yaml", "not a shared object");
    expect_refusal("", "empty.so", "not a shared object");
    expect_refusal("", "short.so", "cut short");
    expect_refusal("", "other.so", "neither KB_ROBOTS nor KB_PLANNERS");
    expect_refusal("", "boat", "needs a slash or an extension");
    expect_refusal("", "twins.so, scalar_twins.so", "a robot named twin-car already");
}

static void run_suite(const char *flags)
{
    write_file("s.yaml", "plugins: planner.so\nplanners: [rrt, greedy-rrt]\nruns: 1\n"
                         "problems: [{use: river.yaml, goal: {state: {x: 19, y: 4}, radius: 1.5}}, "
                         "pendulum-swingup]\n"
                         "budget: {iterations: 400}\nslurm: {poll: 5ms}");
    const outcome done = shell("PATH=\"$PWD/bin:$PATH\" kinobench run s.yaml -j 1 %s", flags);
    assert_exit(done, 0);
}

static const char experiments[] =
    "SELECT count(*) FROM experiments GROUP BY problem, planner ORDER BY problem, planner";

Test(plugin_loading, new_code_makes_new_experiments_of_those_that_run_it_and_no_others)
{
    run_suite("");
    assert_exit(shell("mkdir moved && cp *.so *.yaml moved && kinobench run moved/s.yaml -o s.db"),
                0);
    cr_expect_str_eq(queried("s.db", experiments), "1\n1\n1\n1\n");
    assert_exit(shell("echo >> planner.so"), 0);
    run_suite("");
    cr_expect_str_eq(queried("s.db", experiments), "2\n1\n2\n1\n");
    assert_exit(shell("echo >> boat.so"), 0);
    run_suite("");
    cr_expect_str_eq(queried("s.db", experiments), "2\n1\n3\n2\n");
}

Test(plugin_loading, the_database_alone_repeats_a_run_and_gives_its_suite_back)
{
    run_suite("");
    assert_exit(shell("rm *.so *.yaml && kinobench merge -o merged.db s.db"), 0);
    const outcome repeated =
        shell("for run in 1 2 3 4; do kinobench rerun merged.db $run || exit; done");
    assert_exit(repeated, 0);
    const outcome again =
        shell("kinobench export s.db --suite out && kinobench run out/s.yaml -o s.db");
    assert_exit(again, 0);
    cr_expect_str_eq(queried("s.db", experiments), "1\n1\n1\n1\n");
}

Test(plugin_loading, a_figure_runs_a_databases_code_only_if_the_disk_has_it_or_it_is_trusted)
{
    const char *plot = "kinobench plot s.db plan --problem river -p greedy-rrt -o plan.svg";
    run_suite("");
    const outcome drawn = shell("%s", plot);
    assert_exit(drawn, 0);
    const outcome refused = shell("echo >> boat.so && %s", plot);
    assert_exit(refused, 2);
    assert_contains(refused.err, "KINOBENCH_TRUST_PLUGINS=1");
    assert_exit(shell("KINOBENCH_TRUST_PLUGINS=1 %s", plot), 0);
    const outcome reported = shell("kinobench report s.db -o s.html");
    assert_exit(reported, 0);
}

Test(plugin_loading, a_clusters_tasks_run_the_snapshots_copies)
{
    static const char sql[] = "SELECT experiment, status, cost, steps FROM runs ORDER BY 1";
    run_suite("-o local.db");
    write_file("hooks.sh", "before_sbatch() { rm -f \"$PWD\"/*.so; }");
    assert_exit(shell("mkdir bin && for p in sbatch squeue scontrol; do ln -s "
                      "'%s/tests/bench/cluster/mock_slurm.sh' bin/$p; done",
                      KB_TEST_SOURCE),
                0);
    run_suite("--slurm");
    cr_expect_not(file_exists("boat.so"));
    cr_expect_str_eq(queried("s.db", sql), queried("local.db", sql));
}

Test(plugin_loading, a_tuned_suite_finds_its_plugins_from_any_folder)
{
    write_file("s.yaml", "problems: river.yaml\nruns: 1\nbudget: {iterations: 100}\nplanners: "
                         "{use: greedy-rrt, tries: {tune: [1, 16]}}");
    const outcome tuned =
        shell("mkdir out && kinobench tune s.yaml --plugin planner.so --candidates 2 --runs 1 -j 1 "
              "-o out/t.yaml && cd out && kinobench run t.yaml");
    assert_exit(tuned, 0);
}
