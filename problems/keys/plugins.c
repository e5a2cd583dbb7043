#include "problems/keys/plugins.h"

#include "core/base/hash.h"
#include "core/base/json.h"
#include "physics/module.h"
#include "problems/keys/python.h"
#include "problems/plugins/wrapped.h"
#include "problems/yaml/named_file.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* Those that kinobench's own build makes, if it finds what they need. */
static const struct {
    const char *name, *needs;
} optional[] = {{"ompl", "OMPL (Debian's libompl-dev)"}};

static kb_status load_installed(kb_files *files, const char *name, kb_error *error)
{
    kb_module_path path;
    if (kb_locate_module(name, &path))
        return kb_plugins_load(files, path.text, error);
    for (size_t i = 0; i < sizeof optional / sizeof *optional; i++) {
        if (strcmp(name, optional[i].name) == 0)
            return kb_fail(error, KB_FAILED,
                           "the plugin %s is not installed; install %s, and build kinobench again",
                           name, optional[i].needs);
    }
    return kb_fail(error, KB_BAD_INPUT,
                   "no plugin \"%.80s\" is installed; a file's name needs a slash or an extension",
                   name);
}

static kb_status read_item(kb_document *scratch, kb_files *files, const kb_yaml *item,
                           kb_error *error)
{
    static const char *const known[] = {"file", NULL};
    const kb_yaml *name = item;
    if (item->kind == KB_YAML_MAP) {
        KB_TRY(kb_yaml_keys(item, "a plugin", known, error));
        KB_TRY(kb_yaml_require(item, "file", "a plugin", &name, error));
    }
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, error));
    if (name == item && !kb_names_a_file(name->text))
        return kb_yaml_blame(name, load_installed(files, name->text, error), error);
    const char *path = NULL;
    KB_TRY(kb_yaml_path(scratch, name, &path, error));
    return kb_yaml_blame(name, kb_plugins_load(files, path, error), error);
}

kb_status kb_read_plugins(kb_files *files, const kb_yaml *value, kb_error *error)
{
    kb_document scratch = {0};
    kb_status status = KB_OK;
    for (size_t i = 0; status == KB_OK && i < kb_yaml_item_count(value); i++)
        status = read_item(&scratch, files, kb_yaml_item(value, i), error);
    kb_document_free(&scratch);
    return status;
}

kb_status kb_load_plugins_named(kb_files *files, char *const *names, size_t count, kb_error *error)
{
    for (size_t i = 0; i < count; i++)
        KB_TRY(kb_read_plugins(files, &(kb_yaml){KB_YAML_SCALAR, .text = names[i]}, error));
    return KB_OK;
}

void kb_load_own_plugins(kb_files *files)
{
    kb_error ignored;
    for (size_t i = 0; i < sizeof optional / sizeof *optional; i++)
        load_installed(files, optional[i].name, &ignored);
}

static bool has_planner(const kb_files *files, const char *name)
{
    return kb_find_name(name, kb_planner_name_at, files->plugins) >= 0;
}

kb_status kb_load_plugin_for(kb_files *files, const char *name, kb_error *error)
{
    char family[64];
    const size_t length = strcspn(name, "-_");
    if (files->sealed || !name[length] || length >= sizeof family || has_planner(files, name))
        return KB_OK;
    snprintf(family, sizeof family, "%.*s", (int)length, name);
    for (size_t i = 0; i < sizeof optional / sizeof *optional; i++) {
        if (kb_compare_names(family, optional[i].name) == 0)
            return load_installed(files, optional[i].name, error);
    }
    return KB_OK;
}

kb_status kb_read_planner_name(kb_files *files, const kb_yaml *name, const kb_algorithm **algorithm,
                               kb_error *error)
{
    size_t index = 0;
    const kb_algorithm *outer = name->kind == KB_YAML_SCALAR ? kb_outer_planner(name->text) : NULL;
    if (outer) {
        kb_yaml inner = *name;
        inner.text = kb_inner_planner_name(name->text);
        if (kb_outer_planner(inner.text) == outer)
            return kb_yaml_fail(name, error, "%s cannot wrap itself", outer->name);
        KB_TRY(kb_read_planner_name(files, &inner, algorithm, error));
        return kb_yaml_blame(name, kb_wrap_planner(files, outer, algorithm, error), error);
    }
    if (name->kind == KB_YAML_SCALAR && kb_names_python(name->text)) {
        kb_python_object object;
        KB_TRY(kb_read_python(files, name, "planner", &object, error));
        *algorithm = object.algorithm;
        return KB_OK;
    }
    KB_TRY(kb_yaml_blame(name, kb_load_plugin_for(files, name->text, error), error));
    KB_TRY(kb_yaml_name(name, "planner", NULL, kb_planner_name_at, files->plugins, &index, error));
    *algorithm = kb_planner_at(files->plugins, index);
    return KB_OK;
}

static void write_plugin(kb_text *json, const kb_plugin *plugin)
{
    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "file", plugin->path);
    kb_json_close(json, "}");
}

void kb_write_plugins(kb_text *json, const kb_plugins *plugins)
{
    if (!kb_plugin_at(plugins, 0))
        return;
    kb_json_raw(json, "plugins", "[");
    for (size_t i = 0; kb_plugin_at(plugins, i); i++)
        write_plugin(json, kb_plugin_at(plugins, i));
    kb_json_close(json, "]");
}

/* kb_problem_flatten has loaded what the key names. */
kb_status kb_keep_plugins(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    (void)value, (void)error;
    kb_resolved_problem *resolved = in->resolved;
    resolved->plugins = kb_hold_shared(in->files->plugins);
    const kb_plugin *plugin = kb_plugin_of_robot(resolved->plugins, resolved->robot.model);
    if (plugin)
        resolved->files[resolved->file_count++] = plugin->path;
    return KB_OK;
}

void kb_write_robot_plugin(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_plugin *plugin = kb_plugin_of_robot(resolved->plugins, resolved->robot.model);
    if (!plugin)
        return;
    kb_json_raw(json, "plugins", "[");
    write_plugin(json, plugin);
    kb_json_close(json, "]");
}

void kb_identify_robot_plugin(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_plugin *plugin = kb_plugin_of_robot(resolved->plugins, resolved->robot.model);
    if (plugin)
        kb_json_string(json, "plugins", kb_hash_digits(plugin->code).text);
}

const char *kb_stored_plugin_path(const char *name)
{
    const size_t length = strlen(KB_STORED_PLUGIN);
    return strncmp(name, KB_STORED_PLUGIN, length) == 0 ? name + length : NULL;
}

const char *kb_stored_name_beside(const kb_file *file, const char *plugin_path)
{
    const size_t length = strlen(KB_STORED_BESIDE), path_length = strlen(plugin_path);
    const char *rest = file->path + length;
    if (strncmp(file->path, KB_STORED_BESIDE, length) != 0 ||
        strncmp(rest, plugin_path, path_length) != 0 || rest[path_length] != ':')
        return NULL;
    return rest + path_length + 1;
}

static kb_status add_once(kb_files *files, const char *path, const kb_file *stored, kb_error *error)
{
    if (kb_files_find(files, path))
        return KB_OK;
    return kb_files_add(files, path, stored->bytes.data, stored->bytes.size, error);
}

kb_status kb_load_stored_plugin(kb_files *files, const kb_file *stored, kb_error *error)
{
    const char *path = kb_stored_plugin_path(stored->path);
    for (const kb_file *file = files->first; file; file = file->next) {
        const char *name = kb_stored_name_beside(file, path);
        char beside[PATH_MAX];
        if (!name)
            continue;
        snprintf(beside, sizeof beside, "%.*s%s", (int)(kb_base_name(path) - path), path, name);
        KB_TRY(add_once(files, beside, file, error));
    }
    KB_TRY(add_once(files, path, stored, error));
    return kb_plugins_load(files, path, error);
}

/* One that does not load here, as for want of a library, may not be the one that is wanted. */
kb_status kb_load_stored_until(kb_files *files, kb_name_at *name_at, const char *name,
                               kb_error *error)
{
    kb_status status = KB_OK;
    for (const kb_file *file = files->first;
         file && kb_find_name(name, name_at, files->plugins) < 0; file = file->next) {
        kb_error refusal;
        if (kb_stored_plugin_path(file->path) && !kb_is_python_file(file->path) &&
            kb_load_stored_plugin(files, file, &refusal) != KB_OK) {
            *error = refusal;
            status = KB_BAD_INPUT;
        }
    }
    return kb_find_name(name, name_at, files->plugins) >= 0 ? KB_OK : status;
}

kb_status kb_load_stored_planner(kb_files *files, const char *name, kb_error *error)
{
    if (kb_names_python(name))
        return KB_OK;
    return kb_load_stored_until(files, kb_planner_name_at, kb_inner_planner_name(name), error);
}
