#include "results/statistics/robustness.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "results/statistics/bootstrap.h"
#include "results/store/sql.h"

#include <stdio.h>
#include <stdlib.h>

const char *kb_trial_measure_name(kb_trial_measure measure)
{
    return (const char *[]){"arrived", "tracking error", "least clearance"}[measure];
}

/* NaN unless it is a number, a percentage or a duration, up to the label's last bracket. */
static double size_of(const char *value, bool *is_percentage)
{
    static const char *const both_ways[] = {"±", "+-", "+/-"};
    for (size_t i = 0; i < KB_COUNT(both_ways); i++)
        value += strncmp(value, both_ways[i], strlen(both_ways[i])) == 0 ? strlen(both_ways[i]) : 0;
    char *end = NULL;
    const double size = strtod(value, &end);
    *is_percentage = strcmp(end, "%]") == 0;
    if (end == value || !isfinite(size))
        return NAN;
    if (strcmp(end, "ms]") == 0)
        return size / 1000;
    return *is_percentage || strcmp(end, "]") == 0 || strcmp(end, "s]") == 0 ? size : NAN;
}

static kb_set_label split_label(const char *text)
{
    kb_set_label label = {.size = NAN};
    snprintf(label.text, sizeof label.text, "%s", text);
    const char *equals = strrchr(text, '='), *key = equals;
    while (key && key > text && !strchr("[,", key[-1]))
        key--;
    if (key && key > text)
        label.size = size_of(equals + 1, &label.is_percentage);
    if (key && !isnan(label.size)) {
        snprintf(label.key, sizeof label.key, "%.*s", (int)(equals - key), key);
        snprintf(label.curve, sizeof label.curve, "%.*s%s", (int)(key - 1 - text), text,
                 key[-1] == ',' ? "]" : "");
    }
    return label;
}

typedef struct loader {
    kb_robustness_list *list;
    const kb_group *group;
    size_t first, member; /* the group's first item, and its member that is being read */
} loader;

static kb_status add_plan(void *context, sqlite3_stmt *row, kb_error *error)
{
    const loader *in = context;
    kb_robustness_list *list = in->list;
    const char *text = (const char *)sqlite3_column_text(row, 0);
    if (!text || !KB_RESERVE(list->items, list->capacity, list->count + 1))
        return kb_fail_memory(error);
    const kb_set_label label = split_label(text);
    kb_robustness *item = &list->items[in->first], *end = &list->items[list->count];
    while (item < end && strcmp(item->label.text, label.text) != 0)
        item++;
    if (item == end)
        list->items[list->count++] = (kb_robustness){in->group, .label = label};
    if (!KB_RESERVE(item->plans, item->plan_capacity, item->plan_count + 1))
        return kb_fail_memory(error);
    kb_tried_plan *plan = &item->plans[item->plan_count++];
    plan->member = in->member;
    for (int i = 0; i < KB_TRIAL_MEASURES; i++)
        plan->values[i] = kb_sql_number(row, 1 + i, NAN);
    return KB_OK;
}

/* The recorded values, with the members that have any numbered from 0. Gives how many values. */
static size_t observe(const kb_robustness *item, kb_trial_measure measure, kb_observation *seen,
                      size_t *instances)
{
    size_t count = 0, last = SIZE_MAX;
    *instances = 0;
    for (const kb_tried_plan *plan = item->plans; plan < item->plans + item->plan_count; plan++) {
        if (isnan(plan->values[measure]))
            continue;
        *instances += plan->member != last;
        last = plan->member;
        seen[count++] = (kb_observation){plan->values[measure], *instances - 1};
    }
    return count;
}

static kb_status estimate(kb_robustness *item, kb_observation *seen, double *values,
                          kb_error *error)
{
    const bool is_family = item->group->is_family;
    for (kb_trial_measure measure = 0; measure < KB_TRIAL_MEASURES; measure++) {
        size_t instances = 0;
        const size_t count = observe(item, measure, seen, &instances);
        kb_estimate *out = &item->estimates[measure];
        double sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += values[i] = seen[i].value;
        if (measure == KB_ARRIVED)
            *out = kb_mean_share(sum / (double)count, is_family ? instances : count, KB_CONFIDENCE);
        else if (is_family && count > 0)
            KB_TRY(kb_bootstrap_median(seen, count, instances, out, error));
        else
            *out = kb_median(values, count, KB_CONFIDENCE);
    }
    return KB_OK;
}

static int by_problem_and_set(const void *first, const void *second)
{
    const kb_robustness *a = first, *b = second;
    int order = KB_ORDER(a->group->members->section, b->group->members->section);
    order = order ? order : strcmp(a->label.curve, b->label.curve);
    order = order ? order : strcmp(a->label.key, b->label.key);
    order = order ? order : KB_ORDER(a->label.size, b->label.size);
    order = order ? order : strcmp(a->label.text, b->label.text);
    return order ? order : KB_ORDER(a->group, b->group);
}

kb_status kb_robustness_load(kb_store *store, const kb_group_list *groups, kb_robustness_list *list,
                             kb_error *error)
{
    *list = (kb_robustness_list){0};
    for (const kb_group *group = groups->items; group < groups->items + groups->count; group++) {
        loader in = {list, group, .first = list->count};
        for (; group->grouping.at.amount == 0 && in.member < group->member_count; in.member++) {
            const int64_t experiment = group->members[in.member].series->experiment_id;
            KB_TRY(kb_sql_each(store, "series_trials.sql", KB_VALUES(kb_value_integer(experiment)),
                               add_plan, &in, error));
        }
    }
    for (size_t i = 0; i < list->count; i++) {
        kb_observation *seen = calloc(list->items[i].plan_count, sizeof *seen);
        double *values = calloc(list->items[i].plan_count, sizeof *values);
        const kb_status status =
            seen && values ? estimate(&list->items[i], seen, values, error) : kb_fail_memory(error);
        free(values);
        free(seen);
        KB_TRY(status);
    }
    if (list->count > 0)
        qsort(list->items, list->count, sizeof *list->items, by_problem_and_set);
    return KB_OK;
}

void kb_robustness_free(kb_robustness_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i].plans);
    free(list->items);
    *list = (kb_robustness_list){0};
}
