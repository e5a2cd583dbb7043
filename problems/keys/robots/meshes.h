/* The collision meshes of a problem's URDF, and the key `meshes`, which says where they are. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_MESHES_H
#define KB_PROBLEMS_KEYS_ROBOTS_MESHES_H

#include "problems/keys/keys.h"
#include "problems/urdf/meshes.h"

/* If `*urdf` has meshes, points it at a copy that lives as long as the problem, in which they are
 * loaded, or for `unused` links left out. `map` may have the key. */
kb_status kb_read_meshes(const kb_problem_reader *in, const kb_yaml *map, const char *path,
                         const bool *unused, const kb_urdf **urdf, kb_error *error);

/* The key `mesh_tolerance`, or its default. It is written only for a robot with meshes. */
kb_status kb_read_mesh_tolerance(const kb_yaml *map, double *tolerance, kb_error *error);
void kb_write_mesh_tolerance(const kb_resolved_problem *resolved, double tolerance, kb_text *json);

/* The member "meshes", unless none was read. It is no part of a hash. */
void kb_write_meshes(const kb_resolved_problem *resolved, kb_text *json);

#endif
