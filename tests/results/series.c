/* Reading databases with many labels. */
#include "results/statistics/series.h"
#include "core/base/random.h"
#include "results/store/sql.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

/* With one run. The bits of `variant` choose its version, budget, correction and engine. */
static void add_experiment(kb_store *store, int problem, int planner, int launch, int variant)
{
    assert_succeeds(kb_sql_execute(
        store,
        formatted(
            "INSERT OR IGNORE INTO builds (build) VALUES ('b');"
            "INSERT OR IGNORE INTO launches (id, build) VALUES (%d, 'b');"
            "INSERT OR IGNORE INTO problems (id, hash) VALUES (%d, %d);"
            "INSERT OR IGNORE INTO labels VALUES ('problem', %d, %d), ('planner', %d, %d);"
            "INSERT OR IGNORE INTO experiments (experiment, problem, problem_id, planner, "
            "  launch_id, problem_version, budget, correction, engine, planner_parameters)"
            "  VALUES (%d, %d, %d, %d, %d, %d, nullif(%d, 0), %d, nullif(%d, 3), '{\"batch\": 2}');"
            "INSERT OR IGNORE INTO stored_runs (experiment_id, launch_id, trial, seed, status, "
            "  checked, repeatable) SELECT max(id), 1, 1, 1, 'unsolved', 1, 1 FROM experiments",
            launch, problem, problem, problem, problem, planner, planner, variant, problem, problem,
            planner, launch, variant & 1, variant >> 1 & 1, variant >> 2 & 1, variant >> 3 | 2),
        &error));
}

static kb_store *empty_store(void)
{
    kb_store *store = NULL;
    assert_succeeds(kb_store_open(NULL, KB_STORE_WRITE, &store, &error));
    return store;
}

Test(series, is_outdated_exactly_if_some_later_experiment_of_its_problem_differs)
{
    kb_random random = kb_random_seeded(1, 0);
    kb_store *store = empty_store();
    for (int i = 0; i < 300; i++)
        add_experiment(store, 1 + i / 6, 1 + (int)kb_random_below(&random, 5),
                       1 + (int)kb_random_below(&random, 4), (int)kb_random_below(&random, 16));
    kb_series_list list;
    assert_succeeds(kb_series_load(store, &list, &error));
    size_t outdated = 0;
    for (size_t i = 0; i < list.count; i++) {
        const char *truth =
            ask(store,
                formatted("SELECT count(*) > 0 FROM experiments AS e, latest_experiments AS o "
                          "WHERE e.id = %lld AND o.problem = e.problem AND o.launch_id > "
                          "e.launch_id AND o.engine IS e.engine AND (o.budget IS NOT e.budget OR "
                          "o.problem_version != e.problem_version OR o.correction > e.correction)",
                          (long long)list.items[i].experiment_id));
        cr_assert_eq(list.items[i].is_outdated, *truth == '1');
        outdated += list.items[i].is_outdated;
    }
    cr_assert(outdated > 20 && outdated < list.count - 20, "%zu of %zu", outdated, list.count);
    kb_series_free(&list);
    kb_store_close(store);
}

static int count_step(void *steps)
{
    ++*(long *)steps;
    return 0;
}

/* Of SQLite's virtual machine, which do not depend on the computer. */
static long steps_to_read(int problems, int planners)
{
    static const char *const statements[] = {
        "mishaps.sql",       "mixtures.sql",           "unbatched.sql",       "unbound.sql",
        "report_builds.sql", "report_experiments.sql", "report_failures.sql", "report_suites.sql"};
    kb_store *store = empty_store();
    for (int i = 0; i < problems * planners; i++)
        add_experiment(store, 1 + i / planners, 1 + i % planners, 1, 0);
    const char *ids = ask(store, "SELECT '[' || group_concat(id, ' ') || ']' FROM experiments");
    for (char *space; (space = strchr(ids, ' '));)
        *space = ',';

    long steps = 0;
    sqlite3_progress_handler(store->db, 10, count_step, &steps);
    kb_series_list list;
    assert_succeeds(kb_series_load(store, &list, &error));
    cr_assert_eq(list.count, (size_t)(problems * planners));
    for (size_t i = 0; i < sizeof statements / sizeof *statements; i++)
        assert_succeeds(
            kb_sql_run(store, statements[i], KB_VALUES(kb_value_text(ids)), NULL, &error));
    kb_series_free(&list);
    kb_store_close(store);
    return steps;
}

Test(series, the_work_of_a_summary_or_a_report_is_linear_in_the_labels)
{
    cr_assert_leq(steps_to_read(1, 400), 11 * steps_to_read(1, 40));
    cr_assert_leq(steps_to_read(400, 1), 11 * steps_to_read(40, 1));
}
