#include "solve/ranges.h"

#include "core/base/elementary.h"
#include "problems/yaml/overrides.h"
#include "problems/yaml/parameters.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_listed(const kb_parameter *declared)
{
    return declared->type == KB_SWITCH || declared->type == KB_CHOICE;
}

static kb_status read_scale(const kb_yaml *value, kb_tuning_range *range, kb_error *error)
{
    static const char *const scales[] = {"linear", "log", NULL};
    const kb_yaml *scale = kb_yaml_get(value, "scale");
    size_t index = range->values[0] > 0;
    KB_TRY(kb_yaml_name(scale, "scale", NULL, kb_name_in_array, scales, &index, error));
    range->logarithmic = index == 1;
    if (range->logarithmic && range->values[0] <= 0)
        return kb_yaml_fail(scale, error, "a logarithmic range must begin above 0");
    return KB_OK;
}

static kb_status read_range(const kb_yaml *value, const kb_parameter *declared,
                            kb_tuning_range *range, kb_error *error)
{
    static const char *const of_numbers[] = {"tune", "scale", NULL}, *const of_lists[] = {"tune",
                                                                                          NULL};
    const kb_yaml *list = kb_yaml_get(value, "tune");
    const bool listed = is_listed(declared);
    KB_TRY(kb_yaml_keys(value, "a range", listed ? of_lists : of_numbers, error));
    if (list->kind != KB_YAML_LIST || list->count < 2 ||
        list->count > (listed ? KB_MAX_RANGE_VALUES : 2))
        return kb_yaml_fail(list, error, "tune: %s takes %s", declared->name,
                            listed ? "a list of the values to try" : "[LOW, HIGH]");

    range->value_count = list->count;
    for (size_t i = 0; i < list->count; i++)
        KB_TRY(kb_read_parameter(list->items[i], declared, &range->values[i], error));
    if (listed)
        return KB_OK;
    if (range->values[0] >= range->values[1])
        return kb_yaml_fail(list, error, "tune: the low end of %s must be below its high end",
                            declared->name);
    return read_scale(value, range, error);
}

kb_status kb_take_ranges(kb_document *scratch, const kb_yaml **map, const kb_parameter *declared,
                         size_t first, bool allowed, kb_document *memory, kb_ranges *ranges,
                         kb_error *error)
{
    for (size_t i = 0; declared[i].name; i++) {
        const kb_yaml *value = kb_yaml_get(*map, declared[i].name);
        if (!kb_yaml_get(value, "tune"))
            continue;
        if (!allowed)
            return kb_yaml_fail(value, error,
                                "%s is a range to tune; `kinobench tune` searches it, and writes a "
                                "suite that is ready to run",
                                declared[i].name);
        if (!ranges->items)
            ranges->items = kb_document_allocate(memory, (size_t)2 * KB_MAX_PARAMETERS,
                                                 sizeof(kb_tuning_range));
        if (!ranges->items)
            return kb_fail_memory(error);
        kb_tuning_range *range = &ranges->items[ranges->count++];
        range->parameter = first + i;
        range->declared = &declared[i];
        KB_TRY(read_range(value, &declared[i], range, error));
        KB_TRY(kb_yaml_remove(scratch, map, declared[i].name, error));
    }
    return KB_OK;
}

double kb_tuning_range_at(const kb_tuning_range *range, const kb_parameter *declared, double share)
{
    if (is_listed(declared))
        return range->values[(size_t)(share * (double)range->value_count)];

    /* Each whole number gets the stretch up to the next. */
    const bool whole = declared->type == KB_INTEGER;
    const double low = range->values[0], high = range->values[1] + whole;
    const double value =
        range->logarithmic ? low * kb_pow(high / low, share) : low + (high - low) * share;
    char digits[32];
    snprintf(digits, sizeof digits, "%.2e", value);
    return kb_tuning_range_nearest(range, declared, whole ? floor(value) : strtod(digits, NULL));
}

double kb_tuning_range_nearest(const kb_tuning_range *range, const kb_parameter *declared,
                               double value)
{
    if (!is_listed(declared))
        return fmin(fmax(value, range->values[0]), range->values[1]);
    for (size_t i = 0; i < range->value_count; i++) {
        if (range->values[i] == value)
            return value;
    }
    return range->values[0];
}
