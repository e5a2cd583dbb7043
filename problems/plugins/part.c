#include "problems/plugins/part.h"

#include "core/base/hash.h"
#include "problems/plugins/defs.h"
#include "problems/plugins/stopwatch.h"
#include "problems/plugins/view.h"

#include <stdlib.h>

typedef struct hosted {
    const kb_part_def *def;
    void *part;
    kb_viewer viewer;
    kb_stopwatch watch;
} hosted;

static kb_status create(const kb_replacement *replacement, const kb_simulator *simulator,
                        uint64_t seed, void **part, kb_error *error)
{
    hosted *h = calloc(1, sizeof *h);
    if (!h)
        return kb_fail_memory(error);
    h->def = &replacement->def;
    h->watch.total = simulator->outside_seconds;
    kb_viewer_init(&h->viewer, simulator->problem);
    h->viewer.simulator = simulator;
    kb_stopwatch_start(&h->watch);
    const kb_status status =
        h->def->create ? h->def->create(&h->viewer.view, seed, &h->part, kb_def_prime(error))
                       : KB_OK;
    kb_stopwatch_stop(&h->watch);
    if (status == KB_OK)
        *part = h;
    else
        free(h);
    return status;
}

static kb_status answer(void *part, kb_part_batch *batch, kb_error *error)
{
    hosted *h = part;
    batch->problem = &h->viewer.view;
    kb_stopwatch_start(&h->watch);
    const kb_status status = h->def->answer(h->part, batch, kb_def_prime(error));
    kb_stopwatch_stop(&h->watch);
    return status;
}

static void destroy(void *part)
{
    hosted *h = part;
    if (h->def->destroy)
        h->def->destroy(h->part);
    free(h);
}

kb_status kb_plugin_part_init(kb_replacement *replacement, const void *its_def, size_t def_bytes,
                              uint64_t code, kb_error *error)
{
    const kb_part_def *def = &replacement->def;
    *replacement =
        (kb_replacement){.code = code, .create = create, .answer = answer, .destroy = destroy};
    kb_def_copy(&replacement->def, sizeof *def, its_def, def_bytes);
    replacement->name = def->name;
    KB_TRY(kb_def_check_name("a part", def->name, error));
    if (!kb_part_key(def->kind) || !def->answer)
        return kb_fail(error, KB_BAD_INPUT, "the part %s needs a `kind` and an `answer`",
                       def->name);
    return KB_OK;
}

kb_status kb_replace_parts(kb_document *memory, const kb_replacement *const parts[KB_PART_KINDS],
                           const kb_algorithm **algorithm, kb_error *error)
{
    struct {
        kb_algorithm algorithm;
        const kb_replacement *parts[KB_PART_KINDS];
    } *made = kb_document_allocate(memory, 1, sizeof *made);
    if (!made)
        return kb_fail_memory(error);
    kb_algorithm *copy = &made->algorithm;
    *copy = **algorithm;
    copy->replacements = made->parts;
    for (size_t kind = 0; kind < KB_PART_KINDS; kind++) {
        const kb_replacement *part = made->parts[kind] = parts[kind];
        if (!part)
            continue;
        copy->code = kb_hash_number(kb_hash_text(copy->code, kb_part_key(kind)), part->code);
        copy->code = kb_hash_text(copy->code, part->name);
        copy->unrepeatable |= part->def.unrepeatable;
    }
    *algorithm = copy;
    return KB_OK;
}
