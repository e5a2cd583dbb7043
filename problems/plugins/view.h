/* A problem as the public headers show it. */
#ifndef KB_PROBLEMS_PLUGINS_VIEW_H
#define KB_PROBLEMS_PLUGINS_VIEW_H

#include "core/search/problem.h"
#include "kinobench/problem.h"

typedef struct kb_space_columns {
    kb_space_view view;
    const char *names[KB_MAX_COORDINATES], *units[KB_MAX_COORDINATES];
    kb_coordinate_kind kinds[KB_MAX_COORDINATES];
    double min[KB_MAX_COORDINATES], max[KB_MAX_COORDINATES];
    double sample_min[KB_MAX_COORDINATES], sample_max[KB_MAX_COORDINATES];
    bool counts[KB_MAX_COORDINATES];
} kb_space_columns;

/* It points into itself and into the problem, so it must not move. There is nothing to free. */
typedef struct kb_viewer {
    kb_problem_view view;
    const kb_problem *problem;
    const struct kb_simulator *simulator; /* of the planner or part that is shown it; else NULL */
    kb_space_columns states, controls;
    const kb_obstacle **misread; /* optional: set to one that the view could only bound */
} kb_viewer;

void kb_viewer_init(kb_viewer *viewer, const kb_problem *problem);

/* Says that a planner asked for such an obstacle. */
kb_status kb_refuse_misread(const kb_world *world, const kb_obstacle *misread, const char *planner,
                            kb_error *error);

#endif
