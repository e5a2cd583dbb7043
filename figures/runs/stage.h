/* A stored plan, replayed into the views that the options ask for. */
#ifndef KB_FIGURES_RUNS_STAGE_H
#define KB_FIGURES_RUNS_STAGE_H

#include "figures/pictures/plate.h"
#include "figures/runs/subject.h"
#include "physics/replay.h"

/* The plate points into the rest, so this must not move. */
typedef struct kb_stage {
    kb_stored_run run;
    kb_plate plate;
    kb_timeline timeline;
    kb_views flat;
    size_t flat_scenes[KB_MAX_VIEWS]; /* where each of those is on the plate; past its end if not */

    /* For the view in three dimensions: the problem on its terrain, or else on a level floor. */
    kb_views solid;
    kb_landscape_panels landscape;
} kb_stage;

/* Free it even on failure. */
kb_status kb_stage_load(const kb_plot *plot, kb_stage *stage, kb_error *error);
void kb_stage_free(kb_stage *stage);

/* Visits the plan's start and then each of its steps. */
kb_status kb_stage_replay(const kb_stage *stage, void (*visit)(void *context, const kb_replay *now),
                          void *context, kb_error *error);

/* Writes the script of the plan as an animation, and leaves the stage at its last frame. */
kb_status kb_stage_animate(kb_stage *stage, const kb_look *look, kb_text *script, kb_error *error);

#endif
