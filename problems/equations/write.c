/* A robot by its equations as JSON, for the database and the hash. Expressions stay as they were
 * written, but for their blanks, so a stored problem still follows its parameters. */
#include "core/base/json.h"
#include "problems/equations/reader.h"
#include "problems/yaml/parameters.h"

static void write_scalar(kb_text *json, const char *key, const char *text)
{
    static const char blanks[] = " \t\r\n";
    double number = 0;
    kb_error unused;
    if (!text[strspn(text, "0123456789.eE+-")] &&
        kb_parse_number(text, &number, &unused) == KB_OK) {
        kb_json_number(json, key, number);
        return;
    }
    kb_text tidy = {0};
    for (text += strspn(text, blanks); *text; text += strspn(text, blanks)) {
        const size_t size = strcspn(text, blanks);
        kb_text_append(&tidy, " ", tidy.size > 0);
        kb_text_append(&tidy, text, size);
        text += size;
    }
    json->failed |= tidy.failed;
    kb_json_string(json, key, kb_text_string(&tidy));
    kb_text_free(&tidy);
}

/* A map has the `keys`, and is written in their order. */
static void write_value(kb_text *json, const char *key, const kb_yaml *value,
                        const char *const *keys)
{
    if (!value || value->kind == KB_YAML_NULL)
        return;
    if (value->kind == KB_YAML_SCALAR) {
        write_scalar(json, key, value->text);
        return;
    }
    const bool is_map = value->kind == KB_YAML_MAP;
    kb_json_raw(json, key, is_map ? "{" : "[");
    for (size_t i = 0; is_map ? keys[i] != NULL : i < value->count; i++)
        write_value(json, is_map ? keys[i] : NULL,
                    is_map ? kb_yaml_get(value, keys[i]) : value->items[i], keys);
    kb_json_close(json, is_map ? "}" : "]");
}

/* A map whose keys are the user's own. */
static void write_named(kb_text *json, const kb_yaml *owner, const char *key)
{
    const kb_yaml *map = kb_yaml_get(owner, key);
    if (!map)
        return;
    kb_json_raw(json, key, "{");
    for (size_t i = 0; i < map->count; i++) {
        if (strcmp(key, "equations") == 0 && kb_compare_names(map->keys[i]->text, "let") == 0)
            write_named(json, map, "let");
        else
            write_value(json, map->keys[i]->text, map->items[i], kb_coordinate_keys);
    }
    kb_json_close(json, "}");
}

kb_status kb_write_equations(kb_equations_reader *in)
{
    kb_equations *equations = in->equations;
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_string(&json, "name", equations->model.name);
    kb_write_parameters(&json, "parameters", equations->model.parameters,
                        equations->robot.parameters);
    write_named(&json, in->map, "states");
    write_named(&json, in->map, "controls");
    write_named(&json, in->map, "let");
    write_named(&json, in->map, "equations");
    write_value(&json, "shape", kb_yaml_get(in->map, "shape"), kb_part_keys);
    kb_json_close(&json, "}");
    return kb_document_keep(in->memory, &json, &equations->json, in->error);
}
