/* The picture of a run: samples the world, the tree and the plan for figures/scenes/view.h to
 * draw. */
#ifndef KB_FIGURES_RUNS_SEARCH_FIGURE_H
#define KB_FIGURES_RUNS_SEARCH_FIGURE_H

#include "figures/scenes/scene.h"
#include "solve/run.h"

/* Appends the file's bytes to `image`, which the caller frees even on failure. */
kb_status kb_search_figure_draw(const kb_run *run, kb_figure_format format, kb_text *image,
                                kb_error *error);

/* Replays a plan into the views: its start, its path, and the robot along it. */
kb_status kb_scene_trace_plan(kb_scene *scene, const kb_engine *engine, const kb_plan *plan,
                              kb_error *error);

#endif
