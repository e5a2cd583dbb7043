/* What may befall a suite in the night, end to end. */
#include "core/base/random.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <unistd.h>

static void set_up(void)
{
    sandbox_enter();
    write_file("s.yaml", "problems: [pendulum-swingup, double-integrator-origin]\n"
                         "planners: [rrt, sst]\nruns: 2\nbudget: {iterations: 1000}\n");
}

TestSuite(overnight, .init = set_up, .fini = sandbox_leave);

static long number(const char *database, const char *sql)
{
    return strtol(answer(database, sql), NULL, 10);
}

static void edit(const char *sql)
{
    sqlite3 *db = NULL;
    cr_assert(sqlite3_open("s.db", &db) == SQLITE_OK &&
                  sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK,
              "%s", sqlite3_errmsg(db));
    sqlite3_close(db);
}

static outcome succeed(const char *command)
{
    const outcome result = shell("%s", command);
    assert_exit(result, 0);
    return result;
}

/* The suite is too long to end before any kill. One kill in four comes during the launch; the
 * others wait for a new run, so that they fall among the runs however busy the machine is. */
Test(overnight, kills_at_random_moments_end_in_the_same_rows_as_an_unbroken_run)
{
    const char *given = getenv("KINOBENCH_TEST_KILLS");
    const long kills = given ? strtol(given, NULL, 10) : 8;
    kb_random random = kb_random_seeded(1, 0);
    for (long i = 0, stored = 0; i < kills; i++) {
        const char *first = i % 4 == 0 ? "true" : formatted("await s.db %ld", stored + 1);
        const outcome killed = shell(
            AWAIT "kinobench run s.yaml -j 2 --runs 10000 & %s; sleep %.4f; kill -9 $!; wait $!",
            first, (double)kb_random_below(&random, 500) / 1e4);
        assert_exit(killed, 137);
        if (i == 0) /* there may be no database yet */
            continue;
        cr_assert_str_eq(answer("s.db", "PRAGMA integrity_check"), "ok\n");
        stored = number("s.db", "SELECT count(*) FROM stored_runs");
    }
    const long trials = 1 + number("s.db", "SELECT max(trial) FROM runs");
    succeed(formatted("kinobench run s.yaml --runs %ld", trials));
    succeed(formatted("kinobench run s.yaml --runs %ld -o unbroken.db", trials));
    cr_assert_str_eq(rows_of("s.db"), rows_of("unbroken.db"));
    cr_assert_eq(number("s.db", "SELECT count(*) FROM stored_runs"), 4 * trials);
    cr_assert_str_eq(answer("s.db", "PRAGMA integrity_check"), "ok\n");
    cr_assert_str_eq(shell("ls s.db*").out, "s.db\n");
    cr_log_info("%ld kills, %ld runs", kills, 4 * trials);
}

Test(overnight, a_second_run_is_told_who_holds_the_database_and_readers_go_on)
{
    const outcome result =
        shell(AWAIT "kinobench run s.yaml -j 1 --runs 100000 2>first & echo $! >pid; await s.db 3; "
                    "ln -s s.db link.db; kinobench run s.yaml -o link.db 2>second; echo $? >code; "
                    "kinobench status s.db >status; kinobench summary s.db >summary; "
                    "kill -TERM $!; wait $!");
    assert_exit(result, 130);
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    const char *holder =
        formatted("process %ld on %s, since 2", strtol(read_file("pid"), NULL, 10), host);
    assert_contains(read_file("second"), holder);
    cr_assert_str_eq(read_file("code"), "3\n");
    assert_contains(read_file("status"), formatted("left\nrunning: %s", holder));
    assert_contains(read_file("summary"), "pendulum-swingup");

    assert_contains(read_file("first"), "the same command does the rest");
    assert_contains(shell("kinobench status s.db").out, "stopped");
    cr_assert_str_eq(shell("ls s.db*").out, "s.db\n");
    cr_assert_eq(number("s.db", "SELECT count(*) FROM runs WHERE iterations != 1000"), 0);
    cr_assert_leq(number("s.db", "SELECT max(runs) - min(runs) FROM summaries"), 1);
}

Test(overnight, a_full_disk_exits_with_3_and_the_same_command_does_the_rest)
{
    succeed("kinobench run s.yaml");
    const outcome full = shell("ulimit -f 800; kinobench run s.yaml --runs 100");
    assert_exit(full, 3);
    assert_contains(full.err, "s.db: disk I/O error: File too large");
    cr_assert_str_eq(answer("s.db", "PRAGMA integrity_check"), "ok\n");
    const long kept = number("s.db", "SELECT count(*) FROM runs");
    cr_assert(kept > 8 && kept < 400, "%ld", kept);

    succeed("kinobench run s.yaml --runs 100 && kinobench run s.yaml --runs 100 -o unbroken.db");
    cr_assert_str_eq(rows_of("s.db"), rows_of("unbroken.db"));
}

Test(overnight, replacing_the_program_and_its_files_changes_nothing_in_a_running_suite)
{
    write_file("p.yaml", "{use: pendulum-swingup}");
    write_file("s.yaml",
               "{problems: [p.yaml], planners: [sst], runs: 30, budget: {iterations: 1000}}");
    succeed("kinobench run s.yaml -o unbroken.db");
    /* The first line comes after the launch and before the first run. */
    succeed("cp \"$(command -v kinobench)\" mine; ./mine run s.yaml -j 1 2>&1 | "
            "{ read -r line; rm mine s.yaml; echo broken | tee mine >p.yaml; cat; }");
    cr_assert_str_eq(rows_of("s.db"), rows_of("unbroken.db"));
}

Test(overnight, failed_and_starved_runs_are_flagged_and_can_be_retried)
{
    succeed("kinobench run s.yaml");
    const char *whole = rows_of("s.db");
    edit("UPDATE stored_runs SET cpu_seconds = seconds;"
         "UPDATE stored_runs SET status = 'crashed' WHERE id = 1;"
         "UPDATE stored_runs SET status = 'hung' WHERE id = 2;"
         "UPDATE stored_runs SET status = 'out_of_memory' WHERE id = 3;"
         "UPDATE stored_runs SET seconds = 1, cpu_seconds = 0.89 WHERE id = 4;"
         "UPDATE stored_runs SET seconds = 1, cpu_seconds = 0.91 WHERE id = 5");
    const char *caveats = succeed("kinobench summary s.db").err;
    assert_contains(caveats, "1 of 8 runs were short of CPU");
    assert_contains(caveats, "3 of 8 runs crashed");
    assert_contains(succeed("kinobench run s.yaml").err, "0 of 8 runs to do");
    assert_contains(succeed("kinobench run s.yaml --retry-starved").err, "1 of 8 runs to do");
    assert_contains(succeed("kinobench run s.yaml --retry-failed").err, "3 of 8 runs to do");
    cr_assert_str_eq(answer("s.db", "SELECT min(id), count(*) FROM runs"), "5,8\n");
    cr_assert_str_eq(rows_of("s.db"), whole);
}

Test(overnight, an_interrupted_redo_loses_nothing_and_the_same_command_finishes_it)
{
    succeed("kinobench run s.yaml --runs 15");
    const char *whole = rows_of("s.db"), *redo = "kinobench run s.yaml --runs 15 --redo sst";
    /* A trigger stands in for a disk that fills after a known number of runs. */
    edit("CREATE TRIGGER full BEFORE INSERT ON stored_runs WHEN (SELECT count(*) FROM stored_runs) "
         "= 67 BEGIN SELECT RAISE(ABORT, 'full'); END");
    assert_contains(shell("%s", redo).err, "stopped after 7 of 30 runs");
    edit("DROP TRIGGER full");
    const long redone = number("s.db", "SELECT count(*) FROM stored_runs WHERE superseded");
    cr_assert_eq(redone, 7);
    cr_assert_str_eq(rows_of("s.db"), whole);
    assert_contains(shell("kinobench status s.db").out,
                    formatted("%ld of 60 runs done", 30 + redone));

    assert_contains(succeed(redo).err, formatted("%ld of 60 runs to do", 30 - redone));
    cr_assert_str_eq(answer("s.db", "SELECT planner, count(*) FROM runs WHERE id > 60 GROUP BY 1"),
                     "sst,30\n");
    cr_assert_str_eq(rows_of("s.db"), whole);
    assert_contains(succeed(formatted("%s --dry-run", redo)).out, "30 of 60 runs to do");
    assert_exit(shell("kinobench run s.yaml --redo nothing"), 2);
}

Test(overnight, a_run_past_its_memory_becomes_a_row_and_the_suite_goes_on)
{
    write_file("s.yaml",
               "problems: [{use: car-walls, budget: {memory: 1MB, time: 1m}}, pendulum-swingup]\n"
               "planners: [rrt]\nruns: 1\nbudget: {iterations: 100}\n");
    assert_exit(shell("kinobench run s.yaml -j 1"), 1);
    cr_assert_str_eq(answer("s.db",
                            "SELECT status = 'out_of_memory', peak_bytes > 1e6 OR iterations = 100 "
                            "FROM runs ORDER BY problem"),
                     "1,1\n0,1\n");
    assert_contains(
        succeed("kinobench rerun s.db $(kinobench query s.db 'SELECT id FROM failures' | tail -1)")
            .out,
        "ended as out_of_memory");
}

Test(overnight, a_summary_says_when_it_mixes_builds_or_cpus)
{
    succeed("kinobench run s.yaml && kinobench run s.yaml --runs 3");
    edit("INSERT INTO builds SELECT 'other', version, git_commit, compiler, engines, cpu, 'node', "
         "isa, corrections "
         "FROM builds; UPDATE launches SET build = 'other' WHERE id = 1");
    cr_assert_null(strstr(succeed("kinobench summary s.db").err, "mix"));
    edit("UPDATE builds SET git_commit = 'f00d', cpu = 'Z80' WHERE build = 'other'");
    const char *caveats = succeed("kinobench summary s.db").err;
    assert_contains(caveats, "mix 2 builds");
    assert_contains(caveats, "mix 2 CPUs");
    assert_contains(caveats, "Z80");
    cr_assert_null(strstr(succeed("kinobench run s.yaml --redo '*'").err, "mix"));
}

static const char *rehearsal(const char *flags)
{
    return shell("kinobench run s.yaml --dry-run -j 2 %s | tr -s ' '", flags).out;
}

Test(overnight, a_dry_run_says_why_runs_are_new_and_what_they_can_take)
{
    assert_contains(rehearsal("--time 1m"), "time 4 min 00 s at most");
    const double disk = 1e6 * strtod(strstr(rehearsal("--runs 20"), "disk") + 4, NULL);
    succeed("kinobench run s.yaml --runs 20");
    const long bytes = strtol(shell("stat -c %%s s.db; cp s.db before").out, NULL, 10);
    cr_assert((double)bytes < disk && (double)bytes > disk / 30, "%ld of %g", bytes, disk);

    assert_contains(rehearsal("--runs 21"), "sst 20 1 more runs");
    assert_contains(rehearsal("--runs 21"), "at the slowest pace so far");
    assert_contains(rehearsal("--seed 2"), "sst 0 2 new seed");
    assert_contains(rehearsal("--iterations 5"), "sst 0 2 changed: budget");
    write_file("s.yaml", "problems: [pendulum-swingup, car-walls, {use: double-integrator-origin, "
                         "time_step: 0.004}]\n"
                         "planners: [{use: rrt, goal_bias: 0.5}, sst, {use: sst, name: twin}]\n"
                         "runs: 2\nbudget: {iterations: 1000}\n");
    const char *edited = rehearsal("");
    assert_contains(edited, "pendulum-swingup rrt 0 2 changed: goal_bias\n");
    assert_contains(edited, "pendulum-swingup sst 2 0");
    assert_contains(edited, "pendulum-swingup twin 0 2 new planner");
    assert_contains(edited, "car-walls sst 0 2 new problem");
    assert_contains(edited, "origin sst 0 2 changed: time_step");
    succeed("cmp s.db before");

    write_file("s.yaml", "{problems: [car-walls], planners: [sst], budget: {memory: 300MB}}");
    assert_contains(rehearsal(""), "memory 600 MB at most, 300 MB a run");
}

Test(overnight, status_counts_the_runs_of_the_last_launch_and_its_seed)
{
    succeed("kinobench run s.yaml --runs 3 --seed 5 && kinobench run s.yaml");
    assert_contains(succeed("kinobench status s.db").out, "s: 8 of 8 runs done\ncomplete");
    /* That launch did 8 runs of 30 s within 30 s, and 4 are to do again. */
    edit("UPDATE stored_runs SET superseded = 1 WHERE launch_id = 2 AND trial = 2;"
         "UPDATE stored_runs SET seconds = 29, check_seconds = 1, started = (SELECT started FROM "
         "launches WHERE id = 2)");
    const outcome half = succeed("kinobench status s.db --format csv");
    assert_contains(half.out, "pendulum-swingup,sst,2,1,1,");
    assert_contains(half.err, "4 of 8 runs done, about 15 s left\nstopped");
}

/* As when a job that was queued under the old seed is collected under the new. */
Test(overnight, status_goes_by_the_seed_of_a_run_and_not_by_the_launch_that_stored_it)
{
    succeed("kinobench run s.yaml --seed 5 && kinobench run s.yaml");
    edit("UPDATE stored_runs SET launch_id = 2");
    assert_contains(succeed("kinobench status s.db").out, "s: 8 of 8 runs done\ncomplete");
}

Test(overnight, a_new_hint_or_a_moved_terrain_leaves_runs_comparable)
{
    write_file("g.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 20\n0 0\n0 1\n");
    write_file("s.yaml", "problems:\n- {robot: quadrotor, world: {terrain: {file: g.asc}},\n"
                         "   start: {x: 15, y: 15, z: 2}, goal: {state: {x: 17}, radius: 1},\n"
                         "   hints: {pruning_radius: 0.1}}\n"
                         "planners: [rrt, sst]\nruns: 1\nbudget: {iterations: 100}\n");
    succeed("kinobench run s.yaml && mkdir far && cp s.yaml g.asc far && "
            "kinobench run far/s.yaml -o far.db && kinobench regress s.db far.db");
    const outcome hinted = succeed("sed -i 's/0.1}/0.2}/' s.yaml && kinobench run s.yaml --only sst"
                                   " && kinobench compare s.db rrt sst");
    cr_assert_null(strstr(hinted.err, "compared"), "%s", hinted.err);
    succeed("sed -i 's/radius: 1}/radius: 2}/' s.yaml && kinobench run s.yaml --only sst");
    assert_exit(shell("kinobench compare s.db rrt sst"), 2);
}

Test(overnight, caveats_are_about_the_runs_that_the_filters_keep)
{
    succeed("kinobench run s.yaml && kinobench run s.yaml --only sst --runs 3");
    edit("UPDATE stored_runs SET cpu_seconds = seconds;"
         "UPDATE stored_runs SET status = 'crashed' WHERE trial = 3;"
         "INSERT INTO builds (build, cpu) VALUES ('other', 'Z80');"
         "UPDATE launches SET build = 'other' WHERE id = 2");
    const char *commands[] = {"summary s.db", "plot s.db success"};
    for (size_t i = 0; i < 2; i++) {
        cr_assert_str_empty(succeed(formatted("kinobench %s --planner rrt", commands[i])).err);
        const char *caveats = succeed(formatted("kinobench %s --problem 'p*'", commands[i])).err;
        assert_contains(caveats, "1 of 5 runs crashed");
        assert_contains(caveats, "Z80");
    }
}
