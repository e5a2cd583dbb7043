#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <string.h>

#define ROWS "< '" KB_TEST_SOURCE "/tests/bench/cluster/timeless_rows.sql'"

static void set_up(void)
{
    sandbox_enter();
    write_file("s.yaml", "problems: [pendulum-swingup, car-forest#1]\nplanners: [sst, rrt]\n"
                         "runs: 5\nbudget: {iterations: 1500}");
}

TestSuite(merge, .init = set_up, .fini = sandbox_leave);

static const char *ask(const char *database, const char *sql)
{
    const outcome answer = shell("sqlite3 %s \"%s\"", database, sql);
    assert_exit(answer, 0);
    return answer.out;
}

static const char *dump(const char *database)
{
    return shell("sqlite3 %s .dump | sort", database).out;
}

Test(merge, even_shards_join_into_the_rows_of_one_run)
{
    assert_exit(shell("for i in 3 1 2; do kinobench run s.yaml --shard $i/3 || exit; done"), 0);
    for (int i = 1; i <= 3; i++)
        cr_expect_str_eq(ask(formatted("s-%d-of-3.db", i),
                             "SELECT sum(n), min(n), max(n), count(*) FROM"
                             " (SELECT count(*) AS n FROM runs GROUP BY problem, planner)"),
                         i < 3 ? "7|1|2|4\n" : "6|1|2|4\n");
    assert_contains(shell("kinobench merge -o all.db s-*-of-3.db").out, "added 20 runs; 0 were");
    assert_exit(shell("kinobench run s.yaml"), 0);
    cr_expect(strcmp(shell("sqlite3 all.db " ROWS).out, shell("sqlite3 s.db " ROWS).out) == 0);
    cr_expect_str_eq(ask("all.db", "SELECT * FROM labels"), ask("s.db", "SELECT * FROM labels"));
    assert_contains(shell("kinobench run s.yaml -o all.db").err, "0 of 20 runs to do");
}

Test(merge, a_shard_resumes_and_a_bad_one_is_refused)
{
    assert_exit(shell("kinobench run s.yaml --shard 2/2"), 0);
    assert_contains(shell("kinobench run s.yaml --shard 2/2").err, "0 of 20 runs to do");
    for (const char *const *bad = (const char *[]){"0/2", "3/2", "1", "1/0", "a/b", NULL}; *bad;
         bad++)
        assert_contains(shell("kinobench run s.yaml --shard %s", *bad).err, "I from 1 to N");
}

Test(merge, every_table_is_carried_and_a_second_time_changes_nothing)
{
    assert_exit(shell("kinobench run s.yaml && kinobench run s.yaml --redo sst"), 0);
    ask("s.db", "INSERT INTO files VALUES ('f', x'00ff');"
                "INSERT INTO problem_files VALUES (2, 'a.png', 'f');"
                "INSERT INTO stored_measurements VALUES (3, 'extra', 0.5)");
    assert_exit(shell("cp s.db before && kinobench merge -o all.db s.db"), 0);
    cr_expect(strcmp(dump("all.db"), dump("s.db")) == 0);
    assert_contains(shell("kinobench merge -o all.db *.db s.db").out, "added 0 runs; 60 were");
    cr_expect(strcmp(dump("all.db"), dump("s.db")) == 0);
    assert_exit(shell("cmp s.db before"), 0);
}

Test(merge, the_later_run_and_the_later_experiment_are_shown_in_either_order)
{
    assert_exit(shell("kinobench run s.yaml --runs 1 -o old.db --iterations 32 &&"
                      "kinobench run s.yaml --runs 1 -o mid.db --iterations 64 &&"
                      "kinobench run s.yaml --runs 1 -o new.db --iterations 64 &&"
                      "kinobench merge -o a.db old.db mid.db new.db &&"
                      "kinobench merge -o b.db new.db mid.db && kinobench merge -o b.db old.db"),
                0);
    const char *shown =
        "SELECT problem, planner, iterations, started FROM latest_runs ORDER BY 1, 2";
    for (const char *const *merged = (const char *[]){"a.db", "b.db", NULL}; *merged; merged++) {
        cr_expect_str_eq(ask(*merged, shown), ask("new.db", shown));
        cr_expect_str_eq(ask(*merged, "SELECT count(*), sum(superseded) FROM stored_runs"),
                         "12|4\n");
        cr_expect_str_eq(ask(*merged, "PRAGMA foreign_key_check"), "");
    }
}

Test(merge, a_foreign_or_newer_file_is_refused_and_nothing_is_made)
{
    assert_exit(shell("kinobench run s.yaml --runs 1 && cp s.db newer.db"), 0);
    ask("newer.db", "PRAGMA user_version = 999");
    ask("foreign.db", "CREATE TABLE runs (id)");
    for (const char *const *bad =
             (const char *[]){"newer.db", "foreign.db", "s.yaml", "none", NULL};
         *bad; bad++) {
        const outcome result = shell("kinobench merge -o all.db s.db %s", *bad);
        assert_exit(result, 2);
        assert_contains(result.err, *bad);
        cr_expect_not(file_exists("all.db"));
    }
    assert_exit(shell("kinobench merge -o foreign.db s.db"), 2);
}

Test(merge, a_failure_half_way_leaves_the_output_as_it_was)
{
    assert_exit(shell("for i in 1 2 3; do kinobench run s.yaml --shard $i/3 -o $i.db; done"), 0);
    ask("3.db", "DROP TABLE stored_plans");
    const char *before = dump("1.db");
    assert_exit(shell("kinobench merge -o 1.db 2.db 3.db"), 2);
    cr_expect(strcmp(dump("1.db"), before) == 0);
}

Test(merge, status_counts_a_shard_against_its_share_and_a_merge_against_the_suite)
{
    assert_exit(shell("kinobench run s.yaml --shard 1/3 && kinobench run s.yaml --shard 3/3"), 0);
    assert_contains(shell("kinobench status s-3-of-3.db").out,
                    "s, this shard: 6 of 6 runs done\ncomplete");
    assert_exit(shell("kinobench merge -o all.db s-*-of-3.db"), 0);
    assert_contains(shell("kinobench status all.db").out, "s: 13 of 20 runs done");
    assert_exit(shell("kinobench run s.yaml --shard 7/7 -o all.db"), 0);
    assert_contains(shell("kinobench status all.db").out, "this shard: 2 of 2 runs done");
}

Test(merge, shards_of_suites_that_differ_are_merged_with_a_warning_that_names_the_difference)
{
    static const char *const edits[][2] = {
        {"s/pendulum-swingup/{use: &, time_step: 0.004}/", "time_step is 0.002 against 0.004"},
        {"s/rrt/{use: rrt, goal_bias: 0.5}/", "planner.goal_bias is 0.05 against 0.5"},
        {"s/1500/32/", "budget.iterations is 1500 against 32"},
        {"s/runs: 5/runs: 4/", "runs is 5 against 4"},
        {"s/runs: 5/&\\nseed: 7/", "seed is 1 against 7"},
        {"s/sst, rrt/sst/", "planners[1] is rrt against absent"}};
    assert_exit(shell("kinobench run s.yaml --shard 1/2 -o 1.db && mkdir e"), 0);
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        assert_exit(shell("rm -f 2.db all.db; sed '%s' s.yaml >e/s.yaml && "
                          "kinobench run e/s.yaml --shard 2/2 -o 2.db",
                          edits[i][0]),
                    0);
        const outcome merged = shell("kinobench merge -o all.db 1.db 2.db");
        assert_exit(merged, 0);
        assert_contains(merged.err, edits[i][1]);
        assert_contains(merged.err, "1.db and 2.db");
        assert_contains(shell("cp 1.db one.db; kinobench merge -o one.db 2.db").err, "one.db");
    }
    assert_exit(shell("kinobench run s.yaml --shard 2/2 -o same.db"), 0);
    cr_assert_str_empty(shell("kinobench merge -o whole.db 1.db same.db").err);
    cr_assert_str_empty(shell("kinobench merge -o whole.db 1.db same.db").err);
}
