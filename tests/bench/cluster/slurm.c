#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HERE KB_TEST_SOURCE "/tests/bench/cluster"

/* 12 runs, in 3 arrays if each is a task. */
static const char small_suite[] = "problems: [car-forest#2, mine.yaml]\nplanners: [rrt, sst]\n"
                                  "runs: 3\nbudget: {iterations: 1500}\n";

static void set_up(void)
{
    sandbox_enter();
    assert_exit(shell("mkdir bin && for p in sbatch squeue scontrol; do"
                      "  ln -s '" HERE "/mock_slurm.sh' bin/$p; done"),
                0);
    write_file("mine.yaml", "use: double-integrator-origin\nname: mine\ngoal: {radius: 2}");
    write_file("s.yaml", formatted("%sslurm: {poll: 5ms}", small_suite));
}

TestSuite(slurm, .init = set_up, .fini = sandbox_leave, .timeout = 120);

static outcome submit(const char *hooks, const char *flags)
{
    write_file("hooks.sh", hooks);
    return shell("PATH=\"$PWD/bin:$PATH\" exec kinobench run s.yaml --slurm %s", flags);
}

static int submissions(void)
{
    return file_exists("sbatch.calls") ? (int)strlen(read_file("sbatch.calls")) : 0;
}

static const char *timeless_rows(const char *database)
{
    const outcome rows = shell("sqlite3 -bail %s < '" HERE "/timeless_rows.sql'", database);
    assert_exit(rows, 0);
    return rows.out;
}

static void expect_rows_of_a_local_run(const char *database)
{
    assert_exit(shell("kinobench run s.yaml -o local.db -j 1"), 0);
    assert_contains(timeless_rows("local.db"), "\"edges\"");
    cr_expect(strcmp(timeless_rows(database), timeless_rows("local.db")) == 0);
}

static const char log_out[] = "before_squeue() { kill -INT $PPID; }";

Test(slurm, does_the_parts_of_a_paper_in_turn_through_a_log_out)
{
    write_file("p.yaml", "claims: []\nscales: {all: [{suite: s.yaml, only: rrt}, "
                         "{suite: s.yaml, only: sst}]}");
    const char *command = "PATH=\"$PWD/bin:$PATH\" exec kinobench reproduce p.yaml --slurm";
    write_file("hooks.sh", "");
    assert_exit(shell("%s --only rrt", command), 0);
    write_file("hooks.sh", log_out);
    assert_exit(shell("%s", command), 130);
    const int submitted = submissions();
    write_file("hooks.sh", "");
    assert_exit(shell("%s", command), 0);
    cr_expect_eq(submissions(), submitted);
    cr_expect_str_eq(output_of("sqlite3 p.db 'SELECT count(*) FROM latest_runs'"), "12\n");
}

/* Its waits are real, so the slower builds leave it out. */
#ifdef NDEBUG
Test(slurm, a_real_cluster_gives_the_local_rows_through_a_cancel_a_requeue_and_a_log_out)
{
    const char *database = "'it'\\''s 100%j \"odd\"/s.db'";
    write_file("s.yaml", "problems: [car-walls]\nplanners: [rrt, sst]\nruns: 12\n"
                         "budget: {iterations: 50000, time: 100s}\nslurm:\n  poll: 200ms\n"
                         "  options: ['--comment=100% \"mine\"; date']\n");
    const outcome night = shell("mkdir \"$(dirname %s)\" && '" HERE "/private_slurm.sh' '" HERE
                                "/eventful_night.sh' s.yaml %s",
                                database, database);
    if (night.code == 77 && !getenv("KINOBENCH_TEST_SLURM")) {
        fprintf(stderr, "the test on a real Slurm is skipped: %s", night.err);
        cr_skip_test("%.*s", (int)strcspn(night.err, "\n"), night.err);
    }
    assert_exit(night, 0);
    assert_contains(night.out, "logged out: 130");
    assert_contains(read_file("first.log"), "18 runs in 3 tasks");
    assert_contains(read_file("second.log"), "in 1 tasks, try 2");
    cr_expect_str_eq(shell("grep -c submitted second.log").out, "1\n");
    const long before = strtol(read_file("done-before-requeue"), NULL, 10);
    assert_contains(read_file("requeued.log"), formatted("\n%ld of 6 runs to do", 6 - before));
    expect_rows_of_a_local_run(database);
}
#endif

Test(slurm, short_runs_share_a_task_and_the_spool_is_removed)
{
    const outcome result = submit("", "");
    assert_exit(result, 0);
    assert_contains(result.err, "12 runs in 1 tasks");
    assert_contains(result.out, "car-forest#2");
    cr_expect_not(file_exists("s.db-slurm"));
    expect_rows_of_a_local_run("s.db");
    assert_exit(submit("", ""), 0);
    cr_expect_eq(submissions(), 1);
}

Test(slurm, arrays_are_split_at_the_limit_of_the_site)
{
    write_file("s.yaml", formatted("%sslurm: {poll: 5ms, task_time: 0}", small_suite));
    assert_exit(submit("", "--runs 3 --only mine"), 0);
    assert_contains(read_file("sbatch.1"), "--array=0-3\n");
    assert_contains(read_file("sbatch.2"), "--array=0-1\n");
    cr_expect_eq(submissions(), 2);
}

Test(slurm, requests_cover_the_budget_and_options_stay_text)
{
    write_file("s.yaml", "problems: [car-walls]\nplanners: [rrt]\nruns: 50\n"
                         "budget: {time: 1m, memory: 1GiB}\n"
                         "slurm: {poll: 5ms, options: ['--comment=$(touch a) `touch b` %j']}");
    const char *rehearsal = submit("", "-j 2 --dry-run").out;
    assert_contains(rehearsal, "3 tasks of up to 20 runs");
    assert_contains(rehearsal, "50 min 00 s of planning, summed over all cores");
    cr_expect(!strstr(rehearsal, "at a time") && !strstr(rehearsal, "memory"), "%s", rehearsal);
    cr_assert_not(file_exists("s.db-slurm"));
    assert_exit(submit(log_out, "-j 2 --sbatch=--qos=low"), 130);
    /* 10 waves of 60 s × 1.25 + 10 s, and 5 min; 2 × 1024 × 1.25 + 256 MiB. */
    assert_contains(read_file("sbatch.1"), "--time=20\n--cpus-per-task=2\n--mem=2816M\n"
                                           "--ntasks=1\n--threads-per-core=1\n"
                                           "--comment=$(touch a) `touch b` %j\n--qos=low\n");
    cr_expect_not(file_exists("a") || file_exists("b"));
    assert_exit(submit(log_out, "-o t.db --sbatch=--mem-per-cpu=1G --sbatch=--hint=compute_bound"),
                130);
    cr_expect_null(strstr(read_file("sbatch.2"), "--threads-per-core"));
    cr_expect_null(strstr(read_file("sbatch.2"), "--mem="));
}

/* The minutes that are asked for one run of 100 million steps. */
static long minutes_for(const char *problem)
{
    write_file("s.yaml", formatted("{problems: [%s], planners: [rrt], runs: 1, "
                                   "budget: {steps: 100000000}}",
                                   problem));
    const char *time = strstr(submit("", "-j 1 --dry-run").out, "--time=");
    cr_assert(time, "%s", problem);
    return strtol(time + strlen("--time="), NULL, 10);
}

Test(slurm, a_request_without_a_time_budget_grows_with_the_robots_equations)
{
    const char *rate = "u";
    for (int i = 1; i <= 200; i++)
        rate = formatted("%s + sin(%d * x)", rate, i + 1);
    const char *form = "{robot: {name: r, states: {x: [-9, 9]}, controls: {u: [-1, 1]}, equations: "
                       "{x: '%s'}}, start: [0], goal: {state: [8], radius: 0.1}, edge_steps: 50}";
    /* Twice 1 µs a step and 50 µs an edge, then 10 s and 5 min. */
    cr_expect_eq(minutes_for(formatted(form, "u")), 12);
    /* Each of its terms is at least 3 operations, at 0.03 µs. */
    cr_expect_geq(minutes_for(formatted(form, rate)), 60 + 8);
    /* Twice 4 × 4 µs a step. */
    cr_expect_eq(minutes_for("{use: " KB_TEST_SOURCE "/examples/urdf/cart-pole.yaml, "
                             "engine: analytic, edge_steps: 50}"),
                 62);
}

Test(slurm, a_submitter_killed_before_it_hears_from_sbatch_submits_nothing_twice)
{
    assert_exit(submit("after_sbatch() { kill -KILL $PPID; }", ""), 137);
    assert_exit(submit("before_squeue() { ((call < 8)) || work; }", ""), 0);
    cr_expect_eq(submissions(), 1);
}

Test(slurm, an_sbatch_that_outlives_its_submitter_is_waited_for)
{
    assert_exit(submit("before_sbatch() { kill -KILL $PPID; sleep 0.7; }", ""), 137);
    assert_exit(submit("", ""), 0);
    cr_expect_eq(submissions(), 1);
}

Test(slurm, a_queue_that_fails_or_looks_empty_for_a_moment_loses_nothing)
{
    assert_exit(submit("before_squeue() { case $call in [1-6]) exit 1;; 8|9) exit 0;; 12) work;;"
                       " esac; }",
                       ""),
                0);
    cr_expect_eq(submissions(), 1);
}

Test(slurm, a_queue_that_stays_down_ends_the_wait_and_leaves_the_jobs)
{
    const outcome result = submit("before_squeue() { echo no controller >&2; exit 1; }", "");
    assert_exit(result, 3);
    assert_contains(result.err, "squeue failed: no controller");
    assert_exit(submit("", ""), 0);
    cr_expect_eq(submissions(), 1);
}

Test(slurm, lost_runs_get_three_tries_across_commands_until_retry_failed)
{
    const char *lose = "after_sbatch() { rm queue/*; }";
    assert_exit(submit(formatted("%s; %s", lose, log_out), ""), 130);
    for (int again = 0; again < 2; again++) {
        const outcome result = submit(lose, "");
        assert_exit(result, 3);
        assert_contains(result.err, "12 runs were lost in each of 3 tries");
        cr_expect_eq(submissions(), 3);
    }
    assert_exit(submit("", "--retry-failed"), 0);
    cr_expect_eq(submissions(), 4);
}

Test(slurm, a_refusal_is_reported_and_uses_no_try)
{
    for (int again = 0; again < 4; again++) {
        const outcome result =
            submit("before_sbatch() { echo no such partition >&2; exit 1; }", "");
        assert_exit(result, 3);
        assert_contains(result.err, "sbatch failed: no such partition");
    }
    assert_contains(submit("", "").err, "try 1 of 3");
}

Test(slurm, a_job_whose_acceptance_was_lost_is_not_submitted_again)
{
    assert_exit(submit("after_sbatch() { echo timed out >&2; exit 1; }", ""), 3);
    assert_exit(submit("before_squeue() { ((call < 6)) || work; }", ""), 0);
    cr_expect_eq(submissions(), 1);
}

Test(slurm, a_limit_on_queued_jobs_only_delays_the_rest)
{
    write_file("s.yaml", formatted("%sslurm: {poll: 5ms, task_time: 0}", small_suite));
    assert_exit(submit("before_sbatch() { [ -z \"$(ls queue)\" ] || exit 1; }\n"
                       "before_squeue() { ((call % 5)) || work; }",
                       ""),
                0);
    expect_rows_of_a_local_run("s.db");
}

Test(slurm, a_damaged_result_is_done_again_and_a_stored_one_is_not_stored_twice)
{
    assert_exit(submit(log_out, ""), 130);
    assert_exit(shell("bash queue/* && cd s.db-slurm/array-2 && cp 1.run copy && echo >> 0.run"),
                0);
    assert_contains(submit(log_out, "").err, "0.run: damaged");
    assert_exit(shell("rm queue/* && cd s.db-slurm/array-2 && rm 1.stored && mv copy 1.run"), 0);
    assert_contains(submit("", "").err, "1 runs in 1 tasks, try 2");
    expect_rows_of_a_local_run("s.db");
}

Test(slurm, tasks_use_the_snapshot_and_record_their_own_machine)
{
    write_file("hooks.sh", log_out);
    write_file("ground.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 20\n0 0\n0 1\n");
    write_file("s.yaml", "problems: [{robot: quadrotor, world: {terrain: {file: ground.asc}},"
                         " start: {x: 15, y: 15, z: 3}, goal: {state: {x: 16}, radius: 1}}]\n"
                         "planners: [rrt]\nruns: 2\nbudget: {iterations: 99}\nslurm: {poll: 5ms}");
    assert_exit(shell("cp \"$(command -v kinobench)\" bin/ && mkdir -p lib/kinobench && echo "
                      "module > lib/kinobench/bullet.so &&"
                      "PATH=\"$PWD/bin:$PATH\" kinobench run s.yaml --slurm"),
                130);
    cr_expect(file_exists("s.db-slurm/snapshot-1/lib/kinobench/bullet.so"));
    assert_exit(shell("rm bin/kinobench && mkdir away && mv s.db s.yaml ground.asc away &&"
                      "KINOBENCH_ISA=baseline bash queue/* && rm queue/* && mv away/* ."),
                0);
    assert_exit(submit("", ""), 0);
    cr_expect_str_eq(shell("sqlite3 s.db 'SELECT isa FROM runs JOIN builds USING (build)'").out,
                     "baseline\nbaseline\n");
}

Test(slurm, tasks_use_the_snapshots_modules_whatever_the_environment_names)
{
    require_engine("bullet");
    write_file("s.yaml", "problems: [{use: pendulum-swingup, engine: bullet}]\nplanners: [rrt]\n"
                         "runs: 1\nbudget: {iterations: 20}\nslurm: {poll: 5ms}");
    assert_exit(submit(log_out, ""), 130);

    /* Slurm hands the submitter's variables to a node, which may lack the files that they name. */
    const char *on_a_node = "KINOBENCH_BULLET_MODULE=gone.so";
    assert_exit(shell("%s s.db-slurm/snapshot-1/kinobench run s.yaml -o other.db", on_a_node), 3);
    assert_exit(shell("%s bash queue/* && rm queue/*", on_a_node), 0);

    assert_exit(submit("", ""), 0);
    cr_expect_eq(submissions(), 1);
    cr_expect_str_eq(shell("sqlite3 s.db 'SELECT engine, iterations FROM runs'").out,
                     "bullet|20\n");
}

Test(slurm, an_mjcf_robot_runs_with_its_files_gone)
{
    require_engine("mujoco");
    shell("cp '" KB_TEST_SOURCE "'/examples/mjcf/crane.* . && mv crane.xml part.xml");
    write_file("crane.xml", "<mujoco><include file='part.xml'/></mujoco>");
    write_file("s.yaml", "problems: [crane.yaml]\nplanners: [rrt]\n"
                         "runs: 1\nbudget: {iterations: 20}\nslurm: {poll: 5ms}");
    assert_exit(submit(log_out, ""), 130);
    assert_exit(shell("mkdir away && mv *.xml away && bash queue/* && rm queue/* && mv away/* ."),
                0);
    assert_exit(submit("", ""), 0);
    cr_expect_eq(submissions(), 1);
    cr_expect_str_eq(shell("sqlite3 s.db 'SELECT engine, iterations FROM runs'").out,
                     "mujoco|20\n");
}

Test(slurm, a_suite_that_grew_submits_only_what_is_new)
{
    assert_exit(submit(log_out, "--only sst --runs 2"), 130);
    const outcome result = submit("before_squeue() { ((call < 6)) || work; }", "");
    assert_exit(result, 0);
    assert_contains(result.err, "8 runs in 1 tasks, try 1");
    cr_expect_eq(submissions(), 2);
    expect_rows_of_a_local_run("s.db");
}

Test(slurm, runs_of_an_edited_suite_are_kept_apart)
{
    assert_exit(submit(log_out, "--iterations 100"), 130);
    assert_exit(submit("before_squeue() { ((call < 4)) || work; }", ""), 0);
    cr_expect_str_eq(
        shell("sqlite3 s.db 'SELECT count(*) FROM runs; SELECT min(iterations) FROM latest_runs'")
            .out,
        "24\n1500\n");
}

Test(slurm, redo_replaces_stored_runs)
{
    assert_exit(submit("", ""), 0);
    assert_contains(submit("", "--redo mine/rrt").err, "3 runs in 1 tasks");
    cr_expect_str_eq(shell("sqlite3 s.db 'SELECT count(*), sum(superseded) FROM stored_runs'").out,
                     "15|3\n");
}

Test(slurm, the_queue_is_read_on_the_cluster_that_sbatch_is_set_to_use)
{
    unsetenv("SLURM_CLUSTERS");
    setenv("SBATCH_CLUSTERS", "other", true);
    assert_exit(submit("before_squeue() { echo \"$SLURM_CLUSTERS\" >asked; work; }",
                       "--runs 1 --sbatch=--wait-all-nodes=1"),
                0);
    cr_expect_str_eq(read_file("asked"), "other\n");
}

Test(slurm, a_database_that_is_deleted_is_saved_and_its_jobs_can_be_collected)
{
    const outcome result = submit("before_squeue() { rm -f s.db; work; }", "");
    assert_exit(result, 3);
    assert_contains(result.err, "/s-rescued.db");
    assert_exit(shell("mv s-rescued.db s.db"), 0);
    assert_exit(submit("", ""), 0);
    cr_expect_eq(submissions(), 1);
    expect_rows_of_a_local_run("s.db");
}

Test(slurm, a_task_with_fewer_cores_than_workers_flags_its_runs)
{
    const char *one_core = "taskset -pc \"$(taskset -pc $$ | sed 's/.* //; s/[,-].*//')\" $$ >&2";
    assert_exit(submit(one_core, "-j 1 --only rrt"), 0);
    const outcome result = submit(one_core, "-j 2");
    assert_exit(result, 0);
    assert_contains(result.err, "6 of 12 runs had fewer physical cores than workers");

    assert_exit(shell("sqlite3 s.db 'UPDATE stored_runs SET cpu_seconds = seconds'"), 0);
    cr_expect_str_eq(shell("sqlite3 s.db 'SELECT planner, sum(starved) FROM runs GROUP BY 1'").out,
                     "rrt|0\nsst|6\n");
    assert_exit(shell("kinobench report s.db -o r.html && grep -q 'fewer physical cores' r.html"),
                0);
    assert_contains(submit("", "--retry-starved").err, "6 of 12 runs to do");
}

Test(slurm, misuse_is_refused_before_anything_is_made)
{
    assert_exit(submit("", "--sbatch=--array=1-5"), 2);
    assert_exit(submit("", "--sbatch=--cluster=other"), 2);
    assert_exit(submit("", "--sbatch=--test"), 2);
    assert_exit(submit("", "--sbatch='-p short'"), 2);
    assert_exit(submit("", "--sbatch=short"), 2);
    assert_exit(shell("kinobench run s.yaml --sbatch=--hold"), 2);
    const outcome absent = shell("p=$(command -v kinobench); PATH=/none \"$p\" run s.yaml --slurm");
    assert_exit(absent, 3);
    assert_contains(absent.err, "needs sbatch");
    write_file("s.yaml", formatted("%sslurm: {options: [--job-name=x]}", small_suite));
    assert_contains(submit("", "").err, "s.yaml:5:19: sbatch cannot be given --job-name");
    cr_expect_not(file_exists("s.db"));
}
