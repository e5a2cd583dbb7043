/* The geometry that the report's player shows: a problem's views, and its best plans as frames. */
#ifndef KB_BENCH_REPORT_SCENE_H
#define KB_BENCH_REPORT_SCENE_H

#include "results/report/report.h"

/* A family is shown by the first of the instances that the most planners solved. */
kb_scene_sampler kb_report_scene;

#endif
