/* A problem's `robot: {urdf: FILE, ...}`. docs/reference/urdf.md has its keys. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_URDF_H
#define KB_PROBLEMS_KEYS_ROBOTS_URDF_H

#include "models/articulated/urdf.h"
#include "problems/keys/keys.h"

/* Sets the robot's model and description, from the map `value`. */
kb_key_reader kb_read_urdf_robot;

/* Adds the key, and says so, if the robot is such a one. For the problem's hash, what the file
 * describes stands in place of its path. */
bool kb_write_urdf_robot(const kb_resolved_problem *resolved, bool for_hash, kb_text *json);

/* Of limits that are read as none, but may have been swapped by mistake. */
kb_status kb_urdf_warn_of_limits(const kb_urdf *urdf, const char *path,
                                 kb_resolved_problem *resolved, kb_error *error);

#endif
