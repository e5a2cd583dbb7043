/* The planners that no list has: OUTER+INNER, which is INNER under the kb_wrapper of OUTER. */
#ifndef KB_PROBLEMS_PLUGINS_WRAPPED_H
#define KB_PROBLEMS_PLUGINS_WRAPPED_H

#include "core/search/planner.h"
#include "problems/files/files.h"

/* OUTER, if the name begins with that of a planner that has a wrapper and a plus; else NULL. */
const kb_algorithm *kb_outer_planner(const char *name);

/* INNER of such a name, or else the whole name. */
const char *kb_inner_planner_name(const char *name);

/* Replaces `*algorithm` by the wrapped one, which lives as long as `files`. */
kb_status kb_wrap_planner(kb_files *files, const kb_algorithm *outer,
                          const kb_algorithm **algorithm, kb_error *error);

#endif
