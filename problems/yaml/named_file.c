#include "problems/yaml/named_file.h"

#include "problems/yaml/overrides.h"

#include <stdlib.h>
#include <string.h>

const char *kb_stem_of(kb_document *document, const char *path)
{
    const char *name = kb_base_name(path);
    const char *dot = strrchr(name, '.');
    const size_t size = dot && dot != name ? (size_t)(dot - name) : strlen(name);
    return kb_document_printf(document, "%.*s", (int)size, name);
}

const char **kb_builtin_names(kb_document *document, const kb_embedded *table)
{
    size_t count = 0;
    while (table[count].name)
        count++;
    const char **names = kb_document_allocate(document, count + 1, sizeof *names);
    for (size_t i = 0; names && i < count; i++) {
        names[i] = kb_stem_of(document, table[i].name);
        if (!names[i])
            return NULL;
    }
    return names;
}

enum { VARIABLE_ROOM = 128 };

/* Whether the path begins "$NAME/". Gives NAME, and its value unless that is unset or empty. */
static bool has_variable(const char *path, char name[VARIABLE_ROOM], const char **value)
{
    static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
    const size_t size = path[0] == '$' ? strspn(path + 1, letters) : 0;
    if (size == 0 || size >= VARIABLE_ROOM || path[1 + size] != '/')
        return false;
    memcpy(name, path + 1, size);
    name[size] = '\0';
    *value = getenv(name);
    if (*value && !**value)
        *value = NULL;
    return true;
}

static const char *path_of(kb_document *document, const kb_yaml *name)
{
    char variable[VARIABLE_ROOM];
    const char *folder = NULL;
    if (name->line > 0 && has_variable(name->text, variable, &folder) && folder)
        return kb_document_printf(document, "%s%s", folder, strchr(name->text, '/'));
    const char *home = getenv("HOME");
    if (home && strncmp(name->text, "~/", 2) == 0)
        return kb_document_printf(document, "%s%s", home, name->text + 1);
    const bool has_folder = name->line > 0 && strcmp(name->file, "/dev/stdin") != 0;
    const char *slash = has_folder ? strrchr(name->file, '/') : NULL;
    if (!slash || name->text[0] == '/')
        return kb_document_printf(document, "%s", name->text);
    return kb_document_printf(document, "%.*s/%s", (int)(slash - name->file), name->file,
                              name->text + (strncmp(name->text, "./", 2) == 0 ? 2 : 0));
}

kb_status kb_yaml_path(kb_document *document, const kb_yaml *name, const char **path,
                       kb_error *error)
{
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, error));
    *path = path_of(document, name);
    return *path ? KB_OK : kb_fail_memory(error);
}

kb_status kb_yaml_check_variable(const kb_yaml *name, kb_error *error)
{
    char variable[VARIABLE_ROOM];
    const char *folder = NULL;
    if (has_variable(name->text, variable, &folder) && !folder)
        return kb_yaml_fail(name, error,
                            "set the environment variable %s to the folder that holds %.200s",
                            variable, strchr(name->text, '/') + 1);
    return KB_OK;
}

static kb_status find_text(kb_document *document, kb_files *files, const kb_yaml *name,
                           const char *what, const kb_embedded *table, kb_embedded *found,
                           kb_error *error)
{
    if (kb_names_a_file(name->text)) {
        const char *path = NULL;
        const kb_file *file = NULL;
        KB_TRY(kb_yaml_path(document, name, &path, error));
        const kb_status status = kb_files_read(files, path, &file, error);
        if (status == KB_BAD_INPUT)
            KB_TRY(kb_yaml_check_variable(name, error));
        KB_TRY(kb_yaml_blame(name, status, error));
        *found = (kb_embedded){path, kb_text_string(&file->bytes), file->bytes.size};
        return KB_OK;
    }
    const char **names = kb_builtin_names(document, table);
    if (!names)
        return kb_fail_memory(error);
    size_t index = 0;
    KB_TRY(kb_yaml_name(name, what, NULL, kb_name_in_array, names, &index, error));
    *found = table[index];
    return KB_OK;
}

kb_status kb_read_named(kb_document *document, kb_files *files, const kb_yaml *name,
                        const char *what, const kb_embedded *table, const kb_yaml **map,
                        kb_error *error)
{
    kb_embedded found;
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, error));
    KB_TRY(find_text(document, files, name, what, table, &found, error));
    KB_TRY(kb_document_parse(document, found.name, found.text, found.size, map, error));
    KB_TRY(kb_yaml_expect(*map, KB_YAML_MAP, error));
    if (kb_yaml_get(*map, "name"))
        return KB_OK;
    const char *stem = kb_stem_of(document, found.name);
    if (!stem)
        return kb_fail_memory(error);
    return kb_yaml_set_text(document, map, "name", stem, *map, error);
}
