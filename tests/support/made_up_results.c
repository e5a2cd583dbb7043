#include "support/made_up_results.h"

#include "results/store/sql.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include "core/base/hash.h"

#include <criterion/criterion.h>

void add_series(kb_store *store, made_up_series series)
{
    const double seconds = series.budget_seconds > 0 ? series.budget_seconds : 2;
    const kb_problem_record problem = {
        .label = series.problem,
        .family = series.family,
        .engine = series.engine ? series.engine : "analytic",
        .definition = formatted("{\"cost\":\"time\",\"version\":%d}", series.version)};
    const kb_experiment_record experiment = {
        .hash = kb_hash_bytes((uint64_t)series.version, &seconds, sizeof seconds),
        .budget = formatted("{\"time\":%g}", seconds),
        .budget_seconds = seconds};
    const kb_launch launch = {.problems = &problem,
                              .problem_count = 1,
                              .planners = &series.planner,
                              .planner_count = 1,
                              .experiments = &experiment,
                              .experiment_count = 1};
    assert_succeeds(kb_store_launch(store, &launch, &error));
    for (size_t i = 0; i < series.count; i++) {
        const bool solved = isfinite(series.costs[i]);
        const kb_run_record run = {
            .trial = (int64_t)i + 1,
            .status = solved ? KB_RUN_SOLVED : KB_RUN_UNSOLVED,
            .checked = true,
            .seconds = seconds,
            .cpu_seconds = seconds,
            .iterations = series.steps / 10,
            .steps = series.steps,
            .measurements = &(kb_measurement){"outside_share", series.outside_share},
            .measurement_count = series.outside_share > 0,
            .improvements = &(kb_improvement){.seconds = seconds / 2,
                                              .iterations = series.steps / 20,
                                              .steps = series.steps / 2,
                                              .cost = series.costs[i]},
            .improvement_count = solved};
        assert_succeeds(kb_store_add_run(store, &run, &error));
    }
}

void write_series(const char *path, made_up_series series)
{
    kb_store *store = NULL;
    assert_succeeds(open_scratch_store(path, &store, &error));
    add_series(store, series);
    kb_store_close(store);
}
