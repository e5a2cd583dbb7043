#include "physics/engine.h"

#include "core/base/array.h"
#include "engine_table.h"
#include "kinobench/version.h"

#include <stdio.h>
#include <string.h>

#define DECLARE(name) extern const kb_engine kb_engine_##name;
KB_EACH_ENGINE(DECLARE)

#define ROW(name) &kb_engine_##name,
static const kb_engine *const engines[] = {KB_EACH_ENGINE(ROW)};

const kb_engine *kb_engine_at(size_t index)
{
    return index < KB_COUNT(engines) ? engines[index] : NULL;
}

const char *kb_engine_name_at(const void *unused, size_t index)
{
    (void)unused;
    return kb_engine_at(index) ? kb_engine_at(index)->name : NULL;
}

/* A robot that is only rigid bodies may have contact, so its equations are derived only if asked.
 */
static bool suits(const kb_engine *engine, const kb_model *model)
{
    const bool only_bodies = model->assemble && !model->derivative && !model->step;
    return engine->moves(model) && (engine->find_backend || !only_bodies);
}

const kb_engine *kb_engine_default(const kb_model *model)
{
    size_t i = 0;
    while (i + 1 < KB_COUNT(engines) && !suits(engines[i], model))
        i++;
    return engines[i];
}

kb_engine_names kb_other_engines(const kb_engine *engine, const kb_model *model)
{
    kb_engine_names names = {""};
    for (size_t i = 0; i < KB_COUNT(engines); i++) {
        const size_t size = strlen(names.text);
        if (engines[i] != engine && (!model || engines[i]->moves(model)))
            snprintf(names.text + size, sizeof names.text - size, "%s%s", size > 0 ? " or " : "",
                     engines[i]->name);
    }
    return names;
}

kb_status kb_engine_check_model(const kb_engine *engine, const kb_model *model, kb_error *error)
{
    if (engine->moves(model))
        return KB_OK;
    if (model->engine)
        return kb_fail(error, KB_BAD_INPUT,
                       "only the engine %s moves a robot from an %s file, or else analytic if it "
                       "has no contact",
                       model->engine, model->name);
    return kb_fail(error, KB_BAD_INPUT, "the %s has no %s; use the engine %s", model->name,
                   engine->needs, kb_other_engines(engine, model).text);
}

kb_status kb_engine_version(const kb_engine *engine, const char **version, kb_error *error)
{
    *version = KB_VERSION;
    return engine->find_version ? engine->find_version(engine, version, error) : KB_OK;
}
