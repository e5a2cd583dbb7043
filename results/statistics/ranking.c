#include "results/statistics/ranking.h"

#include "core/base/sort.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How a group stands among those of its problem. */
typedef struct standing {
    size_t rivals, ahead, tied;
    double relative_cost;
} standing;

static size_t place_of(const kb_group *group)
{
    return group->members->series->planner_place;
}

/* Has no rivals if it does not count. */
static standing find_standing(const kb_group *groups, const kb_summary *summaries, size_t count,
                              size_t own)
{
    standing at = {0};
    size_t solved = summaries[own].solved;
    double least = summaries[own].cost.value;
    for (size_t i = 0; i < count && summaries[own].runs > 0; i++) {
        if (i == own || summaries[i].runs == 0 ||
            kb_members_mismatch(groups[own].members, groups[i].members, groups->grouping))
            continue;
        const int order = kb_summary_order(&summaries[i], &summaries[own]);
        at.rivals++;
        at.ahead += order < 0;
        at.tied += order == 0;
        solved += summaries[i].solved;
        least = fmin(least, summaries[i].cost.value);
    }
    at.relative_cost = least > 0 ? summaries[own].cost.value / least : NAN;
    return solved > 0 ? at : (standing){0};
}

/* Its mean rank is from 0 to 1 as yet. `costs` has room for a value a group. */
static kb_ranked rank_planner(const kb_group_list *groups, const kb_summary *summaries,
                              const standing *standings, size_t place, double *costs)
{
    kb_ranked item = {0};
    size_t cost_count = 0;
    for (size_t i = 0; i < groups->count; i++) {
        const standing *at = &standings[i];
        if (at->rivals == 0 || place_of(&groups->items[i]) != place)
            continue;
        item.planner = groups->items[i].planner;
        item.problems++;
        item.leads += at->ahead == 0;
        item.mean_rank += ((double)at->ahead + (double)at->tied / 2) / (double)at->rivals;
        item.success += summaries[i].success.value;
        if (!isnan(at->relative_cost))
            costs[cost_count++] = at->relative_cost;
    }
    item.mean_rank /= fmax((double)item.problems, 1);
    item.success /= fmax((double)item.problems, 1);
    item.relative_cost = kb_median(costs, cost_count, KB_CONFIDENCE).value;
    return item;
}

static int by_rank(const void *first, const void *second)
{
    const kb_ranked *a = first, *b = second;
    if (a->mean_rank != b->mean_rank)
        return KB_ORDER(a->mean_rank, b->mean_rank);
    return strcmp(a->planner, b->planner);
}

static void rank_all(const kb_group_list *groups, const kb_summary *summaries, standing *standings,
                     double *costs, kb_ranking *ranking)
{
    size_t places = 0;
    for (size_t first = 0, count = 0; first < groups->count; first += count) {
        count = kb_groups_of_section(groups, first);
        bool counts = false;
        for (size_t i = first; i < first + count; i++) {
            standings[i] =
                find_standing(&groups->items[first], &summaries[first], count, i - first);
            counts |= standings[i].rivals > 0;
            places =
                place_of(&groups->items[i]) < places ? places : place_of(&groups->items[i]) + 1;
        }
        ranking->problems += counts;
    }
    for (size_t place = 0; place < places; place++) {
        const kb_ranked item = rank_planner(groups, summaries, standings, place, costs);
        if (item.problems > 0)
            ranking->items[ranking->count++] = item;
    }
    /* Rounded, so that the order of a sum breaks no tie. */
    for (kb_ranked *item = ranking->items; item < ranking->items + ranking->count; item++)
        item->mean_rank = 1 + round(1e9 * item->mean_rank * (double)(ranking->count - 1)) / 1e9;
    qsort(ranking->items, ranking->count, sizeof *ranking->items, by_rank);
}

kb_status kb_rank_planners(const kb_group_list *groups, const kb_summary *summaries,
                           kb_ranking *ranking, kb_error *error)
{
    *ranking = (kb_ranking){.items = calloc(groups->count + 1, sizeof *ranking->items)};
    standing *standings = calloc(groups->count + 1, sizeof *standings);
    double *costs = calloc(groups->count + 1, sizeof *costs);
    const bool has_room = ranking->items && standings && costs;
    if (has_room)
        rank_all(groups, summaries, standings, costs, ranking);
    free(costs);
    free(standings);
    return has_room ? KB_OK : kb_fail_memory(error);
}
