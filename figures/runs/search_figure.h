/* The figure of a search that has just ended: its world, its tree and its plan. */
#ifndef KB_FIGURES_RUNS_SEARCH_FIGURE_H
#define KB_FIGURES_RUNS_SEARCH_FIGURE_H

#include "figures/gnuplot/drawing.h"
#include "solve/run.h"

kb_status kb_search_figure_draw(const kb_run *run, kb_figure_format format, kb_drawing *drawing,
                                kb_error *error);

#endif
