#include "physics/engine.h"

#include "core/array.h"
#include "physics/analytic.h"

#include <string.h>

static const kb_engine engines[] = {
    {"analytic", "the robot's equations, by classic RK4, several edges at once", 16,
     kb_analytic_create, kb_analytic_create_replay},
};

const kb_engine *kb_engine_at(size_t index)
{
    return index < KB_COUNT(engines) ? &engines[index] : NULL;
}

const kb_engine *kb_engine_find(const char *name)
{
    for (size_t i = 0; i < KB_COUNT(engines); i++) {
        if (strcmp(engines[i].name, name) == 0)
            return &engines[i];
    }
    return NULL;
}

const kb_engine *kb_engine_default(const kb_model *model)
{
    (void)model;
    return &engines[0];
}
