/* Makes a plugin's planner a kb_algorithm, which is all that the harness knows of any planner. */
#ifndef KB_PROBLEMS_PLUGINS_PLANNER_H
#define KB_PROBLEMS_PLUGINS_PLANNER_H

#include "core/search/planner.h"
#include "kinobench/planner.h"
#include "problems/plugins/defs.h"

/* It points into itself, so it must not move. */
typedef struct kb_plugin_planner {
    kb_algorithm algorithm;
    kb_planner_def def;
    kb_declared_parameters parameters;
} kb_plugin_planner;

/* From one of the list's `defs`. `planner` starts zeroed, and `code` is the plugin's hash. */
kb_status kb_plugin_planner_init(kb_plugin_planner *planner, const kb_plugin_def *list,
                                 const void *def, uint64_t code, kb_error *error);

/* Whether it is a plugin's, or in Python. */
bool kb_is_plugin_planner(const kb_algorithm *algorithm);

/* Whether it is a plugin's that asks to be created once before the clock starts. */
bool kb_planner_warms_up(const kb_algorithm *algorithm);

/* Whether it can plan among obstacles that move, as far as propagation is all that it needs. */
bool kb_planner_understands_time(const kb_algorithm *algorithm);
bool kb_planner_understands_via(const kb_algorithm *algorithm); /* likewise, through regions */

#endif
