/* A plan's states and controls at any times. Nothing is tested on the way. */
#ifndef KB_PHYSICS_CHECKER_PLAN_SAMPLER_H
#define KB_PHYSICS_CHECKER_PLAN_SAMPLER_H

#include "physics/checker/replay.h"

/* Bad input for a plan with a negative duration, or of more than KB_MAX_PLAN_STEPS. */
kb_status kb_plan_duration(const kb_plan *plan, double time_step, double *duration,
                           kb_error *error);

/* The caller sets the first three, and destroys the replays, which are both at the start. */
typedef struct kb_plan_sampler {
    const kb_plan *plan;
    kb_replay *replay; /* at the end of the last step that is not past the time asked */
    kb_replay *branch; /* takes the shorter step from there */
    double duration;
    size_t edge; /* that `replay` holds; `edge_count` once the plan has ended */
} kb_plan_sampler;

/* Sets `duration`, by kb_plan_duration. */
kb_status kb_plan_sampler_begin(kb_plan_sampler *sampler, kb_error *error);

/* How many times there are at a period above 0: its multiples from 0, and the plan's end. */
kb_status kb_plan_sampler_count(const kb_plan_sampler *sampler, double period, size_t *count,
                                kb_error *error);

static inline double kb_plan_sampler_time(const kb_plan_sampler *sampler, double period,
                                          size_t index, size_t count)
{
    return index + 1 < count ? fmin((double)index * period, sampler->duration) : sampler->duration;
}

/* The state at a time that is not before the last one asked. `replay->control` is then the control
 * that is held from that time, or at the plan's end the last one. */
const double *kb_plan_sampler_state(kb_plan_sampler *sampler, double time);

#endif
