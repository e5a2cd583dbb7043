/* What stands behind "propagate": equations, or a rigid-body simulator. Each engine in KB_ENGINES
 * (physics/CMakeLists.txt) has a folder NAME, which defines a `const kb_engine kb_engine_NAME`. */
#ifndef KB_PHYSICS_ENGINE_H
#define KB_PHYSICS_ENGINE_H

#include "core/search/simulator.h"
#include "models/model.h"
#include "physics/module.h"

struct kb_backend;
struct kb_replay;

/* The problem outlives whatever is created from it. */
typedef struct kb_engine kb_engine;
struct kb_engine {
    const char *name, *summary;
    size_t batch;            /* edges a round that suit it */
    double max_step_seconds; /* of CPU: several times what a step takes, for a job's time limit */

    bool (*moves)(const kb_model *model);
    const char *needs; /* what another robot lacks; it follows "the car has no " */

    /* For planners. */
    kb_status (*create_simulator)(const kb_problem *problem, kb_simulator **simulator,
                                  kb_error *error);
    /* For the checker: physics/checker/replay.h. */
    kb_status (*create_replay)(const kb_problem *problem, struct kb_replay **replay,
                               kb_error *error);
    /* Changes the problem so that the engine's own step is `divisor` times shorter. */
    void (*divide_step)(kb_problem *problem, unsigned divisor);

    /* As kb_engine_version; NULL if the engine is part of kinobench. */
    kb_status (*find_version)(const kb_engine *engine, const char **version, kb_error *error);
    /* NULL unless it simulates rigid bodies: physics/rigid/backend.h. */
    kb_status (*find_backend)(const struct kb_backend **backend, kb_error *error);
    /* NULL unless it is loaded when it is needed. */
    const kb_engine_module *module;
};

/* The engines by index, then NULL. */
const kb_engine *kb_engine_at(size_t index);

/* Their names, for kb_parse_name. It takes no set. */
const char *kb_engine_name_at(const void *unused, size_t index);

/* The engine of a problem that names none: the first that moves the robot. */
const kb_engine *kb_engine_default(const kb_model *model);

/* Such as "ode or bullet", for a message: the other engines that move the robot, or all the others
 * if that is NULL. */
typedef struct kb_engine_names {
    char text[128];
} kb_engine_names;
kb_engine_names kb_other_engines(const kb_engine *engine, const kb_model *model);

/* Bad input if the robot lacks the equations or the rigid bodies that the engine needs. */
kb_status kb_engine_check_model(const kb_engine *engine, const kb_model *model, kb_error *error);

/* KB_FAILED, saying how to get the engine, if this machine lacks it. */
kb_status kb_engine_version(const kb_engine *engine, const char **version, kb_error *error);

#endif
