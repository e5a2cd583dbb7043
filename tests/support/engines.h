/* Tests of the rigid-body engines. */
#ifndef TESTS_SUPPORT_ENGINES_H
#define TESTS_SUPPORT_ENGINES_H

#include <stdbool.h>
#include <stddef.h>

/* Whether this machine has the engine. With CI=true, a missing one fails the test. */
bool has_engine(const char *name);

/* Skips the test if it has not. */
void require_engine(const char *name);

/* Whether this machine has the engines, plugins and outside data that a built-in file names. Points
 * DYNOBENCH at that data. Never for the gallery, which has a test of its own. */
bool can_read_builtin(const char *text);

/* Of 1,000 random edges, how many another simulator answers differently, in another order. */
struct kb_resolved_problem;
size_t count_mismatches(const struct kb_resolved_problem *resolved);

/* Begins a test that runs once for each, whose body sees `const char *engine`. */
#define TestOnEngines(suite, name)                                                                 \
    static void name(const char *engine);                                                          \
    Test(suite, name##_on_ode)                                                                     \
    {                                                                                              \
        name("ode");                                                                               \
    }                                                                                              \
    Test(suite, name##_on_bullet)                                                                  \
    {                                                                                              \
        require_engine("bullet");                                                                  \
        name("bullet");                                                                            \
    }                                                                                              \
    Test(suite, name##_on_mujoco)                                                                  \
    {                                                                                              \
        require_engine("mujoco");                                                                  \
        name("mujoco");                                                                            \
    }                                                                                              \
    static void name(const char *engine)

#endif
