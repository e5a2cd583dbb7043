#include "bench/export/problem.h"

#include "core/base/hash.h"
#include "core/base/json.h"
#include "problems/files/output_file.h"
#include "problems/keys/plugins.h"
#include "problems/terrain/elevation.h"
#include "problems/yaml/named_file.h"
#include "results/store/origin.h"
#include "results/tables/query.h"

#include <stdlib.h>

typedef struct exporter {
    const char *folder;
    kb_files files;
    kb_document memory;
    const kb_log *log;
    kb_error *error;
} exporter;

static kb_status add_file(void *files, const char *name, const void *bytes, size_t size,
                          kb_error *error)
{
    return kb_files_add(files, name, bytes, size, error);
}

/* Writes a file as files/HASH/NAME, and gives the last two parts. Its old folder may be anywhere,
 * and is dropped; its name stays, since a reader may go by that. */
static kb_status put(exporter *e, const char *path, const kb_text *bytes, const char **place)
{
    const kb_digits hash = kb_hash_digits(kb_hash_bytes(0, kb_text_string(bytes), bytes->size));
    *place = kb_document_printf(&e->memory, "%s/%s", hash.text, kb_base_name(path));
    const char *folder = kb_document_printf(&e->memory, "%s/files/%s", e->folder, hash.text);
    const char *full =
        *place ? kb_document_printf(&e->memory, "%s/files/%s", e->folder, *place) : NULL;
    if (!folder || !full)
        return kb_fail_memory(e->error);
    KB_TRY(kb_output_folder(folder, e->error));
    return kb_output_write(full, kb_text_string(bytes), bytes->size, e->error);
}

/* A ROS map has only scalars and a list of them, and names its image by a path of its own. */
static kb_status rewrite_map(exporter *e, const kb_file *map, kb_text *text)
{
    const kb_yaml *root = NULL, *name = NULL;
    const kb_file *image = NULL;
    const char *place = NULL;
    KB_TRY(kb_document_read(&e->memory, &e->files, map->path, &root, e->error));
    KB_TRY(kb_yaml_require(root, "image", "a ROS map", &name, e->error));
    const char *path = kb_path_of(&e->memory, name);
    if (!path)
        return kb_fail_memory(e->error);
    KB_TRY(kb_files_read(&e->files, path, &image, e->error));
    KB_TRY(put(e, path, &image->bytes, &place));

    kb_text quoted = {0};
    kb_json_string(&quoted, NULL, place);
    kb_text_printf(text, "image: \"../%s\n", quoted.failed ? "" : quoted.data + 1);
    text->failed |= quoted.failed;
    kb_text_free(&quoted);
    for (size_t i = 0; i < root->count; i++) {
        const kb_yaml *value = root->items[i];
        if (value == name || value->kind == KB_YAML_MAP)
            continue;
        kb_text_printf(text, "%s: %s", root->keys[i]->text, value->text);
        for (size_t j = 0; j < value->count; j++)
            kb_text_printf(text, "%s%s", j == 0 ? "[" : ", ", value->items[j]->text);
        kb_text_printf(text, "%s\n", value->count > 0 ? "]" : "");
    }
    return text->failed ? kb_fail_memory(e->error) : KB_OK;
}

/* The definition is edited as text, so that every number in it stays as it was written. */
static kb_status rename_under(const char *key, kb_text *json, const char *old_path,
                              const char *new_path, kb_error *error)
{
    kb_text old = {0}, new = {0}, edited = {0};
    kb_json_string(&old, key, old_path);
    kb_json_string(&new, key, new_path);
    const char *rest = kb_text_string(json);
    for (const char *at; !old.failed && (at = strstr(rest, old.data)); rest = at + old.size)
        kb_text_printf(&edited, "%.*s%s", (int)(at - rest), rest, kb_text_string(&new));
    kb_text_printf(&edited, "%s", rest);

    const bool failed = old.failed || new.failed || edited.failed;
    kb_text_free(json);
    *json = edited;
    kb_text_free(&old);
    kb_text_free(&new);
    return failed ? kb_fail_memory(error) : KB_OK;
}

kb_status kb_rename_problem_file(kb_text *json, const char *old_path, const char *new_path,
                                 kb_error *error)
{
    KB_TRY(rename_under("urdf", json, old_path, new_path, error));
    return rename_under("file", json, old_path, new_path, error);
}

/* A planner's plugin joins the problem's own list, which is made if there is none. */
static kb_status add_plugin(exporter *e, const kb_file *file, const char *path, kb_text *json)
{
    static const char list[] = "\"plugins\":[";
    const char *place = NULL;
    KB_TRY(put(e, path, &file->bytes, &place));
    const char *moved = kb_document_printf(&e->memory, "./files/%s", place);
    if (!moved || json->failed)
        return kb_fail_memory(e->error);
    kb_text item = {0}, edited = {0};
    kb_json_string(&item, "file", moved);
    const char *at = strstr(json->data, list), *rest = at ? at + strlen(list) : NULL;
    if (!rest)
        kb_text_printf(&edited, "%.*s,%s{%s}]}", (int)json->size - 1, json->data, list,
                       kb_text_string(&item));
    else if (strstr(rest, kb_text_string(&item)))
        kb_text_printf(&edited, "%s", json->data);
    else
        kb_text_printf(&edited, "%.*s{%s},%s", (int)(rest - json->data), json->data,
                       kb_text_string(&item), rest);
    const bool failed = item.failed || edited.failed;
    kb_text_free(&item);
    kb_text_free(json);
    *json = edited;
    return failed ? kb_fail_memory(e->error) : KB_OK;
}

static kb_status move_file(exporter *e, const kb_file *file, bool is_map, kb_text *json)
{
    kb_text rewritten = {0};
    is_map = is_map && !kb_is_moving_ai(file);
    const char *place = NULL;
    kb_status status = is_map ? rewrite_map(e, file, &rewritten) : KB_OK;
    if (status == KB_OK)
        status = put(e, file->path, is_map ? &rewritten : &file->bytes, &place);
    if (status == KB_OK) {
        const char *path = kb_document_printf(&e->memory, "./files/%s", place);
        status = path ? kb_rename_problem_file(json, file->path, path, e->error)
                      : kb_fail_memory(e->error);
    }
    kb_text_free(&rewritten);
    return status;
}

/* Adds the units that a terrain's runs had, where a fresh reading would take or ask for others. */
static kb_status pin_units(exporter *e, kb_text *json)
{
    static const char opening[] = "\"terrain\":{";
    const char *at = strstr(kb_text_string(json), opening);
    const kb_yaml *root = NULL;
    if (!at)
        return KB_OK;
    KB_TRY(kb_document_parse(&e->memory, "problem", json->data, json->size, &root, e->error));
    const kb_yaml *value = kb_yaml_get(kb_yaml_get(root, "world"), "terrain");
    kb_elevation stored = {0};
    if (!kb_yaml_get(value, "file"))
        return KB_OK;
    KB_TRY(kb_elevation_read(value, &e->memory, &stored, e->error));
    kb_elevation read = stored;
    kb_terrain terrain = {0};
    const kb_status status = kb_elevation_load(&read, &e->files, &terrain, e->error);
    free(terrain.heights);
    KB_TRY(status);
    if (read.misread_units)
        kb_log_warning(e->log,
                       "%s keeps the units that its runs had, though its EPSG codes imply others",
                       read.path);

    kb_text edited = {0};
    at += strlen(opening);
    kb_text_append(&edited, json->data, (size_t)(at - json->data));
    if (read.units != stored.units)
        kb_text_printf(&edited, "\"units\":\"%s\",", kb_unit_names[read.units]);
    if (read.vertical_units != stored.vertical_units)
        kb_text_printf(&edited, "\"vertical_units\":\"%s\",", kb_unit_names[read.vertical_units]);
    kb_text_printf(&edited, "%s", at);
    kb_text_free(json);
    *json = edited;
    return json->failed ? kb_fail_memory(e->error) : KB_OK;
}

kb_status kb_export_problem(kb_store *store, int64_t problem_id, const char *folder,
                            const kb_log *log, kb_text *json, kb_error *error)
{
    exporter e = {folder, .files = {.sealed = true, .stored = true}, .log = log, .error = error};
    kb_table row;
    kb_status status = kb_query_named(store, "export_problem.sql",
                                      KB_VALUES(kb_value_integer(problem_id)), &row, error);
    if (status == KB_OK)
        status = kb_problem_files(store, problem_id, add_file, &e.files, error);
    if (status == KB_OK)
        kb_text_printf(json, "%s", kb_table_text(&row, 1, 0));
    if (status == KB_OK)
        status = pin_units(&e, json);
    for (const kb_file *file = e.files.first; file && status == KB_OK; file = file->next) {
        if (!kb_stored_plugin_path(file->path))
            status = move_file(&e, file, strcmp(file->path, kb_table_text(&row, 1, 1)) == 0, json);
    }
    for (const kb_file *file = e.files.first; file && status == KB_OK; file = file->next) {
        if (kb_stored_plugin_path(file->path))
            status = add_plugin(&e, file, kb_stored_plugin_path(file->path), json);
    }
    kb_table_free(&row);
    kb_files_free(&e.files);
    kb_document_free(&e.memory);
    return status;
}
