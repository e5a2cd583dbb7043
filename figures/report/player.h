/* What the report's player shows of a problem: each planner's best plan, and its tree. */
#ifndef KB_FIGURES_REPORT_PLAYER_H
#define KB_FIGURES_REPORT_PLAYER_H

#include "figures/player/player.h"
#include "results/statistics/group.h"

/* Adds the members of the object that player.js draws: the problem of `count` groups, and the best
 * run of each. A family is shown by the first of the instances that the
 * most planners solved. A failure other than KB_NO_MEMORY is told on the page. */
kb_status kb_report_scene(kb_store *store, const kb_group *groups, size_t count,
                          kb_player_detail detail, kb_text *data, kb_error *error);

#endif
