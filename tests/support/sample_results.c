#include "support/sample_results.h"

#include "core/base/array.h"
#include "results/tables/query.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

kb_launch sample_launch(void)
{
    static const kb_file_record map = {"map.pgm", "P5\0\xff", 4};
    static const kb_problem_record problem = {
        "walls", "mazes", 3, "car", "analytic", "{\"cost\":\"distance\"}", "m", &map, 1};
    static const char *const planners[] = {"a", "b", AWKWARD_NAME};
    static const kb_experiment_record experiments[] = {
        {0xa, 0, 0, "rrt", "{\"batch\":16}", "{\"time\":2}", 2},
        {0xb, 0, 1, "sst", "{\"batch\":8}", "{\"time\":2}", 2},
        {0xc, 0, 2, "sst", "{\"batch\":1}", "{\"time\":2}", 2},
    };
    return (kb_launch){
        .suite = "tonight",
        .definition = "{\"runs\":10}",
        .build = {"0.1.0", "abc123", "gcc 12", "{\"analytic\":\"0.1.0\"}", "cpu", "host", "avx2"},
        .problems = &problem,
        .problem_count = 1,
        .planners = planners,
        .planner_count = KB_COUNT(planners),
        .experiments = experiments,
        .experiment_count = KB_COUNT(experiments),
    };
}

kb_run_record sample_run(size_t experiment, int64_t trial)
{
    static const kb_improvement improvements[] = {{0.25, 10, 100, 9.5}, {1.5, 60, 600, 0.1 + 0.2}};
    static const kb_progress_sample progress[] = {{1, 40, 400, 30, 4.5}, {2, 80, 800, 50, NAN}};
    static const kb_measurement witnesses = {"witnesses", 42};
    static const char *const plans[] = {"{\"cost\":0.3}", "{\"cost\":7}"};
    static const kb_cycle cycles[] = {{0, 1, 2, 0.5, 300, KB_CHOSE_NEW, 40, NAN, NAN, 40, NAN, NAN,
                                       NAN, 50, 20, 0.25, 0.125, NAN},
                                      {0.5, 2, 3, 1, 450, KB_CHOSE_REPAIRED, 39, 38, 39.5, 39.5,
                                       0.95, 0.125, 0.75, 30, 10, 1.75, 1, 0.5}};
    return (kb_run_record){
        .experiment = experiment,
        .trial = trial,
        .seed = (uint64_t)(INT64_MAX - trial),
        .status = KB_RUN_SOLVED,
        .checked = true,
        .started = 1e9 + 0.5,
        .goal_distance = 0.125,
        .seconds = 2,
        .cpu_seconds = 1.75,
        .check_seconds = 0.5,
        .iterations = 80,
        .steps = 800,
        .nodes = 50,
        .peak_bytes = 5000000000,
        .message = "it's fine",
        .improvements = improvements,
        .improvement_count = KB_COUNT(improvements),
        .progress = progress,
        .progress_count = KB_COUNT(progress),
        .measurements = &witnesses,
        .measurement_count = 1,
        .plans = plans,
        .plan_count = KB_COUNT(plans),
        .cycles = cycles,
        .cycle_count = KB_COUNT(cycles),
    };
}

kb_store *sample_store(const char *path)
{
    kb_store *store = NULL;
    const kb_launch launch = sample_launch();
    assert_succeeds(kb_store_open(path, KB_STORE_WRITE, &store, &error));
    assert_succeeds(kb_store_launch(store, &launch, &error));
    return store;
}

void write_sample_database(const char *path)
{
    static const double costs[3][10] = {{10, 11, 12, 1}, {9, 10, 11, 13, 14, 15, 16, 17, 18, 19}};
    static const kb_run_status failures[3][10] = {
        {[2] = KB_RUN_CRASHED, KB_RUN_INVALID, KB_RUN_HUNG}, [2] = {KB_RUN_OUT_OF_MEMORY}};
    kb_store *store = sample_store(path);
    for (int trial = 0; trial < 10; trial++) {
        for (size_t planner = 0; planner < 3; planner++) {
            const double cost = costs[planner][trial];
            const kb_improvement found[] = {{(trial + 1) / 1000.0, 1, 10, 100}, {1, 40, 400, cost}};
            kb_run_record run = sample_run(planner, trial);
            run.improvements = found;
            run.status = failures[planner][trial];
            if (cost == 0) {
                run.improvement_count = run.plan_count = 0;
                run.status = run.status == KB_RUN_SOLVED ? KB_RUN_UNSOLVED : run.status;
            }
            assert_succeeds(kb_store_add_run(store, &run, &error));
        }
    }
    kb_store_close(store);
}

void sandbox_with_results(void)
{
    sandbox_enter();
    write_sample_database("r.db");
}

const char *ask_as(kb_store *store, const char *sql, kb_table_format format)
{
    kb_table table;
    kb_text text = {0};
    assert_succeeds(kb_query(store, sql, &table, &error));
    assert_succeeds(kb_table_write(&table, format, &text, &error));
    const char *result = formatted("%s", kb_text_string(&text));
    kb_text_free(&text);
    kb_table_free(&table);
    return result;
}

const char *ask(kb_store *store, const char *sql)
{
    return strchr(ask_as(store, sql, KB_FORMAT_CSV), '\n') + 1;
}
