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

/* Columns of export_problem.sql. */
enum { DEFINITION, MAP_FILE, TERRAIN_FILE };

typedef struct exporter {
    kb_store *store;
    const char *folder;
    kb_files files;
    kb_document memory;
    const kb_log *log;
    kb_error *error;
} exporter;

static uint64_t hash_of(const kb_text *bytes)
{
    return kb_hash_bytes(0, kb_text_string(bytes), bytes->size);
}

/* Writes a file as files/HASH/NAME, and gives the last two parts. NAME may have folders. */
static kb_status put_in(exporter *e, uint64_t hash, const char *name, const kb_text *bytes,
                        const char **place)
{
    if (strstr(name, "../"))
        return kb_fail(e->error, KB_BAD_INPUT, "the stored file %.200s is outside its folder",
                       name);
    *place = kb_document_printf(&e->memory, "%s/%s", kb_hash_digits(hash).text, name);
    const char *full =
        *place ? kb_document_printf(&e->memory, "%s/files/%s", e->folder, *place) : NULL;
    const char *folder =
        full ? kb_document_printf(&e->memory, "%.*s", (int)(kb_base_name(full) - full - 1), full)
             : NULL;
    if (!folder)
        return kb_fail_memory(e->error);
    KB_TRY(kb_output_folder(folder, e->error));
    return kb_output_write(full, kb_text_string(bytes), bytes->size, e->error);
}

/* Its old folder may be anywhere, and is dropped; its name stays, since a reader may go by that. */
static kb_status put(exporter *e, const char *path, const kb_text *bytes, const char **place)
{
    return put_in(e, hash_of(bytes), kb_base_name(path), bytes, place);
}

/* A ROS map has only scalars and a list of them, and names its image by a path of its own. */
static kb_status rewrite_map(exporter *e, const kb_file *map, kb_text *text)
{
    const kb_yaml *root = NULL, *name = NULL;
    const kb_file *image = NULL;
    const char *place = NULL;
    KB_TRY(kb_document_read(&e->memory, &e->files, map->path, &root, e->error));
    KB_TRY(kb_yaml_require(root, "image", "a ROS map", &name, e->error));
    const char *path = NULL;
    KB_TRY(kb_yaml_path(&e->memory, name, &path, e->error));
    KB_TRY(kb_files_read(&e->files, path, &image, e->error));
    KB_TRY(put(e, path, &image->bytes, &place));

    const char *relative = kb_document_printf(&e->memory, "../%s", place);
    if (!relative)
        return kb_fail_memory(e->error);
    kb_text_printf(text, "image: ");
    kb_json_string(text, NULL, relative);
    kb_text_printf(text, "\n");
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

/* Replaces a problem by what the statement makes of it. SQLite's JSON functions keep each number
 * as it was written, and each string's bytes. */
static kb_status edit(kb_store *store, const char *statement, kb_text *json, const kb_value *values,
                      size_t count, kb_error *error)
{
    if (json->failed)
        return kb_fail_memory(error);
    kb_table edited;
    const kb_status status = kb_query_named(store, statement, values, count, &edited, error);
    if (status == KB_OK) {
        kb_text_free(json);
        kb_text_printf(json, "%s", kb_table_text(&edited, 1, 0));
    }
    kb_table_free(&edited);
    return status == KB_OK && json->failed ? kb_fail_memory(error) : status;
}

kb_status kb_rename_problem_file(kb_store *store, kb_text *json, const char *old_path,
                                 const char *new_path, kb_error *error)
{
    return edit(
        store, "rename_file.sql", json,
        KB_VALUES(kb_value_text(json->data), kb_value_text(old_path), kb_value_text(new_path)),
        error);
}

/* A planner's plugin joins the problem's own list, which is made if there is none. */
static kb_status add_plugin(exporter *e, const kb_file *file, const char *path, kb_text *json)
{
    const char *place = NULL, *name;
    uint64_t hash = hash_of(&file->bytes);
    for (const kb_file *other = e->files.first; other; other = other->next) {
        if ((name = kb_stored_name_beside(other, path)))
            hash ^= kb_hash_text(hash_of(&other->bytes), name);
    }
    for (const kb_file *other = e->files.first; other; other = other->next) {
        if ((name = kb_stored_name_beside(other, path)))
            KB_TRY(put_in(e, hash, name, &other->bytes, &place));
    }
    KB_TRY(put_in(e, hash, kb_base_name(path), &file->bytes, &place));
    const char *moved = kb_document_printf(&e->memory, "./files/%s", place);
    if (!moved)
        return kb_fail_memory(e->error);
    return edit(e->store, "prepend_plugin.sql", json,
                KB_VALUES(kb_value_text(json->data), kb_value_text(moved)), e->error);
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
        status = path ? kb_rename_problem_file(e->store, json, file->path, path, e->error)
                      : kb_fail_memory(e->error);
    }
    kb_text_free(&rewritten);
    return status;
}

/* Adds the units that a terrain's runs had, where a fresh reading would take or ask for others. */
static kb_status pin_units(exporter *e, kb_text *json)
{
    const kb_yaml *root = NULL;
    KB_TRY(kb_document_parse(&e->memory, "problem", json->data, json->size, &root, e->error));
    const kb_yaml *value = kb_yaml_get(kb_yaml_get(root, "world"), "terrain");
    kb_elevation stored = {0};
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

    const char *units = read.units != stored.units ? kb_unit_names[read.units] : NULL;
    const char *vertical =
        read.vertical_units != stored.vertical_units ? kb_unit_names[read.vertical_units] : NULL;
    return edit(e->store, "pin_units.sql", json,
                KB_VALUES(kb_value_text(json->data), kb_value_text(units), kb_value_text(vertical)),
                e->error);
}

kb_status kb_export_problem(kb_store *store, int64_t problem_id, const char *folder,
                            const kb_log *log, kb_text *json, kb_error *error)
{
    exporter e = {store, folder, .files = {.sealed = true, .stored = true}, .log = log,
                  .error = error};
    kb_table row;
    kb_status status = kb_query_named(store, "export_problem.sql",
                                      KB_VALUES(kb_value_integer(problem_id)), &row, error);
    if (status == KB_OK)
        status = kb_problem_files(store, problem_id, &e.files, error);
    if (status == KB_OK)
        kb_text_printf(json, "%s", kb_table_text(&row, 1, DEFINITION));
    if (status == KB_OK && *kb_table_text(&row, 1, TERRAIN_FILE))
        status = pin_units(&e, json);
    for (const kb_file *file = e.files.first; file && status == KB_OK; file = file->next) {
        if (!kb_stored_plugin_path(file->path) &&
            strncmp(file->path, KB_STORED_BESIDE, strlen(KB_STORED_BESIDE)) != 0)
            status = move_file(&e, file, strcmp(file->path, kb_table_text(&row, 1, MAP_FILE)) == 0,
                               json);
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
