/* Tests of the rigid-body engines. */
#ifndef TESTS_SUPPORT_ENGINES_H
#define TESTS_SUPPORT_ENGINES_H

#include <stdbool.h>

/* Whether this machine has the engine. With CI=true, a missing one fails the test. */
bool has_engine(const char *name);

/* Skips the test if it has not. */
void require_engine(const char *name);

/* Whether this machine has the engines, plugins and outside data that a built-in file names. Points
 * DYNOBENCH at that data. */
bool can_read_builtin(const char *text);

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
    static void name(const char *engine)

#endif
