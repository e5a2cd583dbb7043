#include "problems/keys/parts.h"

#include "core/base/json.h"
#include "planners/planners.h"
#include "problems/keys/plugins.h"
#include "problems/keys/python.h"
#include "problems/plugins/part.h"
#include "problems/yaml/overrides.h"
#include "problems/yaml/parameters.h"

bool kb_is_part_key(const kb_algorithm *algorithm, const char *key)
{
    for (size_t kind = 0; kb_part_key(kind); kind++) {
        if (kb_compare_names(key, kb_part_key(kind)) == 0)
            return kb_find_name(key, kb_parameter_name_at, algorithm->parameters) < 0;
    }
    return false;
}

static kb_status refuse_planner(const kb_algorithm *algorithm, size_t kind, const kb_yaml *name,
                                kb_error *error)
{
    kb_text others = {0};
    for (size_t i = 0; kb_algorithm_at(i); i++) {
        if (kb_algorithm_at(i)->replaceable >> kind & 1)
            kb_text_printf(&others, "%s%s", others.size > 0 ? ", " : "", kb_algorithm_at(i)->name);
    }
    const kb_status status =
        kb_yaml_fail(name, error, "%s has no part \"%s\" to replace; these have: %s",
                     algorithm->name, kb_part_key(kind), kb_text_string(&others));
    kb_text_free(&others);
    return status;
}

static kb_status read_part(kb_files *files, const kb_yaml *name, size_t kind,
                           const kb_replacement **part, kb_error *error)
{
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, error));
    if (kb_names_python(name->text)) {
        kb_python_object object;
        KB_TRY(kb_read_python(files, name, kb_part_key(kind), &object, error));
        *part = object.replacement;
        return KB_OK;
    }
    size_t index = 0;
    KB_TRY(kb_load_stored_until(files, kb_part_name_at, name->text, error));
    if (!kb_part_at(files->plugins, 0))
        return kb_yaml_fail(name, error,
                            "no plugin has a part \"%.80s\"; one in Python is FILE.py:NAME",
                            name->text);
    KB_TRY(kb_yaml_name(name, "part", NULL, kb_part_name_at, files->plugins, &index, error));
    *part = kb_part_at(files->plugins, index);
    if ((*part)->def.kind != kind)
        return kb_yaml_fail(name, error, "the part %s is for \"%s\", not \"%s\"", (*part)->name,
                            kb_part_key((*part)->def.kind), kb_part_key(kind));
    return KB_OK;
}

kb_status kb_take_part_keys(kb_document *scratch, kb_files *files, const kb_yaml **map,
                            kb_document *memory, const kb_algorithm **algorithm, kb_error *error)
{
    const kb_replacement *parts[KB_PART_KINDS] = {0};
    bool any = false;
    for (size_t kind = 0; kb_part_key(kind); kind++) {
        const char *key = kb_part_key(kind);
        if (kb_yaml_find(*map, key) < 0 || !kb_is_part_key(*algorithm, key))
            continue;
        const kb_yaml *name = kb_yaml_get(*map, key);
        KB_TRY(kb_yaml_remove(scratch, map, key, error));
        if (!name || kb_compare_names(name->text, "none") == 0)
            continue;
        if (!((*algorithm)->replaceable >> kind & 1))
            return refuse_planner(*algorithm, kind, name, error);
        KB_TRY(read_part(files, name, kind, &parts[kind], error));
        any = true;
    }
    return any ? kb_replace_parts(memory, parts, algorithm, error) : KB_OK;
}

void kb_write_part_keys(kb_text *json, const kb_algorithm *algorithm)
{
    for (size_t kind = 0; algorithm->replacements && kb_part_key(kind); kind++) {
        if (algorithm->replacements[kind])
            kb_json_string(json, kb_part_key(kind), algorithm->replacements[kind]->name);
    }
}
