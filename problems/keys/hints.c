/* A problem's hints: defaults for whichever planners have such a parameter. */
#include "core/base/json.h"
#include "problems/keys/keys.h"
#include "problems/plugins/plugins.h"
#include "problems/yaml/overrides.h"
#include "problems/yaml/parameters.h"

/* The name of every planner's every parameter, once, then NULL. NULL if memory ran out. */
static const char **parameter_names(const kb_plugins *plugins, kb_document *document)
{
    size_t room = 1, count = 0;
    for (size_t i = 0; kb_planner_at(plugins, i); i++)
        room += kb_parameters_count(kb_planner_at(plugins, i)->parameters);
    const char **names = kb_document_allocate(document, room, sizeof *names);
    for (size_t i = 0; names && kb_planner_at(plugins, i); i++) {
        for (const kb_parameter *p = kb_planner_at(plugins, i)->parameters; p->name; p++) {
            if (kb_find_name(p->name, kb_name_in_array, names) < 0)
                names[count++] = p->name;
        }
    }
    return names;
}

/* The first declaration of that name that takes the value, or NULL with the last one's refusal.
 * Planners may give one name different ranges. */
static const kb_parameter *read_hint(const kb_plugins *plugins, const char *name,
                                     const kb_yaml *value, double *number, kb_error *error)
{
    for (size_t i = 0; kb_planner_at(plugins, i); i++) {
        const kb_parameter *declared = kb_planner_at(plugins, i)->parameters;
        const int index = kb_parameters_find(declared, name);
        if (index >= 0 && kb_read_parameter(value, &declared[index], number, error) == KB_OK)
            return &declared[index];
    }
    return NULL;
}

static kb_status keep_hint(kb_resolved_problem *resolved, const char *name, const kb_yaml *value,
                           kb_error *error)
{
    double number;
    if (!read_hint(resolved->plugins, name, value, &number, error))
        return KB_BAD_INPUT;
    const kb_yaml place = {.file = kb_document_printf(&resolved->memory, "%s", value->file),
                           .line = value->line,
                           .column = value->column,
                           .key = name};
    if (!place.file)
        return kb_fail_memory(error);
    return kb_yaml_set_text(&resolved->memory, &resolved->hints, name, value->text, &place, error);
}

kb_status kb_read_hints(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    KB_TRY(kb_yaml_expect(value, KB_YAML_MAP, error));
    if (!value)
        return KB_OK;
    const char **names = parameter_names(in->resolved->plugins, &in->resolved->memory);
    if (!names)
        return kb_fail_memory(error);
    /* A stored problem may have hints for a planner whose plugin it is read without. */
    for (size_t i = 0, index; !in->files->sealed && i < value->count; i++)
        KB_TRY(kb_yaml_name(value->keys[i], "parameter", "any planner", kb_name_in_array, names,
                            &index, error));
    /* In the planners' order, so that the file's does not show in the JSON. */
    for (; *names; names++) {
        const int index = kb_yaml_find(value, *names);
        if (index >= 0 && !kb_yaml_is_unset(value->items[index]))
            KB_TRY(keep_hint(in->resolved, *names, value->items[index], error));
    }
    return KB_OK;
}

void kb_write_hints(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_yaml *hints = resolved->hints;
    kb_json_raw(json, "hints", "{");
    for (size_t i = 0; hints && i < hints->count; i++) {
        double number = 0;
        kb_error unused;
        const kb_parameter *declared =
            read_hint(resolved->plugins, hints->keys[i]->text, hints->items[i], &number, &unused);
        if (declared)
            kb_write_parameter(json, declared, number);
    }
    kb_json_close(json, "}");
}
