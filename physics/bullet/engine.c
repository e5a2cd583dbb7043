/* Bullet's backend, in module/, stays out of the program, so that Bullet is optional and the folder
 * that it came in shadows none of the system's libraries. */
#include "physics/rigid/engine.h"

static const kb_engine_module module = {
    .name = "bullet",
    .title = "Bullet",
    .file_variable = "KINOBENCH_BULLET_MODULE",
    .root_variable = "KINOBENCH_BULLET_ROOT",
    .root_holds = "a Bullet with its C API",
};

static kb_status find_backend(const kb_backend **backend, kb_error *error)
{
    return kb_load_backend(&module, backend, error);
}

KB_RIGID_ENGINE(bullet, find_backend, .summary = "rigid bodies and contact in Bullet",
                .module = &module);
