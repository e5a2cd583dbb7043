/* A plan, replayed once for drawing: the robot's state and its bodies' poses over time. */
#ifndef KB_FIGURES_SOLIDS_PLAYBACK_H
#define KB_FIGURES_SOLIDS_PLAYBACK_H

#include "core/search/plan.h"
#include "figures/solids/visual_model.h"
#include "physics/engine.h"

typedef struct kb_timed_state {
    double seconds;
    double state[KB_MAX_COORDINATES];
} kb_timed_state;

typedef struct kb_playback {
    const kb_visual_model *model;
    size_t count; /* at least 1: the start */
    kb_timed_state *moments;
    kb_transform *poses; /* the model's bodies at each moment in turn */
} kb_playback;

/* Keeps the start, the end and at most `max_count` steps between. It stops early at `until`
 * seconds, or if the motion blows up. Free it after a failure too. */
kb_status kb_playback_create(kb_playback *playback, const kb_visual_model *model,
                             const kb_engine *engine, const kb_plan *plan, double until,
                             size_t max_count, kb_error *error);
void kb_playback_free(kb_playback *playback);

static inline const kb_timed_state *kb_playback_end(const kb_playback *playback)
{
    return &playback->moments[playback->count - 1];
}

static inline const kb_transform *kb_playback_poses(const kb_playback *playback, size_t moment)
{
    return playback->poses + moment * playback->model->body_count;
}

/* At any time, between the moments that it has. Gives how many of those have passed. */
size_t kb_playback_at(const kb_playback *playback, double seconds, kb_timed_state *moment,
                      kb_transform *poses);

#endif
