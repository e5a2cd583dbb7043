#include "problems/keys/robots/xacro.h"

#include "core/base/json.h"
#include "problems/urdf/meshes.h"
#include "problems/yaml/named_file.h"

#include <string.h>

static kb_status read_request(const kb_yaml *map, kb_xacro_request *request, kb_error *error)
{
    static const char *const expanders[] = {"builtin", "program", NULL};
    size_t expander = 0;
    KB_TRY(kb_yaml_name(kb_yaml_get(map, "xacro"), "xacro", NULL, kb_name_in_array, expanders,
                        &expander, error));
    request->by_program = expander == 1;
    request->arguments = kb_yaml_get(map, "args");
    KB_TRY(kb_yaml_expect(request->arguments, KB_YAML_MAP, error));
    for (size_t i = 0; request->arguments && i < request->arguments->count; i++) {
        KB_TRY(kb_yaml_expect(request->arguments->items[i], KB_YAML_SCALAR, error));
        if (*request->arguments->keys[i]->text == '-')
            return kb_yaml_fail(request->arguments->keys[i], error,
                                "an argument's name cannot begin with \"-\"");
    }
    return KB_OK;
}

kb_status kb_read_description(const kb_problem_reader *in, const kb_yaml *map, const kb_yaml *name,
                              kb_description *description, kb_urdf **urdf, kb_error *error)
{
    kb_document *memory = &in->resolved->memory;
    kb_xacro_request request = {0};
    *urdf = NULL;
    KB_TRY(read_request(map, &request, error));
    KB_TRY(kb_yaml_path(memory, name, &request.path, error));
    description->path = request.path;

    kb_text json = {0};
    if (request.arguments && request.arguments->count > 0) {
        kb_json_raw(&json, "args", "{");
        for (size_t i = 0; i < request.arguments->count; i++)
            kb_json_string(&json, request.arguments->keys[i]->text,
                           request.arguments->items[i]->text);
        kb_json_close(&json, "}");
    }
    if (request.by_program)
        kb_json_string(&json, "xacro", "program");
    KB_TRY(kb_document_keep(memory, &json, &description->json, error));

    KB_TRY(kb_yaml_blame(name, kb_xacro_read(in->files, &request, urdf, &description->text, error),
                         error));
    const kb_status status = kb_problem_keep_file(in->resolved, description->text->path, error);
    if (status != KB_OK) {
        kb_release_shared(*urdf);
        *urdf = NULL;
    }
    return status;
}

kb_status kb_keep_urdf_source(kb_resolved_problem *resolved, const kb_description *description,
                              kb_urdf_source *source, kb_error *error)
{
    const kb_text *bytes = &description->text->bytes;
    char *text = kb_document_allocate(&resolved->memory, bytes->size + 1, 1);
    if (!text)
        return kb_fail_memory(error);
    source->path = description->path;
    source->text = memcpy(text, bytes->data, bytes->size);
    source->size = bytes->size;
    source->loaded = resolved->meshes ? &resolved->meshes->urdf : NULL;
    return KB_OK;
}

void kb_write_description_keys(const kb_description *description, kb_text *json)
{
    if (description->json && *description->json)
        kb_json_raw(json, NULL, description->json);
}
