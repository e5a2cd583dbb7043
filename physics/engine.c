#include "physics/engine.h"

#include "core/base/array.h"
#include "kinobench/version.h"
#include "physics/analytic/analytic.h"
#include "physics/kinematic/kinematic.h"
#include "physics/rigid/rigid.h"

#include <string.h>

#define ON_BACKEND(name)                                                                           \
    static kb_status create_##name(const kb_problem *problem, kb_simulator **made, kb_error *e)    \
    {                                                                                              \
        return kb_rigid_create(problem, kb_find_##name, made, e);                                  \
    }                                                                                              \
    static kb_status replay_##name(const kb_problem *problem, kb_replay **made, kb_error *e)       \
    {                                                                                              \
        return kb_rigid_create_replay(problem, kb_find_##name, made, e);                           \
    }
ON_BACKEND(ode)
ON_BACKEND(bullet)

static kb_status create_analytic(const kb_problem *problem, kb_simulator **made, kb_error *error)
{
    const kb_kinematics *own = kb_kinematics_of(problem->robot->model);
    return (own ? own->create_simulator : kb_analytic_create)(problem, made, error);
}

static kb_status replay_analytic(const kb_problem *problem, kb_replay **made, kb_error *error)
{
    const kb_kinematics *own = kb_kinematics_of(problem->robot->model);
    return (own ? own->create_replay : kb_analytic_create_replay)(problem, made, error);
}

static bool has_equations(const kb_model *model)
{
    return model->derivative || model->step || model->kinematic;
}

/* A robot's default is the first that can move it. */
static const kb_engine engines[] = {
    {"analytic", "the robot's equations, by classic RK4, several edges at once", 16,
     create_analytic, replay_analytic, NULL},
    {"ode", "rigid bodies and contact in the Open Dynamics Engine", 1, create_ode, replay_ode,
     kb_find_ode},
    {"bullet", "rigid bodies and contact in Bullet", 1, create_bullet, replay_bullet,
     kb_find_bullet},
};

const kb_engine *kb_engine_at(size_t index)
{
    return index < KB_COUNT(engines) ? &engines[index] : NULL;
}

const char *kb_engine_name_at(const void *unused, size_t index)
{
    (void)unused;
    return kb_engine_at(index) ? kb_engine_at(index)->name : NULL;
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
    return &engines[has_equations(model) ? 0 : 1];
}

kb_status kb_engine_check_model(const kb_engine *engine, const kb_model *model, kb_error *error)
{
    if (engine->find_backend && !model->assemble)
        return kb_fail(error, KB_BAD_INPUT,
                       "the %s has no rigid bodies for %s to simulate; use the engine analytic",
                       model->name, engine->name);
    if (!engine->find_backend && !has_equations(model))
        return kb_fail(error, KB_BAD_INPUT,
                       "the %s has no equations for the analytic engine; use the engine ode or "
                       "bullet",
                       model->name);
    return KB_OK;
}

kb_status kb_engine_version(const kb_engine *engine, const char **version, kb_error *error)
{
    const kb_backend *backend = NULL;
    if (engine->find_backend)
        KB_TRY(engine->find_backend(&backend, error));
    *version = backend ? backend->version : KB_VERSION;
    return KB_OK;
}
