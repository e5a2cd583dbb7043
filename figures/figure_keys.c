#include "figures/figure_keys.h"

#include "core/base/array.h"
#include "problems/yaml/option.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double min_inches = 1, max_inches = 100;

static const char *option_name_at(const void *unused, size_t index)
{
    static const kb_option options[] = {KB_FIGURE_OPTIONS};
    (void)unused;
    return index < KB_COUNT(options) ? options[index].name : NULL;
}

static bool has_word(const char *words, const char *word)
{
    for (size_t size; words && *words; words += size + (words[size] == ' ')) {
        size = strcspn(words, " ");
        if (size == strlen(word) && strncmp(words, word, size) == 0)
            return true;
    }
    return false;
}

bool kb_figure_kind_takes(const kb_figure_kind *kind, const char *option)
{
    return has_word("problem planner engine title size columns", option) ||
           has_word(kind->options, option);
}

static kb_status check_keys(const kb_yaml *map, const kb_figure_kind *kind, kb_error *error)
{
    for (size_t i = 0; map && i < map->count; i++) {
        size_t index = 0;
        KB_TRY(kb_yaml_name(map->keys[i], "key", "a figure", option_name_at, NULL, &index, error));
        if (!kb_figure_kind_takes(kind, option_name_at(NULL, index)))
            return kb_yaml_fail(map->keys[i], error, "a %s figure has no use for \"%s\"",
                                kind->name, map->keys[i]->text);
    }
    return KB_OK;
}

static kb_status read_words(const kb_yaml *value, kb_document *document, kb_words *words,
                            kb_error *error)
{
    if (!value)
        return KB_OK;
    words->count = kb_yaml_item_count(value);
    words->items = kb_document_allocate(document, words->count + 1, sizeof *words->items);
    if (!words->items)
        return kb_fail_memory(error);
    for (size_t i = 0; i < words->count; i++)
        KB_TRY(kb_yaml_label(kb_yaml_item(value, i), &words->items[i], error));
    return KB_OK;
}

/* A list of two, or one text with `separator` between them. */
static kb_status read_pair(const kb_yaml *value, char separator, kb_document *document,
                           kb_words *pair, kb_error *error)
{
    KB_TRY(read_words(value, document, pair, error));
    const char *split = value && pair->count == 1 ? strchr(pair->items[0], separator) : NULL;
    if (split) {
        pair->items[0] =
            kb_document_printf(document, "%.*s", (int)(split - pair->items[0]), pair->items[0]);
        pair->items[pair->count++] = split + 1;
        return pair->items[0] ? KB_OK : kb_fail_memory(error);
    }
    if (value && pair->count != 2)
        return kb_yaml_fail(value, error, "expected two values, as A%cB", separator);
    return KB_OK;
}

static kb_status read_range(const kb_yaml *value, kb_document *document, kb_range *range,
                            kb_error *error)
{
    kb_words ends = {0};
    KB_TRY(read_pair(value, ':', document, &ends, error));
    if (ends.count == 0)
        return KB_OK;
    KB_TRY(kb_yaml_blame(value, kb_parse_number(ends.items[0], &range->min, error), error));
    KB_TRY(kb_yaml_blame(value, kb_parse_number(ends.items[1], &range->max, error), error));
    if (range->min >= range->max || range->min < -1e100 || range->max > 1e100)
        return kb_yaml_fail(value, error, "a range goes from a lesser number to a greater");
    return KB_OK;
}

static kb_status read_cycles(const kb_yaml *value, kb_document *document,
                             kb_figure_options *options, kb_error *error)
{
    kb_words ends = {0};
    if (!value)
        return KB_OK;
    const bool is_one = value->kind == KB_YAML_SCALAR && !strchr(value->text, ':');
    KB_TRY(is_one ? read_words(value, document, &ends, error)
                  : read_pair(value, ':', document, &ends, error));
    KB_TRY(
        kb_yaml_blame(value, kb_parse_count(ends.items[0], &options->first_cycle, error), error));
    KB_TRY(kb_yaml_blame(value, kb_parse_count(ends.items[!is_one], &options->last_cycle, error),
                         error));
    if (options->first_cycle == 0 || options->first_cycle > options->last_cycle)
        return kb_yaml_fail(value, error,
                            "cycles count from 1, and the first is not after the last");
    return KB_OK;
}

/* Takes a unit from the front of the text; 0 if there is none. */
static double take_units_an_inch(char **text)
{
    static const struct {
        char name[3];
        double an_inch;
    } units[] = {{"in", 1}, {"cm", 2.54}, {"mm", 25.4}, {"pt", 72}, {"px", KB_PNG_DOTS}};
    for (size_t i = 0; i < KB_COUNT(units); i++) {
        if (strncmp(*text, units[i].name, 2) == 0) {
            *text += 2;
            return units[i].an_inch;
        }
    }
    return 0;
}

/* 3.5in, 7inx2in or 7x2in. Two sides with no unit are in pixels. */
static kb_status read_size(const kb_yaml *value, kb_look *look, kb_error *error)
{
    const char *text = NULL;
    KB_TRY(kb_yaml_text(value, &text, error));
    if (!text)
        return KB_OK;
    char *rest = NULL;
    const double width = strtod(text, &rest), width_unit = take_units_an_inch(&rest);
    const bool has_height = *rest == 'x' || *rest == ',';
    const double height = has_height ? strtod(rest + 1, &rest) : 0;
    double height_unit = has_height ? take_units_an_inch(&rest) : 1;
    height_unit = height_unit == 0 && width_unit == 0 ? KB_PNG_DOTS : height_unit;
    look->in_pixels = (has_height ? height_unit : width_unit) == KB_PNG_DOTS;
    look->width = width / (width_unit > 0 || !has_height ? width_unit : height_unit);
    look->height = height / height_unit;
    const double checked_height = has_height ? look->height : look->width;
    if (*rest || !(look->width >= min_inches && look->width <= max_inches &&
                   checked_height >= min_inches && checked_height <= max_inches))
        return kb_yaml_fail(
            value, error,
            "\"%.80s\" is not a size such as 3.5in, 18cmx6cm or 1280x720, in in, cm, mm, "
            "pt or px, with sides from %g to %g inches; an inch is %d px",
            text, min_inches, max_inches, KB_PNG_DOTS);
    return KB_OK;
}

static kb_status read_scale(const kb_yaml *value, kb_scale *scale, kb_error *error)
{
    static const char *const names[] = {"linear", "log", NULL};
    size_t index = 0;
    KB_TRY(kb_yaml_name(value, "scale", NULL, kb_name_in_array, names, &index, error));
    if (value)
        *scale = index == 0 ? KB_SCALE_LINEAR : KB_SCALE_LOG;
    return KB_OK;
}

static kb_status read_look(const kb_yaml *map, kb_look *look, kb_error *error)
{
    uint64_t columns = look->columns;
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "title"), &look->title, error));
    KB_TRY(kb_yaml_count(kb_yaml_get(map, "columns"), &columns, error));
    look->columns = (size_t)columns;
    return read_size(kb_yaml_get(map, "size"), look, error);
}

static kb_status read_axes(const kb_yaml *map, kb_document *document, kb_figure_options *options,
                           kb_error *error)
{
    static const char *const efforts[] = {"seconds", "iterations", "steps", NULL};
    size_t effort = options->effort;
    KB_TRY(kb_yaml_name(kb_yaml_get(map, "x"), "axis", NULL, kb_name_in_array, efforts, &effort,
                        error));
    options->effort = (kb_effort)effort;
    KB_TRY(read_scale(kb_yaml_get(map, "x-scale"), &options->x_scale, error));
    KB_TRY(read_scale(kb_yaml_get(map, "y-scale"), &options->y_scale, error));
    KB_TRY(read_range(kb_yaml_get(map, "x-range"), document, &options->x_range, error));
    KB_TRY(read_range(kb_yaml_get(map, "y-range"), document, &options->y_range, error));
    KB_TRY(read_range(kb_yaml_get(map, "colour-range"), document, &options->colour_range, error));
    return read_pair(kb_yaml_get(map, "axes"), ',', document, &options->axes, error);
}

static kb_status read_pooling(const kb_yaml *value, bool *by_family, kb_error *error)
{
    static const char *const names[] = {"problem", "family", NULL};
    size_t index = *by_family;
    KB_TRY(kb_yaml_name(value, "grouping", NULL, kb_name_in_array, names, &index, error));
    *by_family = index == 1;
    return KB_OK;
}

static kb_status read_views(const kb_yaml *value, unsigned *views, kb_error *error)
{
    static const char *const names[] = {"world",    "phase",  "3d", "states",
                                        "controls", "follow", NULL};
    for (size_t i = 0; value && i < kb_yaml_item_count(value); i++) {
        size_t index = 0;
        KB_TRY(kb_yaml_name(kb_yaml_item(value, i), "view", NULL, kb_name_in_array, names, &index,
                            error));
        *views = (i > 0 ? *views : 0) | 1U << index;
    }
    return KB_OK;
}

kb_status kb_read_figure_options(const kb_yaml *map, const kb_figure_kind *kind,
                                 kb_document *document, kb_figure_options *options, kb_error *error)
{
    KB_TRY(check_keys(map, kind, error));
    KB_TRY(read_words(kb_yaml_get(map, "problem"), document, &options->problems, error));
    KB_TRY(read_words(kb_yaml_get(map, "planner"), document, &options->planners, error));
    KB_TRY(read_words(kb_yaml_get(map, "engine"), document, &options->engines, error));
    KB_TRY(read_look(map, &options->look, error));
    KB_TRY(read_axes(map, document, options, error));
    KB_TRY(read_pooling(kb_yaml_get(map, "by"), &options->by_family, error));
    KB_TRY(kb_yaml_switch(kb_yaml_get(map, "mean"), &options->mean, error));
    KB_TRY(kb_yaml_switch(kb_yaml_get(map, "relative"), &options->relative, error));
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "quantity"), &options->quantity, error));
    KB_TRY(read_words(kb_yaml_get(map, "parameter"), document, &options->parameters, error));
    KB_TRY(read_words(kb_yaml_get(map, "trials"), document, &options->trials, error));
    KB_TRY(kb_yaml_count(kb_yaml_get(map, "run"), &options->run, error));
    KB_TRY(kb_yaml_positive(kb_yaml_get(map, "speed"), &options->speed, error));
    KB_TRY(read_cycles(kb_yaml_get(map, "cycles"), document, options, error));
    return read_views(kb_yaml_get(map, "view"), &options->views, error);
}
