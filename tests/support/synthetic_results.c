/* The part of made_up_results.h that benchmarks link, which is why it does not use Criterion. */
#include "support/made_up_results.h"

#include "core/base/random.h"
#include "results/store/sql.h"

#include <stdio.h>
#include <stdlib.h>

static const double budget_seconds = 10;

kb_status open_scratch_store(const char *path, kb_store **store, kb_error *error)
{
    KB_TRY(kb_store_open_format(path, KB_STORE_WRITE, kb_migrations, store, error));
    return kb_sql_execute(*store, "PRAGMA synchronous = OFF", error);
}

/* Plans come evenly in the logarithm of time, and close in on the run's own final cost. */
static void make_up_plans(kb_random *random, double typical_cost, kb_improvement *plans,
                          size_t count)
{
    const double first = 1e-3 * exp(kb_random_between(random, 0, 5));
    const double last_cost = typical_cost * kb_random_between(random, 1, 1.2);
    for (size_t i = 0; i < count; i++) {
        const double part = (double)i / (double)count;
        const double seconds = first * pow(budget_seconds / first, part);
        plans[i] = (kb_improvement){seconds, (uint64_t)(1e5 * seconds), (uint64_t)(3e6 * seconds),
                                    last_cost * (1 + (1 - part) * (1 - part))};
    }
}

static kb_status add_runs(kb_store *store, synthetic_shape shape, size_t problem, size_t planner,
                          kb_improvement *plans, kb_error *error)
{
    kb_random random = kb_random_seeded(problem, planner);
    const double typical_cost = (double)(problem + 5) * (1 + 0.02 * (double)planner);
    for (size_t trial = 1; trial <= shape.trials; trial++) {
        /* Of each ten runs, one is unsolved and the next makes up for it. */
        const size_t count = shape.improvements * (trial % 10 < 2 ? 2 * (trial % 10) : 1);
        make_up_plans(&random, typical_cost, plans, count);
        const kb_run_record run = {.trial = (int64_t)trial,
                                   .seed = trial,
                                   .status = count > 0 ? KB_RUN_SOLVED : KB_RUN_UNSOLVED,
                                   .checked = true,
                                   .seconds = budget_seconds,
                                   .cpu_seconds = budget_seconds,
                                   .iterations = 1000000,
                                   .steps = 30000000,
                                   .nodes = 20000 + kb_random_below(&random, 10000),
                                   .peak_bytes = 20000000 + kb_random_below(&random, 10000000),
                                   .improvements = plans,
                                   .improvement_count = count};
        KB_TRY(kb_store_add_run(store, &run, error));
    }
    return KB_OK;
}

static kb_status launch_one(kb_store *store, synthetic_shape shape, size_t problem, size_t planner,
                            kb_error *error)
{
    char problem_label[32], planner_label[32], definition[64];
    snprintf(problem_label, sizeof problem_label, "problem-%zu", problem + 1);
    snprintf(planner_label, sizeof planner_label, "planner-%zu", planner + 1);
    snprintf(definition, sizeof definition, "{\"cost\":\"time\",\"number\":%zu}", problem);
    const kb_problem_record record = {.label = problem_label,
                                      .family = problem >= shape.problems / 2 ? "family" : NULL,
                                      .instance = (int64_t)problem,
                                      .robot = "car",
                                      .engine = "analytic",
                                      .definition = definition};
    const kb_experiment_record experiment = {.hash = kb_hash_number(problem, planner),
                                             .algorithm = "sst",
                                             .planner_parameters = "{}",
                                             .budget = "{\"time\":10}",
                                             .budget_seconds = budget_seconds};
    const kb_launch launch = {.suite = "synthetic",
                              .problems = &record,
                              .problem_count = 1,
                              .planners = (const char *[]){planner_label},
                              .planner_count = 1,
                              .experiments = &experiment,
                              .experiment_count = 1};
    return kb_store_launch(store, &launch, error);
}

kb_status write_synthetic_database(const char *path, synthetic_shape shape, kb_error *error)
{
    kb_store *store = NULL;
    kb_improvement *plans = calloc(2 * shape.improvements + 1, sizeof *plans);
    kb_status status = plans ? open_scratch_store(path, &store, error) : kb_fail_memory(error);
    for (size_t i = 0; i < shape.problems * shape.planners && status == KB_OK; i++) {
        const size_t problem = i / shape.planners, planner = i % shape.planners;
        status = launch_one(store, shape, problem, planner, error);
        if (status == KB_OK)
            status = add_runs(store, shape, problem, planner, plans, error);
    }
    kb_store_close(store);
    free(plans);
    return status;
}
