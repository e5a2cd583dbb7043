/* Makes an engine of a backend. */
#ifndef KB_PHYSICS_RIGID_ENGINE_H
#define KB_PHYSICS_RIGID_ENGINE_H

#include "physics/rigid/rigid.h"

/* Defines kb_engine_ID from a kb_backend_finder. The other arguments set its `summary`, and its
 * `module` if it has one. */
#define KB_RIGID_ENGINE(id, finder, ...)                                                           \
    static kb_status create_simulator(const kb_problem *problem, kb_simulator **made, kb_error *e) \
    {                                                                                              \
        return kb_rigid_create(problem, finder, made, e);                                          \
    }                                                                                              \
    static kb_status create_replay(const kb_problem *problem, kb_replay **made, kb_error *e)       \
    {                                                                                              \
        return kb_rigid_create_replay(problem, finder, made, e);                                   \
    }                                                                                              \
    static bool moves(const kb_model *model)                                                       \
    {                                                                                              \
        return kb_has_rigid_bodies(model, #id);                                                    \
    }                                                                                              \
    const kb_engine kb_engine_##id = {.name = #id,                                                 \
                                      .batch = 1,                                                  \
                                      .max_step_seconds = 5e-4,                                    \
                                      .moves = moves,                                              \
                                      .needs = "rigid bodies for " #id " to simulate",             \
                                      .create_simulator = create_simulator,                        \
                                      .create_replay = create_replay,                              \
                                      .divide_step = kb_rigid_divide_step,                         \
                                      .find_version = kb_rigid_find_version,                       \
                                      .find_backend = (finder),                                    \
                                      __VA_ARGS__}

bool kb_has_rigid_bodies(const kb_model *model, const char *engine);
void kb_rigid_divide_step(kb_problem *problem, unsigned divisor);
kb_status kb_rigid_find_version(const kb_engine *engine, const char **version, kb_error *error);

/* The finder of a backend that is in a module. */
kb_status kb_load_backend(const kb_engine_module *module, const kb_backend **backend,
                          kb_error *error);

#endif
