#include "results/statistics/filter.h"

#include <fnmatch.h>
#include <string.h>

/* Labels have brackets in them, so a glob's brackets are tried both as a set and as themselves. */
bool kb_label_matches(const char *pattern, const char *label)
{
    char literal[2000];
    size_t size = 0;
    for (const char *c = pattern; *c && size + 2 < sizeof literal; c++) {
        if (*c == '[' || *c == '\\')
            literal[size++] = '\\';
        literal[size++] = *c;
    }
    literal[size] = '\0';
    return fnmatch(pattern, label, 0) == 0 || fnmatch(literal, label, 0) == 0;
}

enum { PROBLEM, PLANNER, ENGINE, PART_COUNT };

static const kb_words *patterns_of(const kb_filter *filter, int part)
{
    return (const kb_words *[]){&filter->problems, &filter->planners, &filter->engines}[part];
}

static const char *label_of(const kb_series *series, int part)
{
    return (const char *[]){series->problem, series->planner, series->engine}[part];
}

static bool matches(const char *pattern, const kb_series *series, int part)
{
    return kb_label_matches(pattern, label_of(series, part)) ||
           (part == PROBLEM && series->family && kb_label_matches(pattern, series->family));
}

static kb_status refuse_idle_pattern(const kb_series_list *list, int part, const char *pattern,
                                     kb_error *error)
{
    static const char *const names[] = {"problem", "planner", "engine"};
    kb_suggestion nearest = {.word = pattern};
    for (size_t i = 0; i < list->count; i++) {
        if (matches(pattern, &list->items[i], part))
            return KB_OK;
        kb_suggestion_offer(&nearest, label_of(&list->items[i], part));
    }
    return kb_fail(error, KB_BAD_INPUT, "the database has no %s \"%.200s\"; %s \"%s\"%s",
                   names[part], pattern, nearest.best ? "did you mean" : "one that it has is",
                   nearest.best ? nearest.best : label_of(list->items, part),
                   nearest.best ? "?" : "");
}

bool kb_filter_keeps(const kb_filter *filter, const kb_series *series)
{
    for (int part = 0; part < PART_COUNT; part++) {
        const kb_words *patterns = patterns_of(filter, part);
        bool matched = patterns->count == 0;
        for (size_t i = 0; i < patterns->count && !matched; i++)
            matched = matches(patterns->items[i], series, part);
        if (!matched)
            return false;
    }
    return true;
}

kb_status kb_filter_check(const kb_filter *filter, const kb_series_list *list, kb_error *error)
{
    if (list->count == 0)
        return KB_OK;
    for (int part = 0; part < PART_COUNT; part++) {
        for (size_t i = 0; i < patterns_of(filter, part)->count; i++)
            KB_TRY(refuse_idle_pattern(list, part, patterns_of(filter, part)->items[i], error));
    }
    for (size_t i = 0; i < list->count; i++) {
        if (kb_filter_keeps(filter, &list->items[i]))
            return KB_OK;
    }
    return kb_fail(error, KB_BAD_INPUT, "no run passes all the filters at once");
}

kb_status kb_filter_apply(const kb_filter *filter, kb_series_list *list, kb_error *error)
{
    KB_TRY(kb_filter_check(filter, list, error));
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (kb_filter_keeps(filter, &list->items[i]))
            list->items[kept++] = list->items[i];
        else
            kb_series_free_one(&list->items[i]);
    }
    list->count = kept;
    return KB_OK;
}
