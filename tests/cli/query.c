#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(query, .init = sandbox_with_results, .fini = sandbox_leave);

static outcome query(const char *sql)
{
    return shell("kinobench query r.db \"%s\" --format csv", sql);
}

Test(query, answers_what_only_reads)
{
    cr_assert_str_eq(query("SELECT min(cost) AS best FROM runs; -- done").out, "best\n9\n");
    cr_assert_str_eq(query("SELECT DISTINCT key FROM runs, json_each(planner_parameters)").out,
                     "key\nbatch\n");
    cr_assert_str_eq(query("SELECT 1 AS id, 2 AS id").out, "id,id:2\n1,2\n");
    cr_assert_str_eq(query("SELECT id FROM runs WHERE 0").out, "id\n");
    cr_assert_str_eq(query("PRAGMA journal_mode").out, "journal_mode\ndelete\n");
    assert_contains(query("PRAGMA table_info(runs)").out, "first_seconds");
}

Test(query, refuses_every_way_of_writing)
{
    const char *statements[] = {"DELETE FROM runs",
                                "DELETE FROM stored_plans RETURNING rank",
                                "DROP VIEW runs",
                                "WITH t AS (SELECT 1) UPDATE stored_runs SET cost = 0",
                                "CREATE TEMP TABLE t (a)",
                                "ATTACH 'other.db' AS other",
                                "VACUUM",
                                "VACUUM INTO 'copy.db'",
                                "BEGIN EXCLUSIVE",
                                "PRAGMA user_version = 7",
                                "PRAGMA journal_mode = WAL",
                                "PRAGMA query_only = OFF",
                                NULL};
    const char *before = shell("cksum *").out;
    for (const char **sql = statements; *sql; sql++) {
        const outcome result = query(*sql);
        assert_exit(result, 2);
        assert_contains(result.err, "read-only");
    }
    cr_assert_str_eq(shell("cksum *").out, before);
}

Test(query, a_mistake_exits_2_with_its_cause_and_no_rows)
{
    const char *cases[][2] = {
        {"SELECT 1; SELECT 2", "goes on with: SELECT 2"},
        {"SELECT 1; nonsense", "one statement"},
        {"SELECT costs FROM runs", "no such column: costs"},
        {"SELECT iif(id < 5, 1, json('{')) FROM runs", "malformed JSON"},
        {"SELECT ?", "parameter"},
        {" ", "empty"},
        {"SELECT quantile(cost, 90) FROM runs", "from 0 to 1"},
        {"SELECT median(planner) FROM runs", "not text"},
        {"SELECT cost_at(1, '1s')", "number of seconds"},
        {"SELECT cost_at(99, 1)", "no run has the id 99"},
        {NULL},
    };
    for (size_t i = 0; cases[i][0]; i++) {
        const outcome result = query(cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
        cr_assert_str_empty(result.out);
    }
}

Test(query, median_and_quantile_count_unsolved_runs_as_infinite)
{
    cr_assert_str_eq(
        query("SELECT avg(cost) a, median(cost) m, quantile(cost, 0) q0, "
              "quantile(cost, 2.0 / 9) q2, quantile(cost, 0.25) q, quantile(cost, 1) z "
              "FROM runs WHERE planner IN ('a', 'b') GROUP BY planner")
            .out,
        "a,m,q0,q2,q,z\n11,inf,10,12,inf,inf\n14.2,14.5,9,11,11.5,19\n");
    cr_assert_str_eq(query("SELECT median(cost) m FROM runs WHERE 0").out, "m\n\"\"\n");
}

Test(query, cost_at_is_infinite_before_the_first_plan_and_throughout_an_invalid_run)
{
    cr_assert_str_eq(query("SELECT status, cost_at(id, 0) a, cost_at(id, 0.5) b, cost_at(id, 1) c "
                           "FROM runs WHERE planner = 'a' AND trial BETWEEN 1 AND 4")
                         .out,
                     "status,a,b,c\nsolved,inf,100,11\ncrashed,inf,100,12\ninvalid,inf,inf,inf\n"
                     "hung,inf,inf,inf\n");
}
