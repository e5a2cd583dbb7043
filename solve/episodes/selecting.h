/* The planners that have TSEASL's selector: `tseasl`, and `tseasl+NAME` over any other. Each is the
 * planner itself, with the selector's parameters after its own. */
#ifndef KB_SOLVE_EPISODES_SELECTING_H
#define KB_SOLVE_EPISODES_SELECTING_H

#include "core/search/planner.h"
#include "problems/files/files.h"

/* What follows "tseasl+" in a planner's name, or NULL. */
const char *kb_selected_name(const char *name);

/* Replaces `*algorithm` by the selector over it, which lives as long as `files`. */
kb_status kb_add_selector(kb_files *files, const kb_algorithm **algorithm, kb_error *error);

/* The selector's part of a planner's parameters, or NULL if it has no selector. */
const double *kb_selector_parameters(const kb_algorithm *algorithm, const double *parameters);

#endif
