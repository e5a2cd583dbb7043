#include "results/statistics/ranking.h"
#include "support/made_up_results.h"
#include "support/sample_results.h"

#include <criterion/criterion.h>

static void assert_ranked(const kb_ranked *item, const char *planner, double mean_rank,
                          size_t problems, size_t leads)
{
    cr_assert_str_eq(item->planner, planner);
    cr_assert_float_eq(item->mean_rank, mean_rank, 1e-8, "%s", planner);
    cr_assert(item->problems == problems && item->leads == leads, "%s", planner);
}

Test(ranking, ties_share_and_no_planner_gains_by_absence_or_another_budget)
{
    const made_up_series all[] = {{"full", "a", COSTS(1)},
                                  {"full", "b", COSTS(2)},
                                  {"full", "c", COSTS(4)},
                                  {"tied", "a", COSTS(6)},
                                  {"tied", "b", COSTS(3)},
                                  {"tied", "c", COSTS(3)},
                                  {"two", "a", COSTS(5)},
                                  {"two", "b", COSTS(1), .budget_seconds = 9},
                                  {"two", "c", COSTS(INFINITY)},
                                  {"unsolved", "a", COSTS(INFINITY)},
                                  {"unsolved", "b", COSTS(INFINITY)},
                                  {"alone", "c", COSTS(1)}};
    kb_store *store = NULL;
    assert_succeeds(open_scratch_store(NULL, &store, &error));
    for (size_t i = 0; i < 12; i++)
        add_series(store, all[i]);
    kb_series_list series;
    kb_group_list groups;
    kb_summary summaries[12];
    kb_ranking ranking;
    assert_succeeds(kb_series_load(store, &series, &error));
    assert_succeeds(kb_groups_load(store, &series, (kb_grouping){0}, &groups, &error));
    for (size_t i = 0; i < groups.count; i++)
        assert_succeeds(kb_summarize(&groups.items[i], &summaries[i], &error));
    assert_succeeds(kb_rank_planners(&groups, summaries, &ranking, &error));

    cr_assert(ranking.count == 3 && ranking.problems == 3);
    assert_ranked(&ranking.items[0], "a", (1 + 3 + 1) / 3.0, 3, 2);
    assert_ranked(&ranking.items[1], "b", (2 + 1.5) / 2, 2, 1);
    assert_ranked(&ranking.items[2], "c", (3 + 1.5 + 3) / 3, 3,
                  1); /* last of two is last of three */
    cr_assert_eq(ranking.items[2].relative_cost, 4);
    cr_assert_float_eq(ranking.items[2].success, 2 / 3.0, 1e-12);
    free(ranking.items);
    kb_groups_free(&groups);
    kb_series_free(&series);
    kb_store_close(store);
}
