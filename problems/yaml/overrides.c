#include "problems/yaml/overrides.h"

#include <string.h>

/* More than any map of a problem or a suite has. Merging takes the square of this. */
enum { MAX_KEYS = 1000 };

/* With room for `more` entries. NULL if memory ran out. */
static kb_yaml *copy_map(kb_document *document, const kb_yaml *map, const kb_yaml *where,
                         size_t more)
{
    const size_t count = map ? map->count : 0;
    kb_yaml *copy = kb_document_value(document, where, KB_YAML_MAP, count + more);
    if (!copy || !map)
        return copy;
    memcpy(copy->keys, map->keys, count * sizeof *map->keys);
    memcpy(copy->items, map->items, count * sizeof *map->items);
    copy->count = count;
    copy->replaced = map->replaced;
    return copy;
}

/* Where the value of `key` goes, in a map that has room for it. */
static const kb_yaml **slot_of(kb_yaml *map, const kb_yaml *key)
{
    const int index = kb_yaml_find(map, key->text);
    if (index >= 0)
        return &map->items[index];
    map->keys[map->count] = key;
    return &map->items[map->count++];
}

kb_status kb_yaml_merge(kb_document *document, const kb_yaml *base, const kb_yaml *over,
                        const kb_yaml **merged, kb_error *error)
{
    *merged = over ? over : base;
    if (!base || !over)
        return KB_OK;
    if (over->kind == KB_YAML_NULL && !kb_yaml_is_unset(over))
        return kb_yaml_fail(over, error, "a value is missing; write null to get the default");
    if (over->kind != KB_YAML_MAP || over->replaced ||
        (base->kind != KB_YAML_MAP && base->kind != KB_YAML_LIST))
        return KB_OK;
    if (over->count > MAX_KEYS)
        return kb_yaml_fail(over, error, "this map is past the limit of %d keys", MAX_KEYS);

    kb_yaml *map = copy_map(document, base->kind == KB_YAML_MAP ? base : NULL, over, over->count);
    if (!map)
        return kb_fail_memory(error);
    if (base->kind == KB_YAML_LIST)
        map->replaced = base;
    for (size_t i = 0; i < over->count; i++) {
        const kb_yaml **slot = slot_of(map, over->keys[i]);
        KB_TRY(kb_yaml_merge(document, *slot, over->items[i], slot, error));
    }
    *merged = map;
    return KB_OK;
}

kb_status kb_yaml_set(kb_document *document, const kb_yaml **map, const char *key,
                      const kb_yaml *value, kb_error *error)
{
    kb_yaml *copy = copy_map(document, *map, *map ? *map : value, 1);
    const kb_yaml *name = kb_document_scalar(document, value, key);
    if (!copy || !name)
        return kb_fail_memory(error);
    *slot_of(copy, name) = value;
    *map = copy;
    return KB_OK;
}

kb_status kb_yaml_set_text(kb_document *document, const kb_yaml **map, const char *key,
                           const char *text, const kb_yaml *where, kb_error *error)
{
    const kb_yaml *value = kb_document_scalar(document, where, text);
    if (!value)
        return kb_fail_memory(error);
    return kb_yaml_set(document, map, key, value, error);
}

kb_status kb_yaml_remove(kb_document *document, const kb_yaml **map, const char *key,
                         kb_error *error)
{
    const int index = kb_yaml_find(*map, key);
    if (index < 0)
        return KB_OK;
    kb_yaml *copy = copy_map(document, *map, *map, 0);
    if (!copy)
        return kb_fail_memory(error);
    copy->count--;
    for (size_t i = (size_t)index; i < copy->count; i++) {
        copy->keys[i] = copy->keys[i + 1];
        copy->items[i] = copy->items[i + 1];
    }
    *map = copy;
    return KB_OK;
}

/* Lines mean nothing in a flag. The tree was just parsed, so nothing else sees it change. */
static void forget_lines(const kb_yaml *value)
{
    ((kb_yaml *)value)->line = 0;
    for (size_t i = 0; i < value->count; i++) {
        forget_lines(value->items[i]);
        if (value->keys)
            forget_lines(value->keys[i]);
    }
}

kb_status kb_yaml_setting(kb_document *document, const char *setting, const kb_yaml **map,
                          kb_error *error)
{
    const char *equals = strchr(setting, '=');
    if (!equals || equals == setting || equals[1] == '\0' || equals - setting > KB_MAX_LABEL)
        return kb_fail(error, KB_BAD_INPUT, "--set takes KEY=VALUE, not \"%.80s\"", setting);
    const char *place = kb_document_printf(document, "--set %.200s", setting);
    char *path = kb_document_printf(document, "%.*s", (int)(equals - setting), setting);
    if (!place || !path)
        return kb_fail_memory(error);

    if (strcmp(equals + 1, "null") == 0) {
        kb_yaml *null = kb_document_scalar(document, &(kb_yaml){.file = place}, "null");
        if (!null)
            return kb_fail_memory(error);
        null->kind = KB_YAML_NULL;
        *map = null;
    } else {
        KB_TRY(kb_document_parse(document, place, equals + 1, strlen(equals + 1), map, error));
        forget_lines(*map);
    }
    for (;;) {
        char *dot = strrchr(path, '.');
        const kb_yaml *inner = *map;
        *map = NULL;
        KB_TRY(kb_yaml_set(document, map, dot ? dot + 1 : path, inner, error));
        if (!dot)
            return KB_OK;
        *dot = '\0';
    }
}
