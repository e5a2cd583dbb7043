/* The key `margins`: the shares of the controls' ranges, the states' ranges and the goals' radii
 * that a plan leaves unused, as room for feedback. Planners and the checker meet a problem with
 * narrower limits, and its JSON has the whole ones. */
#ifndef KB_PROBLEMS_KEYS_MARGINS_H
#define KB_PROBLEMS_KEYS_MARGINS_H

#include "problems/keys/keys.h"

typedef struct kb_margins {
    double controls, states, goal;
    kb_space whole_controls, whole_states;
} kb_margins;

kb_key_reader kb_read_margins;
kb_key_writer kb_write_margins;

/* Narrows the problem, once its JSON is written. */
kb_status kb_apply_margins(kb_resolved_problem *resolved, kb_error *error);

/* The problem with its whole limits. `targets` is room for its goals and via regions. */
kb_problem kb_without_margins(const kb_resolved_problem *resolved, kb_goal *targets);

#endif
