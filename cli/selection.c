#include "cli/selection.h"

#include "figures/presentation.h"
#include "problems/files/scalars.h"
#include "results/tables/caveats.h"

static kb_words patterns_of(const kb_call *call, const char *name)
{
    for (size_t i = 0; i < kb_command_option_count(call->command); i++) {
        if (strcmp(call->command->options[i].name, name) == 0)
            return (kb_words){(const char **)call->options[i].items, call->options[i].count};
    }
    return (kb_words){0};
}

kb_filter kb_call_filter(const kb_call *call)
{
    return (kb_filter){patterns_of(call, "problem"), patterns_of(call, "planner"),
                       patterns_of(call, "engine")};
}

/* "100ms", "time=100ms", "iterations=5000" or "steps=1e6". */
static kb_status parse_moment(const char *text, kb_moment *at, kb_error *error)
{
    static const char *const units[] = {"time", "iterations", "steps", NULL};
    const char *equals = strchr(text, '=');
    size_t unit = KB_EFFORT_SECONDS;
    if (equals) {
        char name[40];
        snprintf(name, sizeof name, "%.*s", (int)(equals - text), text);
        KB_TRY(kb_parse_name(name, "unit", NULL, kb_name_in_array, units, &unit, error));
        text = equals + 1;
    }
    at->effort = (kb_effort)unit;
    if (at->effort == KB_EFFORT_SECONDS)
        return kb_parse_duration(text, &at->amount, error);
    uint64_t count = 0;
    KB_TRY(kb_parse_count(text, &count, error));
    at->amount = (double)count;
    return KB_OK;
}

static kb_status read_grouping(const kb_call *call, kb_grouping *grouping, kb_error *error)
{
    const char *at = kb_call_option(call, "at");
    if (at && parse_moment(at, &grouping->at, error) != KB_OK) {
        kb_error_prefix(error, "--at: ");
        return KB_BAD_INPUT;
    }
    if (at && grouping->at.amount == 0)
        return kb_fail(error, KB_BAD_INPUT, "--at must be above 0");

    static const char *const names[] = {"problem", "family", NULL};
    const char *by = kb_call_option(call, "by");
    size_t index = 0;
    if (by)
        KB_TRY(kb_parse_name(by, "grouping", "--by", kb_name_in_array, names, &index, error));
    grouping->by_family = index == 1;
    return KB_OK;
}

static size_t instances_run(const kb_group *group)
{
    size_t count = 0;
    for (size_t i = 0; i < group->member_count; i++)
        count += group->members[i].series->run_count > 0;
    return count;
}

static void warn_of_family(const kb_group *groups, size_t count, const kb_log *log)
{
    enum { ENOUGH_INSTANCES = 10 };
    bool uneven = false, mixed = false;
    for (const kb_group *group = groups; group < groups + count; group++) {
        uneven |= group->member_count != groups->member_count ||
                  instances_run(group) != instances_run(groups);
        for (size_t i = 0; i < group->member_count && !uneven; i++) {
            uneven |=
                strcmp(group->members[i].series->problem, groups->members[i].series->problem) != 0;
            mixed |= strcmp(group->members[i].budget, group->members->budget) != 0;
        }
    }
    if (uneven)
        kb_log_warning(log, "the planners did not all run the same instances of \"%s\"",
                       groups->name);
    if (mixed)
        kb_log_warning(log, "the instances of \"%s\" had different budgets", groups->name);
    if (instances_run(groups) < ENOUGH_INSTANCES)
        kb_log_warning(
            log, "\"%s\" has under %d instances, so its intervals of cost are likely too narrow",
            groups->name, ENOUGH_INSTANCES);
}

void kb_warn_of_groups(const kb_group_list *list, kb_grouping grouping, const kb_log *log)
{
    size_t unchecked = 0;
    const kb_moment at = grouping.at;
    const bool is_timed = at.effort == KB_EFFORT_SECONDS;
    double shortest = INFINITY;
    bool has_family = false;
    for (size_t i = 0; i < list->member_count; i++) {
        unchecked += list->members[i].unchecked;
        const kb_series *series = list->members[i].series;
        shortest =
            fmin(shortest, is_timed ? series->budget_seconds : kb_series_reach(series, at.effort));
        has_family |= list->members[i].family != NULL;
    }
    if (unchecked > 0)
        kb_log_warning(
            log,
            "%zu of these runs were imported: their plans are unchecked, and they cannot be "
            "repeated",
            unchecked);
    if (at.amount > shortest)
        kb_log_warning(log, "--at is past %s %.10g %s; runs that had ended count as they ended",
                       is_timed ? "a budget of" : "a run's end, at", shortest,
                       is_timed ? "s" : kb_effort_name(at.effort));
    if (grouping.by_family && !has_family)
        kb_log_warning(log, "none of these problems is of a family, so nothing is pooled");
    for (size_t first = 0, count = 0; first < list->count; first += count) {
        count = kb_groups_of_section(list, first);
        if (list->items[first].is_family)
            warn_of_family(&list->items[first], count, log);
    }
}

static kb_status load_titles(const kb_call *call, kb_store *store, kb_selection *selection,
                             kb_error *error)
{
    kb_table_format format;
    kb_presentation presentation;
    KB_TRY(kb_call_format(call, &format, error));
    if (format != KB_FORMAT_LATEX)
        return KB_OK;
    KB_TRY(kb_presentation_load(store, &selection->memory, &presentation, error));
    selection->titles = (kb_table_titles){presentation.defaults.planner_titles,
                                          presentation.defaults.problem_titles};
    return KB_OK;
}

static kb_status load(const kb_call *call, kb_store *store, const kb_log *log,
                      kb_selection *selection, kb_error *error)
{
    kb_grouping grouping = {0};
    kb_filter filter = {0};
    if (call) {
        KB_TRY(read_grouping(call, &grouping, error));
        filter = kb_call_filter(call);
        KB_TRY(load_titles(call, store, selection, error));
    }
    KB_TRY(kb_series_load(store, &selection->series, error));
    KB_TRY(kb_filter_apply(&filter, &selection->series, error));
    KB_TRY(kb_warn_of_caveats(store, &selection->series, &filter, log, error));
    KB_TRY(kb_groups_load(store, &selection->series, grouping, &selection->groups, error));
    kb_warn_of_groups(&selection->groups, grouping, log);
    return KB_OK;
}

kb_status kb_selection_load(const kb_call *call, kb_store *store, kb_selection *selection,
                            kb_error *error)
{
    return load(call, store, &kb_terminal_log, selection, error);
}

static void log_after_name(void *name, kb_log_level level, const char *line)
{
    kb_log_line(&kb_terminal_log, level, "%s: %s", (const char *)name, line);
}

kb_status kb_selection_open(const kb_call *call, size_t argument, kb_selection *selection,
                            kb_error *error)
{
    kb_store *store = NULL;
    KB_TRY(kb_store_open(kb_call_argument(call, argument), KB_STORE_READ, &store, error));
    const kb_log log = {log_after_name, (void *)kb_call_argument(call, argument)};
    const kb_status status = load(call, store, &log, selection, error);
    kb_store_close(store);
    return status;
}

void kb_selection_free(kb_selection *selection)
{
    kb_document_free(&selection->memory);
    kb_groups_free(&selection->groups);
    kb_series_free(&selection->series);
}
