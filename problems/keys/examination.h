/* The part of resolving a problem that runs its engine. */
#ifndef KB_PROBLEMS_KEYS_EXAMINATION_H
#define KB_PROBLEMS_KEYS_EXAMINATION_H

#include "physics/plausible.h"
#include "problems/keys/keys.h"
#include "problems/keys/resolved.h"

/* All that is learned, so that another process can learn it. */
typedef struct kb_examination {
    size_t batch;
    double edge_length;
    const kb_capability *capabilities;
    double setup_seconds;
    kb_extent visited;
} kb_examination;

/* Checks the start and takes the survey. Bad input is blamed on `map`, the problem's. */
kb_status kb_examine(const kb_resolved_problem *resolved, const kb_yaml *map, kb_examination *found,
                     kb_error *error);

void kb_examination_apply(const kb_examination *found, kb_resolved_problem *resolved);

/* Warns of a goal of an arm with meshes whose centre the checker or the planners rule
 * out. Only goals that name every joint are tried, and only the first few. */
kb_status kb_warn_of_covered_goal(const kb_problem_reader *in, kb_error *error);

/* kb_check_start, in a process of its own if `files->engines_apart` says so. */
kb_status kb_check_start_apart(const kb_resolved_problem *resolved, kb_files *files,
                               kb_error *error);

#endif
