#include "problems/keys/robots/meshes.h"

#include "core/base/json.h"
#include "problems/yaml/named_file.h"

#include <string.h>

static kb_status read_places(const kb_yaml *list, kb_document *memory, kb_mesh_request *request,
                             kb_error *error)
{
    static const char *const known[] = {"name", "file", NULL};
    request->place_count = kb_yaml_item_count(list);
    if (request->place_count > KB_URDF_MAX_MESH_FILES)
        return kb_yaml_fail(list, error, "meshes: at most %d files", KB_URDF_MAX_MESH_FILES);
    kb_mesh_place *places = kb_document_allocate(memory, request->place_count + 1, sizeof *places);
    if (!places)
        return kb_fail_memory(error);
    request->places = places;
    for (size_t i = 0; i < request->place_count; i++) {
        const kb_yaml *map = kb_yaml_item(list, i), *name = NULL, *file = NULL;
        KB_TRY(kb_yaml_keys(map, "a mesh", known, error));
        KB_TRY(kb_yaml_require(map, "name", "a mesh", &name, error));
        KB_TRY(kb_yaml_require(map, "file", "a mesh", &file, error));
        KB_TRY(kb_yaml_text(name, &places[i].name, error));
        KB_TRY(kb_yaml_path(memory, file, &places[i].path, error));
    }
    return KB_OK;
}

static bool was_read(const kb_loaded_urdf *loaded, const char *name)
{
    for (size_t i = 0; loaded && i < loaded->place_count; i++) {
        if (strcmp(loaded->places[i].name, name) == 0)
            return true;
    }
    return false;
}

kb_status kb_read_meshes(const kb_problem_reader *in, const kb_yaml *map, const char *path,
                         const bool *unused, const kb_urdf **urdf, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    kb_mesh_request request = {*urdf, path, .unused = unused};
    KB_TRY(read_places(kb_yaml_get(map, "meshes"), &resolved->memory, &request, error));
    if ((*urdf)->filename_bytes > 0) {
        KB_TRY(kb_urdf_load_meshes(in->files, &request, &resolved->meshes, error));
        *urdf = &resolved->meshes->urdf;
    }
    for (size_t i = 0; resolved->meshes && i < resolved->meshes->place_count; i++)
        KB_TRY(kb_problem_keep_file(resolved, resolved->meshes->places[i].path, error));
    for (size_t i = 0; i < request.place_count; i++) {
        if (!was_read(resolved->meshes, request.places[i].name))
            return kb_problem_warn(resolved, error,
                                   "meshes: no collision mesh of %s that counts is called \"%s\"",
                                   path, request.places[i].name);
    }
    return KB_OK;
}

kb_status kb_read_mesh_tolerance(const kb_yaml *map, double *tolerance, kb_error *error)
{
    const kb_yaml *value = kb_yaml_get(map, "mesh_tolerance");
    *tolerance = 0.01;
    KB_TRY(kb_yaml_positive(value, tolerance, error));
    return *tolerance <= 1
               ? KB_OK
               : kb_yaml_fail(value, error, "mesh_tolerance: is in metres, and at most 1");
}

void kb_write_mesh_tolerance(const kb_resolved_problem *resolved, double tolerance, kb_text *json)
{
    if (resolved->meshes || resolved->held)
        kb_json_number(json, "mesh_tolerance", tolerance);
}

void kb_write_meshes(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_loaded_urdf *loaded = resolved->meshes;
    if (!loaded || loaded->place_count == 0)
        return;
    kb_json_raw(json, "meshes", "[");
    for (size_t i = 0; i < loaded->place_count; i++) {
        kb_json_raw(json, NULL, "{");
        kb_json_string(json, "name", loaded->places[i].name);
        kb_json_string(json, "file", loaded->places[i].path);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}
