/* The key `moveit`, which stands for others and is gone from a resolved problem. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_MOVEIT_H
#define KB_PROBLEMS_KEYS_ROBOTS_MOVEIT_H

#include "problems/keys/keys.h"

/* Points `in->map` at a map in `scratch` that has those other keys. */
kb_status kb_expand_moveit(kb_problem_reader *in, kb_document *scratch, kb_error *error);

/* A scene has no walls, so a world with no box of its own gets one that the arm cannot reach. */
void kb_bound_scene(const kb_problem_reader *in);

/* Bad input if the start is in collision, or else every goal is. It names the scene's object. */
kb_status kb_check_request(const kb_resolved_problem *resolved, kb_error *error);

#endif
