/* Choosing the runs that a figure shows, and the plane to show them in. */
#ifndef KB_FIGURES_RUNS_CHOICE_H
#define KB_FIGURES_RUNS_CHOICE_H

#include "figures/figure.h"
#include "figures/scenes/scene.h"
#include "results/stored_run.h"

/* Loads the run that the options name, or else the cheapest of those shown, with a plan or not.
 * Free it even on failure. */
kb_status kb_choose_run(const kb_figure *figure, kb_stored_run *run, kb_error *error);

/* For a panel a planner: the id of the run that the options name, or else of each shown series'
 * first run that `suits`, which favours no planner; then 0. NULL suits all. `place` starts from 0.
 */
int64_t kb_choose_next_run(const kb_figure *figure, bool (*suits)(const kb_outcome *run),
                           size_t *place);

/* The two coordinates of the state that the options name, or else those of the robot's first phase
 * plane or of its position. */
kb_status kb_choose_axes(const kb_figure *figure, const kb_problem *problem, size_t axes[2],
                         kb_error *error);

#endif
