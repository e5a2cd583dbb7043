/* Reads what a plugin declares, believing none of it. */
#ifndef KB_PROBLEMS_PLUGINS_DEFS_H
#define KB_PROBLEMS_PLUGINS_DEFS_H

#include "core/base/error.h"
#include "core/base/parameters.h"
#include "kinobench/plugin.h"

enum { KB_MAX_DEF_NAME = 40, KB_MAX_CHOICES = 100 };

/* Copies a struct that the plugin compiled at `its_bytes` into ours. Members that it lacks are 0.
 */
void kb_def_copy(void *ours, size_t our_bytes, const void *its, size_t its_bytes);

/* Names are words that files, flags and columns take as they are. `what` is such as "a planner". */
kb_status kb_def_check_name(const char *what, const char *name, kb_error *error);

/* It points into itself, so it must not move. */
typedef struct kb_declared_parameters {
    kb_parameter list[KB_MAX_PARAMETERS + 1];
    kb_parameter_def defs[KB_MAX_PARAMETERS];
} kb_declared_parameters;

/* `declared` starts zeroed, and `defs` may be NULL. */
kb_status kb_def_read_parameters(const kb_plugin_def *plugin, const kb_parameter_def *defs,
                                 kb_declared_parameters *declared, kb_error *error);

/* Before a call into a plugin, which may fail without a word. */
static inline kb_error *kb_def_prime(kb_error *error)
{
    static const char silence[] = "the plugin failed, and gave no message";
    __builtin_memcpy(error->message, silence, sizeof silence);
    return error;
}

#endif
