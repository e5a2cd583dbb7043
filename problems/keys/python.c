#include "problems/keys/python.h"

#include "core/base/hash.h"
#include "problems/keys/plugins.h"
#include "problems/yaml/named_file.h"

#include <string.h>

/* The colon before NAME, or NULL. */
static const char *find_colon(const char *text)
{
    const char *colon = strrchr(text, ':');
    return colon && colon - text >= 3 && strncmp(colon - 3, ".py", 3) == 0 ? colon : NULL;
}

bool kb_names_python(const char *text)
{
    return find_colon(text) || kb_is_python_file(text);
}

/* If none has the hash, the only one of that name will do: someone has edited a suite's file. */
static const kb_plugin *find_loaded(const kb_plugins *plugins, const char *base, const char *hash,
                                    bool exactly)
{
    const kb_plugin *plugin, *named = NULL;
    size_t count = 0;
    for (size_t i = 0; (plugin = kb_plugin_at(plugins, i)); i++) {
        if (!plugin->python || strcmp(kb_base_name(plugin->path), base) != 0)
            continue;
        if (strncmp(kb_hash_digits(plugin->code).text, hash, strlen(hash)) == 0)
            return plugin;
        named = plugin;
        count++;
    }
    return count == 1 && !exactly ? named : NULL;
}

static kb_status find_by_hash(kb_files *files, const char *base, const char *hash,
                              const kb_plugin **plugin, kb_error *error)
{
    kb_status status = KB_OK;
    for (const kb_file *file = files->first; file && !find_loaded(files->plugins, base, hash, true);
         file = file->next) {
        const char *path = kb_stored_plugin_path(file->path);
        kb_error refusal;
        if (path && strcmp(kb_base_name(path), base) == 0 &&
            kb_load_stored_plugin(files, file, &refusal) != KB_OK) {
            *error = refusal;
            status = KB_BAD_INPUT;
        }
    }
    *plugin = find_loaded(files->plugins, base, hash, files->sealed);
    if (*plugin || status != KB_OK)
        return *plugin ? KB_OK : status;
    return kb_fail(error, KB_BAD_INPUT,
                   "no %.200s with the hash %.20s is among the \"plugins\"; without @%.20s, this "
                   "names a file",
                   base, hash, hash);
}

static kb_status read_object(kb_document *scratch, kb_files *files, const kb_yaml *name,
                             const char *kind, kb_python_object *object, kb_error *error)
{
    const char *colon = find_colon(name->text), *path = NULL;
    if (!colon || !colon[1])
        return kb_fail(error, KB_BAD_INPUT,
                       "\"%.200s\" must be a file and a name in it, such as mine.py:%s", name->text,
                       strcmp(kind, "planner") == 0 ? "MyPlanner" : "my_function");
    const char *at = strchr(colon, '@');
    const char *member =
        kb_document_printf(scratch, "%.*s", (int)strcspn(colon + 1, "@"), colon + 1);
    kb_yaml file = *name;
    file.text = kb_document_printf(scratch, "%.*s", (int)(colon - name->text), name->text);
    if (!member || !file.text)
        return kb_fail_memory(error);

    const kb_plugin *plugin = NULL;
    if (at) {
        KB_TRY(find_by_hash(files, file.text, at + 1, &plugin, error));
    } else {
        KB_TRY(kb_yaml_path(scratch, &file, &path, error));
        KB_TRY(kb_plugins_get(files, path, &plugin, error));
    }
    return kb_plugin_define(plugin, kind, member, object, error);
}

kb_status kb_read_python(kb_files *files, const kb_yaml *name, const char *kind,
                         kb_python_object *object, kb_error *error)
{
    kb_document scratch = {0};
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, error));
    const kb_status status = read_object(&scratch, files, name, kind, object, error);
    kb_document_free(&scratch);
    return kb_yaml_blame(name, status, error);
}
