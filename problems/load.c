/* From a name, a file or a text to one map, by following every `use`, and from that to a problem.
 */
#include "problems/dynobench.h"
#include "problems/families/family.h"
#include "problems/keys/plugins.h"
#include "problems/problem.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"

#include <string.h>

enum { MAX_USES = 16 };

/* The map of the problem that `use` names, or of its instance if the name ends like "#3". */
static kb_status read_used(kb_document *document, kb_files *files, const kb_yaml *use,
                           const kb_yaml **map, kb_error *error)
{
    const char *suffix = kb_instance_suffix(use->text);
    kb_yaml name = *use;
    if (suffix)
        name.text = kb_document_printf(document, "%.*s", (int)(suffix - use->text), use->text);
    if (!name.text)
        return kb_fail_memory(error);
    KB_TRY(kb_read_named(document, files, &name, "problem", kb_builtin_problems, map, error));
    return suffix ? kb_yaml_set_text(document, map, "instance", suffix + 1, use, error) : KB_OK;
}

static kb_status flatten(kb_document *document, kb_files *files, const kb_yaml *entry, size_t depth,
                         const kb_yaml **map, kb_error *error)
{
    const kb_yaml *use = entry, *over = NULL, *named = NULL, *base = NULL;
    if (entry->kind != KB_YAML_SCALAR) {
        KB_TRY(kb_yaml_expect(entry, KB_YAML_MAP, error));
        use = kb_yaml_get(entry, "use");
        over = entry;
        KB_TRY(kb_dynobench_translate(document, &over, error));
        KB_TRY(kb_yaml_remove(document, &over, "use", error));
    }
    if (use) {
        if (depth == MAX_USES)
            return kb_yaml_fail(use, error, "problems use each other in a circle, or over %d deep",
                                MAX_USES);
        KB_TRY(read_used(document, files, use, &named, error));
        KB_TRY(flatten(document, files, named, depth + 1, &base, error));
    }
    /* Either spelling overrides the other. */
    if (kb_yaml_get(over, "goal"))
        KB_TRY(kb_yaml_remove(document, &base, "goals", error));
    if (kb_yaml_get(over, "goals"))
        KB_TRY(kb_yaml_remove(document, &base, "goal", error));
    KB_TRY(kb_yaml_merge(document, base, over, map, error));
    if (!base || !over || over->line > 0 || base->line == 0)
        return KB_OK;

    /* Flags made the entry, so a key that is missing is missing from the file. */
    kb_yaml *placed = kb_document_value(document, base, KB_YAML_MAP, 0);
    if (!placed)
        return kb_fail_memory(error);
    placed->count = (*map)->count;
    placed->keys = (*map)->keys;
    placed->items = (*map)->items;
    *map = placed;
    return KB_OK;
}

kb_status kb_problem_flatten(kb_document *document, kb_files *files, const kb_yaml *entry,
                             const kb_yaml **map, kb_error *error)
{
    KB_TRY(flatten(document, files, entry, 0, map, error));
    return kb_read_plugins(files, kb_yaml_get(*map, "plugins"), error);
}

kb_status kb_problem_resolve(const kb_yaml *map, kb_files *files, kb_resolved_problem **resolved,
                             kb_error *error)
{
    kb_document instance = {0};
    *resolved = NULL;
    kb_status status = kb_family_draw(&instance, files, &map, error);
    if (status == KB_OK)
        status = kb_problem_read(map, files, resolved, error);
    kb_document_free(&instance);
    return status;
}

static kb_status read_entry(kb_document *document, kb_files *files, const kb_yaml *entry,
                            const char *engine, kb_resolved_problem **resolved, kb_error *error)
{
    const kb_yaml *map = NULL;
    KB_TRY(kb_problem_flatten(document, files, entry, &map, error));
    if (engine)
        KB_TRY(kb_yaml_set_text(document, &map, "engine", engine, &(kb_yaml){.file = "--engine"},
                                error));
    return kb_problem_resolve(map, files, resolved, error);
}

kb_status kb_problem_load_from(kb_files *files, const char *name, const char *engine,
                               kb_resolved_problem **resolved, kb_error *error)
{
    kb_document document = {0};
    *resolved = NULL;
    const kb_yaml entry = {KB_YAML_SCALAR, .text = name};
    const kb_status status = read_entry(&document, files, &entry, engine, resolved, error);
    kb_document_free(&document);
    return status;
}

kb_status kb_problem_load(const char *name, const char *engine, kb_resolved_problem **resolved,
                          kb_error *error)
{
    kb_files files = {0};
    const kb_status status = kb_problem_load_from(&files, name, engine, resolved, error);
    kb_files_free(&files);
    return status;
}

kb_status kb_problem_parse(const char *text, kb_files *files, kb_resolved_problem **resolved,
                           kb_error *error)
{
    kb_document document = {0};
    kb_files disk = {0};
    const kb_yaml *entry = NULL;
    *resolved = NULL;
    kb_status status = kb_document_parse(&document, "problem", text, strlen(text), &entry, error);
    if (status == KB_OK)
        status = read_entry(&document, files ? files : &disk, entry, NULL, resolved, error);
    kb_files_free(&disk);
    kb_document_free(&document);
    return status;
}
