#include "results/statistics/comparison.h"

#include "core/base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The members that both sides ran, index by index. */
typedef struct pairing {
    kb_member *a, *b;
    double *success_leads, *cost_leads;
} pairing;

const char *kb_measure_name(kb_measure measure)
{
    return (const char *[KB_MEASURE_COUNT]){"success", "cost"}[measure];
}

static size_t runs_of(const kb_member *member)
{
    return member->series->run_count;
}

/* Sides mostly list their instances alike, so the search starts at the same place. */
const kb_member *kb_find_partner(const kb_group *group, const kb_member *member, size_t place)
{
    for (size_t i = 0; i < group->member_count; i++) {
        const kb_member *other = &group->members[(place + i) % group->member_count];
        if (strcmp(other->series->problem, member->series->problem) == 0)
            return other;
    }
    return NULL;
}

static void free_pairing(pairing *pairs)
{
    free(pairs->a);
    free(pairs->success_leads);
}

/* Free the pairing even on failure. */
static kb_status pair_members(kb_comparison *item, bool force, pairing *pairs, kb_error *error)
{
    const size_t max_pairs = item->a->member_count;
    *pairs = (pairing){.a = calloc(2 * max_pairs, sizeof *pairs->a),
                       .success_leads = calloc(2 * max_pairs, sizeof *pairs->success_leads)};
    if (!pairs->a || !pairs->success_leads)
        return kb_fail_memory(error);
    pairs->b = pairs->a + max_pairs;
    pairs->cost_leads = pairs->success_leads + max_pairs;

    size_t shared = 0;
    item->pairs = 0;
    for (size_t i = 0; i < item->a->member_count; i++) {
        const kb_member *a = &item->a->members[i], *b = kb_find_partner(item->b, a, i);
        shared += b != NULL;
        if (!b || runs_of(a) == 0 || runs_of(b) == 0)
            continue;
        const kb_mismatch mismatch = kb_members_mismatch(a, b, item->a->grouping);
        if (mismatch && !item->mismatch) {
            item->mismatch = mismatch;
            item->odd_a = a;
            item->odd_b = b;
        }
        if (mismatch && !force)
            continue;
        if (a->correction != b->correction && a->unchecked + b->unchecked == 0)
            item->correction = a->correction > b->correction ? a->correction : b->correction;
        pairs->a[item->pairs] = *a;
        pairs->b[item->pairs] = *b;
        /* Two databases each have a best of their own. */
        pairs->a[item->pairs].best_cost = pairs->b[item->pairs].best_cost =
            fmin(a->best_cost, b->best_cost);
        item->pairs++;
    }
    item->left_out = item->a->member_count + item->b->member_count - shared - item->pairs;
    return KB_OK;
}

static kb_status summarize_part(kb_group group, const kb_member *members, size_t count,
                                kb_summary *summary, kb_error *error)
{
    group.members = members;
    group.member_count = count;
    return kb_summarize(&group, summary, error);
}

static kb_status test_pairs(kb_comparison *item, const pairing *pairs, kb_error *error)
{
    kb_test *success = &item->findings[KB_MEASURE_SUCCESS].test;
    kb_test *cost = &item->findings[KB_MEASURE_COST].test;
    double dominance = 0;
    for (size_t i = 0; i < item->pairs; i++) {
        const kb_member *a = &pairs->a[i], *b = &pairs->b[i];
        *success = kb_fisher(a->solved, runs_of(a), b->solved, runs_of(b));
        pairs->success_leads[i] = success->lead;
        pairs->cost_leads[i] = kb_dominance(a->costs, runs_of(a), b->costs, runs_of(b));
        dominance += pairs->cost_leads[i];
    }
    item->a_cheaper = (1 + dominance / (double)item->pairs) / 2;

    if (!item->a->is_family)
        return kb_mann_whitney(pairs->a->costs, runs_of(pairs->a), pairs->b->costs,
                               runs_of(pairs->b), cost, error);
    *success = kb_signed_rank(pairs->success_leads, item->pairs);
    *cost = kb_signed_rank(pairs->cost_leads, item->pairs);
    return KB_OK;
}

static kb_status summarize_and_test(kb_comparison *item, const pairing *pairs, kb_error *error)
{
    KB_TRY(summarize_part(*item->a, pairs->a, item->pairs, &item->a_summary, error));
    KB_TRY(summarize_part(*item->b, pairs->b, item->pairs, &item->b_summary, error));
    return test_pairs(item, pairs, error);
}

static kb_status add_comparison(kb_comparison_list *list, const kb_group *a, const kb_group *b,
                                kb_error *error)
{
    if (!a && !b)
        return KB_OK;
    if (!KB_RESERVE(list->items, list->capacity, list->count + 1))
        return kb_fail_memory(error);
    kb_comparison *item = &list->items[list->count++];
    *item = (kb_comparison){.a = a, .b = b, .left_out = (a ? a : b)->member_count};
    if (!a || !b)
        return KB_OK;

    pairing pairs;
    kb_status status = pair_members(item, list->force, &pairs, error);
    if (status == KB_OK && item->pairs > 0)
        status = summarize_and_test(item, &pairs, error);
    list->tested += item->pairs > 0;
    free_pairing(&pairs);
    return status;
}

size_t kb_comparison_size(const kb_comparison *item)
{
    const size_t a = item->a_summary.runs, b = item->b_summary.runs;
    return item->a->is_family ? item->pairs : a < b ? a : b;
}

/* That of one side winning everything, in so many instances or runs. */
static double sweep_p(const kb_comparison *item, size_t a_size, size_t b_size)
{
    return item->a->is_family ? exp2(1 - (double)a_size) : kb_fisher(a_size, a_size, 0, b_size).p;
}

/* Of a comparison in which no test reached `level`. The size is exact if one side won everything,
 * and otherwise an estimate, of two digits. */
static void find_need(kb_comparison *item, double level)
{
    enum { MAX_NEEDED = 10000 };
    const size_t size = kb_comparison_size(item);
    const double min_p = item->a->is_family
                             ? sweep_p(item, size, size)
                             : sweep_p(item, item->a_summary.runs, item->b_summary.runs);
    double p = 1;
    for (kb_measure measure = 0; measure < KB_MEASURE_COUNT; measure++)
        p = fmin(p, item->findings[measure].test.p);
    size_t least = size + 1;
    while (sweep_p(item, least, least) > level)
        least++;
    item->too_few_runs = min_p > level;
    item->needed = (double)least;
    if (p <= min_p * (1 + 1e-6))
        return;
    const double estimate = fmax((double)size * kb_growth_to_reach(p, level), item->needed);
    const double step = pow(10, fmax(floor(log10(estimate)) - 1, 0));
    item->needed = estimate > MAX_NEEDED ? INFINITY : step * ceil(estimate / step);
}

/* Returns how many tests are significant. */
static size_t decide(kb_comparison *item, double alpha)
{
    size_t significant = 0;
    item->lead = KB_CANNOT_TELL;
    for (kb_measure measure = 0; measure < KB_MEASURE_COUNT && item->pairs > 0; measure++) {
        kb_finding *finding = &item->findings[measure];
        finding->lead = finding->holm_p > alpha  ? KB_CANNOT_TELL
                        : finding->test.lead > 0 ? KB_A_BETTER
                                                 : KB_B_BETTER;
        item->lead |= finding->lead;
        significant += finding->lead != KB_CANNOT_TELL;
    }
    return significant;
}

static kb_status conclude(kb_comparison_list *list, kb_error *error)
{
    double **p = calloc(KB_MEASURE_COUNT * list->tested + 1, sizeof *p);
    if (!p)
        return kb_fail_memory(error);
    size_t made = 0;
    for (size_t i = 0; i < list->count; i++) {
        kb_comparison *item = &list->items[i];
        for (kb_measure measure = 0; measure < KB_MEASURE_COUNT && item->pairs > 0; measure++) {
            item->findings[measure].holm_p = item->findings[measure].test.p;
            p[made++] = &item->findings[measure].holm_p;
        }
    }
    list->tests = made > 0 ? made + KB_MEASURE_COUNT * list->passed_over : 0;
    kb_holm(p, made, list->tests - made);
    free(p);

    size_t open = list->tests;
    for (size_t i = 0; i < list->count; i++) {
        open -= decide(&list->items[i], list->alpha);
        list->lead |= list->items[i].lead;
    }
    /* Holm's level for the next test counts those that are still open. */
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].pairs > 0 && !list->items[i].lead)
            find_need(&list->items[i], list->alpha / (double)open);
    }
    return KB_OK;
}

kb_status kb_compare_planners(const kb_group_list *groups, const char *a, const char *b,
                              kb_comparison_list *list, kb_error *error)
{
    for (size_t first = 0, count = 0; first < groups->count; first += count) {
        count = kb_groups_of_section(groups, first);
        const kb_group *of_a = NULL, *of_b = NULL;
        for (const kb_group *group = &groups->items[first]; group < &groups->items[first + count];
             group++) {
            of_a = strcmp(group->planner, a) == 0 ? group : of_a;
            of_b = strcmp(group->planner, b) == 0 ? group : of_b;
        }
        KB_TRY(add_comparison(list, of_a, of_b, error));
    }
    return conclude(list, error);
}

kb_status kb_compare_with_leaders(const kb_group_list *groups, const kb_summary *summaries,
                                  kb_comparison_list *list, kb_error *error)
{
    for (size_t first = 0, end = 0; first < groups->count; first = end) {
        end = first + kb_groups_of_section(groups, first);
        size_t leader = first, rivals = 0;
        for (size_t i = first + 1; i < end; i++)
            leader = kb_summary_order(&summaries[i], &summaries[leader]) < 0 ? i : leader;
        for (size_t i = first; i < end; i++) {
            if (i == leader)
                continue;
            KB_TRY(add_comparison(list, &groups->items[leader], &groups->items[i], error));
            if (summaries[i].runs > 0)
                list->passed_over += rivals++;
        }
    }
    return conclude(list, error);
}

static const kb_group *find_twin(const kb_group_list *list, const kb_group *group, size_t place)
{
    for (size_t i = 0; i < list->count; i++) {
        const kb_group *other = &list->items[(place + i) % list->count];
        if (other->is_family == group->is_family && strcmp(other->name, group->name) == 0 &&
            strcmp(other->planner, group->planner) == 0)
            return other;
    }
    return NULL;
}

kb_status kb_compare_databases(const kb_group_list *a, const kb_group_list *b,
                               kb_comparison_list *list, kb_error *error)
{
    for (size_t i = 0; i < a->count; i++)
        KB_TRY(add_comparison(list, &a->items[i], find_twin(b, &a->items[i], i), error));
    for (size_t i = 0; i < b->count; i++) {
        if (!find_twin(a, &b->items[i], i))
            KB_TRY(add_comparison(list, NULL, &b->items[i], error));
    }
    return conclude(list, error);
}

/* Where the runs of a pair are to be judged in `effort`. Its amount is NaN if a side did not count
 * that, as a program with a model of its own takes no steps. */
static kb_moment common_moment(const kb_member *a, const kb_member *b, kb_effort effort)
{
    const double of_a = kb_series_reach(a->series, effort),
                 of_b = kb_series_reach(b->series, effort);
    if (!(of_a > 0 && of_b > 0) || a->unchecked + b->unchecked > 0)
        return (kb_moment){effort, NAN};
    const double amount = fmin(of_a, of_b);
    const bool at_end = isinf(amount) || (kb_series_unit(a->series) == effort &&
                                          kb_series_unit(b->series) == effort);
    return (kb_moment){effort, at_end ? 0 : amount};
}

/* `costs` has room for both sides' runs. Leaves the item as it is if it has no common moment. */
static kb_status test_in_unit(kb_store *store, kb_comparison *item, const pairing *pairs,
                              kb_effort effort, double *costs, bool *known, kb_error *error)
{
    for (size_t i = 0; i < item->pairs; i++) {
        kb_member *sides[] = {&pairs->a[i], &pairs->b[i]};
        const kb_moment at = common_moment(sides[0], sides[1], effort);
        if (isnan(at.amount)) {
            *known = false;
            return KB_OK;
        }
        for (size_t k = 0; k < KB_COUNT(sides); k++) {
            sides[k]->costs = costs;
            costs += runs_of(sides[k]);
            KB_TRY(kb_member_judge(store, sides[k], at, error));
        }
    }
    return test_pairs(item, pairs, error);
}

static kb_status compare_in_unit(kb_store *store, kb_comparison_list *list, kb_effort effort,
                                 bool *known, kb_error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        kb_comparison *item = &list->items[i];
        known[i] &= item->pairs > 0 && item->a->grouping.at.amount == 0;
        if (!known[i])
            continue;
        pairing pairs;
        double *costs = calloc(item->a_summary.runs + item->b_summary.runs, sizeof *costs);
        kb_status status = pair_members(item, list->force, &pairs, error);
        if (status == KB_OK && item->pairs > 0)
            status = costs ? test_in_unit(store, item, &pairs, effort, costs, &known[i], error)
                           : kb_fail_memory(error);
        free(costs);
        free_pairing(&pairs);
        KB_TRY(status);
    }
    return conclude(list, error);
}

kb_status kb_compare_units(kb_store *store, kb_comparison_list *list, kb_error *error)
{
    const size_t count = list->count;
    kb_comparison *items = calloc(2 * count + 1, sizeof *items);
    bool *known = calloc(count + 1, sizeof *known);
    kb_status status = items && known ? KB_OK : kb_fail_memory(error);
    if (status == KB_OK) {
        kb_comparison_list by_time = *list, by_steps = *list;
        by_time.items = items;
        by_steps.items = items + count;
        for (size_t i = 0; i < count; i++) {
            by_time.items[i] = by_steps.items[i] = list->items[i];
            known[i] = true;
        }
        status = compare_in_unit(store, &by_steps, KB_EFFORT_STEPS, known, error);
        if (status == KB_OK)
            status = compare_in_unit(store, &by_time, KB_EFFORT_SECONDS, known, error);
    }
    for (size_t i = 0; i < count && status == KB_OK; i++) {
        list->items[i].by_time = known[i] ? items[i].lead : KB_CANNOT_TELL;
        list->items[i].by_steps = known[i] ? items[count + i].lead : KB_CANNOT_TELL;
    }
    free(known);
    free(items);
    return status;
}

void kb_comparisons_free(kb_comparison_list *list)
{
    free(list->items);
    *list = (kb_comparison_list){0};
}
