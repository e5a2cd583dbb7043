/* The parts of a search that a user's functions replace: asks them, and checks their answers. */
#ifndef KB_PLANNERS_PARTS_H
#define KB_PLANNERS_PARTS_H

#include "core/search/replacement.h"

/* For kb_algorithm's `replaceable`. */
enum {
    KB_SAMPLING_PARTS = 1 << KB_PART_CONTROLS | 1 << KB_PART_STATES,
    KB_INFORMED_PARTS = KB_SAMPLING_PARTS | 1 << KB_PART_HEURISTIC,
};

typedef struct kb_parts {
    const kb_problem *problem;
    const kb_replacement *replacements[KB_PART_KINDS]; /* NULL where the planner's own stays */
    void *objects[KB_PART_KINDS];
    size_t batch;
    kb_random target_random;

    /* Samples are drawn a whole batch at a time. Those from `taken` up to `stocked` are left. */
    double *samples;
    size_t taken, stocked;

    /* Room for a batch. */
    double *states, *targets, *controls, *numbers;
} kb_parts;

/* Sets `*created` to NULL if the algorithm has none replaced. Destroy it after a failure too. */
kb_status kb_parts_create(const kb_planner_setup *setup, size_t batch, kb_parts **created,
                          kb_error *error);
void kb_parts_destroy(kb_parts *parts); /* takes NULL too */

static inline bool kb_parts_replace(const kb_parts *parts, kb_part_kind kind)
{
    return parts && parts->replacements[kind];
}

/* Leaves at least a batch of samples in stock: the planner's own, as the user's sampler changes
 * them. */
kb_status kb_parts_stock(kb_parts *parts, double goal_bias, kb_random *random, kb_error *error);

/* The next in stock. Those after it follow in memory. */
static inline const double *kb_parts_next_sample(const kb_parts *parts)
{
    return parts->samples + parts->taken * parts->problem->states.size;
}

/* Lets the user's function, if there is one, change the edges' controls and durations. `targets`
 * has a row an edge, or is NULL for the goals. */
kb_status kb_parts_propose(kb_parts *parts, kb_edges *edges, const double *targets,
                           kb_error *error);

/* Lets the user's heuristic change the first `count` of `numbers`, the estimates of `states`. */
kb_status kb_parts_estimate(kb_parts *parts, size_t count, kb_error *error);

#endif
