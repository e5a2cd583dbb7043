/* MuJoCo's functions, as `mujoco.mj_step` and so on, and its errors. */
#ifndef KB_PHYSICS_MUJOCO_MODULE_LIBRARY_H
#define KB_PHYSICS_MUJOCO_MODULE_LIBRARY_H

#include "core/base/error.h"

#include <mujoco/mujoco.h>
#include <stdbool.h>

// clang-format off
#define KB_EACH_MUJOCO_FUNCTION(X)                                                                 \
    X(mj_version) X(mju_setLogHandler) X(mj_getCache) X(mj_setCacheCapacity)                       \
    X(mj_defaultVFS) X(mj_mountVFS) X(mj_deleteVFS) X(mj_parseXML)                                 \
    X(mj_makeSpec) X(mj_deleteSpec) X(mj_compile) X(mjs_getError) X(mjs_numWarnings)               \
    X(mjs_getWarning) X(mjs_findBody) X(mjs_addBody) X(mjs_addJoint) X(mjs_addGeom)                \
    X(mjs_addTendon) X(mjs_wrapJoint) X(mjs_setName) X(mjs_setString) X(mjs_setInStringVec)        \
    X(mjs_firstElement) X(mjs_nextElement) X(mjs_asTexture) X(mj_actuatorInputName)                \
    X(mjs_getName) X(mjs_getString) X(mjs_getParent) X(mjs_firstChild) X(mjs_getCompiler)          \
    X(mjs_asGeom) X(mjs_asPair) X(mjs_asMesh) X(mjs_delete)                                        \
    X(mj_sizeModel) X(mj_saveModel) X(mj_loadModelBuffer) X(mj_deleteModel) X(mj_setConst)         \
    X(mj_makeData) X(mj_deleteData) X(mj_resetData) X(mj_resetDataKeyframe)                        \
    X(mj_stateSize) X(mj_getState) X(mj_setState) X(mj_step)                                       \
    X(mj_kinematics) X(mj_comPos) X(mj_tendon) X(mj_makeM) X(mj_factorM) X(mj_collision)           \
    X(mj_addContact) X(mj_makeConstraint) X(mj_fwdVelocity) X(mj_fwdAcceleration)                  \
    X(mj_fwdConstraint) X(mj_Euler)
// clang-format on

#define KB_MUJOCO_MEMBER(name) __typeof__(name) *(name);
typedef struct kb_mujoco_functions {
    KB_EACH_MUJOCO_FUNCTION(KB_MUJOCO_MEMBER)
} kb_mujoco_functions;

/* Set once, by the first kb_mujoco_load. */
extern kb_mujoco_functions mujoco;

kb_status kb_mujoco_find_library(kb_error *error);

/* Call it in each thread that is to parse or compile, and before any other function. */
kb_status kb_mujoco_load(kb_error *error);

/* Makes a call in which MuJoCo may raise an error, which ends the call, or a warning. Gives the
 * text of the error or else of the first warning, until this thread's next such call; or NULL. */
const char *kb_mujoco_try(void (*call)(void *context), void *context);

/* The same for a call that makes a spec, in one thread at a time. */
const char *kb_mujoco_try_alone(void (*call)(void *context), void *context);

#endif
