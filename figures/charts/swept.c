#include "figures/charts/swept.h"

#include "figures/charts/chart.h"
#include "problems/files/scalars.h"
#include "results/statistics/quantity.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* "key=value" within a label's brackets. */
typedef struct setting {
    const char *key, *value, *end;
} setting;

/* The first at or after `from`; its key is NULL if there is none. A value may be a list or a map.
 */
static setting next_setting(const char *from)
{
    for (const char *c = strpbrk(from, "[,"); c; c = strpbrk(c + 1, "[,")) {
        const char *equals = c + 1 + strcspn(c + 1, "=[],");
        if (*equals != '=' || equals == c + 1)
            continue;
        const char *end = equals + 1;
        for (int depth = 0; *end && (depth > 0 || !strchr(",]", *end)); end++)
            depth += (*end == '[' || *end == '{') - (*end == ']' || *end == '}');
        if (*end)
            return (setting){c + 1, equals + 1, end};
    }
    return (setting){0};
}

/* "radius" will do for "parameters.radius". */
static bool has_key(setting s, const char *key)
{
    char name[200];
    snprintf(name, sizeof name, "%.*s", (int)(s.value - 1 - s.key), s.key);
    const char *dot = strrchr(name, '.');
    return kb_compare_names(name, key) == 0 || (dot && kb_compare_names(dot + 1, key) == 0);
}

/* Takes the key's setting out of the label, if it is there, and gives its value. */
static kb_status take(kb_document *memory, const char **label, const char *key, const char **value,
                      kb_error *error)
{
    setting s = next_setting(*label);
    while (s.key && !has_key(s, key))
        s = next_setting(s.end);
    if (!s.key)
        return KB_OK;
    const bool is_last = *s.end == ']', is_only = is_last && s.key[-1] == '[';
    *value = kb_document_printf(memory, "%.*s", (int)(s.end - s.value), s.value);
    *label = kb_document_printf(memory, "%.*s%s", (int)(s.key - *label) - is_last, *label,
                                s.end + (!is_last || is_only));
    return *value && *label ? KB_OK : kb_fail_memory(error);
}

static kb_status find_keys(kb_swept *swept, const char *label, kb_error *error)
{
    for (setting s = next_setting(label); s.key && swept->axis_count < 2; s = next_setting(s.end)) {
        const char *key =
            kb_document_printf(&swept->memory, "%.*s", (int)(s.value - 1 - s.key), s.key);
        if (!key)
            return kb_fail_memory(error);
        swept->axes[swept->axis_count++].key = key;
    }
    return KB_OK;
}

static kb_status choose_keys(const kb_figure *figure, kb_swept *swept, kb_error *error)
{
    const kb_words *named = &figure->options->parameters;
    if (named->count > 2)
        return kb_fail(error, KB_BAD_INPUT, "a sweep figure shows one parameter or two");
    for (size_t i = 0; i < named->count; i++)
        swept->axes[swept->axis_count++].key = named->items[i];
    for (size_t i = 0; i < figure->shown.count && swept->axis_count == 0; i++) {
        KB_TRY(find_keys(swept, figure->shown.items[i].planner, error));
        KB_TRY(find_keys(swept, figure->shown.items[i].problem, error));
    }
    if (swept->axis_count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "nothing was swept; in a suite, give a value as {sweep: [A, B, ...]}");
    return KB_OK;
}

size_t kb_swept_place(const kb_swept_axis *axis, const char *text)
{
    size_t place = 0;
    while (place < axis->count && strcmp(axis->texts[place], text) != 0)
        place++;
    return place;
}

static void add_value(kb_swept_axis *axis, const char *text)
{
    if (kb_swept_place(axis, text) < axis->count)
        return;
    double number = 0;
    kb_error ignored;
    axis->is_numeric &= kb_parse_number(text, &number, &ignored) == KB_OK;
    size_t place = axis->count++;
    for (; axis->is_numeric && place > 0 && axis->numbers[place - 1] > number; place--) {
        axis->texts[place] = axis->texts[place - 1];
        axis->numbers[place] = axis->numbers[place - 1];
    }
    axis->texts[place] = text;
    axis->numbers[place] = number;
}

static kb_status add_point(const kb_figure *figure, kb_swept *swept, const kb_series *series,
                           size_t *values, kb_error *error)
{
    kb_swept_point *point = &swept->points[swept->count++];
    *point = (kb_swept_point){series, series->problem, .planner = series->planner};
    for (size_t i = 0; i < swept->axis_count; i++) {
        KB_TRY(take(&swept->memory, &point->planner, swept->axes[i].key, &point->texts[i], error));
        if (!point->texts[i])
            KB_TRY(
                take(&swept->memory, &point->problem, swept->axes[i].key, &point->texts[i], error));
    }
    for (size_t i = 0; i < swept->axis_count && kb_swept_varies(swept, point); i++)
        add_value(&swept->axes[i], point->texts[i]);

    kb_sample sample = {0};
    const kb_status status =
        kb_sample_pool(figure->store, series, kb_figure_quantity(figure), 1, &sample, error);
    point->estimate = kb_sample_estimate(&sample, figure->options->mean);
    *values += sample.count;
    kb_sample_free(&sample);
    return status;
}

kb_status kb_swept_load(const kb_figure *figure, kb_swept *swept, kb_error *error)
{
    const size_t count = figure->shown.count;
    *swept = (kb_swept){0};
    KB_TRY(choose_keys(figure, swept, error));
    swept->points = kb_document_allocate(&swept->memory, count, sizeof *swept->points);
    for (kb_swept_axis *axis = swept->axes; axis < swept->axes + 2; axis++) {
        axis->is_numeric = true;
        axis->texts = kb_document_allocate(&swept->memory, count, sizeof *axis->texts);
        axis->numbers = kb_document_allocate(&swept->memory, count, sizeof *axis->numbers);
        if (!swept->points || !axis->texts || !axis->numbers)
            return kb_fail_memory(error);
    }
    size_t values = 0;
    for (size_t i = 0; i < count; i++)
        KB_TRY(add_point(figure, swept, &figure->shown.items[i], &values, error));
    if (swept->axes[0].count == 0)
        return kb_fail(error, KB_BAD_INPUT, "no problem or planner was swept over \"%s\"%s%s%s",
                       swept->axes[0].key, swept->axis_count > 1 ? " and \"" : "",
                       swept->axis_count > 1 ? swept->axes[1].key : "",
                       swept->axis_count > 1 ? "\" together" : "");
    return values > 0 ? KB_OK : kb_fail_quantity(figure->store, kb_figure_quantity(figure), error);
}

size_t kb_swept_style(const kb_figure *figure, kb_swept *swept, const kb_swept_point *point)
{
    const kb_series *first = point->series;
    for (const kb_series *other = figure->all->items;
         other < figure->all->items + figure->all->count; other++) {
        const char *label = other->planner, *value = NULL;
        kb_error ignored;
        if (other->planner_place < first->planner_place &&
            take(&swept->memory, &label, swept->axes[0].key, &value, &ignored) == KB_OK &&
            strcmp(label, point->planner) == 0)
            first = other;
    }
    return kb_chart_style(first);
}
