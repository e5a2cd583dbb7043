/* The sets of states that a host lends to a plugin: the built-in planners' pool and index. */
#ifndef KB_PROBLEMS_PLUGINS_STATE_SET_H
#define KB_PROBLEMS_PLUGINS_STATE_SET_H

#include "kinobench/planner.h"

/* Fills in the members set_create to set_within. The host's `simulator` is set when they are
 * called. */
void kb_offer_state_sets(kb_host *host);

#endif
