/* A stored episode of a ground robot, run again a cycle at a time to be drawn. */
#ifndef KB_FIGURES_RUNS_EPISODE_REPLAY_H
#define KB_FIGURES_RUNS_EPISODE_REPLAY_H

#include "figures/runs/choice.h"
#include "solve/episodes/exploration.h"

/* Start from {0}. It points into itself, so it does not move. */
typedef struct kb_episode_replay {
    kb_stored_run run;
    kb_exploration *exploration;
    uint64_t cycles, iterations;
    kb_view view; /* from above, with the start and the goals */
    kb_text title;
} kb_episode_replay;

/* Before its first cycle. Free it after a failure too. */
kb_status kb_episode_replay_begin(kb_episode_replay *r, const kb_figure *figure, int64_t run,
                                  kb_error *error);
void kb_episode_replay_free(kb_episode_replay *r);

/* Whether the episode has ended, or has got as far as the stored run did. */
bool kb_episode_replay_is_over(const kb_episode_replay *r);
kb_status kb_episode_replay_cycle(kb_episode_replay *r, kb_error *error);

/* Takes cycles up to that one; bad input if the episode ends sooner. */
kb_status kb_episode_replay_until(kb_episode_replay *r, uint64_t cycle, kb_error *error);

/* Replaces the view's backdrop by the robot's map, at most `resolution` pixels a side. */
kb_status kb_episode_replay_paint(kb_episode_replay *r, size_t resolution, kb_error *error);

/* Cuts the backdrop, and with it the axes, to the pixels around those strokes, if there are any. */
void kb_episode_replay_crop(kb_episode_replay *r, const kb_strokes *around, double margin);

/* Adds a stroke, unless the course is none. */
void kb_strokes_add_course(kb_strokes *strokes, const kb_course *course);

#endif
