#include "results/statistics/comparison.h"
#include "core/base/random.h"
#include "core/base/sort.h"
#include "support/sample_results.h"

#include <criterion/criterion.h>

enum { PROBLEMS = 4, MAX_RUNS = 40 };

/* What a database would load, for one planner. */
typedef struct side {
    kb_series series[PROBLEMS];
    kb_outcome runs[MAX_RUNS];
    double costs[PROBLEMS][MAX_RUNS];
    kb_member members[PROBLEMS];
    kb_group groups[PROBLEMS];
    kb_group_list list;
} side;

/* Small and large samples, with ties and with more and more unsolved runs. */
static void draw_side(side *s, kb_random *random, double slowdown)
{
    static char *const names[PROBLEMS] = {"a", "b", "c", "d"};
    *s = (side){.list = {s->groups, PROBLEMS, s->members, PROBLEMS}};
    for (size_t p = 0; p < PROBLEMS; p++) {
        const size_t count = p % 2 ? 10 : MAX_RUNS;
        s->series[p] = (kb_series){.problem = names[p], .runs = s->runs, .run_count = count};
        s->members[p] = (kb_member){&s->series[p], NULL, "", "", "", .costs = s->costs[p]};
        s->groups[p] = (kb_group){names[p], "sst", false, &s->members[p], .member_count = 1};
        for (size_t i = 0; i < count; i++) {
            const bool solved = kb_random_unit(random) >= 0.1 * (double)p;
            s->costs[p][i] =
                solved ? round(slowdown * kb_random_between(random, 100, 150)) : INFINITY;
            s->members[p].solved += solved;
        }
        kb_sort(s->costs[p], count);
    }
}

/* The shares of pairs of databases in which there is any verdict, and a regression. */
static void count_alarms(double slowdown, int rounds, double *any, double *regressions)
{
    kb_random random = kb_random_seeded(1, 0);
    side old, new;
    *any = *regressions = 0;
    for (int round = 0; round < rounds; round++) {
        draw_side(&old, &random, 1);
        draw_side(&new, &random, slowdown);
        kb_comparison_list list = {.alpha = KB_SIGNIFICANCE};
        assert_succeeds(kb_compare_databases(&old.list, &new.list, &list, &error));
        *any += (list.lead != KB_CANNOT_TELL) / (double)rounds;
        *regressions += (list.lead & KB_A_BETTER) / (double)rounds;
        kb_comparisons_free(&list);
    }
}

Test(comparison, samples_of_one_distribution_raise_false_alarms_within_the_level)
{
    double any, regressions;
    count_alarms(1, 1000, &any, &regressions);
    cr_assert(any > 0.01 && any <= KB_SIGNIFICANCE, "%g", any);
    cr_assert(regressions > 0.002 && regressions <= KB_SIGNIFICANCE / 2, "%g", regressions);
}

Test(comparison, a_real_regression_is_found)
{
    double any, regressions;
    count_alarms(1.15, 50, &any, &regressions);
    cr_assert_gt(regressions, 0.9);
}

/* Always the same costs, as one family. */
static void draw_family(side *s, double best_cost)
{
    kb_random random = kb_random_seeded(1, 0);
    draw_side(s, &random, 1);
    s->list.count = 1;
    s->groups->is_family = true;
    s->groups->member_count = PROBLEMS;
    for (size_t p = 0; p < PROBLEMS; p++) {
        s->members[p].family = "f";
        s->members[p].best_cost = best_cost;
    }
}

/* Winning all four instances has a p of 2 / 2⁴, and there are two tests to correct for. */
Test(comparison, a_family_in_two_databases_has_one_best_cost_and_a_least_p)
{
    side old, new;
    draw_family(&old, 100);
    draw_family(&new, 1);
    for (int enough = 0; enough < 2; enough++) {
        kb_comparison_list list = {.alpha = enough ? 0.26 : 0.24};
        assert_succeeds(kb_compare_databases(&old.list, &new.list, &list, &error));
        cr_assert_eq(list.items->too_few_runs, !enough);
        cr_assert_geq(list.items->a_summary.cost.value, 100);
        cr_assert_eq(list.items->a_summary.cost.value, list.items->b_summary.cost.value);
        kb_comparisons_free(&list);
    }
}

Test(comparison, of_planners_with_no_median_cost_the_most_successful_leads)
{
    side all;
    kb_random random = kb_random_seeded(1, 0);
    draw_side(&all, &random, 1);
    kb_summary summaries[PROBLEMS];
    for (size_t i = 0; i < PROBLEMS; i++)
        summaries[i] =
            (kb_summary){.runs = 10, .cost.value = INFINITY, .success.value = i == 2 ? 0.4 : 0.1};
    kb_comparison_list list = {.alpha = KB_SIGNIFICANCE};
    assert_succeeds(kb_compare_with_leaders(&all.list, summaries, &list, &error));
    cr_assert_eq(list.items->a, &all.groups[2]);
    kb_comparisons_free(&list);
}

Test(comparison, a_summarys_pace_is_of_the_runs_that_counted_iterations)
{
    side one;
    kb_random random = kb_random_seeded(1, 0);
    draw_side(&one, &random, 1);
    one.runs[0] = (kb_outcome){.seconds = 2, .iterations = 100};
    one.runs[1] = (kb_outcome){.seconds = 5, .iterations = NAN};
    kb_summary summary;
    assert_succeeds(kb_summarize(one.groups, &summary, &error));
    cr_assert_eq(summary.iterations_per_second, 50);
}
