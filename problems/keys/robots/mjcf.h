/* A problem's `robot: {mjcf: FILE, ...}`. docs/reference/mujoco.md has its keys. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_MJCF_H
#define KB_PROBLEMS_KEYS_ROBOTS_MJCF_H

#include "problems/keys/keys.h"

/* Sets the robot's model and description, from the map `value`. */
kb_key_reader kb_read_mjcf_robot;

/* Adds the key, and says so, if the robot is such a one. For the problem's hash, what the files
 * hold stands in place of their paths. */
bool kb_write_mjcf_robot(const kb_resolved_problem *resolved, bool for_hash, kb_text *json);

#endif
