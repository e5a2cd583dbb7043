/* The geometry that the report's player shows: a problem's views, and its best plans as frames. */
#ifndef KB_FIGURES_REPORT_PLAYER_H
#define KB_FIGURES_REPORT_PLAYER_H

#include "results/statistics/group.h"

/* Adds the members of the object that player.js draws: the problem of `count` groups, and the best
 * plan of each in about `frames` frames. A family is shown by the first of the instances that the
 * most planners solved. A failure other than KB_NO_MEMORY is told on the page. */
kb_status kb_report_scene(kb_store *store, const kb_group *groups, size_t count, size_t frames,
                          kb_text *data, kb_error *error);

#endif
