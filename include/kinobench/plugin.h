/* A plugin: a shared object that adds robots (kinobench/robot.h) and planners
 * (kinobench/planner.h). It links nothing of kinobench.
 *
 * A struct whose name ends in _def is the plugin's. Members that it leaves out are 0, which is
 * always their default, and so are those that a later release adds. */
#ifndef KINOBENCH_PLUGIN_H
#define KINOBENCH_PLUGIN_H

#include "kinobench/problem.h"

#include <stdio.h>

/* kinobench loads a plugin of its own version, and of its own revision or an earlier one. The
 * revision rises when a struct gains a member, and the version when anything else changes. */
#define KB_PLUGIN_VERSION 1
#define KB_PLUGIN_REVISION 2

/* A list of these ends with a NULL name. Values come as doubles, in the list's order. */
typedef struct kb_parameter_def {
    const char *name;
    kb_parameter_type type;
    double standard; /* the default, unless `derive` is set */
    double min, max;
    const char *help;                                 /* one line, with the unit */
    const char *const *choices;                       /* of a KB_CHOICE; ends with NULL */
    double (*derive)(const kb_problem_view *problem); /* a planner's default for that problem */
} kb_parameter_def;

/* For a plugin's own failures: `return kb_plugin_fail(error, KB_NO_MEMORY, "out of memory")`. */
static inline kb_status kb_plugin_fail(kb_error *error, kb_status status, const char *message)
{
    snprintf(error->message, sizeof error->message, "%s", message);
    return status;
}

/* The first two members are the same in every version. */
typedef struct kb_plugin_def {
    uint32_t version, revision;
    size_t parameter_bytes; /* the size of each struct, as the plugin was compiled */
    size_t def_bytes;
    const void *const *defs; /* ends with NULL */
} kb_plugin_def;

#ifdef __cplusplus
#define KB_PLUGIN_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define KB_PLUGIN_EXPORT __attribute__((visibility("default")))
#endif

/* Each compilation of a file for wider lanes exports its lists under other names. */
#if !defined(KB_LANES) || KB_LANES == 1
#define KB_PLUGIN_SYMBOL(name) name
#elif KB_LANES == 2
#define KB_PLUGIN_SYMBOL(name) name##_2
#elif KB_LANES == 4
#define KB_PLUGIN_SYMBOL(name) name##_4
#else
#define KB_PLUGIN_SYMBOL(name) name##_8
#endif

/* For a program that hands libkinobench robots or planners of its own, with no shared object:
 *
 *     static const void *const defs[] = {&boat, NULL};
 *     static const kb_plugin_def robots = KB_DEF_LIST(kb_robot_def, defs); */
#define KB_DEF_LIST(type, defs)                                                                    \
    {                                                                                              \
        KB_PLUGIN_VERSION, KB_PLUGIN_REVISION, sizeof(kb_parameter_def), sizeof(type), defs        \
    }

/* Behind KB_PLANNERS and KB_ROBOTS. */
#define KB_PLUGIN_LIST(symbol, type, ...)                                                          \
    static const void *const symbol##_defs[] = {__VA_ARGS__, NULL};                                \
    KB_PLUGIN_EXPORT const kb_plugin_def KB_PLUGIN_SYMBOL(symbol) = KB_DEF_LIST(type, symbol##_defs)

#endif
