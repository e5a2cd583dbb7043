#include "problems/families/draws.h"

#include <ctype.h>

uint64_t kb_seed_of(uint64_t seed, const char *name)
{
    for (; *name; name++)
        seed = kb_hash_number(seed, *name == '-' ? '_' : (uint64_t)tolower((unsigned char)*name));
    return seed;
}

static kb_status read_ends(const kb_yaml *range, const kb_yaml **ends, kb_error *error)
{
    static const char *const known[] = {"between", NULL};
    KB_TRY(kb_yaml_keys(range, "a range", known, error));
    *ends = range->items[0];
    if ((*ends)->kind != KB_YAML_LIST || (*ends)->count != 2)
        return kb_yaml_fail(*ends, error, "a range is written {between: [LOW, HIGH]}");
    return KB_OK;
}

static kb_status refuse_order(const kb_yaml *low, const kb_yaml *high, kb_error *error)
{
    return kb_yaml_fail(low, error, "a range has its low end first, but %.40s is above %.40s",
                        low->text, high->text);
}

static kb_status draw_number(kb_document *document, const kb_yaml *range, const kb_yaml *low,
                             const kb_yaml *high, kb_random *random, const kb_yaml **value,
                             kb_error *error)
{
    double min = 0, max = 0;
    KB_TRY(kb_yaml_number(low, &min, error));
    KB_TRY(kb_yaml_number(high, &max, error));
    if (min > max)
        return refuse_order(low, high, error);
    *value =
        kb_document_scalar(document, range, kb_exact(kb_random_between(random, min, max)).text);
    return *value ? KB_OK : kb_fail_memory(error);
}

static kb_status draw_range(kb_document *document, const kb_yaml *range, uint64_t seed,
                            const kb_yaml **value, kb_error *error)
{
    const kb_yaml *ends = NULL;
    KB_TRY(read_ends(range, &ends, error));
    const kb_yaml *low = ends->items[0], *high = ends->items[1];
    kb_random random = kb_random_seeded(seed, 0);
    if (low->kind != KB_YAML_LIST && high->kind != KB_YAML_LIST)
        return draw_number(document, range, low, high, &random, value, error);
    if (low->kind != high->kind || low->count != high->count)
        return kb_yaml_fail(ends, error, "the ends of a range must have as many numbers");

    kb_yaml *list = kb_document_value(document, range, KB_YAML_LIST, low->count);
    if (!list)
        return kb_fail_memory(error);
    list->count = low->count;
    for (size_t i = 0; i < low->count; i++)
        KB_TRY(draw_number(document, range, low->items[i], high->items[i], &random, &list->items[i],
                           error));
    *value = list;
    return KB_OK;
}

kb_status kb_draw(kb_document *document, const kb_yaml *rule, uint64_t seed, const kb_yaml **value,
                  kb_error *error)
{
    *value = rule;
    if (!rule || rule->count == 0)
        return KB_OK;
    if (kb_yaml_find(rule, "between") >= 0)
        return draw_range(document, rule, seed, value, error);

    kb_yaml *copy = kb_document_value(document, rule, rule->kind, rule->count);
    if (!copy)
        return kb_fail_memory(error);
    copy->count = rule->count;
    copy->keys = rule->keys;
    copy->replaced = rule->replaced;
    for (size_t i = 0; i < rule->count; i++) {
        const uint64_t own =
            rule->keys ? kb_seed_of(seed, rule->keys[i]->text) : kb_hash_number(seed, i);
        KB_TRY(kb_draw(document, rule->items[i], own, &copy->items[i], error));
    }
    *value = copy;
    return KB_OK;
}

kb_status kb_draw_count(const kb_yaml *rule, uint64_t seed, uint64_t *count, kb_error *error)
{
    if (!rule || rule->kind != KB_YAML_MAP || rule->count == 0)
        return kb_yaml_count(rule, count, error);
    const kb_yaml *ends = NULL;
    uint64_t min = 0, max = 0;
    KB_TRY(read_ends(rule, &ends, error));
    KB_TRY(kb_yaml_count(ends->items[0], &min, error));
    KB_TRY(kb_yaml_count(ends->items[1], &max, error));
    if (min > max)
        return refuse_order(ends->items[0], ends->items[1], error);
    kb_random random = kb_random_seeded(seed, 0);
    *count = min + kb_random_below(&random, max - min + 1);
    return KB_OK;
}
