/* An obstacle's keys. docs/reference/worlds.md describes them. */
#ifndef KB_PROBLEMS_KEYS_OBSTACLE_H
#define KB_PROBLEMS_KEYS_OBSTACLE_H

#include "problems/keys/forms.h"

/* A column keeps a height of 0, for kb_obstacle_raise once the world's is known. Only a mesh needs
 * `in`. See forms.h for what a polygon and a mesh hold. */
kb_status kb_read_obstacle(const kb_problem_reader *in, const kb_yaml *map, size_t dimensions,
                           kb_obstacle *obstacle, kb_error *error);
void kb_write_obstacle(const kb_obstacle *given, size_t dimensions, bool identify, kb_text *json);

/* A mesh's file and place, for a map that is no obstacle's. Other keys are passed over. */
kb_status kb_read_mesh_keys(const kb_problem_reader *in, const kb_yaml *map, size_t dimensions,
                            kb_obstacle *mesh, kb_error *error);
void kb_write_mesh_keys(const kb_obstacle *mesh, kb_text *json);

/* How many numbers the `center` needs that `map` still lacks. */
size_t kb_obstacle_center_size(const kb_yaml *map, size_t dimensions);

#endif
