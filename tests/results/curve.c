#include "results/statistics/curve.h"

#include "core/base/random.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(curve, .init = sandbox_enter, .fini = sandbox_leave);

/* A planner's curve in r.db, as "seconds value low high" a step. */
static const char *steps_of(size_t planner, kb_curve_kind kind)
{
    kb_store *store = NULL;
    kb_series_list list;
    kb_curve curve;
    assert_succeeds(kb_store_open("r.db", KB_STORE_READ, &store, &error));
    assert_succeeds(kb_series_load(store, &list, &error));
    assert_succeeds(kb_curve_load(store, &(kb_curve_source){&list.items[planner], 1}, 1,
                                  (kb_curve_options){.kind = kind}, &curve, &error));
    const char *text = "";
    for (const kb_curve_step *step = curve.steps; step < curve.steps + curve.count; step++)
        text = formatted("%s%g %.3g %.3g %.3g\n", text, step->at, step->estimate.value,
                         step->estimate.low, step->estimate.high);
    kb_curve_free(&curve);
    kb_series_free(&list);
    kb_store_close(store);
    return text;
}

Test(curve, success_counts_a_crashed_run_and_never_an_invalid_one)
{
    write_sample_database("r.db");
    cr_assert_str_eq(steps_of(0, KB_CURVE_SUCCESS), "0 0 0 0.308\n"
                                                    "0.001 0.1 0.00253 0.445\n"
                                                    "0.002 0.2 0.0252 0.556\n"
                                                    "0.003 0.3 0.0667 0.652\n");
    cr_assert_str_eq(steps_of(2, KB_CURVE_SUCCESS), "0 0 0 0.308\n");
}

Test(curve, the_median_cost_is_infinite_until_over_half_have_a_plan)
{
    write_sample_database("r.db");
    const char *steps = steps_of(1, KB_CURVE_COST);
    assert_contains(steps, "0.005 inf 100 inf\n0.006 100 100 inf\n");
    assert_contains(steps, "0.01 100 100 100\n1 14.5 10 18\n");
    assert_contains(steps_of(0, KB_CURVE_COST), "0.003 inf 100 inf\n1 inf 11 inf\n");
}

Test(curve, close_changes_merge_into_the_last_of_them)
{
    const kb_improvement found[] = {
        {1, .cost = 9}, {1.006, .cost = 8}, {1.006, .cost = 7}, {1.012, .cost = 6}};
    kb_run_record run = sample_run(0, 0);
    run.improvements = found;
    run.improvement_count = 4;
    kb_store *store = sample_store("r.db");
    assert_succeeds(kb_store_add_run(store, &run, &error));
    kb_store_close(store);
    cr_assert_str_eq(steps_of(0, KB_CURVE_COST),
                     "0 inf nan nan\n1.006 7 nan nan\n1.012 6 nan nan\n");
}

enum { RUNS = 23, PLANS = 12 };

/* The runs' costs at a moment, straight from what was stored. */
static void costs_at(kb_improvement found[RUNS][PLANS], double iterations, double *costs)
{
    for (size_t run = 0; run < RUNS; run++) {
        costs[run] = INFINITY;
        for (size_t i = 0; i < run % PLANS && (double)found[run][i].iterations <= iterations; i++)
            costs[run] = found[run][i].cost / 2;
    }
}

static kb_store *store_random_plans(kb_improvement found[RUNS][PLANS])
{
    kb_random random = kb_random_seeded(7, 0);
    kb_store *store = sample_store("r.db");
    for (size_t trial = 0; trial < RUNS; trial++) {
        kb_improvement last = {.cost = 60};
        for (size_t i = 0; i < PLANS; i++) { /* whole numbers, so that there are ties */
            last.iterations += 1 + kb_random_below(&random, 40);
            last.cost -= (double)(1 + kb_random_below(&random, 3));
            found[trial][i] = last;
        }
        kb_run_record run = sample_run(0, (int64_t)trial);
        run.improvements = found[trial];
        run.improvement_count = trial % PLANS;
        run.status = run.improvement_count > 0 ? KB_RUN_SOLVED : KB_RUN_UNSOLVED;
        assert_succeeds(kb_store_add_run(store, &run, &error));
    }
    return store;
}

Test(curve, every_step_has_the_median_and_the_mean_that_brute_force_gives)
{
    kb_improvement found[RUNS][PLANS];
    kb_store *store = store_random_plans(found);
    kb_series_list list;
    kb_curve curves[2];
    assert_succeeds(kb_series_load(store, &list, &error));
    for (int mean = 0; mean <= 1; mean++)
        assert_succeeds(kb_curve_load(store, &(kb_curve_source){list.items, 2}, 1,
                                      (kb_curve_options){KB_CURVE_COST, KB_EFFORT_ITERATIONS, mean},
                                      &curves[mean], &error));
    cr_assert_gt(curves[0].count, 50);
    for (size_t i = 1; i < curves[0].count; i++) {
        double costs[RUNS], sum = 0, solved = 0;
        costs_at(found, curves[0].steps[i].at, costs);
        const kb_estimate median = kb_median(costs, RUNS, KB_CONFIDENCE);
        const kb_estimate *traced = &curves[0].steps[i].estimate;
        cr_assert(traced->value == median.value && traced->low == median.low &&
                  traced->high == median.high);
        for (size_t run = 0; run < RUNS && isfinite(costs[run]); run++, solved++)
            sum += costs[run];
        cr_assert_float_eq(curves[1].steps[i].estimate.value, sum / solved, 1e-9);
    }
    kb_curve_free(&curves[0]);
    kb_curve_free(&curves[1]);
    kb_series_free(&list);
    kb_store_close(store);
}
