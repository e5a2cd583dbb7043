/* The geometry that the report's player shows: a problem's views, and its best plans as frames. */
#ifndef KB_FIGURES_REPORT_PLAYER_H
#define KB_FIGURES_REPORT_PLAYER_H

#include "figures/report/report.h"

/* A family is shown by the first of the instances that the most planners solved. */
kb_scene_sampler kb_report_scene;

#endif
