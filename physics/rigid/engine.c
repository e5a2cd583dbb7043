#include "physics/rigid/engine.h"

#include "kinobench/version.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

bool kb_has_rigid_bodies(const kb_model *model, const char *engine)
{
    return model->assemble && (!model->engine || strcmp(model->engine, engine) == 0);
}

void kb_rigid_divide_step(kb_problem *problem, unsigned divisor)
{
    kb_mechanism mechanism = {0};
    problem->robot->model->assemble(problem->robot, &mechanism);
    problem->substeps = divisor * kb_rigid_substeps(problem, &mechanism, problem->time_step);
}

kb_status kb_rigid_find_version(const kb_engine *engine, const char **version, kb_error *error)
{
    const kb_backend *backend = NULL;
    KB_TRY(engine->find_backend(&backend, error));
    *version = backend->version;
    return KB_OK;
}

kb_status kb_load_backend(const kb_engine_module *module, const kb_backend **backend,
                          kb_error *error)
{
    kb_module_path path;
    if (!kb_locate_engine_module(module, &path))
        return kb_fail(error, KB_FAILED,
                       "%s is not installed; to get it, put micromamba, mamba or conda on the "
                       "PATH, or set %s to %s, and run scripts/quickstart",
                       module->title, module->root_variable, module->root_holds);

    /* Never closed: opening it again finds the same copy. */
    void *library = dlopen(path.text, RTLD_NOW | RTLD_LOCAL);
    const kb_backend_module *loaded = library ? dlsym(library, "kb_module") : NULL;
    const char *named = getenv(module->file_variable);
    if (!loaded)
        return kb_fail(error, KB_FAILED,
                       "cannot load %s (%s); %s %s, or run scripts/quickstart with micromamba, "
                       "mamba or conda on the PATH",
                       module->title, dlerror(), named && *named ? "correct" : "set",
                       named && *named ? module->file_variable : module->root_variable);
    if (strcmp(loaded->release, KB_VERSION) != 0 || loaded->mechanism_bytes != sizeof(kb_mechanism))
        return kb_fail(error, KB_FAILED,
                       "the %s module %.512s is from another build of kinobench (%.32s); build "
                       "it again with this one",
                       module->title, path.text, loaded->release);
    *backend = &loaded->backend;
    return KB_OK;
}
