/* What is written is what is read, and which runs a label shows. */
#include "core/base/array.h"
#include "results/store/sql.h"
#include "results/tables/query.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static kb_store *store;

static void set_up(void)
{
    sandbox_enter();
    store = sample_store("r.db");
}

static void tear_down(void)
{
    kb_store_close(store);
    sandbox_leave();
}

TestSuite(store, .init = set_up, .fini = tear_down);

static void add(kb_run_record run)
{
    assert_succeeds(kb_store_add_run(store, &run, &error));
}

static bool has(kb_run_record run)
{
    kb_trial trial = {.trial = run.trial, .seed = run.seed};
    assert_succeeds(kb_store_find_runs(store, run.experiment, &trial, 1, &error));
    return trial.stored;
}

Test(store, keeps_every_field_of_a_run)
{
    add(sample_run(1, 7));
    cr_assert_str_eq(
        ask(store,
            "SELECT id, suite, experiment, problem, family, instance, robot, engine, planner,"
            " algorithm, json_extract(planner_parameters, '$.batch'), trial, seed, status FROM "
            "runs"),
        "1,tonight,000000000000000b,walls,mazes,3,car,analytic,b,sst,8,7,9223372036854775800,"
        "solved\n");
    cr_assert_str_eq(
        ask(store, "SELECT checked, repeatable, first_seconds, first_cost, cost, goal_distance,"
                   " seconds, cpu_seconds, check_seconds, iterations, steps, nodes, peak_bytes,"
                   " message, started FROM runs"),
        "1,0,0.25,9.5,0.30000000000000004,0.125,2,1.75,0.5,80,800,50,5000000000,it's fine,"
        "2001-09-09T01:46:40.500Z\n");
    cr_assert_str_eq(
        ask(store, "SELECT run_id, seconds, iterations, steps, cost FROM improvements"),
        "1,0.25,10,100,9.5\n1,1.5,60,600,0.30000000000000004\n");
    cr_assert_str_eq(
        ask(store,
            "SELECT run_id, seconds, iterations, steps, nodes, mean_node_cost FROM progress"),
        "1,1,40,400,30,4.5\n1,2,80,800,50,\n");
    cr_assert_str_eq(ask(store, "SELECT run_id, name, value FROM measurements"),
                     "1,witnesses,42\n");
    cr_assert_str_eq(ask(store, "SELECT run_id, rank, json_extract(json, '$.cost') FROM plans"),
                     "1,1,0.3\n1,2,7\n");
    cr_assert_str_eq(
        ask(store, "SELECT version, git_commit, compiler, json_extract(engines, '$.analytic'), cpu,"
                   " host, isa FROM runs JOIN builds USING (build)"),
        "0.1.0,abc123,gcc 12,0.1.0,cpu,host,avx2\n");
}

Test(store, keeps_a_file_once_for_all_the_problems_that_name_it)
{
    kb_launch launch = sample_launch();
    kb_problem_record edited = launch.problems[0];
    edited.definition = "{}";
    launch.problems = &edited;
    assert_succeeds(kb_store_launch(store, &launch, &error));
    assert_succeeds(kb_store_launch(store, &launch, &error));
    cr_assert_str_eq(ask(store, "SELECT bytes FROM files"), "503500ff\n");
    cr_assert_str_eq(
        ask(store, "SELECT problem_id, name FROM problem_files JOIN files USING (hash)"),
        "1,map.pgm\n2,map.pgm\n");
}

Test(store, a_run_is_its_experiment_labels_trial_and_seed)
{
    kb_launch launch = sample_launch();
    kb_experiment_record twins[] = {launch.experiments[0], launch.experiments[0]};
    twins[1].planner = 1;
    launch.experiments = twins;
    launch.experiment_count = 2;
    assert_succeeds(kb_store_launch(store, &launch, &error));

    kb_run_record run = sample_run(0, 4), reseeded = run, next = run;
    reseeded.seed--;
    next.trial++;
    add(run);
    cr_assert(has(run));
    cr_assert_not(has(reseeded) || has(next) || has(sample_run(1, 4)));
    add(sample_run(1, 4));
    cr_assert_str_eq(ask(store, "SELECT count(DISTINCT experiment), count(*) FROM runs"), "1,2\n");

    kb_error error;
    cr_assert_neq(kb_store_add_run(store, &run, &error), KB_OK, "the same run twice");
}

Test(store, a_label_shows_the_experiment_declared_last)
{
    const char *shown = "SELECT trial FROM latest_runs";
    const kb_launch original = sample_launch();
    kb_launch edited = original;
    kb_experiment_record experiment = original.experiments[0];
    experiment.hash = 0xed;
    edited.experiments = &experiment;
    edited.experiment_count = 1;

    add(sample_run(0, 1));
    assert_succeeds(kb_store_launch(store, &edited, &error));
    cr_assert_not(has(sample_run(0, 1)));
    add(sample_run(0, 2));
    cr_assert_str_eq(ask(store, shown), "2\n");

    assert_succeeds(kb_store_launch(store, &original, &error));
    cr_assert(has(sample_run(0, 1)));
    cr_assert_str_eq(ask(store, shown), "1\n");
    cr_assert_str_eq(ask(store, "SELECT count(*) FROM runs"), "2\n");
}

static const char *order_after(const char *first, const char *second)
{
    kb_launch launch = sample_launch();
    launch.planners = (const char *[]){first, second};
    launch.planner_count = launch.experiment_count = 2;
    assert_succeeds(kb_store_launch(store, &launch, &error));
    return ask(store, "SELECT substr(label, 1, 2) FROM labels WHERE kind = 'planner'"
                      " ORDER BY position");
}

Test(store, labels_follow_the_last_launch_and_others_keep_their_places)
{
    cr_assert_str_eq(order_after("b", AWKWARD_NAME), "a\nb\na_\n");
    cr_assert_str_eq(order_after(AWKWARD_NAME, "a"), "a_\nb\na\n");
    cr_assert_str_eq(order_after("b", "c"), "a_\nb\na\nc\n");
}

static const char *const row_count =
    "SELECT (SELECT count(*) FROM runs) + (SELECT count(*) FROM improvements) + (SELECT count(*)"
    " FROM progress) + (SELECT count(*) FROM measurements) + (SELECT count(*) FROM plans)";

Test(store, a_superseded_run_is_out_of_sight_and_can_be_done_again)
{
    add(sample_run(0, 1));
    assert_succeeds(kb_sql_execute(store, "UPDATE stored_runs SET superseded = 1", &error));
    cr_assert_str_eq(ask(store, row_count), "0\n");
    cr_assert_not(has(sample_run(0, 1)));
    add(sample_run(0, 1));
    cr_assert_str_eq(ask(store, row_count), "8\n");
}

Test(store, a_run_that_does_not_fit_leaves_nothing_and_blames_the_machine)
{
    kb_run_record run = sample_run(0, 1);
    run.plans = (const char *[]){"{}", formatted("%100000s", "{}")};
    assert_succeeds(kb_sql_execute(store, "PRAGMA max_page_count = 1", &error));
    kb_error error;
    cr_assert_eq(kb_store_add_run(store, &run, &error), KB_FAILED);
    assert_contains(error.message, "full");
    cr_assert_str_eq(ask(store, row_count), "0\n");
    add(sample_run(0, 1));
}

Test(store, an_invalid_run_has_no_cost_and_a_crashed_one_keeps_its_last)
{
    kb_run_record invalid = sample_run(0, 1), crashed = sample_run(0, 2);
    invalid.status = KB_RUN_INVALID;
    crashed.status = KB_RUN_CRASHED;
    add(invalid);
    add(crashed);
    cr_assert_str_eq(
        ask(store, "SELECT status, first_seconds, round(cost, 1) FROM runs ORDER BY id"),
        "invalid,,\ncrashed,0.25,0.3\n");
}

Test(store, thins_progress_to_200_samples_with_both_ends)
{
    kb_progress_sample samples[777];
    for (size_t i = 0; i < KB_COUNT(samples); i++)
        samples[i] = (kb_progress_sample){.iterations = i};
    kb_run_record run = sample_run(0, 1);
    run.progress = samples;
    run.progress_count = KB_COUNT(samples);
    add(run);
    cr_assert_str_eq(
        ask(store,
            "SELECT count(DISTINCT iterations), min(iterations), max(iterations) FROM progress"),
        "200,0,776\n");
}

Test(store, the_json_of_a_run_is_its_row_without_an_id)
{
    const kb_launch launch = sample_launch();
    const kb_run_record run = sample_run(2, 1);
    kb_text json = {0};
    assert_succeeds(kb_run_json(&launch, &run, &json, &error));
    add(run);

    const char *row = ask_as(store, "SELECT * FROM runs", KB_FORMAT_JSON);
    const char *after_id = strchr(row, ',');
    cr_assert_str_eq(json.data,
                     formatted("{\"id\": null%.*s\n", (int)strlen(after_id) - 2, after_id));
    kb_text_free(&json);
}

/* Generated columns are not in table_info. */
Test(store, declares_every_column_that_a_run_has_in_the_schema)
{
    for (size_t i = 0; i < KB_RUN_TABLE_COUNT; i++) {
        const kb_run_table *table = &kb_run_tables[i];
        kb_text sql = {0};
        kb_text_printf(&sql,
                       "SELECT name FROM pragma_table_info('%s') WHERE pk = 0 AND name NOT IN "
                       "('mark', 'superseded'",
                       table->name);
        for (const kb_column *column = table->columns; column->name; column++) {
            cr_assert_leq(column->format, kb_store_format());
            kb_text_printf(&sql, ", '%s'", column->name);
        }
        kb_text_printf(&sql, ")");
        cr_assert_str_empty(ask(store, sql.data));
        kb_text_free(&sql);
    }
}
