/* Dynobench's problem and trajectory files. docs/reference/dynobench.md describes how they are
 * taken. */
#ifndef KB_PROBLEMS_DYNOBENCH_H
#define KB_PROBLEMS_DYNOBENCH_H

#include "core/search/plan.h"
#include "core/search/problem.h"
#include "problems/yaml/document.h"

/* If `*map` is a problem of Dynobench's, replaces it by the same in our keys, whose values keep
 * their places in the file. Keys of ours beside its own override them. */
kb_status kb_dynobench_translate(kb_document *document, const kb_yaml **map, kb_error *error);

bool kb_is_dynobench_trajectory(const kb_yaml *root);

/* An edge for each action, with the states and the cost as its claims. Replaces `plan`; free it
 * even on failure. */
kb_status kb_dynobench_read_trajectory(const kb_yaml *root, const kb_problem *problem,
                                       kb_plan *plan, kb_error *error);

#endif
