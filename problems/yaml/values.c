#include "problems/yaml/values.h"

#include "core/geometry/world.h"

#include <math.h>
#include <string.h>

void kb_yaml_locate(const kb_yaml *value, kb_error *error)
{
    if (value->line > 0)
        kb_error_prefix(error, "%s:%u:%u: ", value->file, value->line, value->column);
    else if (value->file)
        kb_error_prefix(error, "%s: ", value->file);
}

/* As kb_yaml_blame, and names the key too. */
static kb_status blame_key(const kb_yaml *value, kb_status status, kb_error *error)
{
    if (status == KB_BAD_INPUT && value->key)
        kb_error_prefix(error, "%.80s: ", value->key);
    return kb_yaml_blame(value, status, error);
}

#define refuse(value, error, ...)                                                                  \
    blame_key((value), kb_fail((error), KB_BAD_INPUT, __VA_ARGS__), (error))

int kb_yaml_find(const kb_yaml *map, const char *key)
{
    for (size_t i = 0; map && map->kind == KB_YAML_MAP && i < map->count; i++) {
        if (kb_compare_names(map->keys[i]->text, key) == 0)
            return (int)i;
    }
    return -1;
}

const kb_yaml *kb_yaml_get(const kb_yaml *map, const char *key)
{
    const int index = kb_yaml_find(map, key);
    return index < 0 || map->items[index]->kind == KB_YAML_NULL ? NULL : map->items[index];
}

kb_status kb_yaml_require(const kb_yaml *map, const char *key, const char *owner,
                          const kb_yaml **value, kb_error *error)
{
    *value = kb_yaml_get(map, key);
    return *value ? KB_OK : kb_yaml_fail(map, error, "%s needs \"%s\"", owner, key);
}

bool kb_yaml_is_unset(const kb_yaml *value)
{
    return value->kind == KB_YAML_NULL && value->text[0] != '\0';
}

size_t kb_yaml_item_count(const kb_yaml *value)
{
    return !value ? 0 : value->kind == KB_YAML_LIST ? value->count : 1;
}

const kb_yaml *kb_yaml_item(const kb_yaml *value, size_t index)
{
    return value->kind == KB_YAML_LIST ? value->items[index] : value;
}

/* How many characters stand between two scalars on one line; otherwise 0 or less. */
static long gap_between(const kb_yaml *first, const kb_yaml *second)
{
    if (first->kind != KB_YAML_SCALAR || second->kind != KB_YAML_SCALAR ||
        first->line != second->line)
        return 0;
    return (long)second->column - (long)first->column - (long)strlen(first->text);
}

kb_status kb_yaml_uncut(const kb_yaml *first, const kb_yaml *second, kb_error *error)
{
    static const char digits[] = "0123456789";
    const char *whole = first->text + strspn(first->text, "+-");
    if (gap_between(first, second) != 1 || !*whole || whole[strspn(whole, digits)] != '\0' ||
        strspn(second->text, digits) == 0 || strchr(second->text, '.'))
        return KB_OK;
    return kb_yaml_fail(first, error,
                        "the comma in \"%.40s,%.40s\" parts two values; write one number with a "
                        "decimal point and no commas, or two with a space after the comma",
                        first->text, second->text);
}

kb_status kb_yaml_uncut_list(const kb_yaml *list, bool by_spacing, kb_error *error)
{
    bool spaced = false;
    for (size_t i = 1; by_spacing && i < list->count; i++)
        spaced = spaced || gap_between(list->items[i - 1], list->items[i]) > 1;
    for (size_t i = 1; i < list->count; i++) {
        const char *text = list->items[i]->text;
        if (spaced || (text[0] == '0' && text[1] >= '0' && text[1] <= '9'))
            KB_TRY(kb_yaml_uncut(list->items[i - 1], list->items[i], error));
    }
    return KB_OK;
}

kb_status kb_yaml_expect(const kb_yaml *value, kb_yaml_kind kind, kb_error *error)
{
    static const char *const kinds[] = {"nothing", "a single value", "a list",
                                        "a map of keys and values"};
    if (!value || value->kind == kind)
        return KB_OK;
    if (kb_yaml_get(value, "sweep"))
        return refuse(value, error, "only a suite's entries for problems and planners can sweep");
    if (value->kind == KB_YAML_SCALAR)
        return refuse(value, error, "expected %s, not \"%.80s\"", kinds[kind], value->text);
    return refuse(value, error, "expected %s, but found %s", kinds[kind], kinds[value->kind]);
}

kb_status kb_yaml_keys(const kb_yaml *map, const char *owner, const char *const *known,
                       kb_error *error)
{
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, error));
    for (size_t i = 0, index; map && i < map->count; i++)
        KB_TRY(kb_yaml_name(map->keys[i], "key", owner, kb_name_in_array, known, &index, error));
    return KB_OK;
}

kb_status kb_yaml_text(const kb_yaml *value, const char **text, kb_error *error)
{
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, error));
    if (value)
        *text = value->text;
    return KB_OK;
}

kb_status kb_yaml_label(const kb_yaml *value, const char **label, kb_error *error)
{
    KB_TRY(kb_yaml_text(value, label, error));
    if (!value)
        return KB_OK;
    size_t size = 0;
    while ((unsigned char)value->text[size] >= ' ' && value->text[size] != '\x7f')
        size++;
    if (size == 0 || size > KB_MAX_LABEL || value->text[size] != '\0')
        return refuse(value, error, "expected one line of text, of 1 to %d bytes", KB_MAX_LABEL);
    return KB_OK;
}

kb_status kb_yaml_number(const kb_yaml *value, double *number, kb_error *error)
{
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, error));
    return value ? blame_key(value, kb_parse_number(value->text, number, error), error) : KB_OK;
}

kb_status kb_yaml_positive(const kb_yaml *value, double *number, kb_error *error)
{
    KB_TRY(kb_yaml_number(value, number, error));
    return value && *number <= 0 ? refuse(value, error, "must be above 0, not %g", *number) : KB_OK;
}

kb_status kb_yaml_not_negative(const kb_yaml *value, double *number, kb_error *error)
{
    KB_TRY(kb_yaml_number(value, number, error));
    return value && *number < 0 ? refuse(value, error, "must be 0 or more, not %g", *number)
                                : KB_OK;
}

kb_status kb_yaml_count(const kb_yaml *value, uint64_t *count, kb_error *error)
{
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, error));
    return value ? blame_key(value, kb_parse_count(value->text, count, error), error) : KB_OK;
}

kb_status kb_yaml_duration(const kb_yaml *value, double *seconds, kb_error *error)
{
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, error));
    return value ? blame_key(value, kb_parse_duration(value->text, seconds, error), error) : KB_OK;
}

kb_status kb_yaml_size(const kb_yaml *value, uint64_t *bytes, kb_error *error)
{
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, error));
    return value ? blame_key(value, kb_parse_size(value->text, bytes, error), error) : KB_OK;
}

kb_status kb_yaml_switch(const kb_yaml *value, bool *on, kb_error *error)
{
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, error));
    return value ? blame_key(value, kb_parse_switch(value->text, on, error), error) : KB_OK;
}

kb_status kb_yaml_numbers(const kb_yaml *value, size_t count, double *numbers, kb_error *error)
{
    if (!value)
        return KB_OK;
    if (count != 1)
        KB_TRY(kb_yaml_expect(value, KB_YAML_LIST, error));
    if (kb_yaml_item_count(value) > count)
        KB_TRY(kb_yaml_uncut_list(value, true, error));
    if (kb_yaml_item_count(value) != count)
        return refuse(value, error, "expected %zu number%s, but found %zu", count,
                      count == 1 ? "" : "s", kb_yaml_item_count(value));
    for (size_t i = 0; i < count; i++)
        KB_TRY(kb_yaml_number(kb_yaml_item(value, i), &numbers[i], error));
    return KB_OK;
}

kb_status kb_yaml_name(const kb_yaml *value, const char *what, const char *owner,
                       kb_name_at *name_at, const void *set, size_t *index, kb_error *error)
{
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, error));
    if (!value)
        return KB_OK;
    return kb_yaml_blame(value, kb_parse_name(value->text, what, owner, name_at, set, index, error),
                         error);
}

kb_status kb_yaml_metres(const kb_yaml *value, size_t count, double *metres, kb_error *error)
{
    KB_TRY(kb_yaml_numbers(value, count, metres, error));
    for (size_t i = 0; value && i < count; i++) {
        if (fabs(metres[i]) > KB_MAX_EXTENT)
            return kb_yaml_fail(value, error, "%s: %g is past the limit of %g",
                                value->key ? value->key : "a length", metres[i], KB_MAX_EXTENT);
    }
    return KB_OK;
}

kb_status kb_yaml_lengths(const kb_yaml *value, size_t count, double *metres, kb_error *error)
{
    KB_TRY(kb_yaml_metres(value, count, metres, error));
    for (size_t i = 0; value && i < count; i++)
        KB_TRY(kb_yaml_positive(kb_yaml_item(value, i), &metres[i], error));
    return KB_OK;
}

kb_status kb_yaml_require_metres(const kb_yaml *map, const char *key, const char *owner,
                                 size_t count, double *metres, kb_error *error)
{
    const kb_yaml *value = NULL;
    KB_TRY(kb_yaml_require(map, key, owner, &value, error));
    return kb_yaml_metres(value, count, metres, error);
}

kb_status kb_yaml_require_lengths(const kb_yaml *map, const char *key, const char *owner,
                                  size_t count, double *metres, kb_error *error)
{
    const kb_yaml *value = NULL;
    KB_TRY(kb_yaml_require(map, key, owner, &value, error));
    return kb_yaml_lengths(value, count, metres, error);
}
