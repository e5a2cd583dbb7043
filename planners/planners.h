/* The built-in planners. */
#ifndef KB_PLANNERS_PLANNERS_H
#define KB_PLANNERS_PLANNERS_H

#include "core/search/planner.h"

/* By index, then NULL. */
const kb_algorithm *kb_algorithm_at(size_t index);

/* The one of them that is `external`. */
extern const kb_algorithm kb_command_planner;

#endif
