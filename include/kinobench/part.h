/* One part of a built-in planner, replaced by a function that answers a batch at a time. A planner
 * takes it by name: {use: dirt, controls: my-controller}. */
#ifndef KINOBENCH_PART_H
#define KINOBENCH_PART_H

#include "kinobench/plugin.h"

typedef enum kb_part_kind {
    KB_PART_CONTROLS,  /* proposes each edge's control and duration */
    KB_PART_STATES,    /* samples the states that the tree grows towards */
    KB_PART_HEURISTIC, /* estimates the cost from a state to a goal */
} kb_part_kind;

/* Each array has `count` rows, and a state has the named coordinates. The answers arrive filled in
 * with the planner's own, so a part may change only some. An array that a kind lacks is NULL. */
typedef struct kb_part_batch {
    const kb_problem_view *problem;
    size_t count; /* from 1 to the planner's `batch` */

    /* Asked. Where each edge starts, or the states to estimate. */
    const double *states;
    /* For controls: the sample that an edge grows towards; in an informed planner, a goal. */
    const double *targets;

    /* Answered. */
    double *controls;  /* within their limits */
    double *durations; /* seconds, above 0 */
    double *samples;   /* within their bounds; they may be in collision */
    double *estimates; /* 0 or more, terminal cost included; infinite drops the state */
} kb_part_batch;

typedef struct kb_part_def {
    const char *name;
    kb_part_kind kind;

    /* `part` is what `create` made, or NULL. */
    kb_status (*answer)(void *part, const kb_part_batch *batch, kb_error *error);

    /* Optional, once for each search. The problem outlives the part. On failure there is nothing to
     * destroy. */
    kb_status (*create)(const kb_problem_view *problem, uint64_t seed, void **part,
                        kb_error *error);
    void (*destroy)(void *part);

    bool unrepeatable; /* the same seed and batches may give other answers */
} kb_part_def;

/* Once in a plugin, outside any function: `KB_PARTS(&first, &second);`. */
#define KB_PARTS(...) KB_PLUGIN_LIST(kb_plugin_parts, kb_part_def, __VA_ARGS__)

#endif
