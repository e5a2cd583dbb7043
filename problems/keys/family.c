/* The keys `family` and `instance`, which say where a generated problem came from. */
#include "core/base/json.h"
#include "problems/keys/keys.h"

kb_status kb_read_family(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    const kb_yaml *instance = kb_yaml_get(in->map, "instance");
    if (!value && instance)
        return kb_yaml_fail(instance, error, "%s is no family: it has no \"generate\"",
                            resolved->problem.name);
    if (!value)
        return KB_OK;
    const char *family = NULL;
    KB_TRY(kb_yaml_label(value, &family, error));
    KB_TRY(kb_yaml_require(in->map, "instance", "a problem with \"family\"", &instance, error));
    KB_TRY(kb_yaml_count(instance, &resolved->instance, error));
    resolved->family = kb_document_printf(&resolved->memory, "%s", family);
    return resolved->family ? KB_OK : kb_fail_memory(error);
}

void kb_write_family(const kb_resolved_problem *resolved, kb_text *json)
{
    if (!resolved->family)
        return;
    kb_json_string(json, "family", resolved->family);
    kb_json_count(json, "instance", resolved->instance);
}
