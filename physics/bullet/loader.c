/* Finds the Bullet module. It stays out of the program, so that Bullet is optional and the folder
 * that it came in shadows none of the system's libraries. */
#include "physics/rigid/backend.h"

#include "kinobench/version.h"
#include "physics/module.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

static const char variable[] = "KINOBENCH_BULLET_MODULE";

bool kb_locate_bullet(char *path, size_t size)
{
    const char *named = getenv(variable);
    kb_module_path own;
    if (named && *named)
        snprintf(path, size, "%s%s", strchr(named, '/') ? "" : "./", named);
    else if (kb_locate_module("bullet", &own))
        snprintf(path, size, "%s", own.text);
    else
        return false;
    return true;
}

kb_status kb_find_bullet(const kb_backend **backend, kb_error *error)
{
    char path[PATH_MAX + 32];
    const char *named = getenv(variable);
    if (!kb_locate_bullet(path, sizeof path))
        return kb_fail(error, KB_FAILED,
                       "Bullet is not installed; to get it, put micromamba, mamba or conda on the "
                       "PATH, or set KINOBENCH_BULLET_ROOT to a Bullet with its C API, and run "
                       "scripts/quickstart");

    /* Never closed: opening it again finds the same copy. */
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const kb_backend_module *module = library ? dlsym(library, "kb_module") : NULL;
    if (!module)
        return kb_fail(error, KB_FAILED,
                       "cannot load Bullet (%s); %s%s, or run scripts/quickstart with micromamba, "
                       "mamba or conda on the PATH",
                       dlerror(), named && *named ? "correct " : "set ",
                       named && *named ? variable : "KINOBENCH_BULLET_ROOT");
    if (strcmp(module->release, KB_VERSION) != 0 || module->mechanism_bytes != sizeof(kb_mechanism))
        return kb_fail(error, KB_FAILED,
                       "the Bullet module %.512s is from another build of kinobench (%.32s); build "
                       "it again with this one",
                       path, module->release);
    *backend = &module->backend;
    return KB_OK;
}
