/* A command in a suite: its keys, its experiment, and the commands that read it back. */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

TestSuite(command_entries, .init = sandbox_enter, .fini = sandbox_leave);

static outcome run_entry(const char *entry, const char *flags)
{
    write_file("s.yaml", formatted("problems: [double-integrator-origin]\nruns: 1\n"
                                   "budget: {iterations: 10}\nplanners:\n  - %s\n",
                                   entry));
    return shell("kinobench run s.yaml -o s.db -j 1 %s", flags);
}

static bool is_new(const char *entry)
{
    const outcome result = run_entry(entry, "");
    assert_exit(result, 0);
    return strstr(result.err, "1 of 1 runs to do") != NULL;
}

Test(command_entries, an_experiment_follows_the_words_parameters_and_files)
{
    write_file("p.sh", ":\n");
    cr_assert(is_new("{command: [sh, p.sh], files: [p.sh], parameters: {a: 1, b: 2}}"));
    cr_assert_not(is_new("{command: [sh, p.sh], files: p.sh, parameters: {b: 2.0, a: 1}}"));
    cr_assert(is_new("{command: [sh, p.sh], files: [p.sh], parameters: {a: 1, b: 3}}"));
    cr_assert(is_new("{command: [sh, p.sh], files: [p.sh]}"));
    cr_assert(is_new("{command: [sh, p.sh, x], files: [p.sh]}"));
    shell("mkdir moved && cp p.sh moved");
    cr_assert_not(is_new("{command: [sh, p.sh, x], files: [p.sh], directory: moved}"));
    write_file("p.sh", ": changed\n");
    cr_assert(is_new("{command: [sh, p.sh, x], files: [p.sh]}"));
    cr_assert_str_eq(answer("s.db", "SELECT DISTINCT planner, algorithm, repeatable FROM runs"),
                     "p,command,0\n");
}

Test(command_entries, it_runs_beside_its_suite_with_its_words_untouched_and_sweeps_reach_it)
{
    shell("mkdir 'my folder'");
    write_file("my folder/p.sh", "read -r task; printf '%s\\n' \"$1\" \"$task\" >>seen\n");
    write_file("my folder/s.yaml",
               "problems: [double-integrator-origin]\nruns: 1\nbatch: 3\nplanners:\n"
               "  - {command: [sh, p.sh, '$HOME; *'], name: mine,\n"
               "     parameters: {gain: {sweep: [0.5, 2]}, mode: fast, deep: [true, ~]}}\n");
    assert_exit(shell("kinobench run my*/s.yaml -o s.db -j 1"), 0);
    const char *seen = read_file("my folder/seen");
    assert_contains(seen, "$HOME; *\n{\"protocol\":1,");
    assert_contains(seen, "{\"deep\":[true,null],\"gain\":0.5,\"mode\":\"fast\"},\"batch\":3,");
    assert_contains(seen, "\"gain\":2,");
    const char *seed = answer("s.db", "SELECT DISTINCT seed FROM runs");
    assert_contains(seen, formatted("\"seed\":%.*s,", (int)strlen(seed) - 1, seed));
    cr_assert_str_eq(answer("s.db", "SELECT planner FROM runs ORDER BY 1"),
                     "mine[parameters.gain=0.5]\nmine[parameters.gain=2]\n");
}

Test(command_entries, a_bad_entry_is_refused_at_its_place_before_anything_runs)
{
    static const char *const cases[][2] = {
        {"{command: []}", "starts with the name of a program"},
        {"{command: sh p.sh}", "write its words as a list"},
        {"{command: [no-such-planner]}", "no program \"no-such-planner\" on the PATH"},
        {"{command: [p.sh]}", "put ./ before it"},
        {"{command: [./p.sh]}", "it is not executable"},
        {"{command: [sh, [p.sh]]}", "s.yaml:5:20"},
        {"{command: [sh], files: [gone.py]}", "gone.py: No such file"},
        {"{command: [sh], files: [.]}", "is not a plain file"},
        {"{command: [sh], directory: gone}", "there is no folder"},
        {"{command: [sh], gain: 2}", "go under \"parameters\""},
        {"{command: [sh], parameters: 2}", "s.yaml:5:33"},
        {"{command: [sh], ablate: [gain]}", "ablate"},
        {"command", "needs \"command\""},
    };
    write_file("p.sh", ":\n");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = run_entry(cases[i][0], "");
        assert_exit(result, 2);
        assert_contains(result.err, "s.yaml:5:");
        assert_contains(result.err, cases[i][1]);
    }
    cr_assert_not(file_exists("s.db"));
}

Test(command_entries, a_file_that_changes_during_a_suite_is_not_run_as_the_old_experiment)
{
    write_file("p.sh", "echo '# edited' >>p.sh\n");
    assert_exit(run_entry("{command: [sh, p.sh], files: [p.sh]}", "--runs 2"), 1);
    cr_assert_str_eq(answer("s.db", "SELECT status, message LIKE '%files have changed%' FROM runs"),
                     "unsolved,\ncrashed,1\n");
}

Test(command_entries, rerun_and_export_work_from_any_folder_until_the_files_change)
{
    write_file("p.sh", "echo '{\"progress\": {\"iterations\": 4, \"nodes\": 2}}'\n");
    assert_exit(run_entry("{command: [sh, p.sh], files: [p.sh], parameters: {a: x}}", ""), 0);
    assert_contains(shell("mkdir away && cd away && kinobench rerun ../s.db 1").out, "identical");
    const outcome exported = shell("kinobench export s.db --suite away");
    assert_exit(exported, 0);
    cr_assert_str_empty(exported.err);
    assert_contains(shell("kinobench run away/s.yaml -o s.db --dry-run").out, "0 of 1 runs");

    write_file("p.sh", ":\n");
    const outcome rerun = shell("kinobench rerun s.db 1"), run = shell("kinobench run away/s.yaml");
    assert_exit(rerun, 2);
    assert_contains(rerun.err, "have changed since");
    assert_exit(run, 2);
    assert_contains(run.err, "have changed since");
}

Test(command_entries, slurms_tasks_start_it_in_its_folder)
{
    shell("mkdir bin && for p in sbatch squeue scontrol; do ln -s "
          "'%s/tests/bench/cluster/mock_slurm.sh' bin/$p; done",
          KB_TEST_SOURCE);
    write_file("hooks.sh", "");
    write_file("p.sh", "echo '{\"progress\": {\"iterations\": 4}}'\n");
    write_file("s.yaml", "problems: [pendulum-swingup]\nruns: 2\nslurm: {poll: 5ms}\n"
                         "planners: [{command: [sh, p.sh], files: [p.sh]}]\n");
    const outcome result = shell("PATH=\"$PWD/bin:$PATH\" kinobench run s.yaml -o s.db --slurm");
    assert_exit(result, 0);
    cr_assert_str_eq(answer("s.db", "SELECT iterations, repeatable FROM runs"), "4,0\n4,0\n");
}

#define BATCHES "SELECT planner, json_extract(planner_parameters, '$.batch') FROM runs ORDER BY 1"

Test(command_entries, a_suites_batch_gives_way_only_to_an_entrys_own)
{
    write_file("s.yaml", "problems: [{use: pendulum-swingup, hints: {batch: 4}}]\nruns: 1\n"
                         "budget: {iterations: 100}\nbatch: 1\n"
                         "planners: [rrt, {use: sst, batch: 8}, {command: ['true']}]\n");
    assert_exit(shell("kinobench run s.yaml -o s.db"), 0);
    cr_assert_str_eq(answer("s.db", BATCHES), "rrt,1\nsst,8\ntrue,1\n");

    write_file("s.yaml",
               "problems: [pendulum-swingup]\nplanners: [{use: sst, batch: 8}]\nbatch: 0");
    const outcome refused = shell("kinobench run s.yaml");
    assert_exit(refused, 2);
    assert_contains(refused.err, "s.yaml:3:8: batch: must be");
}
