#include "results/curve.h"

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
