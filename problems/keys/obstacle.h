/* An obstacle's keys. docs/problems.md describes them. */
#ifndef KB_PROBLEMS_KEYS_OBSTACLE_H
#define KB_PROBLEMS_KEYS_OBSTACLE_H

#include "core/geometry/obstacle.h"
#include "problems/yaml/values.h"

/* A column keeps a height of 0, for kb_obstacle_raise once the world's is known. */
kb_status kb_read_obstacle(const kb_yaml *map, size_t dimensions, kb_obstacle *obstacle,
                           kb_error *error);
void kb_write_obstacle(const kb_obstacle *obstacle, size_t dimensions, kb_text *json);

/* How many numbers the `center` needs that `map` still lacks. */
size_t kb_obstacle_center_size(const kb_yaml *map, size_t dimensions);

#endif
