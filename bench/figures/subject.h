/* For figures of one run, or of its problem: choosing the run, and the plane to show it in. */
#ifndef KB_BENCH_FIGURES_SUBJECT_H
#define KB_BENCH_FIGURES_SUBJECT_H

#include "bench/stored_run.h"
#include "bench/views.h"
#include "results/plot.h"

/* Loads the run that the options name, or else the cheapest of those shown, with a plan or not.
 * Free it even on failure. */
kb_status kb_subject_load(const kb_plot *plot, kb_stored_run *run, kb_error *error);

/* The two coordinates of the state that the options name, or else those of the robot's first phase
 * plane or of its position. */
kb_status kb_subject_axes(const kb_plot *plot, const kb_problem *problem, size_t axes[2],
                          kb_error *error);

#endif
