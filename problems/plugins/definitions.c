#include "problems/plugins/definitions.h"

#include "core/base/hash.h"
#include "problems/plugins/part.h"
#include "problems/plugins/planner.h"

struct kb_definition {
    kb_definition *next;
    const char *kind, *name;
    kb_python_object object;
    kb_plugin_planner planner;
    kb_replacement part;
};

static kb_status adapt(kb_definition *d, kb_loader loader, kb_error *error)
{
    static const kb_plugin_def layout = KB_DEF_LIST(kb_planner_def, NULL);
    kb_python_object *object = &d->object;
    if (strcmp(d->kind, "planner") == 0) {
        KB_TRY(kb_plugin_planner_init(&d->planner, &layout, object->def, object->code, error));
        d->planner.algorithm.name = object->name;
        d->planner.algorithm.loader = loader;
        object->algorithm = &d->planner.algorithm;
    }
    for (size_t kind = 0; kb_part_key(kind); kind++) {
        if (strcmp(d->kind, kb_part_key(kind)) != 0)
            continue;
        KB_TRY(kb_plugin_part_init(&d->part, object->def, sizeof d->part.def, object->code, error));
        d->part.name = object->name;
        d->part.loader = loader;
        object->replacement = &d->part;
    }
    return KB_OK;
}

kb_status kb_define_python(const kb_plugin *plugin, kb_definition **list, kb_document *memory,
                           const char *kind, const char *name, kb_python_object *object,
                           kb_error *error)
{
    for (const kb_definition *d = *list; d; d = d->next) {
        if (strcmp(d->kind, kind) == 0 && strcmp(d->name, name) == 0) {
            *object = d->object;
            return KB_OK;
        }
    }
    kb_definition *d = kb_document_allocate(memory, 1, sizeof *d);
    if (!d)
        return kb_fail_memory(error);
    d->kind = kb_document_printf(memory, "%s", kind);
    d->name = kb_document_printf(memory, "%s", name);
    d->object.code = plugin->code;
    d->object.name = kb_document_printf(memory, "%s:%s@%.8s", kb_base_name(plugin->path), name,
                                        kb_hash_digits(plugin->code).text);
    if (!d->kind || !d->name || !d->object.name)
        return kb_fail_memory(error);

    void *source = plugin->python->handle;
    kb_status status = kb_python()->define(source, kind, name, &d->object.def, error);
    if (status == KB_OK)
        status = adapt(d, (kb_loader){kb_python()->load, source}, error);
    if (status != KB_OK) {
        kb_error_prefix(error, "%s: ", plugin->path);
        return status;
    }
    d->next = *list;
    *list = d;
    *object = d->object;
    return KB_OK;
}
