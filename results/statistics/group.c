#include "results/statistics/group.h"

#include "core/base/sort.h"
#include "results/statistics/statistics.h"
#include "results/store/sql.h"

#include <stdlib.h>

static kb_status read_facts(void *context, sqlite3_stmt *row, kb_error *error)
{
    kb_member *member = context;
    char **texts[] = {&member->problem_hash, &member->budget, &member->other_limits};
    for (int column = 0; column < 3; column++) {
        const char *text = (const char *)sqlite3_column_text(row, column);
        if (!text || !(*texts[column] = strdup(text)))
            return kb_fail_memory(error);
    }
    member->unchecked = (size_t)sqlite3_column_int64(row, 3);
    member->correction = (unsigned)sqlite3_column_int(row, 4);
    return KB_OK;
}

kb_status kb_member_judge(kb_store *store, kb_member *member, kb_moment at, kb_error *error)
{
    const kb_series *series = member->series;
    const char *unit = kb_effort_name(at.effort);
    member->solved = 0;
    for (size_t i = 0; i < series->run_count; i++) {
        const kb_outcome *run = &series->runs[i];
        member->costs[i] = run->cost;
        if (at.amount > 0 && isnan(kb_first_effort(run, at.effort)))
            return kb_fail(error, KB_BAD_INPUT, "the runs of \"%s\" on \"%s\" did not count %s",
                           series->planner, series->problem, unit);
        if (at.amount > 0)
            KB_TRY(kb_sql_each(store, "cost_at.sql",
                               KB_VALUES(kb_value_integer(run->run_id), kb_value_real(at.amount),
                                         kb_value_text(unit)),
                               kb_sql_keep_real, &member->costs[i], error));
        member->solved += isfinite(member->costs[i]) != 0;
    }
    kb_sort(member->costs, series->run_count);
    return KB_OK;
}

static bool same_problem(const kb_member *a, const kb_member *b)
{
    return strcmp(a->series->problem, b->series->problem) == 0;
}

static kb_status read_best_cost(kb_store *store, kb_member *member, const kb_member *previous,
                                kb_error *error)
{
    if (previous && previous->family && same_problem(member, previous) &&
        strcmp(member->problem_hash, previous->problem_hash) == 0) {
        member->best_cost = previous->best_cost;
        return KB_OK;
    }
    KB_TRY(kb_sql_each(store, "group_best_cost.sql",
                       KB_VALUES(kb_value_integer(member->series->experiment_id)), kb_sql_keep_real,
                       &member->best_cost, error));
    if (member->best_cost <= 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "\"%s\" has a plan that costs %g, so its family has no relative costs",
                       member->series->problem, member->best_cost);
    return KB_OK;
}

static bool same_section(const kb_member *a, const kb_member *b)
{
    if (a->family && b->family)
        return strcmp(a->family, b->family) == 0;
    return !a->family && !b->family && same_problem(a, b);
}

/* A section is numbered as its first member. Only a family's members can lie apart. */
static size_t find_section(const kb_member *members, size_t index)
{
    if (index > 0 && same_section(&members[index], &members[index - 1]))
        return members[index - 1].section;
    for (size_t i = 0; members[index].family && i < index; i++) {
        if (same_section(&members[index], &members[i]))
            return i;
    }
    return index;
}

static kb_status read_members(kb_store *store, const kb_series_list *series, kb_grouping grouping,
                              kb_member *members, kb_error *error)
{
    for (size_t i = 0; i < series->count; i++) {
        kb_member *member = &members[i];
        member->series = &series->items[i];
        member->family = grouping.by_family ? member->series->family : NULL;
        KB_TRY(kb_sql_each(store, "group_member.sql",
                           KB_VALUES(kb_value_integer(member->series->experiment_id),
                                     kb_value_text(kb_effort_name(grouping.at.effort))),
                           read_facts, member, error));
        member->costs = calloc(member->series->run_count + 1, sizeof *member->costs);
        if (!member->costs)
            return kb_fail_memory(error);
        KB_TRY(kb_member_judge(store, member, grouping.at, error));
        if (member->family)
            KB_TRY(read_best_cost(store, member, i > 0 ? member - 1 : NULL, error));
        member->section = find_section(members, i);
    }
    return KB_OK;
}

static int by_group(const void *a, const void *b)
{
    const kb_member *left = a, *right = b;
    if (left->section != right->section)
        return KB_ORDER(left->section, right->section);
    if (left->series->planner_place != right->series->planner_place)
        return KB_ORDER(left->series->planner_place, right->series->planner_place);
    return KB_ORDER(left->series, right->series);
}

static void gather_members(kb_group_list *list, kb_grouping grouping)
{
    qsort(list->members, list->member_count, sizeof *list->members, by_group);
    for (size_t i = 0; i < list->member_count; i++) {
        const kb_member *member = &list->members[i];
        if (i == 0 || member->section != member[-1].section ||
            member->series->planner_place != member[-1].series->planner_place)
            list->items[list->count++] =
                (kb_group){.name = member->family ? member->family : member->series->problem,
                           .planner = member->series->planner,
                           .is_family = member->family != NULL,
                           .members = member,
                           .grouping = grouping};
        list->items[list->count - 1].member_count++;
    }
}

kb_status kb_groups_load(kb_store *store, const kb_series_list *series, kb_grouping grouping,
                         kb_group_list *list, kb_error *error)
{
    *list = (kb_group_list){.items = calloc(series->count + 1, sizeof *list->items),
                            .members = calloc(series->count + 1, sizeof *list->members)};
    if (!list->items || !list->members)
        return kb_fail_memory(error);
    list->member_count = series->count;
    KB_TRY(kb_sql_execute(store, "BEGIN", error));
    const kb_status status = read_members(store, series, grouping, list->members, error);
    if (status == KB_OK)
        gather_members(list, grouping);
    return kb_sql_finish(store, status, error);
}

void kb_groups_free(kb_group_list *list)
{
    for (size_t i = 0; i < list->member_count; i++) {
        kb_member *member = &list->members[i];
        free(member->problem_hash);
        free(member->budget);
        free(member->other_limits);
        free(member->costs);
    }
    free(list->members);
    free(list->items);
    *list = (kb_group_list){0};
}

size_t kb_groups_of_section(const kb_group_list *list, size_t first)
{
    size_t end = first + 1;
    while (end < list->count &&
           list->items[end].members->section == list->items[first].members->section)
        end++;
    return end - first;
}

kb_effort kb_group_unit(const kb_group *group)
{
    const kb_moment at = group->grouping.at;
    return at.amount > 0 ? at.effort : kb_series_unit(group->members->series);
}

/* Whether the budget lets every run of the series reach the moment. */
static bool series_reaches(const kb_series *series, kb_moment at)
{
    return !((at.effort == KB_EFFORT_SECONDS ? series->budget_seconds
                                             : kb_series_reach(series, at.effort)) < at.amount);
}

kb_mismatch kb_members_mismatch(const kb_member *a, const kb_member *b, kb_grouping grouping)
{
    if (strcmp(a->problem_hash, b->problem_hash) != 0)
        return KB_OTHER_PROBLEM;
    const bool both_reach = grouping.at.amount > 0 && series_reaches(a->series, grouping.at) &&
                            series_reaches(b->series, grouping.at);
    const bool same = both_reach ? strcmp(a->other_limits, b->other_limits) == 0
                                 : strcmp(a->budget, b->budget) == 0;
    return same ? KB_MATCHED : KB_OTHER_BUDGET;
}
