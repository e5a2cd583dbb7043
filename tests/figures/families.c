#include "figures/families.h"
#include "results/statistics/summary.h"
#include "support/made_up_results.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

Test(families, a_curve_ends_at_the_summary_and_is_relative_to_each_instance)
{
    kb_store *store = NULL;
    assert_succeeds(open_scratch_store(NULL, &store, &error));
    for (int i = 1; i <= 9; i++)
        add_series(store,
                   (made_up_series){formatted("f%d", i), "x",
                                    COSTS(10 * i, 10 * i * i, i > 3 ? 20 * i : INFINITY), "f"});
    kb_series_list series;
    kb_group_list groups;
    kb_summary summary;
    assert_succeeds(kb_series_load(store, &series, &error));
    assert_succeeds(
        kb_groups_load(store, &series, (kb_grouping){.by_family = true}, &groups, &error));
    assert_succeeds(kb_summarize(groups.items, &summary, &error));
    cr_assert(summary.cost.value == 2 && summary.success.value == 24.0 / 27);

    const kb_curve_options kinds[] = {
        {.kind = KB_CURVE_SUCCESS}, {.kind = KB_CURVE_COST}, {KB_CURVE_COST, .mean = true}};
    kb_estimate ends[3];
    for (size_t i = 0; i < 3; i++) {
        kb_curve curve;
        assert_succeeds(kb_family_curve(store, groups.items, kinds[i], &curve, &error));
        ends[i] = curve.steps[curve.count - 1].estimate;
        kb_curve_free(&curve);
    }
    cr_assert(ends[0].low == summary.success.low && ends[0].high == summary.success.high);
    cr_assert(ends[1].value == 2 && ends[1].low == summary.cost.low);
    cr_assert_float_eq(ends[2].value, (9 + 45 + 12) / 24.0, 1e-12);
    cr_assert(ends[2].low < ends[2].value && ends[2].value < ends[2].high);
    kb_groups_free(&groups);
    kb_series_free(&series);
    kb_store_close(store);
}
