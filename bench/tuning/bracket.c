#include "bench/tuning/bracket.h"

#include "core/base/sort.h"

#include <stdlib.h>

/* A family's instances stand together, so the search backwards is short. */
static kb_bracket *find_bracket(const kb_brackets *brackets, const kb_experiment *experiment)
{
    for (size_t i = brackets->count; experiment->problem->family && i-- > 0;) {
        const kb_experiment *first = brackets->items[i].first;
        if (strcmp(kb_family_or_problem(first), kb_family_or_problem(experiment)) != 0)
            break;
        if (first->ranges.items == experiment->ranges.items)
            return &brackets->items[i];
    }
    return NULL;
}

/* Each range is cut into as many stretches as there are drawn candidates, and each gets one. */
static void draw_candidates(kb_bracket *bracket, uint64_t seed)
{
    const kb_experiment *first = bracket->first;
    kb_tuning_candidate *drawn = bracket->candidates + 1;
    const size_t count = bracket->alive - 1;
    for (size_t r = 0; r < first->ranges.count; r++) {
        const kb_tuning_range *range = &first->ranges.items[r];
        const kb_parameter *declared = range->declared;
        kb_random random = kb_random_seeded(seed, r);
        bracket->candidates[0].values[r] =
            kb_tuning_range_nearest(range, declared, first->parameters[range->parameter]);
        for (size_t i = 0; i < count; i++) {
            const size_t other = kb_random_below(&random, i + 1);
            drawn[i].values[r] = drawn[other].values[r];
            drawn[other].values[r] =
                kb_tuning_range_at(range, declared, ((double)i + 0.5) / (double)count);
        }
    }
    for (size_t i = 0; i < bracket->alive; i++)
        bracket->candidates[i].number = i + 1;
}

kb_status kb_brackets_open(kb_brackets *brackets, kb_suite *suite, size_t candidate_count,
                           kb_error *error)
{
    const size_t count = suite->experiment_count;
    *brackets = (kb_brackets){
        .items = kb_document_allocate(&suite->memory, count, sizeof(kb_bracket)),
        .of_experiment = kb_document_allocate(&suite->memory, count, sizeof(kb_bracket *))};
    if (!brackets->items || !brackets->of_experiment)
        return kb_fail_memory(error);

    for (size_t i = 0, entered = 0; i < count; i++) {
        const kb_experiment *experiment = &suite->experiments[i];
        if (experiment->ranges.count == 0)
            continue;
        if (++entered * candidate_count > KB_MAX_EXPERIMENTS)
            return kb_fail(error, KB_BAD_INPUT,
                           "%zu candidates each take the tuning past the limit of %d experiments",
                           candidate_count, KB_MAX_EXPERIMENTS);
        kb_bracket *bracket = find_bracket(brackets, experiment);
        if (!bracket) {
            bracket = &brackets->items[brackets->count++];
            *bracket =
                (kb_bracket){.first = experiment,
                             .candidates = kb_document_allocate(&suite->memory, candidate_count,
                                                                sizeof(kb_tuning_candidate)),
                             .alive = candidate_count};
            if (!bracket->candidates)
                return kb_fail_memory(error);
            draw_candidates(bracket, suite->seed);
        }
        brackets->of_experiment[i] = bracket;
        bracket->member_count++;
    }
    return KB_OK;
}

void kb_candidate_apply(const kb_tuning_candidate *candidate, kb_experiment *experiment)
{
    for (size_t r = 0; r < experiment->ranges.count; r++)
        experiment->parameters[experiment->ranges.items[r].parameter] = candidate->values[r];
}

static int by_merit(const void *first, const void *second)
{
    const kb_tuning_candidate *a = first, *b = second;
    if (a->solved != b->solved)
        return a->solved > b->solved ? -1 : 1;
    const int order = KB_ORDER(a->rank_sum, b->rank_sum);
    return order != 0 ? order : KB_ORDER(a->number, b->number);
}

/* From 0; a tie counts a half. */
static double rank_in(const kb_showing *heat, size_t count, size_t candidate)
{
    double rank = -0.5; /* it ties with itself */
    for (size_t other = 0; other < count; other++) {
        int order = KB_ORDER(heat[candidate].value, heat[other].value);
        if (order == 0)
            order = KB_ORDER(heat[candidate].tiebreak, heat[other].tiebreak);
        rank += 0.5 * (order + 1);
    }
    return rank;
}

void kb_bracket_halve(kb_bracket *bracket, const kb_showing *showings, size_t heat_count)
{
    const size_t count = bracket->alive;
    for (size_t c = 0; c < count; c++) {
        kb_tuning_candidate *candidate = &bracket->candidates[c];
        candidate->solved = 0;
        candidate->rank_sum = 0;
        for (const kb_showing *heat = showings; heat < showings + heat_count * count;
             heat += count) {
            candidate->solved += heat[c].value < INFINITY;
            candidate->rank_sum += rank_in(heat, count, c);
        }
    }
    qsort(bracket->candidates, count, sizeof *bracket->candidates, by_merit);
    bracket->alive = (count + 1) / 2;
}
