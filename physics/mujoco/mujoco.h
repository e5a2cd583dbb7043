/* What MuJoCo's module offers beyond a backend for mechanisms: MJCF files. */
#ifndef KB_PHYSICS_MUJOCO_MUJOCO_H
#define KB_PHYSICS_MUJOCO_MUJOCO_H

#include "core/base/text.h"
#include "models/mjcf/robot.h"
#include "physics/rigid/backend.h"

/* MuJoCo touches no file itself. */
typedef struct kb_mjcf_host {
    /* `name` is relative to the model's folder, unless it is absolute. The bytes outlive the call
     * of `compile`. After NULL, MuJoCo may ask for the file by another name. */
    const kb_text *(*read)(void *context, const char *name);
    /* Called once, after the last `read`: zeroed room for all that is given back; or NULL. */
    void *(*reserve)(void *context, size_t size);
    /* By index, the names that `read` knows though the disk may lack them; then NULL. */
    const char *(*known_name)(void *context, size_t index);
    /* Compiling starts again, so forget the files that could not be read. If one of them lies
     * behind MuJoCo's message in `why`, put the reason there. */
    void (*excuse)(void *context, kb_error *why);
    void *context;
} kb_mjcf_host;

/* Its `kb_module`. */
typedef struct kb_mujoco_module {
    kb_backend_module mechanisms;
    size_t robot_bytes;

    /* KB_FAILED if MuJoCo's own library is gone. It is loaded only once it is used. */
    kb_status (*find_library)(kb_error *error);
    /* `name` is the model's file. */
    kb_status (*compile)(const kb_mjcf_host *host, const char *name, const kb_mjcf **mjcf,
                         kb_error *error);
    /* For tests and benchmarks: mj_step alone, `count` times, in an MJCF robot's simulation. */
    void (*step_bare)(void *simulation, const double *control, size_t count);
} kb_mujoco_module;

/* KB_FAILED, saying how to get MuJoCo, if this machine lacks it. */
kb_status kb_find_mujoco(const kb_mujoco_module **found, kb_error *error);

#endif
