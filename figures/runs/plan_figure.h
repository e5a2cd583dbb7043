/* A stored plan, replayed into the views that the options ask for. */
#ifndef KB_FIGURES_RUNS_PLAN_FIGURE_H
#define KB_FIGURES_RUNS_PLAN_FIGURE_H

#include "figures/runs/choice.h"
#include "figures/scenes/view_rows.h"
#include "physics/replay.h"

/* The plate points into the rest, so this must not move. */
typedef struct kb_plan_figure {
    kb_stored_run run;
    kb_view_rows rows;
    kb_timeline timeline;
    kb_scene flat;
    size_t flat_views[KB_MAX_PROJECTIONS]; /* where each of those is on the plate; past its end if
                                              not */

    /* For the view in three dimensions: the problem on its terrain, or else on a level floor. */
    kb_scene solid;
    kb_shaded_views shaded;
} kb_plan_figure;

/* Free it even on failure. */
kb_status kb_plan_figure_load(const kb_figure *figure, kb_plan_figure *plan_figure,
                              kb_error *error);
void kb_plan_figure_free(kb_plan_figure *plan_figure);

/* Visits the plan's start and then each of its steps. */
kb_status kb_plan_figure_replay(const kb_plan_figure *plan_figure,
                                void (*visit)(void *context, const kb_replay *now), void *context,
                                kb_error *error);

/* Writes the script of the plan as an animation, and leaves the stage at its last frame. */
kb_status kb_plan_figure_animate(kb_plan_figure *plan_figure, const kb_look *look, kb_text *script,
                                 kb_error *error);

#endif
