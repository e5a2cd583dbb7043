/* What stands behind "propagate": equations, or a rigid-body simulator. */
#ifndef KB_PHYSICS_ENGINE_H
#define KB_PHYSICS_ENGINE_H

#include "core/search/simulator.h"
#include "models/model.h"

struct kb_backend;
struct kb_replay;

/* The problem outlives whatever is created from it. */
typedef struct kb_engine {
    const char *name, *summary;
    size_t batch; /* edges a round that suit it */

    /* For planners. */
    kb_status (*create_simulator)(const kb_problem *problem, kb_simulator **simulator,
                                  kb_error *error);
    /* For the checker: physics/replay.h. */
    kb_status (*create_replay)(const kb_problem *problem, struct kb_replay **replay,
                               kb_error *error);
    /* NULL unless it simulates rigid bodies: physics/rigid/backend.h. */
    kb_status (*find_backend)(const struct kb_backend **backend, kb_error *error);
} kb_engine;

/* The engines by index, then NULL; or by name, else NULL. */
const kb_engine *kb_engine_at(size_t index);
const kb_engine *kb_engine_find(const char *name);

/* Their names, for kb_parse_name. It takes no set. */
const char *kb_engine_name_at(const void *unused, size_t index);

/* The engine of a problem that names none. */
const kb_engine *kb_engine_default(const kb_model *model);

/* Bad input if the robot lacks the equations or the rigid bodies that the engine needs. */
kb_status kb_engine_check_model(const kb_engine *engine, const kb_model *model, kb_error *error);

/* KB_FAILED, saying how to get the engine, if this machine lacks it. */
kb_status kb_engine_version(const kb_engine *engine, const char **version, kb_error *error);

#endif
