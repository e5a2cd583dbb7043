/* MuJoCo's backends, in module/, stay out of the program, so that MuJoCo is optional. */
#include "physics/mujoco/mujoco.h"

#include "physics/rigid/engine.h"

#include <stddef.h>

static const kb_engine_module module = {
    .name = "mujoco",
    .title = "MuJoCo",
    .file_variable = "KINOBENCH_MUJOCO_MODULE",
    .root_variable = "KINOBENCH_MUJOCO_ROOT",
    .root_holds = "a MuJoCo 3.12",
};

kb_status kb_find_mujoco(const kb_mujoco_module **found, kb_error *error)
{
    const kb_backend *backend = NULL;
    KB_TRY(kb_load_backend(&module, &backend, error));
    *found = (const void *)((const char *)backend - offsetof(kb_mujoco_module, mechanisms.backend));
    if ((*found)->robot_bytes != sizeof(kb_mjcf_robot))
        return kb_fail(error, KB_FAILED,
                       "the MuJoCo module is from another build of kinobench; build it again with "
                       "this one");
    return (*found)->find_library(error);
}

static kb_status find_backend(const kb_backend **backend, kb_error *error)
{
    const kb_mujoco_module *found = NULL;
    KB_TRY(kb_find_mujoco(&found, error));
    *backend = &found->mechanisms.backend;
    return KB_OK;
}

KB_RIGID_ENGINE(mujoco, find_backend,
                .summary = "rigid bodies and contact in MuJoCo, and its own MJCF files",
                .module = &module);
