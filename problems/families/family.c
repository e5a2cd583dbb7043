#include "problems/families/family.h"

#include <string.h>

const char *kb_instance_suffix(const char *name)
{
    const char *mark = strrchr(name, '#');
    const bool numbered =
        mark && mark != name && mark[1] != '\0' && mark[1 + strspn(mark + 1, "0123456789")] == '\0';
    return numbered ? mark : NULL;
}

static kb_status read_number(const kb_yaml *map, const char *key, uint64_t *number, kb_error *error)
{
    const kb_yaml *value = kb_yaml_get(map, key);
    KB_TRY(kb_yaml_count(value, number, error));
    if (value && (*number < 1 || *number > KB_MAX_INSTANCES))
        return kb_yaml_fail(value, error, "%s must be from 1 to %d", key, KB_MAX_INSTANCES);
    return KB_OK;
}

kb_status kb_family_range(const kb_yaml *map, uint64_t *first, uint64_t *count, kb_error *error)
{
    const kb_yaml *instances = kb_yaml_get(map, "instances");
    *first = kb_yaml_get(map, "generate") != NULL;
    *count = 1;
    if (*first == 0 && instances)
        return kb_yaml_fail(instances, error, "only a problem with \"generate\" has instances");
    if (*first == 0)
        return KB_OK;
    KB_TRY(read_number(map, "instances", count, error));
    if (kb_yaml_get(map, "instance"))
        *count = 1;
    return read_number(map, "instance", first, error);
}
