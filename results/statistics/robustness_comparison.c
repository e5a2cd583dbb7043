#include "core/base/array.h"
#include "core/base/sort.h"
#include "results/statistics/robustness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A member's values, sorted, with the sign that makes the lesser the better. Gives how many. */
static size_t losses_of(const kb_robustness *item, size_t member, kb_trial_measure measure,
                        double *losses)
{
    size_t count = 0;
    for (const kb_tried_plan *plan = item->plans; plan < item->plans + item->plan_count; plan++) {
        const double value = plan->values[measure];
        if (plan->member == member && !isnan(value))
            losses[count++] = measure == KB_TRACKING_ERROR ? value : -value;
    }
    kb_sort(losses, count);
    return count;
}

/* `room` is for both sides' plans, and a lead for each of A's. */
static kb_status test(const kb_robustness_comparison *item, kb_trial_measure measure, bool force,
                      double *room, kb_test *result, kb_error *error)
{
    const kb_group *a = item->a->group, *b = item->b->group;
    double *of_a = room, *of_b = of_a + item->a->plan_count, *leads = of_b + item->b->plan_count;
    size_t pairs = 0;
    *result = (kb_test){0, NAN};
    for (size_t i = 0; i < a->member_count; i++) {
        const kb_member *partner = kb_find_partner(b, &a->members[i], i);
        if (!partner || (!force && kb_members_mismatch(&a->members[i], partner, a->grouping)))
            continue;
        const size_t a_count = losses_of(item->a, i, measure, of_a),
                     b_count = losses_of(item->b, (size_t)(partner - b->members), measure, of_b);
        if (a_count == 0 || b_count == 0)
            continue;
        if (!a->is_family)
            return kb_mann_whitney(of_a, a_count, of_b, b_count, result, error);
        leads[pairs++] = kb_dominance(of_a, a_count, of_b, b_count);
    }
    if (pairs > 0)
        *result = kb_signed_rank(leads, pairs);
    return KB_OK;
}

static kb_status add_item(kb_robustness_comparisons *found, const kb_robustness *a,
                          const kb_robustness *b, bool force, kb_error *error)
{
    if (!KB_RESERVE(found->items, found->capacity, found->count + 1))
        return kb_fail_memory(error);
    kb_robustness_comparison *item = &found->items[found->count++];
    *item = (kb_robustness_comparison){a, .b = b};
    double *room = calloc(2 * a->plan_count + b->plan_count, sizeof *room);
    kb_status status = room ? KB_OK : kb_fail_memory(error);
    for (kb_trial_measure m = 0; status == KB_OK && m < KB_TRIAL_MEASURES; m++)
        status = test(item, m, force, room, &item->findings[m].test, error);
    free(room);
    return status;
}

static kb_status conclude(kb_robustness_comparisons *found, const kb_comparison_list *pairs,
                          kb_error *error)
{
    const size_t all = found->count * KB_TRIAL_MEASURES;
    double **p = calloc(all + 1, sizeof *p);
    if (!p)
        return kb_fail_memory(error);
    size_t tests = 0;
    for (size_t i = 0; i < all; i++) {
        kb_finding *finding = &found->items[i / KB_TRIAL_MEASURES].findings[i % KB_TRIAL_MEASURES];
        finding->holm_p = finding->test.p;
        if (!isnan(finding->holm_p))
            p[tests++] = &finding->holm_p;
    }
    if (tests > 0) /* a pair that was passed over would have had as many tests as the others */
        kb_holm(p, tests, pairs->passed_over * tests / pairs->tested);
    free(p);
    for (size_t i = 0; i < all; i++) {
        kb_finding *finding = &found->items[i / KB_TRIAL_MEASURES].findings[i % KB_TRIAL_MEASURES];
        if (finding->holm_p <= pairs->alpha)
            finding->lead = finding->test.lead > 0 ? KB_A_BETTER : KB_B_BETTER;
    }
    return KB_OK;
}

static bool are_of_one_set(const kb_robustness *a, const kb_robustness *b)
{
    return a->group->members->section == b->group->members->section &&
           strcmp(a->label.text, b->label.text) == 0;
}

static bool is_paired(const kb_comparison_list *pairs, const kb_group *a, const kb_group *b)
{
    for (size_t i = 0; i < pairs->count; i++) {
        if (pairs->items[i].a == a && pairs->items[i].b == b)
            return pairs->items[i].pairs > 0;
    }
    return false;
}

kb_status kb_compare_robustness(const kb_robustness_list *list, const kb_comparison_list *pairs,
                                kb_robustness_comparisons *found, kb_error *error)
{
    *found = (kb_robustness_comparisons){0};
    const kb_robustness *items = list->items;
    for (size_t first = 0, end = 0; first < list->count; first = end) {
        while (end < list->count && are_of_one_set(&items[first], &items[end]))
            end++;
        for (size_t a = first; a < end; a++) {
            for (size_t b = first; b < end; b++) {
                if (a != b && is_paired(pairs, items[a].group, items[b].group))
                    KB_TRY(add_item(found, &items[a], &items[b], pairs->force, error));
            }
        }
    }
    return conclude(found, pairs, error);
}
