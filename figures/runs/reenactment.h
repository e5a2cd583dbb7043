/* A stored episode of a ground robot, run again a cycle at a time to be drawn. */
#ifndef KB_FIGURES_RUNS_REENACTMENT_H
#define KB_FIGURES_RUNS_REENACTMENT_H

#include "figures/runs/subject.h"
#include "solve/episodes/exploration.h"

/* Start from {0}. It points into itself, so it does not move. */
typedef struct kb_reenactment {
    kb_stored_run run;
    kb_exploration *exploration;
    uint64_t cycles, iterations;
    kb_scene_panel scene; /* from above, with the start and the goals */
    kb_text title;
} kb_reenactment;

/* Before its first cycle. Free it after a failure too. */
kb_status kb_reenactment_begin(kb_reenactment *r, const kb_plot *plot, int64_t run,
                               kb_error *error);
void kb_reenactment_free(kb_reenactment *r);

/* Whether the episode has ended, or has got as far as the stored run did. */
bool kb_reenactment_is_over(const kb_reenactment *r);
kb_status kb_reenactment_cycle(kb_reenactment *r, kb_error *error);

/* Replaces the scene's backdrop by the robot's map, at most `resolution` pixels a side. */
kb_status kb_reenactment_paint(kb_reenactment *r, size_t resolution, kb_error *error);

/* Adds a stroke, unless the course is none. */
void kb_strokes_add_course(kb_strokes *strokes, const kb_course *course);

#endif
